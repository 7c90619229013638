"""The metrological facts of one instrument, whatever its role."""

from typing import Literal

from pydantic import Field

from evaluation.schema import (
    Density,
    Fraction,
    Length,
    Pressure,
    Table,
    Temperature,
    TemperatureDifference,
)

Mode = Literal["absolute", "gauge", "differential"]


class Gauge(Table):
    mode: Mode | None = None
    """The bench's mode unless stated."""
    full_scale: Pressure | None = Field(None, gt=0)
    resolution: Pressure = Field(0.0, ge=0)
    """One digit on range ×1, shrinking with the range; for a dial, the part that can be read."""
    dial: bool = False
    height: Length = 0.0
    """Of its reference level, upwards from the bench's."""
    instability: Fraction = Field(0.0, ge=0)
    """Relative standard uncertainty from long-term instability, for the methods that count it."""
    head_temperature: Temperature | None = Field(None, gt=0)
    """Of a heated head: it brings thermal transpiration."""
    bore: Length = Field(0.0046, gt=0)
    """Of the tube between a heated head and the vessel."""
    rotor_diameter: Length | None = Field(None, gt=0)
    rotor_density: Density | None = Field(None, gt=0)
    u_temperature: TemperatureDifference = Field(0.0, ge=0)
    """Standard uncertainty of a thermometer's readings."""
    u_pressure: Pressure = Field(0.0, ge=0)
    """Standard uncertainty of a barometer's or a residual gauge's readings."""
    u_humidity: Fraction = Field(0.0, ge=0)
    u_length: Length = Field(0.0, ge=0)
    """Standard uncertainty of a column's scale."""
