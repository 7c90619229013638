"""The metrological facts of one instrument, whatever its role."""

import math
from collections.abc import Sequence
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from evaluation.base.errors import InputError
from evaluation.base.schema import (
    SIGNED,
    Density,
    Fraction,
    Height,
    Length,
    Measured,
    Pressure,
    Schema,
    SignedPressure,
    Temperature,
    TemperatureDifference,
)
from evaluation.base.units import ZERO_CELSIUS, convert_to_si
from evaluation.setup.declared import Declared
from evaluation.setup.expected import Expected
from evaluation.setup.output import NominalLine, Output
from evaluation.setup.traceability import Traceability

Mode = Literal["absolute", "gauge", "differential"]


def _pressure_unit(unit: str) -> str:
    convert_to_si(1.0, unit, "pressure")
    return unit


def _heated(kelvin: float) -> float:
    if kelvin < ZERO_CELSIUS:
        raise InputError(f"{kelvin:g} K is below freezing", remedy='Write it like "45 °C"')
    return kelvin


def _near_one(scale: Declared[float, float]) -> Declared[float, float]:
    if not 0.1 <= abs(scale.value) <= 10:
        raise InputError(
            f"an indicator that shows {scale.value:g} Pa for 1 Pa is read in the wrong unit",
            remedy="Give its reading over the true difference, such as 0.974",
        )
    return scale


PressureUnit = Annotated[str, AfterValidator(_pressure_unit)]
HeadTemperature = Annotated[Temperature, AfterValidator(_heated)]


class FromJob(Schema):
    """What a bench knows of a gauge only once a job is mounted on it."""

    place: str = ""
    """The place at which the job put it."""
    unit: str = "Pa"
    """The unit of its points, prompts, results and certificate."""
    division: float | None = None
    """The pressure between two scale marks, in pascals."""
    on_marks: bool = False
    """The pointer is brought onto each mark."""
    points: tuple[SignedPressure, ...] = ()
    """Its own points."""


class Gauge(Traceability):
    mode: Mode | None = None
    """Its mode of pressure; the bench's unless stated."""
    full_scale: Pressure | None = Field(None, ge=0)
    """The top of its range, above which it is not read. It is zero for a vacuum dial, whose range
    starts below that."""
    range_start: SignedPressure = 0.0
    """The low end of its range: its span and points in per cent are counted from there."""
    resolution: Pressure = Field(0.0, ge=0)
    """One digit on range ×1, shrinking with the range; for a dial, the part that can be read."""
    significant_digits: int | None = Field(None, ge=1, le=15)
    """The digits of a floating display such as 1.23E-04, whose last grows with the reading."""
    display_unit: PressureUnit = "Pa"
    """The unit in which it shows those digits."""
    dial: bool = False
    """It has a pointer and a scale."""
    output: Output | None = None
    """The electrical output of a transmitter."""
    height: Height = 0.0
    """The height of its reference level above the bench's."""
    instability: Fraction = Field(0.0, ge=0)
    """Relative standard uncertainty from long-term instability."""
    head_temperature: HeadTemperature | None = None
    """The temperature of a heated head. It brings thermal transpiration."""
    u_head_temperature: TemperatureDifference = Field(0.0, ge=0, le=20)
    """The standard uncertainty of that temperature."""
    bore: Length = Field(0.0046, gt=0)
    """The bore of the tube between a heated head and the vessel."""
    u_bore: Length = Field(0.0, ge=0)
    """The standard uncertainty of that bore."""
    u_transpiration: Fraction = Field(0.0, ge=0, le=1)
    """Standard uncertainty of the equation of transpiration, as a share of the correction."""
    rotor_diameter: Length | None = Field(None, gt=0)
    """The diameter of a spinning rotor."""
    rotor_density: Density | None = Field(None, gt=0)
    """The density of a spinning rotor."""
    drag_drift: Annotated[float, Measured("rate")] = Field(0.0, ge=0, le=1)
    """Half-width of the drift of a rotor's residual drag, where the run's own zeros show less."""
    scale: Annotated[Declared[float, float], SIGNED, AfterValidator(_near_one)] | None = None
    """What a zero indicator shows for each true pascal. Negative if its hoses are swapped."""
    u_temperature: TemperatureDifference = Field(0.0, ge=0)
    """Standard uncertainty of a thermometer's readings."""
    u_common: TemperatureDifference = Field(0.0, ge=0)
    """A further one, from the reference that all thermometers which state this have in common."""
    volume_share: Fraction | None = Field(None, gt=0, le=1)
    """The part of a vessel for which this one of its several thermometers stands."""
    u_pressure: Pressure = Field(0.0, ge=0)
    """Standard uncertainty of its pressure readings, which taking a zero does not remove."""
    u_humidity: Fraction = Field(0.0, ge=0)
    """Standard uncertainty of a hygrometer's readings."""
    u_length: Length = Field(0.0, ge=0)
    """Standard uncertainty of a column's scale."""
    expected: Expected | None = None
    """How it is expected to behave, from which U is foreseen before a run."""
    from_job: FromJob | None = None
    """Only a run's own copy of the bench has this, for a job's gauge. A bench file cannot."""

    @property
    def own_unit(self) -> str | None:
        """In which its pressures are shown to people. None where no job gave it one."""
        return self.from_job.unit if self.from_job else None

    @model_validator(mode="after")
    def _has_a_range(self) -> Self:
        if self.full_scale == 0 and self.range_start >= 0:
            remedy = "Give a full_scale above 0, or a range_start below it"
            raise InputError("its range is empty", remedy=remedy)
        return self

    @property
    def reach(self) -> float | None:
        """The largest size of a pressure in its range, on either side of zero."""
        return None if self.full_scale is None else max(self.full_scale, -self.range_start)

    @property
    def line_of_output(self) -> NominalLine | None:
        if self.output is None or self.full_scale in (None, self.range_start):
            return None
        return NominalLine(self.output, self.range_start, self.full_scale or 0.0)

    def span(self, nominals: Sequence[float]) -> float:
        """Of its range. An end that is not stated is zero, or the farthest point beyond zero."""
        low = self.range_start or min([0.0, *nominals])
        return abs((max([0.0, *nominals]) if self.full_scale is None else self.full_scale) - low)

    def digit(self, reading: float, range_factor: float = 1.0) -> float:
        """Pa: the full width of a reading's rounding. A dial is read to a part either way."""
        width = self.resolution * range_factor * (2 if self.dial else 1)
        if not (self.significant_digits and reading):
            return width
        unit = convert_to_si(1.0, self.display_unit, "pressure")
        decade = math.floor(math.log10(abs(reading) / unit) + 1e-9)
        return max(width, unit * 10.0 ** (decade - self.significant_digits + 1))
