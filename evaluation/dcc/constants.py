"""The constants of a calibrated standard in a DCC, so that a bench file can name that file.

They stand in one result, as rows of quantities. Programs go by the refTypes, which hold the keys
of the bench file; the names are for people, and may be in any language.
"""

import math
from collections.abc import Iterable, Iterator, Mapping
from decimal import Decimal
from pathlib import Path
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element

from evaluation.base.errors import InputError
from evaluation.dcc.columns import MOST_ROWS, NAMESPACES, parse_dcc, text_at
from evaluation.dcc.elements import UNITS, name, node, quantity, real

_PREFIX = "barobench_"
_AS_ISSUED = "Use the DCC as it was issued, or type the figures in"


class Constant(NamedTuple):
    key: str
    title: str
    value: float | Decimal | str | tuple[str, ...]
    unit: str = ""
    U: float | Decimal | None = None
    k: float = 2.0


class Row(NamedTuple):
    kind: str
    title: str
    constants: Iterable[Constant]


def constants_result(kind: str, title: str, rows: Iterable[Row]) -> Element:
    lists = (
        node("list", name(row.title), *map(_written, row.constants), refType=_PREFIX + row.kind)
        for row in rows
    )
    return node("result", name(title), node("data", *lists), refType=_PREFIX + kind)


def _written(constant: Constant) -> Element:
    value, U = constant.value, constant.U
    if isinstance(value, str | tuple):
        texts = (value,) if isinstance(value, str) else value
        content = node("noQuantity", *(node("content", text) for text in texts))
    else:
        content = real(_exact(value), constant.unit, None if U is None else _exact(U), constant.k)
    return quantity(constant.title, content, refType=_PREFIX + constant.key)


def _exact(number: float | Decimal) -> Decimal:
    return number if isinstance(number, Decimal) else Decimal(f"{number:.13g}")


def holds_constants(path: Path, kind: str) -> bool:
    return (
        parse_dcc(path).find(f".//dcc:result[@refType='{_PREFIX}{kind}']", NAMESPACES) is not None
    )


def read_constants(
    path: Path, kind: str, what: str, units: Mapping[str, str]
) -> dict[str, list[dict[str, Any]]]:
    """The rows of each kind, as they were last measured. ``units`` has each number's, by key.

    A number is SI, or a table of ``value``, ``U`` and ``k``. Text is a list of its parts.
    """
    where = f".//dcc:results/dcc:result[@refType='{_PREFIX}{kind}']"
    results = parse_dcc(path).findall(where, NAMESPACES)
    if not results:
        raise InputError(f"does not hold {what}", file=path, remedy=_AS_ISSUED)
    lists = results[-1].findall("dcc:data/dcc:list", NAMESPACES)
    if len(lists) > MOST_ROWS:
        raise InputError(f"has more than {MOST_ROWS} rows", file=path, remedy=_AS_ISSUED)
    rows: dict[str, list[dict[str, Any]]] = {}
    try:
        for each in lists:
            rows.setdefault(_key(each), []).append(dict(_read(each, units)))
    except InputError as error:
        raise error.at(file=path) from None
    return rows


def _key(element: Element) -> str:
    return element.get("refType", "").removeprefix(_PREFIX)


def _read(row: Element, units: Mapping[str, str]) -> Iterator[tuple[str, Any]]:
    for each in row.iterfind("dcc:quantity", NAMESPACES):
        key = _key(each)
        if key not in units:
            parts = each.iterfind("dcc:noQuantity/dcc:content", NAMESPACES)
            yield key, [(part.text or "").strip() for part in parts]
        elif text_at(each, "si:real/si:unit") != UNITS[units[key]]:
            raise InputError(f"this is not in {units[key]}", place=key, remedy=_AS_ISSUED)
        elif text_at(each, ".//si:valueExpandedMU"):
            parts_of = {"value": "value", "U": "valueExpandedMU", "k": "coverageFactor"}
            yield key, {part: _number(each, tag) for part, tag in parts_of.items()}
        else:
            yield key, _number(each, "value")


def _number(element: Element, tag: str) -> float:
    text = text_at(element, f".//si:{tag}")
    try:
        if math.isfinite(number := float(text)):
            return number
    except ValueError:
        pass
    raise InputError(f"{text[:30]!r} is not a number", place=_key(element), remedy=_AS_ISSUED)
