"""Finding the result table in a DCC, Barobench's or another's, and reading its columns into SI."""

import math
import re
from dataclasses import dataclass
from pathlib import Path
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from evaluation.certificate.dcc_elements import AREA, DCC, ERROR, RATIO, SI
from evaluation.errors import InputError
from evaluation.files import read_text

LARGEST_DCC_BYTES = 20_000_000
MOST_ROWS = 10_000
NAMESPACES = {"dcc": DCC, "si": SI}
USE_A_TABLE = "Type its results into a table of corrections"

_PREFIXES = {
    "": 1.0, "nano": 1e-9, "micro": 1e-6, "milli": 1e-3, "hecto": 1e2, "kilo": 1e3, "mega": 1e6,
    "giga": 1e9,
}  # fmt: skip
_PRESSURES = {
    **{
        (f"\\{prefix}" if prefix else "") + unit: factor * pascals
        for prefix, factor in _PREFIXES.items()
        for unit, pascals in ((r"\pascal", 1.0), (r"\bar", 1e5))
    },
    r"\kilogram\metre\tothe{-1}\second\tothe{-2}": 1.0,
    r"\newton\metre\tothe{-2}": 1.0,
}
_RATIOS = {r"\one": 1.0, r"\percent": 1e-2, r"\ppm": 1e-6}
_NUMBER = re.compile(r"[-+]?(\d+(\.\d*)?|\.\d+)([eE][-+]?\d+)?", re.ASCII)


@dataclass(frozen=True, slots=True)
class Column:
    values: list[float]
    relative: bool
    """A pure number, and no pressure."""
    U: list[float]
    k: list[float]
    """Both are empty where it has no uncertainty."""


def parse_dcc(path: Path) -> Element:
    # Decoded first, for an editor may have changed the encoding and left its declaration.
    text = read_text(path, LARGEST_DCC_BYTES).lstrip()
    if "<!DOCTYPE" in text:
        raise InputError("has a DOCTYPE, which no DCC has", file=path, remedy="Use the original")
    try:
        root = ElementTree.fromstring(text)
    except ElementTree.ParseError as error:
        raise InputError(
            "is not well-formed XML",
            file=path,
            place=f"line {error.position[0]}",
            remedy="Use the DCC as it was issued",
        ) from None
    if root.tag != f"{{{DCC}}}digitalCalibrationCertificate":
        raise InputError("is no Digital Calibration Certificate", file=path, remedy=USE_A_TABLE)
    return root


def text_at(element: Element, where: str) -> str:
    return element.findtext(where, "", NAMESPACES).strip()


def find(table: Element, kind: str) -> Element | None:
    """The table's quantity with this refType."""
    quantities = table.iterfind("dcc:quantity", NAMESPACES)
    return next((each for each in quantities if kind in each.get("refType", "").split()), None)


def result_table(root: Element) -> Element:
    """The one table of errors, as the gauge was left."""
    tables, areas = [], False
    for measurement in root.iterfind("dcc:measurementResults/dcc:measurementResult", NAMESPACES):
        if _as_found(measurement):
            continue
        for table in measurement.iterfind("dcc:results//dcc:list", NAMESPACES):
            areas = areas or find(table, AREA) is not None
            if not _as_found(table) and any(find(table, k) is not None for k in (ERROR, RATIO)):
                tables.append(table)
    if len(tables) > 1:
        raise InputError(f"has {len(tables)} tables of errors, and not one", remedy=USE_A_TABLE)
    if areas and not tables:
        raise InputError(
            "gives a piston's area, and no corrections",
            remedy="Enter the area in a pressure-balance",
        )
    if not tables:
        raise InputError(f"has no table with a column {ERROR}", remedy=USE_A_TABLE)
    return tables[0]


def read_column(table: Element, kind: str) -> Column | None:
    quantity = find(table, kind)
    if quantity is None:
        return None
    # Of a hybrid's lists the first is in SI.
    where = ("si:realListXMLList", "si:hybrid/si:realListXMLList")
    found = [each for path in where for each in quantity.iterfind(path, NAMESPACES)]
    try:
        if not found:
            raise InputError("is no list of numbers", remedy=USE_A_TABLE)
        return _column(found[0])
    except InputError as error:
        raise error.at(place=f"column {kind}") from None


def _as_found(element: Element) -> bool:
    where = "dcc:influenceConditions/dcc:influenceCondition/dcc:status"
    states = [(status.text or "").strip() for status in element.iterfind(where, NAMESPACES)]
    return bool(states) and all(state.startswith("before") for state in states)


def _column(numbers: Element) -> Column:
    rows = len(text_at(numbers, "si:valueXMLList").split())
    if not 0 < rows <= MOST_ROWS:
        raise InputError(f"has {rows} rows, and may have 1 to {MOST_ROWS}", remedy=USE_A_TABLE)

    def entries(where: str) -> list[str]:
        """One entry stands for all rows."""
        words = text_at(numbers, where).split()
        if len(words) not in (0, 1, rows):
            raise InputError(f"has {rows} values and {len(words)} in {where}", remedy=USE_A_TABLE)
        return words * rows if len(words) == 1 else words

    units = entries("si:unitXMLList") or [""]
    known = _RATIOS if units[0] in _RATIOS else _PRESSURES
    if odd := [unit for unit in units if unit not in known]:
        raise InputError(f"'{odd[0][:60]}' is no D-SI unit of pressure", remedy=USE_A_TABLE)

    def in_si(words: list[str]) -> list[float]:
        return [_number(word, known[unit]) for word, unit in zip(words, units, strict=False)]

    U = entries(".//si:valueExpandedMUXMLList") or entries(".//si:uncertaintyXMLList")
    k = [_number(word) for word in entries(".//si:coverageFactorXMLList")]
    if not U:
        U = entries(".//si:valueStandardMUXMLList")
        k = [1.0] * len(U)
    if len(k) != len(U) or min(k, default=1) < 1 or min(in_si(U), default=0) < 0:
        raise InputError("its uncertainty or coverage factor is not valid", remedy=USE_A_TABLE)
    return Column(in_si(entries("si:valueXMLList")), known is _RATIOS, in_si(U), k)


def _number(word: str, factor: float = 1.0) -> float:
    if len(word) > 80 or not _NUMBER.fullmatch(word) or not math.isfinite(float(word) * factor):
        raise InputError(f"{word[:30]!r} is not a number", remedy=USE_A_TABLE)
    return float(f"{float(word) * factor:.15g}")
