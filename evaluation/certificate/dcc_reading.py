"""A DCC as a reference gauge's certificate, so that one calibration feeds the next."""

import math
from collections.abc import Mapping, Sequence
from datetime import date
from itertools import pairwise
from pathlib import Path
from statistics import fmean
from typing import Any
from xml.etree.ElementTree import Element

from evaluation.certificate.dcc_columns import (
    NAMESPACES,
    USE_A_TABLE,
    parse_dcc,
    read_column,
    result_table,
    text_at,
)
from evaluation.certificate.dcc_elements import (
    ERROR,
    MARK,
    MEASURED,
    NOMINAL,
    RATIO,
    REFERENCE,
    WITH_TRANSPIRATION,
)
from evaluation.errors import InputError
from evaluation.setup.tables import Correction

_SAME_POINT = 0.01
"""Without nominal pressures: how near a rising and a falling reading are to be one point."""


def read_dcc_corrections(path: Path) -> tuple[Correction, ...]:
    root = parse_dcc(path)
    try:
        table = result_table(root)
        rows, nominals = _rows(table), read_column(table, NOMINAL)
        points = _points(rows, nominals.values if nominals else [])
        merged = sorted(map(_merged, points), key=lambda row: row.reading)
        if len(merged) < 2 or any(a.reading == b.reading for a, b in pairwise(merged)):
            raise InputError("needs two or more points with different readings", remedy=USE_A_TABLE)
    except InputError as error:
        raise error.at(file=path) from None
    return tuple(merged)


def with_traceability(path: Path, standard: Mapping[str, Any]) -> dict[str, Any]:
    """A standard's table, with what the DCC says of itself wherever the table is silent."""
    about = parse_dcc(path).find("dcc:administrativeData", NAMESPACES)
    if about is None:
        return dict(standard)
    item = "dcc:items/dcc:item"
    found: dict[str, Any] = {
        "description": text_at(about, f"{item}/dcc:name/dcc:content"),
        "serial": text_at(
            about, f"{item}//dcc:identification[dcc:issuer='manufacturer']/dcc:value"
        ),
        "certificate": text_at(about, "dcc:coreData/dcc:uniqueIdentifier"),
        "calibrated_by": text_at(
            about, "dcc:calibrationLaboratory/dcc:contact/dcc:name/dcc:content"
        ),
        "calibrated": _day(text_at(about, "dcc:coreData/dcc:endPerformanceDate")),
        "includes_transpiration": bool(
            about.findall(f"dcc:statements/*[@refType='{WITH_TRANSPIRATION}']", NAMESPACES)
        ),
    }
    whole = {**standard, **{k: v for k, v in found.items() if v and not standard.get(k)}}
    # A simulated or draft certificate stays known as one, whatever the bench file calls it.
    mark = text_at(about, f"dcc:statements/dcc:statement[@refType='{MARK}']/dcc:name/dcc:content")
    if mark not in str(whole.get("certificate", "")):
        whole["certificate"] = f"{mark} {whole.get('certificate', '')}"
    return whole


def _day(text: str) -> date | None:
    try:
        return date.fromisoformat(text[:10])
    except ValueError:
        return None


def _rows(table: Element) -> list[Correction]:
    measured, reference, error, ratio = (
        read_column(table, kind) for kind in (MEASURED, REFERENCE, ERROR, RATIO)
    )
    result, base = error or ratio, measured or reference
    if result is None or base is None or any(c.relative for c in (measured, reference) if c):
        raise InputError(f"has no column {MEASURED} of pressures", remedy=USE_A_TABLE)
    if not result.U:
        raise InputError("its results have no uncertainty", remedy=USE_A_TABLE)
    if len({len(each.values) for each in (result, measured, reference) if each}) > 1:
        raise InputError("its columns differ in length", remedy=USE_A_TABLE)
    rows = []
    for n, (value, U, k) in enumerate(zip(result.values, result.U, result.k, strict=True)):
        place = f"row {n + 1}"
        if result.relative:
            quotient = value + 1 if result is error else value
            if not 1e-6 < quotient < 1e6:
                raise InputError("this result is no gauge's", place=place, remedy=USE_A_TABLE)
            reading = base.values[n] * (1 if measured else quotient)
            correction, U = reading / quotient - reading, U * abs(reading) / quotient**2
        else:
            reading, correction = base.values[n] + (0 if measured else value), -value
            # Twice U leaves room for the rounding of all three.
            if reference and U and abs(reading + correction - reference.values[n]) > 2 * U:
                problem = "the error is not the measured value less the reference"
                raise InputError(problem, place=place, remedy=USE_A_TABLE)
        if not math.isfinite(reading + correction + U):
            raise InputError("these numbers are too large", place=place, remedy=USE_A_TABLE)
        rows.append(Correction(reading=reading, correction=correction, U=U, k=k))
    return rows


def _points(rows: Sequence[Correction], nominals: Sequence[float]) -> list[list[Correction]]:
    """The rows of each point: one, or one for each direction."""
    points: dict[float, list[Correction]] = {}
    if len(nominals) == len(rows):
        for nominal, row in zip(nominals, rows, strict=True):
            points.setdefault(nominal, []).append(row)
        return list(points.values())
    readings = [row.reading for row in rows]
    one_way = sorted(readings) in (readings, readings[::-1])
    first = math.nan
    for row in sorted(rows, key=lambda row: row.reading):
        near = (
            0.0
            if one_way
            else max(_SAME_POINT * abs(row.reading), 2 * (row.U + abs(row.correction)))
        )
        if not row.reading - first <= near:
            first = row.reading
        points.setdefault(first, []).append(row)
    return list(points.values())


def _merged(rows: Sequence[Correction]) -> Correction:
    """Their mean. In use the direction is not known, so the hysteresis joins the uncertainty."""
    if len(rows) == 1:
        return rows[0]
    corrections = [row.correction for row in rows]
    hysteresis = (max(corrections) - min(corrections)) / math.sqrt(12)
    u = math.hypot(max(row.U / row.k for row in rows), hysteresis)
    return Correction(
        reading=fmean(r.reading for r in rows), correction=fmean(corrections), U=2 * u
    )
