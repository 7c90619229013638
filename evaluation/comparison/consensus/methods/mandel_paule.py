"""Random effects after Paule and Mandel (1982)."""

from functools import partial

import numpy as np

from evaluation.comparison.consensus.estimators import (
    Array,
    chi_squared,
)
from evaluation.comparison.consensus.linear import (
    RANDOM_EFFECTS,
    random_effects,
)
from evaluation.comparison.consensus.method import Consensus


def _between(x: Array, variances: Array) -> float:
    """The τ² that brings χ² down to its degrees of freedom."""
    from scipy.optimize import brentq

    if len(x) < 2 or chi_squared(x, variances) <= len(x) - 1:
        return 0.0
    most = 2 * float(np.var(x, ddof=1))

    def excess(share: float) -> float:
        return chi_squared(x, variances + share * most) - (len(x) - 1)

    return most * float(brentq(excess, 0, 1, xtol=1e-30, rtol=1e-13, maxiter=1000))


METHOD = Consensus(
    70,
    "Mandel–Paule",
    "Allows for scatter that the u do not explain.",
    partial(random_effects, between=_between),
    lambda _: ("τ² solves Σ (x_i − x_ref)² / (u_i² + τ²) = n − 1, or is 0", *RANDOM_EFFECTS),
)
