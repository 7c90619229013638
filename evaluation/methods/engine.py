"""Running a method over every gauge of a calibration."""

from collections.abc import Callable
from dataclasses import replace
from datetime import UTC, datetime

from evaluation.methods.area import reduce_area
from evaluation.methods.calibration import Calibration
from evaluation.methods.cautions import assumptions, cautions, gauge_cautions, idle_lines
from evaluation.methods.cdg import reduce_cdg
from evaluation.methods.deviation import reduce_dkd, reduce_hydraulic
from evaluation.methods.options import read_options
from evaluation.methods.revisions import revision
from evaluation.methods.srg_ion import reduce_srg_ion
from evaluation.methods.vacuum_comparison import reduce_vacuum_comparison
from evaluation.results.model import Evaluation, GaugeResult
from evaluation.setup.bench import Setup
from evaluation.setup.observations import Observations
from evaluation.setup.table_source import reading_warnings
from evaluation.standards.checks import check_bench
from evaluation.standards.drift import aged
from evaluation.standards.planning import overdue

REDUCTIONS: dict[str, Callable[[Calibration, str], GaugeResult]] = {
    "cdg": reduce_cdg,
    "srg-ion": reduce_srg_ion,
    "hydraulic": reduce_hydraulic,
    "piston-gauge": reduce_area,
    "pressure-balance": reduce_area,
    "dkd-r-6-1": reduce_dkd,
    "vacuum-comparison": reduce_vacuum_comparison,
}


def reduce_observations(observations: Observations, monte_carlo: bool = False) -> Evaluation:
    setup, method = observations.setup, observations.method
    options = read_options(method, observations.options)
    check_bench(setup, method, options)
    times = [each.time for each in observations.sets if each.purpose == "point"]
    last_day = datetime.fromtimestamp(times[-1], UTC).date() if times else None
    if last_day:
        observations = replace(observations, setup=aged(setup, last_day))
    calibration = Calibration(observations, options, monte_carlo)
    for sentence in overdue(setup, last_day) if last_day else ():
        calibration.warn(sentence)
    for sentence in cautions(calibration):
        calibration.warn(sentence)
    gauges, revised = [], []
    for name in calibration.gauges:
        calibration.reducing = name
        for sentence in gauge_cautions(calibration, name):
            calibration.warn(sentence)
        result = REDUCTIONS[method](calibration, name)
        if not result.points:
            calibration.warn(f"{name} has no result: none of its points could be evaluated.")
            continue
        for sentence in assumptions(result):
            calibration.warn(sentence)
        gauges.append(
            replace(_with_range(result, setup), remarks=tuple(calibration.warnings(name)))
        )
        if observations.first_release and (notice := revision(calibration, gauges[-1])):
            revised.append(notice)
    warnings = (
        *calibration.warnings(),
        *idle_lines(calibration),
        *reading_warnings(setup),
        *revised,
    )
    return Evaluation(method, tuple(gauges), warnings, revised=tuple(revised))


def _with_range(result: GaugeResult, setup: Setup) -> GaugeResult:
    gauge = setup.instruments.get(result.name)
    if gauge is None:
        return result
    span = gauge.span([point.nominal for point in result.points]) if gauge.full_scale else None
    return replace(result, full_scale=gauge.full_scale, range_start=gauge.range_start, span=span)
