"""The inputs of a measurement model.

A model asks an ``Inputs`` object for each of its inputs and does arithmetic on what it gets. So
one model gives a plain value, a GTC uncertain number, or an array of Monte Carlo draws.
"""

import math
from typing import Any, Literal, NamedTuple

from evaluation.physics import Number
from evaluation.setup.declared import Declared

Distribution = Literal["normal", "rectangular", "triangular", "u-shaped", "t"]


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
    kind: str = ""
    of: str = ""
    """These two pass into its budget line."""

    @property
    def label(self) -> str:
        return f"{self.name}\n{self.scope}"


def rectangular(
    name: str,
    half_width: float,
    unit: str,
    scope: str = "",
    value: float = 0.0,
    kind: str = "",
    of: str = "",
) -> Input:
    u = half_width / math.sqrt(3)
    return Input(name, value, u, unit, "rectangular", math.inf, scope, False, kind, of)


def instability(name: str, u: float) -> Input:
    return Input(f"long-term instability of {name}", 0.0, u, "1", kind="instability", of=name)


def calibrated(name: str, value: float, u: float, unit: str, standard: str) -> Input:
    """A figure from a standard's calibration. Without a standard's name, any other input."""
    return Input(name, value, u, unit, kind="standard" if standard else "", of=standard)


class Inputs:
    """Gives each input's best estimate, as a float."""

    def __call__(self, quantity: Input) -> Number:
        return quantity.value

    def declared(
        self,
        name: str,
        stated: Declared[float, float] | None,
        unit: str,
        absent: float = 0.0,
        standard: str = "",
    ) -> Number:
        """A value as the bench file declares it, if it does."""
        if stated is None:
            return absent
        u, kind = stated.standard_uncertainty, "standard" if standard else ""
        return self(Input(name, stated.value, u, unit, stated.distribution, kind=kind, of=standard))


class Errors:
    """The independent errors of one calibration: what keeps its results correlated."""

    def __init__(self) -> None:
        self.standardised: dict[str, Any] = {}
        self._numbers: dict[Input, Any] = {}

    def number(self, quantity: Input) -> Number:
        if quantity not in self._numbers:
            label = quantity.label
            if label not in self.standardised:
                from GTC import ureal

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
