"""Reference values that are a weighted sum of the results."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from evaluation.comparison.consensus.estimators import Array, inverse_variance_weights
from evaluation.comparison.consensus.method import Estimate, Sample

Simplify = Callable[[Array, float, Array], tuple[float, Array]]
"""Given all weights, it changes u²(ref) and each result's covariance with the reference."""

WEIGHTED_SUM = (
    "x_ref = Σ w_i x_i, where w_i is 0 outside the reference",
    "u²(x_ref) = Σ Σ w_i w_j V_ij",
    "u²(d_i) = u_i² + u²(x_ref) − 2 Σ w_j V_ij",
)
INVERSE_VARIANCE = "w_i = (1/u_i²) / Σ (1/u_j²)"
RANDOM_EFFECTS = ("τ² is added to each u_i², but not in pairs", INVERSE_VARIANCE, *WEIGHTED_SUM)


def weighted_sum(
    sample: Sample,
    inside: Array,
    covariance: Array | None = None,
    simplify: Simplify | None = None,
) -> Estimate:
    """``inside`` are the weights of the results in the reference."""
    x, first = sample.x, sample.inside[0]
    covariance = sample.covariance if covariance is None else covariance
    weights = np.zeros(len(x))
    weights[sample.inside] = inside
    with_reference = covariance @ weights
    variance = max(float(weights @ with_reference), 0.0)
    if simplify:
        variance, with_reference = simplify(weights, variance, with_reference)
    differences = covariance - with_reference - with_reference[:, None] + variance
    value = float(x[first] + weights @ (x - x[first]))
    return Estimate(sample, value, math.sqrt(variance), differences)


def widened(sample: Sample) -> Array:
    """The covariance, times the square of the Birge ratio if that is asked for and above 1."""
    test = sample.test if sample.options.birge else None
    return sample.covariance * test.birge**2 if test and test.birge > 1 else sample.covariance


def random_effects(sample: Sample, between: Callable[[Array, Array], float]) -> Estimate:
    """``between`` gives τ² from values and variances."""
    tau2 = between(sample.values, sample.variances)
    weights = inverse_variance_weights(sample.variances + tau2)
    found = weighted_sum(sample, weights, sample.covariance + tau2 * np.eye(len(sample.x)))
    return replace(found, tau=math.sqrt(tau2))
