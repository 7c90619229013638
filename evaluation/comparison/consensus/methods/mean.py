"""The plain mean."""

import numpy as np

from evaluation.comparison.consensus.linear import (
    WEIGHTED_SUM,
    weighted_sum,
)
from evaluation.comparison.consensus.method import Consensus, Estimate, Sample


def _estimate(sample: Sample) -> Estimate:
    return weighted_sum(sample, np.full(len(sample.inside), 1 / len(sample.inside)))


METHOD = Consensus(
    10,
    "Mean",
    "Each laboratory has the same weight.",
    _estimate,
    lambda _: ("w_i = 1/n", *WEIGHTED_SUM),
)
