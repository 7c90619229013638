"""How an instrument is expected to behave. It serves the forecast of U, and enters no result."""

from typing import Annotated

from pydantic import Field

from evaluation.base.schema import (
    SIGNED,
    Fraction,
    Measured,
    Pressure,
    Schema,
    Temperature,
    TemperatureDifference,
)
from evaluation.setup.declared import PressureSpread

PressureRate = Annotated[float, Measured("pressure rate")]


class Expected(Schema):
    """What is known beforehand, from a data sheet or an earlier run. A key left out counts as 0."""

    repeatability: PressureSpread = PressureSpread()
    """The standard deviation of its result from one setting of a pressure to the next. More
    readings do not reduce it."""
    noise: PressureSpread = PressureSpread()
    """The standard deviation of single readings at a steady pressure."""
    hysteresis: Pressure = Field(0.0, ge=0)
    """How much higher it reads on the way down than on the way up, in the middle of a series."""
    zero_drift: PressureRate = Field(0.0, ge=0)
    """How fast its zero moves, such as ``"0.5 Pa/h"``."""
    error: Annotated[Fraction, SIGNED] = Field(0.0, gt=-1, le=100)
    """By what share it reads too high, where that is large, as for an ion gauge in another gas."""
    leak: PressureRate = Field(0.0, ge=0)
    """Of an item in a leak test: how fast the pressure changes in the sealed line."""
    temperature: Temperature | None = Field(None, ge=200, le=700)
    """What a thermometer usually reads. Unless stated, 20 °C."""
    gradient: TemperatureDifference = Field(0.0, ge=0, le=20)
    """The standard deviation between the thermometers of one vessel. State it for one of them."""
