"""One laboratory's result is the reference value."""

import math
from dataclasses import replace

import numpy as np

from evaluation.comparison.consensus.linear import (
    weighted_sum,
)
from evaluation.comparison.consensus.method import Consensus, Estimate, Sample


def bilateral_en(value: float, U: float, other: float, other_U: float) -> float:
    """The normalised error of two independent results with expanded uncertainties."""
    return (value - other) / math.hypot(U, other_U)


def _estimate(sample: Sample) -> Estimate:
    chosen = sample.options.laboratory
    others = {lab: f"{chosen} gives the reference value" for lab in sample.labs if lab != chosen}
    return weighted_sum(replace(sample, excluded=others), np.ones(1))


METHOD = Consensus(
    90,
    "One laboratory",
    "The others are compared with its result.",
    _estimate,
    lambda options: (
        f"x_ref and u(x_ref) are the result of {options.laboratory}",
        "u²(d_i) = u_i² + u²(x_ref) − 2 V_iref",
    ),
    ("laboratory",),
    "The reference value is the result of {0.laboratory}.",
)
