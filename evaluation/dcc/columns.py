"""Finding the result table in a DCC, Barobench's or another's, and reading its columns into SI."""

import math
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from evaluation.base.errors import InputError
from evaluation.base.files import read_text
from evaluation.dcc.elements import AREA, DCC, ERROR, RATIO, SI
from evaluation.dcc.units import si_factor

LARGEST_DCC_BYTES = 20_000_000
MOST_ROWS = 10_000
DEEPEST = 40
NAMESPACES = {"dcc": DCC, "si": SI}
USE_A_TABLE = "Type its results into a table of corrections"

_NUMBER = re.compile(r"[-+]?(\d+(\.\d*)?|\.\d+)([eE][-+]?\d+)?", re.ASCII)


@dataclass(frozen=True, slots=True)
class Column:
    values: list[float]
    relative: bool
    """A pure number, and no pressure."""
    U: list[float]
    k: list[float]
    """Both are empty where it has no uncertainty."""
    unit: str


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


def result_table(root: Element) -> tuple[Element, Element, int]:
    """The one table of errors as the gauge was left, its measurement, and how many are as found."""
    tables, found, areas = [], 0, False
    for measurement in root.iterfind("dcc:measurementResults/dcc:measurementResult", NAMESPACES):
        for table, before in _lists(measurement, _as_found(measurement), inside=False):
            areas = areas or find(table, AREA) is not None
            if _holds_errors(table):
                found += before
                tables += [] if before else [(table, measurement)]
    if found and not tables:
        raise InputError("has results only from before an adjustment", remedy=USE_A_TABLE)
    if len(tables) > 1:
        raise InputError(f"has {len(tables)} tables of errors, and not one", remedy=USE_A_TABLE)
    if areas and not tables:
        raise InputError(
            "gives a piston's area, and no corrections",
            remedy="Enter the area in a pressure-balance, or name a cross-float's DCC as its dcc",
        )
    if not tables:
        raise InputError(f"has no table with a column {ERROR}", remedy=USE_A_TABLE)
    return *tables[0], found


def read_column(quantity: Element | None, kind: str) -> Column | None:
    if quantity is None:
        return None
    where = ("si:realListXMLList", "si:hybrid/si:realListXMLList")
    found = [each for path in where for each in quantity.iterfind(path, NAMESPACES)]
    try:
        if not found:
            raise InputError("is no list of numbers", remedy=USE_A_TABLE)
        # Of a hybrid's lists the first is in SI, but another may have the uncertainty.
        column = _column(found[0])
        for other in found[1:]:
            with suppress(InputError):
                twin = _column(other)
                if not column.U and twin.relative == column.relative:
                    column = replace(column, U=twin.U, k=twin.k)
        return column
    except InputError as error:
        raise error.at(place=f"column {kind}") from None


def relative_uncertainty(quantity: Element | None, rows: int) -> list[float]:
    """For each row, or nothing. The schema gives it no coverage factor."""
    stated = None if quantity is None else quantity.find("dcc:relativeUncertainty/*", NAMESPACES)
    if stated is None:
        return []
    words = (text_at(stated, "si:valueXMLList") or text_at(stated, "si:value")).split()
    units = set((text_at(stated, "si:unitXMLList") or text_at(stated, "si:unit")).split())
    factor, relative = si_factor(units.pop() if len(units) == 1 else "")
    shares = [_number(word, factor) for word in words]
    if not relative or len(shares) not in (1, rows) or min(shares) < 0:
        raise InputError("its relative uncertainty is not valid", remedy=USE_A_TABLE)
    return shares * (rows // len(shares))


def _holds_errors(table: Element) -> bool:
    return any(find(table, kind) is not None for kind in (ERROR, RATIO))


def _lists(
    element: Element, before: bool, inside: bool, depth: int = 0
) -> Iterator[tuple[Element, bool]]:
    """The lists among the results, and those that a condition with a status keeps."""
    for child in element if depth < DEEPEST else ():
        tag = child.tag.rpartition("}")[2]
        if tag == "influenceCondition":
            if status := text_at(child, "dcc:status"):
                yield from _lists(child, status.startswith("before"), True, depth + 1)
        elif tag in ("results", "result", "data", "list", "influenceConditions"):
            found = before or (tag in ("result", "list") and _as_found(child))
            if tag == "list" and inside:
                yield child, found
            yield from _lists(child, found, inside or tag == "results", depth + 1)


def _as_found(element: Element) -> bool:
    """A condition that keeps a table of its own speaks of that table, and not of its parent."""
    if re.search(r"(?i)before_?(adjustment|repair)|as_?found", element.get("refType", "")):
        return True
    conditions = element.findall("dcc:influenceConditions/dcc:influenceCondition", NAMESPACES)
    states = [
        (text_at(each, "dcc:status"), any(map(_holds_errors, each.iter(f"{{{DCC}}}list"))))
        for each in conditions
    ]
    if any(state.startswith("after") and keeps for state, keeps in states):
        return True
    own = [state for state, keeps in states if state and not keeps]
    return bool(own) and all(state.startswith("before") for state in own)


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
    scales = [si_factor(unit) for unit in units]
    if len({relative for _, relative in scales}) > 1:
        raise InputError("mixes pressures and pure numbers", remedy=USE_A_TABLE)

    def in_si(words: list[str]) -> list[float]:
        return [_number(word, factor) for word, (factor, _) in zip(words, scales, strict=False)]

    U = entries(".//si:valueExpandedMUXMLList") or entries(".//si:uncertaintyXMLList")
    k = [_number(word) for word in entries(".//si:coverageFactorXMLList")]
    if not U:
        U = entries(".//si:valueStandardMUXMLList")
        k = [1.0] * len(U)
    if len(k) != len(U) or min(k, default=1) < 1 or min(in_si(U), default=0) < 0:
        raise InputError("its uncertainty or coverage factor is not valid", remedy=USE_A_TABLE)
    return Column(in_si(entries("si:valueXMLList")), scales[0][1], in_si(U), k, units[0])


def _number(word: str, factor: float = 1.0) -> float:
    if len(word) > 80 or not _NUMBER.fullmatch(word) or not math.isfinite(float(word) * factor):
        raise InputError(f"{word[:30]!r} is not a number", remedy=USE_A_TABLE)
    return float(f"{float(word) * factor:.15g}")
