"""The sentences that tell a reader how a comparison was evaluated, and what to beware of."""

from collections import Counter
from collections.abc import Iterator, Sequence

from evaluation.base.findings import Finding, FindingKind
from evaluation.comparison.analysis.outcome import Stability
from evaluation.comparison.consensus.method import Consensus, Options
from evaluation.comparison.inputs.model import Comparison, NominalPoint, point_name

_SIMPLIFICATIONS = {
    "independent-laboratories": "correlations between laboratories are neglected",
    "independent-pairs": "in a pair, the two laboratories count as independent",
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
    "rectangular": "half the range of the repeated values, divided by √3",
    "standard-deviation": "the standard deviation of the repeated values",
    "pooled": "the pooled standard deviation of the repeated values, times √(ν/(ν − 2))",
    "given": "given in a table",
}
_SHARED = {"traceability": "laboratories with one source", "laboratories": "all laboratories"}
_APPLIES = {
    "results": "part of every result",
    "reference": "part of the reference value's u, and counts once in a pair",
    "differences": "added once to every difference",
}
_INDEPENDENT = FindingKind(
    "traceability-not-correlated",
    "Some laboratories share their traceability, but no component is correlated across it, "
    "so they count as independent.",
)
_NO_FIT = FindingKind(
    "no-drift-fit", "No drift is fitted: that needs two dated values of the pilot at a point."
)
_UNCOUNTED = FindingKind(
    "change-not-counted",
    "The repeated values of {lab} differ. Their mean is used, and the change is in no uncertainty. "
    "Count it with transfer.instability, or correct it with transfer.drift.",
)


def notes(
    comparison: Comparison, method: Consensus, options: Options, stability: Sequence[Stability]
) -> Iterator[str | Finding]:
    """What is to beware of is a finding."""
    settings, transfer = comparison.settings, comparison.settings.transfer
    yield from comparison.findings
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
    elif transfer.drift_fit == "weighted":
        yield _NO_FIT()
    own = [[r.value for r in s.repeats if r.lab == options.laboratory] for s in stability]
    moved = any(len(set(values)) > 1 for values in own)
    if moved and transfer.instability == "none" and not any(d.corrected for d in drifts):
        yield _UNCOUNTED(lab=options.laboratory)
    yield from _of_reference(comparison, method, options)
    for name in settings.simplifications:
        yield f"Simplified: {_SIMPLIFICATIONS[name]}."


def _pressure(nominal: float) -> str:
    return point_name(NominalPoint(nominal, None), pressures=True)


def _of_reference(
    comparison: Comparison, method: Consensus, options: Options
) -> Iterator[str | Finding]:
    if method.remark:
        yield method.remark.format(options)
    if options.birge:
        yield "Where the Birge ratio is above 1, u(ref) and U(d) are multiplied by it."
    if comparison.settings.reference.scale_to_nominal:
        yield "Each point is scaled so that its reference value is the nominal pressure."
    if "independent-laboratories" not in comparison.settings.simplifications:
        for scope, whom in _SHARED.items():
            parts = (part for result in comparison.results for part in result.parts)
            for name in dict.fromkeys(part.name for part in parts if scope in part.across):
                yield f"The component {name!r} is fully correlated between {whom}."
    sizes = Counter(lab.group for lab in comparison.laboratories)
    declared = any("traceability" in p.across for r in comparison.results for p in r.parts)
    chosen = comparison.settings.simplifications
    grouped = "groups-correlated-in-reference-only" in options.simplifications
    if max(sizes.values()) > 1 and not (
        declared or grouped or "independent-laboratories" in chosen
    ):
        yield _INDEPENDENT()
