"""The sentences that tell a reader how a comparison was evaluated, and what to beware of."""

from collections import Counter
from collections.abc import Iterator, Sequence

from evaluation.comparison.inputs.model import Comparison, Point
from evaluation.comparison.inputs.settings import ReferenceRule
from evaluation.comparison.outcome import Stability
from evaluation.comparison.report.style import point_name

_SIMPLIFICATIONS = {
    "independent-laboratories": "correlations between laboratories are neglected",
    "groups-correlated-in-reference-only": "in the group mean, laboratories with one source count "
    "as fully correlated for the reference's u, and as independent for the differences",
    "minus-outside-reference": "with the weighted mean, u²(ref) is subtracted for laboratories "
    "outside the reference too",
    "mean-of-relative-uncertainties": "in a mean over gauges or cycles, relative uncertainties "
    "are combined without weighting them by their values",
    "spread-as-relative": "the spread of the ratios is taken as a relative uncertainty as it is",
    "link-without-uncertainty": "the link adds no uncertainty",
}
_INSTABILITY = {
    "half-range": "half the range of the repeated values",
    "standard-deviation": "the standard deviation of the repeated values",
    "pooled": "the pooled standard deviation of the repeated values, times √(ν/(ν − 2))",
    "given": "given in a table",
}
_APPLIES = {
    "results": "part of every result",
    "reference": "part of the reference value's u, counts once in a pair, and is not in χ²",
    "differences": "added once to every difference, and is not in χ²",
}


def notes(
    comparison: Comparison, rule: ReferenceRule, stability: Sequence[Stability]
) -> Iterator[str]:
    settings, transfer = comparison.settings, comparison.settings.transfer
    yield from comparison.notes
    gauges = sorted({r.gauge for r in comparison.results})
    normalised = [source.normalise for source in settings.results if source.normalise]
    for target in dict.fromkeys(normalised):
        yield f"Values are normalised to {target.to!r} at {_pressure(target.at)}."
    if len(gauges) > 1 and not normalised:
        yield f"A laboratory's result is the mean over the gauges {', '.join(gauges)}."
    for merge in settings.points.merge:
        whose = f" of {', '.join(merge.labs)}" if merge.labs else ""
        yield f"{_pressure(merge.point)}{whose} counts as {_pressure(merge.into)}."
    if transfer.instability != "none":
        top = transfer.highest_points
        averaged = f", averaged over the {top} highest points" if top else ""
        yield (
            f"The instability is {_INSTABILITY[transfer.instability]}{averaged}. "
            f"It is {_APPLIES[transfer.applies_to]}."
        )
    drifts = [state.drift for state in stability if state.drift]
    if drifts:
        significant, corrected = (
            sum(d.significant for d in drifts),
            sum(d.corrected for d in drifts),
        )
        yield (
            f"The drift is significant in {significant} of {len(drifts)} fits, "
            f"and is corrected in {corrected}."
        )
    yield from _of_reference(comparison, rule)
    for name in settings.simplifications:
        yield f"Simplified: {_SIMPLIFICATIONS[name]}."


def _pressure(nominal: float) -> str:
    return point_name(Point(nominal, None), pressures=True)


def _of_reference(comparison: Comparison, rule: ReferenceRule) -> Iterator[str]:
    if rule.method == "bilateral":
        yield f"The reference value is the result of {rule.laboratory}."
    if rule.method == "median":
        yield f"The median is drawn {rule.trials} times at each point, with the seed {rule.seed}."
    if rule.method == "largest-consistent-subset":
        yield "The uncertainty of the reference value does not allow for the choice of the subset."
    if rule.birge and rule.method in ("weighted-mean", "gls"):
        yield "Where the Birge ratio is above 1, u(ref) and U(d) are multiplied by it."
    if rule.scale_to_nominal:
        yield "Each point is scaled so that its reference value is the nominal pressure."
    sizes = Counter(lab.group for lab in comparison.laboratories)
    declared = any("traceability" in p.across for r in comparison.results for p in r.parts)
    chosen = comparison.settings.simplifications
    grouped = rule.method == "group-mean" and "groups-correlated-in-reference-only" in chosen
    if max(sizes.values()) > 1 and not (
        declared or grouped or "independent-laboratories" in chosen
    ):
        yield (
            "Some laboratories share their traceability, but no component is correlated across "
            "it, so they count as independent."
        )
