"""Random effects after DerSimonian and Laird (1986)."""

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
    """τ², the variance between laboratories that their uncertainties do not explain."""
    excess = chi_squared(x, variances) - (len(x) - 1)
    if excess <= 0 or len(x) < 2:
        return 0.0
    weights = 1 / variances
    # Σw − Σw²/Σw, without the cancellation that one dominant weight would cause.
    return float(excess * weights.sum() / (2 * weights[1:] @ np.cumsum(weights)[:-1]))


METHOD = Consensus(
    60,
    "DerSimonian–Laird",
    "Allows for scatter that the u do not explain.",
    partial(random_effects, between=_between),
    lambda _: (
        "τ² = max(0, (χ² − n + 1) / (Σ a_i − Σ a_i² / Σ a_i)), with a_i = 1/u_i²",
        *RANDOM_EFFECTS,
    ),
)
