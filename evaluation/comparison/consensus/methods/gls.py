"""Generalised least squares: the weighted mean with the whole covariance."""

import numpy as np

from evaluation.comparison.consensus.estimators import (
    gls_mean,
)
from evaluation.comparison.consensus.linear import (
    WEIGHTED_SUM,
    weighted_sum,
    widened,
)
from evaluation.comparison.consensus.method import Consensus, Estimate, Sample


def _estimate(sample: Sample) -> Estimate:
    covariance = widened(sample)
    fit = gls_mean(sample.values, covariance[np.ix_(sample.inside, sample.inside)])
    return weighted_sum(sample, fit.gain[0], covariance)


METHOD = Consensus(
    80,
    "Generalised least squares",
    "The weighted mean with all correlations.",
    _estimate,
    lambda _: ("w = V⁻¹ 1 / (1ᵀ V⁻¹ 1)", *WEIGHTED_SUM),
    ("birge",),
)
