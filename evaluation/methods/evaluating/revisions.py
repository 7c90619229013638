"""Telling where the results of a run that 1.0.0 recorded differ from those that 1.0.0 gave.

docs/upgrading.md has a row for each of these.
"""

import math
from collections.abc import Iterator
from dataclasses import replace

from evaluation.base.findings import Finding, FindingKind
from evaluation.methods.description import Method
from evaluation.methods.reduction.budgets import VISIBLE
from evaluation.methods.reduction.calibration import Calibration, Row
from evaluation.methods.reduction.drag import SPEED
from evaluation.results.model import BudgetLine, GaugeResult, Point
from evaluation.setup.assembly import RESIDUAL
from evaluation.standards.models import pressure_at
from evaluation.standards.setup import Setup

REVISED = FindingKind(
    "results-revised",
    "The results of {gauge} differ from those of Barobench 1.0.0, which recorded this run. "
    "Mended since: {causes:list}. Check any certificate that was issued "
    '(see "Upgrading" in the manual).',
)
_NEW_LINES = {
    "instability": FindingKind("mended-instability", "the instability of {of}"),
    "resolution": FindingKind("mended-resolution", "the resolution of {of}"),
    "reading": FindingKind("mended-u-pressure", "the u_pressure of {of}"),
    "assumed": FindingKind("mended-missing-readings", "the missing readings of {of}"),
    "drag drift": FindingKind("mended-drag-drift", "the drift of the residual drag"),
    "trim": FindingKind("mended-trim", "the uncertainty of the trim of {of}"),
}


def revision(calibration: Calibration, method: Method, result: GaugeResult) -> Finding | None:
    causes = {str(each): each for each in _causes(calibration, method, result)}
    return REVISED(gauge=result.name, causes=causes.values()) if causes else None


def _causes(
    calibration: Calibration, method: Method, result: GaugeResult
) -> Iterator[Finding | str]:
    setup, rows = calibration.setup, calibration.rows_of(result.name)
    earlier, quantity = list(_as_it_was_read(setup)), method.quantity_of(setup, result.name)
    for point in result.points:
        yield from _lines(calibration, method, result, point)
        own = [r for r in rows if r.set.step in point.steps and r.nominal == point.nominal]
        if own and point.nominal and point.reference:
            least = VISIBLE * point.U / abs(quantity.per_pascal(point) * point.reference)
            shifts = _shifts(setup, result.name, own[len(own) // 2], point.reference, earlier)
            yield from (cause for cause, share in shifts if abs(share) > least)
    yield from method.mended(setup, result)


def _lines(
    calibration: Calibration, method: Method, result: GaugeResult, point: Point
) -> Iterator[Finding]:
    added = [line for line in point.budget if _is_new(calibration, method, result, line)]
    grown = math.hypot(*(line.contribution for line in added))
    for line in added:
        # These two move the value as well.
        moves = line.kind == "assumed" or (
            line.kind == "drag drift" and abs(line.value * line.sensitivity) > VISIBLE * point.U
        )
        if moves or (grown**2 > 2 * VISIBLE * point.u**2 and line.contribution > grown / 10):
            yield _NEW_LINES[line.kind](of=line.of)


def _is_new(
    calibration: Calibration, method: Method, result: GaugeResult, line: BudgetLine
) -> bool:
    setup = calibration.setup
    parts = (*setup.standards.values(), *setup.piston_gauges.values())
    apart: list[str | None] = [n for x in parts for n in x.named_instruments(RESIDUAL).values()]
    apart.append(setup.role("room_pressure"))
    if method.reads_rotors and setup.instruments[result.name].rotor_diameter:
        apart.append(result.name)
    match line.kind:
        case "instability":
            return line.of != result.name or result.unit != "1"
        case "resolution":
            return line.of in apart
        case "drag drift":
            return _has_speeds(calibration, result.name)
        case "trim":
            return line.u > setup.balances[line.of].u_trim
    return line.kind in _NEW_LINES


def _has_speeds(calibration: Calibration, rotor: str) -> bool:
    """Without them the drag is treated as a zero, whose drift has always counted."""
    return any(SPEED in s.extra for r in calibration.rows_of(rotor) for s in r.set.samples[rotor])


def _shifts(
    setup: Setup, gauge: str, row: Row, pressure: float, earlier: list[tuple[str, Setup]]
) -> Iterator[tuple[str, float]]:
    """The shares by which the pressure at the gauge has moved."""
    scene = row.scene
    yield from setup.standards[scene.snapshot.standard].shifts(scene, pressure)
    for cause, as_read in earlier:
        then = pressure_at(replace(scene, setup=as_read), gauge)
        yield cause, (pressure_at(scene, gauge) - then) / pressure


def _as_it_was_read(setup: Setup) -> Iterator[tuple[str, Setup]]:
    """For each key that 1.0.0 passed over, the bench without it."""

    def changed(table: str, name: str, **keys: object) -> Setup:
        parts = getattr(setup, table)
        return setup.model_copy(
            update={table: {**parts, name: parts[name].model_copy(update=keys)}}
        )

    for name in setup.roles["standard"]:
        for passed in setup.standards[name].passed_over(name):
            yield passed.cause, changed(passed.table, passed.name, **passed.keys)
    if setup.liquid and not setup.liquid.name:
        named = setup.liquid.model_copy(update={"name": "sebacate"})
        yield "the compression of the liquid", setup.model_copy(update={"liquid": named})
