"""Algorithm A: the robust mean and standard deviation that proficiency tests use."""

import math

import numpy as np

from evaluation.base.findings import FindingKind
from evaluation.comparison.consensus.estimators import Array
from evaluation.comparison.consensus.method import Consensus, Estimate, NoReference, Sample

FEW = 12
MOST_PASSES = 5_000
_FEW = FindingKind(
    "few-for-algorithm-a",
    "At {points:list} Algorithm A has fewer than 12 results, so its s* is itself uncertain.",
)
_EQUAL = FindingKind(
    "equal-results",
    "At {points:list} more than half of the results are equal, so s* says little. State sigma_pt.",
)


def algorithm_a(x: Array) -> tuple[float, float]:
    """x* and s*, run to convergence: stopping at three digits can leave s* 1 % short."""
    centre = float(np.median(x))
    x = x - centre
    mean, start = 0.0, 1.483 * float(np.median(np.abs(x))) or float(x.std(ddof=1))
    s = start
    for _ in range(MOST_PASSES):
        clipped = np.clip(x, mean - 1.5 * s, mean + 1.5 * s)
        before, (mean, s) = (mean, s), (float(clipped.mean()), 1.134 * float(clipped.std(ddof=1)))
        if s <= 1e-9 * start:  # it shrinks without end onto a value that most results share
            return centre, 0.0
        if math.dist(before, (mean, s)) <= 1e-13 * s:
            break
    return centre + mean, s


def _estimate(sample: Sample) -> Estimate:
    x = sample.values
    if len(x) < 3:
        raise NoReference("Algorithm A needs three results")
    value, s = algorithm_a(x)
    u = 1.25 * s / math.sqrt(len(x))
    cautions = (_FEW,) * (len(x) < FEW) + (_EQUAL,) * (not np.median(np.abs(x - np.median(x))))
    return Estimate(sample, value, u, sample.covariance + u**2, spread=s, cautions=cautions)


METHOD = Consensus(
    100,
    "Algorithm A",
    "A robust mean, with the scores of a proficiency test.",
    _estimate,
    lambda _: (
        "x* starts as the median, and s* as 1.483 · median |x_i − x*|",
        "Until nothing changes: the x_i are clipped to x* ± 1.5 s*; x* becomes their mean, and s* "
        "1.134 times their standard deviation",
        "x_ref = x*,   u(x_ref) = 1.25 s* / √n",
        "u²(d_i) = u_i² + u²(x_ref), as if no result were part of x*",
    ),
    robust=True,
)
