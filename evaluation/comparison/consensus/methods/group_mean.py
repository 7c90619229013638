"""Every source of traceability counts once, and its laboratories share that weight."""

from collections import Counter

import numpy as np

from evaluation.comparison.consensus.estimators import (
    Array,
)
from evaluation.comparison.consensus.linear import (
    WEIGHTED_SUM,
    weighted_sum,
)
from evaluation.comparison.consensus.method import Consensus, Estimate, Options, Sample

_SIMPLIFIED = "groups-correlated-in-reference-only"


def _estimate(sample: Sample) -> Estimate:
    groups, own = np.array(sample.groups), sample.covariance.diagonal()
    sizes = Counter(groups[sample.inside])

    def simplify(weights: Array, _: float, __: Array) -> tuple[float, Array]:
        shares = weights * np.sqrt(own)
        variance = sum(shares[groups == group].sum() ** 2 for group in sorted(set(groups)))
        return float(variance), weights * own

    weights = np.array([1 / (len(sizes) * sizes[group]) for group in groups[sample.inside]])
    simplified = _SIMPLIFIED in sample.options.simplifications
    return weighted_sum(sample, weights, simplify=simplify if simplified else None)


def _formulas(options: Options) -> tuple[str, ...]:
    weights = "w_i = 1/(N N_i), for N sources of traceability with N_i laboratories in that of i"
    if _SIMPLIFIED not in options.simplifications:
        return weights, *WEIGHTED_SUM
    return (
        weights,
        WEIGHTED_SUM[0],
        "u²(x_ref) = the sum over the sources of (Σ w_i u_i)²",
        "u²(d_i) = u_i² (1 − 2 w_i) + u²(x_ref)",
    )


METHOD = Consensus(
    30,
    "Mean of groups",
    "Each source of traceability has the same weight.",
    _estimate,
    _formulas,
    (_SIMPLIFIED,),
)
