"""Running a method over every gauge of a calibration."""

from collections.abc import Callable
from dataclasses import replace
from datetime import UTC, datetime

from evaluation.methods.area import reduce_area
from evaluation.methods.calibration import Calibration
from evaluation.methods.cautions import cautions
from evaluation.methods.cdg import reduce_cdg
from evaluation.methods.deviation import reduce_dkd, reduce_hydraulic
from evaluation.methods.options import read_options
from evaluation.methods.srg_ion import reduce_srg_ion
from evaluation.methods.vacuum_comparison import reduce_vacuum_comparison
from evaluation.observations import Observations
from evaluation.results import Evaluation, GaugeResult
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
    gauges = []
    for name in calibration.gauges:
        result = REDUCTIONS[method](calibration, name)
        if not result.points:
            calibration.warn(f"{name} has no result: none of its points could be evaluated.")
            continue
        instrument = setup.instruments.get(name)
        gauges.append(replace(result, full_scale=instrument.full_scale if instrument else None))
    return Evaluation(method, tuple(gauges), tuple(calibration.warnings()))
