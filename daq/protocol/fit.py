"""Whether a bench can judge a job's tolerances: the warnings with which a run begins."""

from collections.abc import Iterator, Sequence

from daq.bench.layout import Layout
from daq.protocol.forecast.verdicts import Forecast, ForeseenGauge, foresee
from daq.protocol.forecast.words import amount
from daq.protocol.model import Protocol
from daq.protocol.scales import Scale
from daq.protocol.steps.base import Step
from daq.protocol.steps.points import PointStep
from evaluation.base.errors import InputError
from evaluation.base.findings import Finding, FindingKind
from evaluation.base.units import format_pressure
from evaluation.setup.job import Job
from evaluation.standards.planning import choose_standard

CANNOT_JUDGE = FindingKind(
    "tolerance-below-U",
    "{gauge} cannot be shown to keep its tolerance on this bench: at {at} that is {tolerance}, "
    "and the U to state is foreseen as {U}. Its largest part is: {largest}.",
)
NOT_REACHED = FindingKind(
    "range-not-reached", "No standard of this bench covers {points:list}, in the range of {gauge}."
)
BENCH_TOO_COARSE = FindingKind(
    "bench-near-tolerance",
    "The bench is coarse for {gauge}: at {at} its tolerance of {tolerance} is only {ratio:.1f} "
    "times the bench's own U of {U}. Its largest part is: {largest}.",
)


def tolerance_cautions(
    protocol: Protocol, layout: Layout, steps: Sequence[Step], job: Job
) -> Iterator[Finding]:
    if any(item.tolerance for item in job.gauges.values()):
        yield from worst_points(foresee(protocol, layout, steps, job))


def worst_points(forecast: Forecast) -> Iterator[Finding]:
    """For each gauge whose tolerance cannot be judged well."""
    return filter(None, map(_caution, forecast.gauges))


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
            step = PointStep(text="", pressure=pressure, standard=standard, instruments=(name,))
            steps.append(step.changed(number=len(steps) + 1, direction="up", labels={"series": 1}))
        if missed:
            yield NOT_REACHED(gauge=name, points=missed)
    yield from tolerance_cautions(protocol, layout, steps, job)


def _caution(gauge: ForeseenGauge) -> Finding | None:
    unfit = [(each, each.stated) for each in gauge.points if each.verdict == "unfit"]
    coarse = [(each, each.of_bench) for each in gauge.points if each.verdict == "coarse"]
    if not (unfit or coarse):
        return None
    worst, (U, largest) = max(unfit or coarse, key=lambda x: x[1].U / (x[0].tolerance or 1.0))
    limit = worst.tolerance or 0.0
    return (CANNOT_JUDGE if unfit else BENCH_TOO_COARSE)(
        gauge=gauge.name,
        at=format_pressure(worst.point.nominal, unit=gauge.pressure_unit),
        tolerance=amount(gauge, limit, 3),
        U=amount(gauge, U),
        ratio=limit / U,
        largest=largest,
    )
