"""Building blocks of the files that people type: a strict table and quantities with units."""

from dataclasses import dataclass
from typing import Annotated, Any

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, ValidationInfo

from evaluation.base.errors import InputError
from evaluation.base.units import SI_UNITS, parse_quantity, split_quantity

TYPED = "typed"
"""Validation context key: the data comes from a person's file, so a unit must be written."""
FOLDER = "folder"
"""Validation context key: the folder in which the names of other files are looked up."""


class Schema(BaseModel):
    """A TOML table: unknown keys are refused, and nothing changes after loading."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)


def to_si(value: Any, dimension: str, info: ValidationInfo) -> Any:
    """Text such as ``"1 Torr"`` as an SI number. Programs may pass SI numbers; files may not."""
    typed = bool(info.context and info.context.get(TYPED))
    if typed and dimension == "fraction":
        _refuse_bare_percentage(value)
    if isinstance(value, str):
        return parse_quantity(value, dimension)
    if isinstance(value, bool):
        raise InputError("true or false is no quantity", remedy=f"Give the {dimension} as a number")
    if typed and isinstance(value, int | float) and value != 0 and SI_UNITS[dimension]:
        raise InputError(
            f"{value} has no unit",
            remedy=f'Write it in quotes with its unit, such as "{value} {SI_UNITS[dimension]}"',
        )
    return value


def _refuse_bare_percentage(value: Any) -> None:
    """No fraction here exceeds the whole, so a bare 2 was meant as 2 % or 2 ppm."""
    number, unit = split_quantity(value) if isinstance(value, str) else (value, "")
    if not unit and isinstance(number, int | float) and 1 < abs(number) < 1e9:
        raise InputError(
            f"{number:g} has no unit, and would be {100 * number:g} %",
            remedy=f'Write "{number:g} %" or "{number:g} ppm"',
        )


class Measured(BeforeValidator):
    """Marks a field as a quantity. Forms read ``dimension`` to offer the right units."""

    dimension: str

    def __init__(self, dimension: str) -> None:
        def convert(value: Any, info: ValidationInfo) -> Any:
            return to_si(value, dimension, info)

        super().__init__(convert)
        object.__setattr__(self, "dimension", dimension)


@dataclass(frozen=True, slots=True)
class OfDimension:
    """Marks a quantity whose field converts it by itself."""

    dimension: str


class Signed:
    """Marks a field whose numbers may be negative. A file may give no other a negative number."""


SIGNED = Signed()

Pressure = Annotated[float, Measured("pressure")]
PerPressure = Annotated[float, Measured("inverse pressure")]
Duration = Annotated[float, Measured("time")]
Temperature = Annotated[float, Measured("temperature")]
TemperatureDifference = Annotated[float, Measured("temperature difference")]
PerKelvin = Annotated[float, Measured("inverse temperature")]
Length = Annotated[float, Measured("length")]
Area = Annotated[float, Measured("area")]
Volume = Annotated[float, Measured("volume")]
Mass = Annotated[float, Measured("mass")]
Density = Annotated[float, Measured("density")]
Acceleration = Annotated[float, Measured("acceleration")]
Conductance = Annotated[float, Measured("conductance")]
SurfaceTension = Annotated[float, Measured("surface tension")]
Fraction = Annotated[float, Measured("fraction")]
SignedPressure = Annotated[Pressure, SIGNED]
"""A point, the end of a range or a correction: gauge pressures go below zero."""
Height = Annotated[Length, SIGNED]


def _known_format(version: int) -> int:
    if version != 1:
        raise InputError(
            f"this Barobench reads format 1, not format {version}",
            remedy="Install a newer Barobench to open the file",
        )
    return version


FormatVersion = Annotated[int, AfterValidator(_known_format)]
