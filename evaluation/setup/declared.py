"""Uncertainties as a certificate or a data sheet declares them."""

import math
from collections.abc import Callable
from typing import Generic, Literal, Self, TypeVar

from pydantic import AfterValidator, Field, model_validator

from evaluation.base.errors import InputError
from evaluation.base.schema import Fraction, Pressure, Schema

Value = TypeVar("Value")
Spread = TypeVar("Spread")


class Declared(Schema, Generic[Value, Spread]):
    """A value with its standard uncertainty ``u``, or with ``U`` and ``k``, or a ``half_width``.

    A half-width declares a rectangular distribution; the others declare a normal one.
    """

    value: Value
    """The value."""
    u: Spread | None = None
    """Its standard uncertainty."""
    U: Spread | None = None
    """Its expanded uncertainty, in place of ``u``."""
    k: float = Field(2.0, gt=0)
    """The coverage factor of ``U``."""
    half_width: Spread | None = None
    """The half-width of a rectangular distribution, in place of ``u``."""

    @model_validator(mode="after")
    def _one_uncertainty(self) -> Self:
        given = [x for x in (self.u, self.U, self.half_width) if isinstance(x, float)]
        if len(given) != 1 or given[0] < 0:
            raise InputError(
                "this value needs one uncertainty that is not negative",
                remedy="Give exactly one of u, U (with k) and half_width",
            )
        return self

    @property
    def distribution(self) -> Literal["normal", "rectangular"]:
        return "normal" if self.half_width is None else "rectangular"

    @property
    def standard_uncertainty(self) -> float:
        shares = ((self.u, 1.0), (self.U, self.k), (self.half_width, math.sqrt(3)))
        return next(x / divisor for x, divisor in shares if isinstance(x, float))


def _held_to(fits: Callable[[float], bool], rule: str) -> AfterValidator:
    def check(declared: Declared[float, float]) -> Declared[float, float]:
        if not fits(declared.value):
            raise InputError(f"this value must be {rule}", remedy="Correct it")
        return declared

    return AfterValidator(check)


POSITIVE = _held_to(lambda value: value > 0, "positive")
SHARE = _held_to(lambda value: 0 < value < 1, "between 0 and 1")
BELOW_ONE = _held_to(lambda value: 0 <= value < 1, "at least 0 and below 1")


class PressureSpread(Schema):
    """A width that grows with pressure: ``absolute + relative · |p|``."""

    absolute: Pressure = Field(0.0, ge=0)
    """The fixed part."""
    relative: Fraction = Field(0.0, ge=0)
    """The part that is a share of the pressure."""

    def at(self, pressure: float) -> float:
        return self.absolute + self.relative * abs(pressure)
