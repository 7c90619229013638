"""Telling where the results of a run that 1.0.0 recorded differ from those that 1.0.0 gave.

docs/upgrading.md has a row for each of these.
"""

import math
from collections.abc import Iterator
from dataclasses import replace

from evaluation.methods.calibration import Calibration, Row, listed
from evaluation.methods.srg_ion import SPEED
from evaluation.results.model import BudgetLine, GaugeResult, Point
from evaluation.setup.bench import Setup
from evaluation.setup.standards import LiquidColumn, ReferenceGauge, TypedValue
from evaluation.standards.certificate import corrected, correction_at
from evaluation.standards.column import unseen_vapour
from evaluation.standards.models import pressure_at
from evaluation.standards.snapshot import Snapshot
from evaluation.uncertainty.scatter import fit_line

VISIBLE = 0.005
"""A change below this share of U does not show in U's two digits."""


def revision(calibration: Calibration, result: GaugeResult) -> str | None:
    causes = dict.fromkeys(_causes(calibration, result))
    if not causes:
        return None
    return (
        f"The results of {result.name} differ from those of Barobench 1.0.0, which recorded this "
        f"run. Mended since: {listed(list(causes))}. Check any certificate that was issued "
        '(see "Upgrading" in the manual).'
    )


def _causes(calibration: Calibration, result: GaugeResult) -> Iterator[str]:
    setup, rows = calibration.setup, calibration.rows_of(result.name)
    earlier = list(_as_it_was_read(setup))
    for point in result.points:
        yield from _lines(calibration, result, point)
        own = [r for r in rows if r.set.step in point.steps and r.nominal == point.nominal]
        if point.nominal and point.reference:
            size = point.reference if result.unit == "Pa" else point.value
            size += result.quantity == "relative error"
            least = VISIBLE * point.U / abs(size or 1.0)
            shifts = _shifts(result.name, own[len(own) // 2], point.reference, earlier)
            yield from (cause for cause, share in shifts if abs(share) > least)
    if result.range_start and any("U_floor" in point.details for point in result.points):
        nominals, gauge = [p.nominal for p in result.points], setup.instruments[result.name]
        if gauge.span(nominals) != gauge.model_copy(update={"range_start": 0.0}).span(nominals):
            yield "the span of the least U"
    if _fitted_otherwise(result):
        yield "the weights in the fit of A0"


def _lines(calibration: Calibration, result: GaugeResult, point: Point) -> Iterator[str]:
    added = [(line, cause) for line in point.budget if (cause := _new(calibration, result, line))]
    grown = math.hypot(*(line.contribution for line, _ in added))
    for line, cause in added:
        # These two move the value as well.
        moves = line.kind == "assumed" or (
            line.kind == "drag drift" and abs(line.value * line.sensitivity) > VISIBLE * point.U
        )
        if moves or (grown**2 > 2 * VISIBLE * point.u**2 and line.contribution > grown / 10):
            yield cause


def _new(calibration: Calibration, result: GaugeResult, line: BudgetLine) -> str | None:
    setup = calibration.setup
    apart = [getattr(each, "residual_gauge", None) for each in setup.standards.values()]
    apart += [each.residual_gauge for each in setup.piston_gauges.values()]
    apart.append(setup.role("room_pressure"))
    if result.quantity == "accommodation coefficient":
        apart.append(result.name)
    match line.kind:
        case "instability" if line.of != result.name or result.unit != "1":
            return f"the instability of {line.of}"
        case "resolution" if line.of in apart:
            return f"the resolution of {line.of}"
        case "reading":
            return f"the u_pressure of {line.of}"
        case "assumed":
            return f"the missing readings of {line.of}"
        case "drag drift" if _has_speeds(calibration, result.name):
            return "the drift of the residual drag"
        case "trim" if line.u > setup.balances[line.of].u_trim:
            return f"the uncertainty of the trim of {line.of}"
    return None


def _has_speeds(calibration: Calibration, rotor: str) -> bool:
    """Without them the drag is treated as a zero, whose drift has always counted."""
    return any(SPEED in s.extra for r in calibration.rows_of(rotor) for s in r.set.samples[rotor])


def _shifts(
    gauge: str, row: Row, pressure: float, earlier: list[tuple[str, Setup]]
) -> Iterator[tuple[str, float]]:
    """The shares by which the pressure at the gauge has moved."""
    scene = row.scene
    for snapshot in filter(None, (scene.snapshot, scene.snapshot.fill)):
        yield "the offset of the reference, which was removed twice", _offset(scene.setup, snapshot)
    standard = scene.setup.standards[scene.snapshot.standard]
    if isinstance(standard, LiquidColumn):
        yield "mercury's vapour", unseen_vapour(scene, standard) / pressure
    for cause, setup in earlier:
        then = pressure_at(replace(scene, setup=setup), gauge)
        yield cause, (pressure_at(scene, gauge) - then) / pressure


def _offset(setup: Setup, snapshot: Snapshot) -> float:
    standard = setup.standards[snapshot.standard]
    if not isinstance(standard, ReferenceGauge) or standard.instrument not in snapshot.zeros:
        return 0.0
    reading, zero = (
        snapshot.readings[standard.instrument],
        snapshot.zeros[standard.instrument].value,
    )
    moved = corrected(standard, reading, zero)[0] - correction_at(standard, reading - zero)[0]
    return moved / ((reading - zero) or 1.0)


def _as_it_was_read(setup: Setup) -> Iterator[tuple[str, Setup]]:
    """For each key that 1.0.0 passed over, the bench without it."""

    def changed(table: str, name: str, **keys: object) -> Setup:
        parts = getattr(setup, table)
        return setup.model_copy(
            update={table: {**parts, name: parts[name].model_copy(update=keys)}}
        )

    for name in setup.roles["standard"]:
        match standard := setup.standards[name]:
            case TypedValue():
                unheated = changed("instruments", standard.instrument, head_temperature=None)
                yield f"the heated head of {name}", unheated
            case LiquidColumn():
                yield "mercury's compression", changed("standards", name, compressibility=0.0)
                yield (
                    f"the height of {name}",
                    changed("instruments", standard.instrument, height=0.0),
                )
    if setup.liquid and not setup.liquid.name:
        named = setup.liquid.model_copy(update={"name": "sebacate"})
        yield "the compression of the liquid", setup.model_copy(update={"liquid": named})


def _fitted_otherwise(result: GaugeResult) -> bool:
    """Whether an unweighted line would have left other residuals."""
    floats = [p for p in result.points if "fit_residual" in p.details for _ in p.steps]
    if not floats:
        return False
    pressures = [point.reference or 0.0 for point in floats]
    left = fit_line(pressures, [point.details["fit_residual"] for point in floats])
    least = VISIBLE * min(each.U for each in result.parameters if each.unit == "m²")
    return max(abs(left.at(p)[0]) for p in (0.0, max(pressures))) > least
