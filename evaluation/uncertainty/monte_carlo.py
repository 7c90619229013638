"""Propagating distributions by drawing, and checking the first-order result (JCGM 101)."""

import math
from collections.abc import Callable

import numpy as np

from evaluation.physics import Number
from evaluation.results.model import MonteCarloCheck
from evaluation.uncertainty.budget import COVERAGE
from evaluation.uncertainty.inputs import Input, Inputs


class DrawnInputs(Inputs):
    """An input's label is its seed: a shared error is drawn alike everywhere, and none is kept."""

    def __init__(self, trials: int) -> None:
        self._trials = trials

    def __call__(self, quantity: Input) -> Number:
        if not quantity.u:
            return quantity.value
        random = np.random.default_rng(list(quantity.label.encode(errors="replace")))
        if quantity.distribution == "rectangular":
            draws = random.uniform(-math.sqrt(3), math.sqrt(3), self._trials)
        elif quantity.distribution == "triangular":
            draws = random.triangular(-math.sqrt(6), 0.0, math.sqrt(6), self._trials)
        elif quantity.distribution == "u-shaped":
            draws = math.sqrt(2) * np.cos(random.uniform(0.0, math.pi, self._trials))
        elif quantity.distribution == "t":
            draws = random.standard_t(quantity.dof, self._trials)
            if quantity.widened:
                draws *= math.sqrt(1 - 2 / quantity.dof)
        else:
            draws = random.standard_normal(self._trials)
        return quantity.value + quantity.u * draws


def check(
    model: Callable[[Inputs], Number],
    value: float,
    u: float,
    U: float,
    trials: int,
    probability: float = COVERAGE,
) -> MonteCarloCheck:
    """It agrees if both ends of ``value ± U`` are right to u's first digit (JCGM 101, 8.2)."""
    draws = np.asarray(model(DrawnInputs(trials)), dtype=float)
    low, high = map(float, np.quantile(draws, [(1 - probability) / 2, (1 + probability) / 2]))
    tolerance = 10.0 ** int(f"{u:.0e}".partition("e")[2]) / 2
    agrees = max(abs(value - U - low), abs(value + U - high)) <= tolerance
    return MonteCarloCheck(float(draws.mean()), float(draws.std()), low, high, agrees)
