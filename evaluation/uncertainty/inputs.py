"""The inputs of a measurement model.

A model asks an ``Inputs`` object for each of its inputs and does arithmetic on what it gets. So
one model gives a plain value, a GTC uncertain number, or an array of Monte Carlo draws.
"""

import math
from typing import Any, Literal, NamedTuple

from GTC import ureal

from evaluation.physics import Number
from evaluation.setup.declared import Declared

Distribution = Literal["normal", "rectangular", "t"]


class Input(NamedTuple):
    """Inputs with one name and scope share one error, scaled to each one's ``u``."""

    name: str
    value: float
    u: float
    unit: str
    distribution: Distribution = "normal"
    dof: float = math.inf
    scope: str = ""
    """Empty for an error that holds for the whole calibration; else the point that it is of."""
    widened: bool = False
    """``u`` holds the small-sample factor ``sqrt(ν/(ν − 2))``, so k need not allow for ``dof``."""

    @property
    def label(self) -> str:
        return f"{self.name}\n{self.scope}"


def rectangular(
    name: str, half_width: float, unit: str, scope: str = "", value: float = 0.0
) -> Input:
    return Input(name, value, half_width / math.sqrt(3), unit, "rectangular", scope=scope)


class Inputs:
    """Gives each input's best estimate, as a float."""

    def __call__(self, quantity: Input) -> Number:
        return quantity.value

    def declared(
        self, name: str, stated: Declared[float, float] | None, unit: str, absent: float = 0.0
    ) -> Number:
        """A value as the bench file declares it, if it does."""
        if stated is None:
            return absent
        return self(
            Input(name, stated.value, stated.standard_uncertainty, unit, stated.distribution)
        )


class Errors:
    """The independent errors of one calibration: what keeps its results correlated."""

    def __init__(self) -> None:
        self.standardised: dict[str, Any] = {}
        self._numbers: dict[Input, Any] = {}

    def number(self, quantity: Input) -> Number:
        if quantity not in self._numbers:
            label = quantity.label
            if label not in self.standardised:
                dof = math.inf if quantity.widened else quantity.dof
                self.standardised[label] = ureal(0.0, 1.0, dof, label=label)
            self._numbers[quantity] = self.standardised[label] * quantity.u + quantity.value
        return self._numbers[quantity]


class UncertainInputs(Inputs):
    """Gives GTC uncertain numbers, and remembers what was asked for."""

    def __init__(self, errors: Errors | None = None) -> None:
        self.errors = errors or Errors()
        self.used: dict[str, Input] = {}

    def __call__(self, quantity: Input) -> Number:
        if not quantity.u:
            return quantity.value
        self.used[quantity.label] = quantity
        return self.errors.number(quantity)
