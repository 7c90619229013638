"""A pressure balance, as a standard or under test: piston-cylinders and a weight set."""

from typing import Literal

from pydantic import Field

from evaluation.schema import (
    Area,
    Density,
    Length,
    Mass,
    PerKelvin,
    PerPressure,
    Pressure,
    Table,
    Volume,
)
from evaluation.setup.declared import Declared


class Weight(Table):
    name: str
    mass: Mass = Field(gt=0)
    u_mass: Mass = Field(ge=0)
    density: Density = Field(gt=0)
    u_density: Density = Field(0.0, ge=0)


class Piston(Table):
    name: str
    area: Declared[Area, Area]
    """At zero pressure and 20 °C. Under test, a nominal value that only serves to choose loads."""
    distortion: Declared[PerPressure, PerPressure] | None = None
    expansion: Declared[PerKelvin, PerKelvin]
    """The sum of the piston's and the cylinder's linear coefficients."""
    tare: tuple[str, ...] = ()
    """The weights that are always on: the piston itself and its carrier."""
    up_to: Pressure | None = None
    """The highest pressure for this piston; above it the next one is mounted."""
    submerged_volume: Volume = 0.0


class FixedLoad(Table):
    """The load that a protocol lays down for a pressure, in place of one chosen freely."""

    nominal: Pressure
    weights: tuple[str, ...]


class Balance(Table):
    pistons: tuple[Piston, ...] = Field(min_length=1)
    weights: tuple[Weight, ...] = Field(min_length=1)
    """Written out, or the name of a table beside the bench file."""
    masses: Literal["true", "conventional"] = "true"
    correlated: bool = False
    """The weights were calibrated against one reference, so their uncertainties add up."""
    loads: tuple[FixedLoad, ...] = ()
    trim: Mass | None = Field(None, gt=0)
    """The smallest trim mass, if the balance has a set of them. Trim is stated as a sum."""
    height: Length = 0.0
    thermometer: str
    """The instrument that reads the piston-cylinder's temperature."""
    residual_gauge: str | None = None
    """In absolute mode, the instrument that reads the pressure under the bell jar."""
    monitor: str | None = None
    """An instrument whose readings say whether the piston floats. Without one the operator does."""
