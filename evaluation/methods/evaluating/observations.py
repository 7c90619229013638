"""Running a method over every gauge of a calibration."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace
from datetime import UTC, datetime

from evaluation.base.findings import Finding, FindingKind, sentences
from evaluation.base.showing import pressures_in
from evaluation.methods.catalogue import read_method
from evaluation.methods.evaluating.cautions import assumptions, cautions, gauge_cautions, idle_lines
from evaluation.methods.evaluating.revisions import revision
from evaluation.methods.observations import Observations
from evaluation.methods.reduction.calibration import Calibration
from evaluation.methods.reduction.repeats import flagged_in
from evaluation.results.model import Evaluation, GaugeResult
from evaluation.setup.table_notes import reading_warnings
from evaluation.standards.drift import aged
from evaluation.standards.planning import overdue
from evaluation.standards.setup import Setup

NO_RESULT = FindingKind(
    "no-result", "{gauge} has no result: none of its points could be evaluated."
)


def evaluate(observations: Observations, monte_carlo: bool = False) -> Evaluation:
    """Reduce a run, or as much of it as there is. What cannot be used is named in a warning."""
    setup, method = observations.setup, read_method(observations.method, observations.options)
    method.check(setup)
    times = [each.time for each in observations.sets if each.purpose == "point"]
    last_day = datetime.fromtimestamp(times[-1], UTC).date() if times else None
    last_day = observations.day or last_day
    if last_day:
        observations = replace(observations, setup=aged(setup, last_day))
    units = {name: unit for name, each in setup.instruments.items() if (unit := each.own_unit)}
    shared = set(units.values())
    with pressures_in(shared.pop() if len(shared) == 1 else None, units):
        calibration = Calibration(observations, method.options, monte_carlo)
        for found in (*(overdue(setup, last_day) if last_day else ()), *cautions(calibration)):
            calibration.warn(found)
        results = []
        for name in calibration.gauges:
            for caution in gauge_cautions(calibration, name):
                calibration.warn(caution)
            result = method.reduce(calibration, name)
            for caution in assumptions(result) if result.points else [NO_RESULT(gauge=name)]:
                calibration.warn(caution)
            results += [_with_range(result, setup)] * bool(result.points)
        findings = calibration.findings()
    gauges = [g.with_findings(_about(g.name, calibration.gauges, findings)) for g in results]
    earlier = gauges if observations.first_release else ()
    revised = [notice for g in earlier if (notice := revision(calibration, method, g))]
    return Evaluation(method.name, tuple(gauges), revised=sentences(revised)).with_findings(
        (*findings, *idle_lines(calibration), *reading_warnings(setup), *revised)
    )


def _about(gauge: str, tested: Collection[str], findings: Iterable[Finding]) -> Iterator[Finding]:
    """Its own and the whole bench's. Its certificate must not name another customer's gauge."""
    for each in findings:
        if gauge in each.gauges or set(each.gauges).isdisjoint(tested):
            yield replace(
                each, gauges=tuple(n for n in each.gauges if n == gauge or n not in tested)
            )


def _with_range(result: GaugeResult, setup: Setup) -> GaugeResult:
    gauge = setup.instruments.get(result.name)
    if gauge is None:
        return result
    span = gauge.span([point.nominal for point in result.points]) if gauge.reach else None
    result = replace(result, own_unit=gauge.own_unit)
    if gauge.own_unit and result.unit == "Pa":
        result = replace(result, points=tuple(flagged_in(gauge.own_unit, p) for p in result.points))
    return replace(result, full_scale=gauge.full_scale, range_start=gauge.range_start, span=span)
