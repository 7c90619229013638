"""A DCC's results as they stand, for comparing them with another laboratory's."""

import datetime
from copy import deepcopy
from dataclasses import dataclass
from pathlib import Path
from xml.etree.ElementTree import Element

from evaluation.base.direction import Direction
from evaluation.base.errors import InputError
from evaluation.dcc.columns import (
    NAMESPACES,
    USE_A_TABLE,
    Column,
    find,
    parse_dcc,
    read_column,
    text_at,
)
from evaluation.dcc.elements import AREA, DCC, MARK, NOMINAL, SI, UNITS, stated
from evaluation.dcc.reading import DccTable, with_traceability, with_uncertainty
from evaluation.tables.account import announce
from evaluation.tables.headings import DIRECTIONS

_REMEDY = "Ask for its results as a table"


@dataclass(frozen=True, slots=True)
class CertifiedResults:
    """In SI, with one entry in each list for each row."""

    laboratory: str
    serial: str
    date: datetime.date | None
    simulated: bool
    draft: bool
    quantity: str
    dimension: str | None
    unit: str
    mode: str | None
    nominal: bool
    """Whether the pressures are nominal ones, and not those of the reference."""
    pressures: list[float]
    directions: list[Direction | None]
    values: list[float]
    U: list[float]
    k: list[float]


def read_dcc_results(path: Path) -> CertifiedResults:
    """Errors, ratios or effective areas, as the item was left."""
    try:
        return _read(path, parse_dcc(path))
    except InputError as error:
        remedy = _REMEDY if error.remedy == USE_A_TABLE else error.remedy
        raise InputError(error.problem, file=path, place=error.place, remedy=remedy) from None


def _read(path: Path, root: Element) -> CertifiedResults:
    areas = [t for t in root.iter(f"{{{DCC}}}list") if find(t, AREA) is not None]
    mode, dimension, unit = None, None, ""
    if len(areas) == 1:
        base = nominal = read_column(find(areas[0], NOMINAL), NOMINAL)
        result, quantity, dimension, unit = _areas(areas[0]), "effective area", "area", "m²"
        words = text_at(areas[0], "dcc:quantity/dcc:charsXMLList").lower().split()
    else:
        announce(table := DccTable(path, root, {}))
        nominal, reference, measured, error, ratio = map(
            table.column, ("nominal", "reference", "reading", "error", "ratio")
        )
        result, base = error or ratio, nominal or reference
        if result and base and not result.U:
            result = with_uncertainty(table, result, base, measured)
        if error and not error.relative:
            quantity, dimension, unit = "deviation", "pressure", "Pa"
        else:
            quantity = "relative error" if error else "ratio"
        words, mode = table.words("direction"), table.account().mode
    if result is None or base is None or base.relative:
        raise InputError("has no column of nominal or reference pressures", remedy=_REMEDY)
    count = len(result.values)
    if len(base.values) != count or len(words) not in (0, count):
        raise InputError("its columns differ in length", remedy=_REMEDY)
    if not result.U:
        raise InputError("its results have no uncertainty", remedy=_REMEDY)
    about = with_traceability(path, {})
    laboratory, serial = (about.get(key, "") for key in ("calibrated_by", "serial"))
    mark = text_at(root, f".//dcc:statement[@refType='{MARK}']/dcc:name/dcc:content")
    return CertifiedResults(
        "" if laboratory == stated("") else laboratory,
        "" if serial == stated("") else serial,
        about.get("calibrated"),
        mark == "SIMULATED",
        mark == "DRAFT",
        quantity,
        dimension,
        unit,
        mode,
        nominal is not None,
        base.values,
        [DIRECTIONS.get(word) for word in words] or [None] * count,
        result.values,
        result.U,
        result.k,
    )


def _areas(table: Element) -> Column | None:
    """Read as pure numbers, once it is certain that they are in m²."""
    quantity = deepcopy(table.find(f"dcc:quantity[@refType='{AREA}']", NAMESPACES))
    for unit in () if quantity is None else quantity.iter(f"{{{SI}}}unitXMLList"):
        if set((unit.text or "").split()) != {UNITS["m²"]}:
            raise InputError("its areas are not in m²", remedy=_REMEDY)
        unit.text = UNITS["1"]
    return read_column(quantity, AREA)
