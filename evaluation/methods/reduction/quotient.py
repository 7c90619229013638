"""What the methods share whose result is a gauge's indication over the standard's pressure."""

from collections.abc import Sequence
from dataclasses import replace
from statistics import fmean

from evaluation.base.findings import FindingKind
from evaluation.methods.reduction import repeats
from evaluation.methods.reduction.budgets import Response, Term
from evaluation.methods.reduction.calibration import Calibration, Model, Place, Row, by_place
from evaluation.methods.reduction.points import propagate
from evaluation.methods.reduction.repeats import Values
from evaluation.physics import Number
from evaluation.results.model import Point
from evaluation.standards.models import pressure_at
from evaluation.standards.scene import Scene
from evaluation.standards.snapshot import FEW_REPEATS, Unusable
from evaluation.uncertainty.inputs import Input

NO_PRESSURE = FindingKind("no-pressure", "the standard gave no pressure")
NO_ZERO = FindingKind(
    "no-zero", "{instrument} has points without a zero reading: nothing is subtracted there."
)
ONE_ZERO = FindingKind(
    "one-zero", "{instrument} has points with only one zero: its drift is not known."
)
READ_ONCE = FindingKind(
    "read-once", "{gauge} has points read only once: their budgets hold no repeatability."
)


def divisor(scene: Scene, gauge: str) -> Number:
    pressure = pressure_at(scene, gauge)
    if isinstance(pressure, float) and pressure * scene.snapshot.nominal <= 0:
        raise Unusable(NO_PRESSURE())
    return pressure


def places(
    calibration: Calibration,
    gauge: str,
    model: Model,
    rows: Sequence[Row] | None = None,
    zeroed: bool = True,
) -> dict[Place, list[tuple[Row, float]]]:
    """A gauge's usable sets by point. Directions are kept apart once any point is falling."""
    rows = [row for row in (calibration.rows_of(gauge) if rows is None else rows) if row.nominal]
    values = calibration.usable(gauge, rows, model)
    for row, _ in values if zeroed else ():
        _check_zeros(calibration, gauge, row)
    return by_place(values, any(row.set.direction == "down" for row in rows))


def _check_zeros(calibration: Calibration, gauge: str, row: Row) -> None:
    snapshot, names = row.scene.snapshot, [gauge]
    standard = calibration.setup.standards.get(snapshot.standard)
    # A gauge that lost its base reading is set against a reference that lost its own.
    if standard and standard.takes_zero and gauge in snapshot.zeros:
        names += standard.indicators
    for name in names:
        if name not in snapshot.zeros:
            calibration.warn(NO_ZERO(gauge=gauge, instrument=name))
        elif snapshot.zeros[name].alone and not snapshot.zeros[name].own:
            calibration.warn(ONE_ZERO(gauge=gauge, instrument=name))


def quotient_point(
    calibration: Calibration,
    gauge: str,
    place: Place,
    values: Values,
    model: Model,
    *,
    each_set: bool = False,
    widen: bool = False,
    known_repeatability: float = 0.0,
    shift: float = 0.0,
    less_one: bool = False,
    ratio: float | None = None,
    terms: Sequence[Term] = (),
) -> Point:
    """The mean of a point's quotients, moved by ``shift``, with the budget common to them all.

    ``ratio`` is given where the result does not come from the pressure that the gauge displays.
    ``less_one`` says that the model gives a relative error, and not the quotient itself.
    """
    rows = [row for row, _ in values]
    reference = fmean([pressure_at(row.scene, gauge) for row in rows])
    shown = [row.scene.reading(gauge) - row.scene.zero_value(gauge) for row in rows]
    indication = fmean(shown) if ratio is None else ratio * reference

    repeated = values if each_set else repeats.independent(values)
    value = fmean([value for _, value in repeated]) + shift
    # Relative uncertainties are shares of the quotient, with all its corrections.
    size = abs(value + 1 if less_one else value)
    signs = {gauge: 1, calibration.standard_instrument(rows[0]): -1}
    few = len(repeated) <= FEW_REPEATS
    noise = repeats.noise(values, signs, 1 / reference) if few else (0.0, 0)
    scatter = repeats.repeatability(gauge, place, repeated, "1", noise, widen)
    if len(repeats.by_step(values)) == 1 and known_repeatability * size > scatter.u:
        scatter = Input(scatter.name, 0.0, known_repeatability * size, "1", scope=place.scope)
    elif len(repeated) == 1 and not noise[1]:
        calibration.warn(READ_ONCE(gauge=gauge))
    response, terms = Response(reference, size / abs(reference)), [Term(scatter), *terms]
    point, _ = propagate(calibration, gauge, place, rows, model, value, response, terms)
    flags = repeats.suspects(calibration, gauge, gauge, values, repeated, 1 / reference)
    point = replace(point, reference=reference, indication=indication)
    return point.with_findings(point.findings + flags)
