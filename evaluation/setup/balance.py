"""A pressure balance, as a standard or under test: piston-cylinders and a weight set."""

from collections import Counter
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from evaluation.base.errors import InputError
from evaluation.base.files import suggestion
from evaluation.base.schema import (
    SIGNED,
    Area,
    Fraction,
    Height,
    Mass,
    PerKelvin,
    PerPressure,
    Pressure,
    Schema,
    SignedPressure,
    Volume,
)
from evaluation.setup.declared import POSITIVE, Declared
from evaluation.setup.table_source import TableSource
from evaluation.setup.tables import Weight, from_file, read_weights


class Piston(Schema):
    name: str
    area: Annotated[Declared[Area, Area], POSITIVE]
    """At zero pressure and 20 °C. Under test, a nominal value that only serves to choose loads."""
    distortion: Annotated[Declared[PerPressure, PerPressure], SIGNED] | None = None
    correlation: Annotated[float, SIGNED] = Field(0.0, ge=-1, le=1)
    """Between the errors of ``area`` and ``distortion``, as their fit states it."""
    expansion: Declared[PerKelvin, PerKelvin]
    """The sum of the piston's and the cylinder's linear coefficients."""
    tare: tuple[str, ...] = ()
    """The weights that are always on: the piston itself and its carrier."""
    up_to: Pressure | None = None
    """The highest pressure for this piston; above it the next one is mounted."""
    submerged_volume: Annotated[Volume, SIGNED] = 0.0


class FixedLoad(Schema):
    """The load that a protocol lays down for a pressure, in place of one chosen freely."""

    nominal: SignedPressure
    weights: tuple[str, ...]


class Balance(TableSource):
    pistons: tuple[Piston, ...] = Field(min_length=1)
    weights: Annotated[tuple[Weight, ...], from_file(read_weights)] = Field(min_length=1)
    """Written out, or the name of a table beside the bench file."""
    masses: Literal["true", "conventional"] = "true"
    correlated: bool = False
    """The weights were calibrated against one reference, so their uncertainties add up."""
    loads: tuple[FixedLoad, ...] = ()
    trim: Mass | None = Field(None, gt=0)
    """The smallest trim mass, if the balance has a set of them. Trim is stated as a sum."""
    most_trim: Mass = Field(0.1, gt=0)
    """All its trim masses together. More than this is made up of weights."""
    u_trim: Mass = Field(0.0, ge=0)
    """Standard uncertainty of that sum: one error for all loads that have trim."""
    instability: Fraction = Field(0.0, ge=0)
    """Relative standard uncertainty of its areas from long-term instability."""
    height: Height = 0.0
    thermometer: str
    """The instrument that reads the piston-cylinder's temperature."""
    residual_gauge: str | None = None
    """In absolute mode, the instrument that reads the pressure under the bell jar."""
    monitor: str | None = None
    """An instrument whose readings say whether the piston floats. Without one the operator does."""

    @model_validator(mode="after")
    def _known_names(self) -> Self:
        for kind, parts in (("weights", self.weights), ("pistons", self.pistons)):
            names = [part.name for part in parts]
            if len(set(names)) < len(names):
                twice = next(name for name, n in Counter(names).items() if n > 1)
                raise InputError(f"there are two {kind} {twice!r}", remedy="Rename one")
        known = {weight.name for weight in self.weights}
        for used in (*(p.tare for p in self.pistons), *(load.weights for load in self.loads)):
            for name in used:
                if name not in known:
                    remedy = suggestion(name, known)
                    raise InputError(f"the weight {name!r} is not in the set", remedy=remedy)
        return self
