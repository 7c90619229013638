"""Procedure A of M. G. Cox, Metrologia 39 (2002) 589."""

import numpy as np

from evaluation.comparison.consensus.estimators import (
    Array,
    inverse_variance_weights,
)
from evaluation.comparison.consensus.linear import (
    INVERSE_VARIANCE,
    WEIGHTED_SUM,
    weighted_sum,
    widened,
)
from evaluation.comparison.consensus.method import Consensus, Estimate, Options, Sample

_MINUS = "minus-outside-reference"


def _estimate(sample: Sample) -> Estimate:
    simplify = _as_if_inside if _MINUS in sample.options.simplifications else None
    return weighted_sum(
        sample, inverse_variance_weights(sample.variances), widened(sample), simplify
    )


def _as_if_inside(weights: Array, variance: float, with_reference: Array) -> tuple[float, Array]:
    return variance, np.where(weights > 0, with_reference, variance)


def _formulas(options: Options) -> tuple[str, ...]:
    if _MINUS in options.simplifications:
        return INVERSE_VARIANCE, *WEIGHTED_SUM, "Outside the reference, u²(d_i) = u_i² − u²(x_ref)"
    return INVERSE_VARIANCE, *WEIGHTED_SUM


METHOD = Consensus(
    20, "Weighted mean", "The weights are 1/u².", _estimate, _formulas, ("birge", _MINUS)
)
