"""Whether a bench can judge a job's tolerances: the uncertainty that is certain before a run."""

import math
import time
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import partial

from daq.bench.layout import Layout
from daq.bench.signals import signals
from daq.protocol.model import Protocol
from daq.protocol.scales import Scale
from daq.protocol.steps.base import Step
from daq.protocol.steps.points import PointStep
from evaluation.base.errors import InputError
from evaluation.base.findings import Finding, FindingKind
from evaluation.physics import STANDARD_ATMOSPHERE, T20
from evaluation.results.model import GaugeResult, Point
from evaluation.results.rows import pressure_unit
from evaluation.setup.job import Job
from evaluation.setup.readings import ReadingSet, Sample
from evaluation.setup.tolerance import Tolerance
from evaluation.standards.loads import plan_load
from evaluation.standards.planning import choose_standard

LEAST_RATIO = 3.0
"""Of a tolerance to the bench's own expanded uncertainty. It is a custom, and no guide's rule."""
_USUAL = {"K": T20, "1": 0.5, "Pa": 0.0}

CANNOT_JUDGE = FindingKind(
    "tolerance-below-U",
    "{gauge} cannot be shown to keep its tolerance on this bench: at {at} that is {tolerance}, "
    "and U will be at least {U}. Its largest part is: {largest}.",
)
NOT_REACHED = FindingKind(
    "range-not-reached", "No standard of this bench covers {points:list}, in the range of {gauge}."
)
LEAST_U = FindingKind("least-U", "the least U that the procedure lets one state")
BENCH_TOO_COARSE = FindingKind(
    "bench-near-tolerance",
    "The bench is coarse for {gauge}: at {at} its tolerance of {tolerance} is only {ratio:.1f} "
    "times the bench's own U of {U}. Its largest part is: {largest}.",
)


def tolerance_cautions(
    protocol: Protocol, layout: Layout, steps: Sequence[Step], job: Job
) -> Iterator[Finding]:
    """For each gauge, at its worst point."""
    tolerances = {name: item.tolerance for name, item in job.gauges.items() if item.tolerance}
    for result in _foreseen(protocol, layout, steps, job) if tolerances else ():
        if (tolerance := tolerances.get(result.name)) and result.name in layout.gauges:
            yield from _caution(layout, result, tolerance)


def hand_cautions(protocol: Protocol, layout: Layout, job: Job) -> Iterator[Finding]:
    """With no plan, each of the job's gauges is taken to be wanted over its whole range."""
    bench, steps = layout.bench, list[Step]()
    for name in filter(job.gauges.__contains__, layout.gauges):
        scale, missed = Scale.of(bench.instruments[name]), []
        for pressure in scale.spread(5) if scale.high is not None and layout.standards else ():
            try:
                standard = choose_standard(bench, pressure)
            except InputError:
                missed.append(scale.shown(pressure))
                continue
            steps.append(
                PointStep(text="", pressure=pressure, standard=standard, instruments=(name,))
            )
        if missed:
            yield NOT_REACHED(gauge=name, points=missed)
    yield from tolerance_cautions(protocol, layout, steps, job)


def _foreseen(
    protocol: Protocol, layout: Layout, steps: Sequence[Step], job: Job
) -> Sequence[GaugeResult]:
    """The results of gauges that have no error and no scatter, so U can only be larger."""
    from evaluation.methods import evaluate
    from evaluation.methods.observations import Observations

    bench, method = layout.bench, protocol.evaluation
    points = {(step.pressure, step.instruments): step for step in reversed(steps) if step.is_point}
    try:
        sets = [each for step in points.values() if (each := _ideal_set(layout, step))]
        if not (method and sets):
            return ()
        setup = bench.model_copy(update={"budget": (*bench.budget, *job.budget)})
        options = method.model_extra or {}
        return evaluate(Observations(setup, method.method, options, sets, signals(bench))).gauges
    except InputError:
        return ()


def _ideal_set(layout: Layout, step: Step) -> ReadingSet | None:
    """None for a standard whose readings do not follow from its pressure alone."""
    bench, pressure = layout.bench, step.pressure or 0.0
    if not step.standard or layout.fill_gauge(step.standard):
        return None
    reference = filter(None, [layout.reference_of(step.standard)])
    values = {name: _USUAL.get(layout.units[name]) for name in layout.helpers(step.standard)}
    values |= dict.fromkeys(layout.of_role("room_temperature"), T20)
    values |= dict.fromkeys(layout.of_role("room_pressure"), STANDARD_ATMOSPHERE)
    values |= dict.fromkeys((*step.instruments, *reference), pressure)
    loaded = layout.loads_for(step.standard, pressure)
    return ReadingSet(
        step.number,
        "point",
        time.time(),
        {name: [Sample(0, 0.0, value)] for name, value in values.items() if value is not None},
        pressure,
        "up",
        {"series": 1},
        step.standard,
        loads={name: plan_load(bench, name, own) for name, own in loaded.items()},
    )


def _caution(layout: Layout, result: GaugeResult, tolerance: Tolerance) -> Iterator[Finding]:
    from evaluation.methods import known_quantities

    quantity, gauge = known_quantities()[result.quantity], layout.bench.instruments[result.name]
    unit, factor = quantity.printed_unit(pressure_unit([result]))
    judged = []
    with suppress(InputError):  # a tolerance that cannot be applied is named as an unused key
        for point in result.points if quantity.judged else ():
            limits = quantity.limits(tolerance, point, result.span, gauge)
            judged += [(point, limits.size)] if limits and limits.size and point.budget else []

    def shown(size: float, digits: int) -> str:
        return f"{float(f'{size * factor:.{digits}g}'):.15g} {unit}".strip()

    for kind, foresee, least in (
        (CANNOT_JUDGE, _stated_U, 1.0),
        (BENCH_TOO_COARSE, partial(_without, result.name), LEAST_RATIO),
    ):
        worst = max(judged, key=lambda each: foresee(each[0])[0] / each[1], default=None)
        if worst is None:
            return
        (point, limit), (U, largest) = worst, foresee(worst[0])
        if U * least > limit:
            at = layout.bench.shown(point.nominal, [result.name])
            allowed, ratio = shown(limit, 3), limit / U
            yield kind(
                gauge=result.name,
                at=at,
                tolerance=allowed,
                U=shown(U, 2),
                ratio=ratio,
                largest=largest,
            )
            return


def _stated_U(point: Point) -> tuple[float, Finding | str]:
    """With what is most to blame for it."""
    if (floor := point.details.get("U_floor", 0.0)) > point.U:
        return floor, LEAST_U()
    return point.U, max(point.budget, key=lambda line: line.contribution).name


def _without(gauge: str, point: Point) -> tuple[float, Finding | str]:
    """The bench's own part: all but the gauge's resolution and instability."""
    lines = {line.name: line.contribution for line in point.budget if line.of != gauge}
    return 2 * math.hypot(*lines.values()), max(lines, key=lines.__getitem__, default="")
