"""A gauge's deviation from rising and falling series: DKD-R 6-1, and EURAMET cg-17 in oil."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from statistics import fmean

from evaluation.base.direction import Direction
from evaluation.methods import repeats
from evaluation.methods.budgets import Response, Term
from evaluation.methods.calibration import Calibration, Place
from evaluation.methods.cycles import Cycle, Cycles, present, spread
from evaluation.methods.options import DkdOptions, HydraulicOptions
from evaluation.methods.points import propagate
from evaluation.methods.series_workings import with_series
from evaluation.results.model import GaugeResult, Point
from evaluation.uncertainty.inputs import rectangular

DIRECTIONS: tuple[Direction, Direction] = ("up", "down")
FLOORS = {"A": (0.0, 0.0), "B": (0.04e-2, 0.06e-2), "C": (0.30e-2, 0.60e-2)}
"""The least U and the least error span that DKD-R 6-1 lets one state, as shares of the span."""
REMOUNTED = 5
"""The first series after the remounting."""

Widths = Mapping[str, float | None]


def reduce_dkd(calibration: Calibration, gauge: str) -> GaugeResult:
    """Rising and falling readings are averaged, so hysteresis is part of the budget."""
    options, run = calibration.options, Cycles(calibration, gauge)
    assert isinstance(options, DkdOptions)
    floors = _floors(calibration, gauge, run, options)
    mounted = [c for c in run.cycles if c.first_series < REMOUNTED or not options.remounted]
    remounted = [*mounted[:1], *(c for c in run.cycles if c.first_series >= REMOUNTED)]
    zero_deviation, points = run.zero_deviation(), []
    for nominal in run.nominals:
        branches = [present([c.deviation(d, nominal) for c in run.cycles]) for d in DIRECTIONS]
        value = fmean([fmean(branch) for branch in branches if branch])
        widths = {
            "zero_deviation": zero_deviation,
            "repeatability": _widest(mounted, nominal),
            "reproducibility": _widest(remounted, nominal) if options.remounted else None,
            "hysteresis": run.hysteresis(nominal),
        }
        place = Place(nominal, None)
        point = _point(calibration, gauge, run, place, value, _terms(gauge, place, widths))
        points.append(_with_details(point, {**widths, **floors}))
        if not all(branches):
            calibration.warn(f"{gauge} has points read in one direction only, with no hysteresis.")
        expected = {"hysteresis": 2, "repeatability": 3}
        expected |= {"reproducibility": REMOUNTED} if options.remounted else {}
        for name, series in expected.items():
            if widths[name] is None and all(branches) and run.series_count >= series:
                calibration.warn(f"{gauge} has points whose {name} is missing from the budget.")
    return with_series(calibration, run, GaugeResult(gauge, "deviation", "Pa", tuple(points)))


def reduce_hydraulic(calibration: Calibration, gauge: str) -> GaugeResult:
    """Each direction has its own result, so hysteresis is reported and is no uncertainty."""
    options, run = calibration.options, Cycles(calibration, gauge)
    assert isinstance(options, HydraulicOptions)
    places = [Place(p, "up") for p in run.nominals] + [Place(p, "down") for p in run.nominals[::-1]]
    zero_deviation, points = run.zero_deviation(), []
    for place in places:
        nominal, direction = place.nominal, place.direction or "up"
        cycles = [values for cycle in run.cycles if (values := cycle.values(direction, nominal))]
        if not cycles:
            continue
        means = [(values[0][0], fmean([value for _, value in values])) for values in cycles]
        widths = {"zero_deviation": zero_deviation, "repeatability": spread([v for _, v in means])}
        if options.repeatability == "range" and len(means) > 1:
            terms = _terms(gauge, place, widths)
        else:
            signs = {gauge: 1, calibration.standard_instrument(means[0][0]): -1}
            noise = repeats.noise([each for values in cycles for each in values], signs, 1.0)
            terms = _terms(gauge, place, {"zero_deviation": zero_deviation})
            terms.append(Term(repeats.repeatability(gauge, place, means, "Pa", noise)))
        if len(means) == 1:
            calibration.warn(f"{gauge} has points of one cycle only: no repeatability is known.")
        point = _point(calibration, gauge, run, place, fmean([v for _, v in means]), terms)
        points.append(_with_details(point, {**widths, "hysteresis": run.hysteresis(nominal)}))
    return with_series(calibration, run, GaugeResult(gauge, "deviation", "Pa", tuple(points)))


def _widest(cycles: Sequence[Cycle], nominal: float) -> float | None:
    """The largest difference between series of one direction, each less its own zero."""
    spreads = [spread([c.from_own_zero(d, nominal) for c in cycles]) for d in DIRECTIONS]
    return max(present(spreads), default=None)


def _terms(gauge: str, place: Place, widths: Widths) -> list[Term]:
    """The guides take each of these as the full width of a rectangular distribution."""
    return [
        Term(rectangular(f"{name.replace('_', ' ')} of {gauge}", width / 2, "Pa", place.scope))
        for name, width in widths.items()
        if width
    ]


def _point(
    calibration: Calibration,
    gauge: str,
    run: Cycles,
    place: Place,
    value: float,
    terms: Sequence[Term],
) -> Point:
    branches = [
        [each for cycle in run.cycles for each in cycle.values(direction, place.nominal)]
        for direction in DIRECTIONS
        if place.direction in (None, direction)
    ]
    rows = [row for branch in branches for row, _ in branch]
    reference = fmean([run.reference(row.scene) for row in rows])
    response = Response(reference, 1.0)
    point, _ = propagate(calibration, gauge, place, rows, run.deviation, value, response, terms)
    flags = point.flags
    for branch in filter(None, branches):
        flags += repeats.suspects(calibration, gauge, branch, repeats.independent(branch), 1.0)
    return replace(point, reference=reference, indication=reference + value, flags=flags)


def _with_details(point: Point, details: Widths) -> Point:
    found = {name: width for name, width in details.items() if width is not None}
    return replace(point, details={**found, "error_span": point.U + abs(point.value)})


def _floors(calibration: Calibration, gauge: str, run: Cycles, options: DkdOptions) -> Widths:
    sequence = options.sequence or {1: "C", 2: "C", 3: "B"}.get(run.series_count, "A")
    span = calibration.setup.instruments[gauge].span(run.nominals)
    least_U, least_span = FLOORS[sequence]
    least_U = least_U if options.least_U is None else options.least_U
    least_span = least_span if options.least_error_span is None else options.least_error_span
    return {"U_floor": least_U * span or None, "error_span_floor": least_span * span or None}
