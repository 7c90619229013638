"""What a bench file takes from the DCC of a cross-float, or of a measured expansion ratio."""

import logging
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from pydantic import ValidationInfo

from evaluation.base.errors import InputError
from evaluation.base.files import beside
from evaluation.base.schema import FOLDER, TYPED

BALANCE, EXPANSION = "pressureBalance", "expansionRatio"
UNITS = {
    "area": "m²", "distortion": "1/Pa", "correlation": "1", "expansion": "1/K",
    "submerged_volume": "m³", "up_to": "Pa", "mass": "kg", "u_mass": "kg", "density": "kg/m³",
    "u_density": "kg/m³", "nominal": "Pa", "ratio": "1",
}  # fmt: skip
"""Of the numbers that such a DCC holds, by their keys in a bench file."""

_LISTS = ("tare", "weights")
_Read = Callable[[Path, Mapping[str, Any]], dict[str, Any]]


def completed(table: Any, info: ValidationInfo, read: _Read) -> Any:
    """A typed table with what its ``dcc`` gives. A run has stored that, and needs no file."""
    context = info.context or {}
    name = table.get("dcc") if isinstance(table, dict) else None
    if not (isinstance(name, str) and context.get(TYPED)):
        return table
    if not name.strip() or "\0" in name:
        raise InputError("dcc is no file's name", remedy='Write it like "certificate.xml"')
    return read(beside(context.get(FOLDER), name), table)


def balance_from(path: Path, table: Mapping[str, Any]) -> dict[str, Any]:
    """A weight set that the bench gives, from a later weighing say, goes before the DCC's."""
    from evaluation.dcc.reading import with_traceability

    _refuse_twice(table, "pistons")
    rows = _rows(path, BALANCE, "the constants of a pressure balance", "piston")
    found: dict[str, Any] = {"pistons": rows["piston"]}
    if doubts := _doubts(path):
        table = {**table, "table_notes": [*table.get("table_notes", ()), *doubts]}
    if "weights" not in table:
        found |= {"weights": rows.get("weight", []), "loads": rows.get("load", [])}
        stated = rows.get("set", [{}])[0]
        found |= {"masses": stated.get("masses"), "correlated": stated.get("correlated") == "true"}
    whole = with_traceability(path, {**found, **table})
    whole.pop("includes_transpiration", None)
    return whole


def ratio_from(path: Path, table: Mapping[str, Any]) -> dict[str, Any]:
    from evaluation.dcc.reading import with_traceability

    _refuse_twice(table, "ratio")
    stage = _rows(path, EXPANSION, "an expansion ratio", "stage")["stage"][0]
    for doubt in _doubts(path):
        logging.getLogger("barobench").warning(doubt)
    number = with_traceability(path, {}).get("certificate", "")
    return {**table, "ratio": stage.get("ratio"), "certificate": number}


def _doubts(path: Path) -> list[str]:
    from evaluation.dcc.columns import parse_dcc
    from evaluation.dcc.signature import signature_doubts

    return [str(each) for each in signature_doubts(path, parse_dcc(path))]


def _refuse_twice(table: Mapping[str, Any], key: str) -> None:
    if key in table:
        raise InputError(f"both dcc and {key} are given", remedy="Remove one of them")


def _rows(path: Path, kind: str, what: str, needed: str) -> dict[str, list[dict[str, Any]]]:
    from evaluation.dcc.constants import read_constants

    rows = read_constants(path, kind, what, UNITS)
    if needed not in rows:
        raise InputError(f"does not hold {what}", file=path, remedy="Type the figures in")
    return {
        name: [{key: _as_typed(key, value) for key, value in row.items()} for row in each]
        for name, each in rows.items()
    }


def _as_typed(key: str, value: Any) -> Any:
    if isinstance(value, list):
        return value if key in _LISTS else " ".join(value)
    if isinstance(value, dict):
        return {part: x if part == "k" else _as_typed(key, x) for part, x in value.items()}
    return value if UNITS[key] == "1" else f"{value!r} {UNITS[key].removeprefix('1')}"
