"""A participant's Digital Calibration Certificate as its results."""

import math
from collections.abc import Sequence
from dataclasses import replace
from datetime import UTC, datetime, time
from pathlib import Path

from evaluation.base.direction import Direction
from evaluation.base.findings import FindingKind
from evaluation.comparison.inputs.components import WHOLE
from evaluation.comparison.inputs.laboratories import Entry
from evaluation.comparison.inputs.model import (
    Blame,
    NominalPoint,
    Part,
    Result,
    Rounded,
    blame_key,
    name_key,
    nominal_key,
)
from evaluation.comparison.inputs.results import Series
from evaluation.comparison.inputs.rows import declared_date
from evaluation.comparison.inputs.runs import SIMULATED, refuse_keys_of_tables
from evaluation.comparison.inputs.settings import Results
from evaluation.dcc.results import CertifiedResults, read_dcc_results

ENDING = ".xml"
NEAR = 0.02
"""How far a reference pressure may lie from the nominal one that it stands for."""
_DRAFT = FindingKind("results-draft", "The certificate of {lab} is a draft.")
_MATCHED = FindingKind(
    "nominal-points-assumed",
    "The certificate of {lab} has no nominal pressures. Its {reached:pressures} count as "
    "{nominals:pressures}.",
)
_OTHER_ITEM = FindingKind(
    "serial-numbers-differ",
    "The certificates are of different serial numbers: {serials:list}. Check that each is of "
    "the transfer standard.",
)


def read_certificate(source: Results, folder: Path, blame: Blame) -> Series:
    refuse_keys_of_tables(source, blame)
    if source.uncertainty or source.gauges:
        raise blame("a DCC has one gauge and one uncertainty", "Remove `uncertainty` and `gauges`")
    path = folder / source.file
    dcc = read_dcc_results(path)
    lab = source.lab or dcc.laboratory or path.stem
    date = declared_date(source) or (datetime.combine(dcc.date, time(), UTC) if dcc.date else None)
    cycle = source.cycle or (date.date().isoformat() if date else "1")
    results = []
    rows = zip(dcc.pressures, _directions(dcc), dcc.values, dcc.U, dcc.k, strict=True)
    for n, (pressure, direction, value, U, k) in enumerate(rows, 1):
        here, point = blame_key(path, f"row {n}"), NominalPoint(nominal_key(pressure), direction)
        parts = (Part("u", Rounded(U / k), False, WHOLE.correlated_across),)
        problem = None if U else here("the uncertainty is not positive", "Skip the point")
        gauge, stated = source.gauge or "", k if k > 1 else None
        results.append(
            Result(lab, gauge, cycle, point, date, Rounded(value), parts, here, problem, k=stated)
        )
    kinds = {SIMULATED: dcc.simulated, _DRAFT: dcc.draft}
    return Series(
        results,
        [Entry(lab)],
        dcc.dimension,
        dcc.unit,
        True,
        dcc.quantity,
        [kind(lab=lab) for kind, holds in kinds.items() if holds],
        dcc.simulated,
        modes=frozenset({dcc.mode or ""} - {"", "differential"}),
        certified=True,
        serial=dcc.serial,
        measured=not dcc.nominal,
    )


def _directions(dcc: CertifiedResults) -> Sequence[Direction | None]:
    """Without a column for it, pressures that rise and then fall again tell it themselves."""
    pressures, top = dcc.pressures, max(dcc.pressures)
    turn = next(n for n, p in enumerate(pressures) if math.isclose(p, top, rel_tol=NEAR / 4)) + 1
    rising, falling = pressures[:turn], pressures[turn:]
    both = turn > 1 and falling and rising == sorted(rising) and falling == sorted(falling)[::-1]
    if any(dcc.directions) or not both:
        return dcc.directions
    return ["up" if n < turn else "down" for n in range(len(pressures))]


def matched(series: Sequence[Series]) -> list[Series]:
    """With nominal points for the certificates that have only their reference pressures."""
    known = {r.point.nominal or 0.0 for one in series if not one.measured for r in one.results}
    done = [_at_nominal(one, known) if one.measured else one for one in series]
    by_gauge: dict[str, dict[str, str]] = {}
    for one in (one for one in series if one.serial):
        by_gauge.setdefault(one.results[0].gauge, {})[name_key(one.serial)] = one.serial
    found = [_OTHER_ITEM(serials=own.values()) for own in by_gauge.values() if len(own) > 1]
    return [replace(done[0], findings=[*done[0].findings, *found]), *done[1:]]


def _at_nominal(series: Series, known: set[float]) -> Series:
    """``known`` gains the points that are new."""
    reached = sorted({result.point.nominal or 0.0 for result in series.results})
    nominals = {}
    for pressure in reached:
        # A zero is a little off, in proportion to the next point.
        others = [abs(other) for other in reached if abs(other) > 10 * abs(pressure)]
        nearest = min(known, key=lambda nominal: abs(nominal - pressure), default=math.inf)
        if abs(pressure - nearest) <= NEAR * abs(pressure):
            nominals[pressure] = nearest
        elif others and abs(pressure) < min(others) / 200:
            nominals[pressure] = 0.0
        else:
            roundings = (float(f"{pressure:.{digits}e}") for digits in range(3))
            nominals[pressure] = next(
                r for r in roundings if math.isclose(r, pressure, rel_tol=NEAR / 4)
            )
        known.add(nominals[pressure])
    results = [
        replace(r, point=r.point._replace(nominal=nominals[r.point.nominal or 0.0]))
        for r in series.results
    ]
    moved = {pressure: nominal for pressure, nominal in nominals.items() if pressure != nominal}
    said = [_MATCHED(lab=results[0].lab, reached=list(moved), nominals=list(moved.values()))]
    return replace(series, results=results, findings=series.findings + said * bool(moved))
