"""Evaluating a run that holds an adjustment: as found and as left, each by itself."""

from dataclasses import replace

from daq.results.observe import Observer
from daq.runfile.stages import as_found, as_left
from evaluation.base.findings import FindingKind
from evaluation.methods import evaluate
from evaluation.methods.observations import Observations
from evaluation.results.model import Evaluation, GaugeResult

ONLY_AS_FOUND = FindingKind(
    "only-as-found", "These results of {gauge} are as found. It has none as left."
)
FOUND_TOO_LATE = FindingKind(
    "repeated-after-adjustment",
    "Steps {steps:list} were repeated after the adjustment, and so are not among those as found.",
    one="Step {step} was repeated after the adjustment, and so is not among those as found.",
)


def by_stages(observer: Observer, whole: Observations, monte_carlo: bool) -> Evaluation:
    state = observer.state
    if not state.dividing_step:
        return evaluate(whole, monte_carlo)
    before, after = as_found(state, whole.sets), as_left(state, whole.sets)
    begun = any(each.purpose == "point" for each in after)
    # A curve from before the adjustment would correct readings that the gauge no longer gives.
    options = {key: value for key, value in whole.options.items() if key != "curve"}
    found = evaluate(replace(whole, sets=before, options=options), monte_carlo)
    left = (
        evaluate(replace(whole, sets=after), monte_carlo) if begun else Evaluation(found.method, ())
    )
    verified = {gauge.name for gauge in left.gauges}
    counted = {state.dividing_step, *(each.step for each in (*before, *after))}
    late = sorted({each.step for each in whole.sets} - counted)
    added = [
        *(FOUND_TOO_LATE(steps=late, step=step, count=len(late)) for step in late[:1]),
        *(ONLY_AS_FOUND(gauge=each.name) for each in found.gauges if each.name not in verified),
    ]

    def told(gauge: GaugeResult) -> GaugeResult:
        own = (f for f in (*observer.adjusted.values(), *added) if f.gauges in ((), (gauge.name,)))
        return gauge.with_findings((*gauge.findings, *own))

    gauges = {gauge.name: told(gauge) for gauge in (*found.gauges, *left.gauges)}
    findings = {str(each): each for each in (*found.findings, *left.findings, *added)}
    return replace(
        found.with_findings(findings.values()),
        gauges=tuple(gauges.values()),
        as_found=tuple(gauge for gauge in found.gauges if gauge.name in verified),
    )
