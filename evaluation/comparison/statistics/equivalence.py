"""One point: the reference value by the chosen method, and the degrees of equivalence."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from evaluation.comparison.inputs.model import Laboratory
from evaluation.comparison.inputs.settings import ReferenceRule
from evaluation.comparison.outcome import Array, Consistency
from evaluation.comparison.statistics import consensus
from evaluation.comparison.statistics.subset import consistent_subsets

NOT_CONSISTENT = "not in the largest consistent subset"
_RANDOM_EFFECTS = {
    "dersimonian-laird": consensus.dersimonian_laird,
    "mandel-paule": consensus.mandel_paule,
}


class NoReference(Exception):
    """The point has no reference value, for the reason given."""


@dataclass(frozen=True, slots=True)
class Estimate:
    value: float
    u: float
    differences: Array
    """The covariance of the laboratories' d."""
    excluded: dict[str, str]
    consistency: Consistency | None
    tau: float | None = None
    ties: tuple[tuple[str, ...], ...] = ()
    intervals: list[tuple[float, float]] = field(default_factory=list)


def bilateral_en(value: float, U: float, other: float, other_U: float) -> float:
    """The normalised error of two independent results with expanded uncertainties."""
    return (value - other) / math.hypot(U, other_U)


def estimate(
    labs: Sequence[Laboratory],
    x: Array,
    covariance: Array,
    rule: ReferenceRule,
    simplifications: Sequence[str],
    instability: float,
) -> Estimate:
    """``instability`` only widens the median's intervals; the caller adds it to the rest."""
    excluded = {lab.name: lab.left_out for lab in labs if lab.left_out}
    if rule.method == "bilateral":
        why = f"{rule.laboratory} gives the reference value"
        excluded = {lab.name: why for lab in labs if lab.name != rule.laboratory}
    # Ranked by value, so that neither names nor the order of rows can decide a tie or a draw.
    ranked = np.lexsort((covariance.diagonal(), x)).tolist()
    inside = [n for n in ranked if labs[n].name not in excluded]
    if not inside:
        raise NoReference("no laboratory in the reference has a result")
    ties: tuple[tuple[str, ...], ...] = ()
    if rule.method == "largest-consistent-subset":
        subsets = consistent_subsets(x[inside], covariance.diagonal()[inside], rule.significance)
        if not subsets:
            raise NoReference("no two results are consistent")
        dropped = [sorted(set(inside) - {inside[n] for n in subset}) for subset in subsets]
        excluded |= {labs[n].name: NOT_CONSISTENT for n in dropped[0]}
        ties = tuple(tuple(labs[n].name for n in out) for out in dropped[1:])
        inside = [n for n in inside if n not in dropped[0]]
    test = consensus.consistency(x[inside], covariance[np.ix_(inside, inside)], rule.significance)
    if rule.method == "median":
        mask, back = np.isin(ranked, inside).astype(float), np.argsort(ranked)
        drawn = consensus.median(
            x[ranked],
            covariance[np.ix_(ranked, ranked)],
            mask,
            instability,
            rule.trials or 1_000_000,
            rule.seed,
        )
        differences = drawn.differences[np.ix_(back, back)]
        intervals = [drawn.intervals[n] for n in back]
        return Estimate(drawn.value, drawn.u, differences, excluded, test, intervals=intervals)

    tau2 = None
    if rule.method in _RANDOM_EFFECTS:
        tau2 = _RANDOM_EFFECTS[rule.method](x[inside], covariance.diagonal()[inside])
        covariance = covariance + tau2 * np.eye(len(x))
    if rule.birge and rule.method in ("weighted-mean", "gls") and test and test.birge > 1:
        covariance = covariance * test.birge**2
    weights = np.zeros(len(x))
    groups = [labs[n].group for n in inside]
    weights[inside] = _weights(rule.method, x[inside], covariance[np.ix_(inside, inside)], groups)
    variance, differences = _propagated(labs, weights, covariance, rule.method, simplifications)
    tau = None if tau2 is None else math.sqrt(tau2)
    value = float(x[inside[0]] + weights @ (x - x[inside[0]]))
    return Estimate(value, math.sqrt(variance), differences, excluded, test, tau, ties)


def _weights(method: str, x: Array, covariance: Array, groups: Sequence[str]) -> Array:
    if method == "mean":
        return np.full(len(x), 1 / len(x))
    if method == "group-mean":
        return consensus.group_weights(groups)
    if method == "gls":
        return np.asarray(consensus.gls_mean(x, covariance).gain[0])
    return consensus.inverse_variance_weights(covariance.diagonal())


def _propagated(
    labs: Sequence[Laboratory],
    weights: Array,
    covariance: Array,
    method: str,
    simplifications: Sequence[str],
) -> tuple[float, Array]:
    """The variance of ``weights @ x``, and the covariance of ``x - weights @ x``."""
    with_reference = covariance @ weights
    variance = max(float(weights @ with_reference), 0.0)
    if method == "group-mean" and "groups-correlated-in-reference-only" in simplifications:
        shares, groups = weights * np.sqrt(covariance.diagonal()), np.array([x.group for x in labs])
        variance = float(sum(shares[groups == group].sum() ** 2 for group in sorted(set(groups))))
        with_reference = weights * covariance.diagonal()
    if method == "weighted-mean" and "minus-outside-reference" in simplifications:
        with_reference = np.where(weights > 0, with_reference, variance)
    return variance, covariance - with_reference - with_reference[:, None] + variance
