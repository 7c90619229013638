"""What ``--set`` may say about a table of readings, besides the method's own options."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal

from pydantic import Field

from evaluation.base.errors import InputError
from evaluation.base.files import suggestion, validate
from evaluation.base.schema import (
    Acceleration,
    Density,
    Fraction,
    Length,
    Measured,
    PerKelvin,
    Pressure,
    Schema,
    SignedPressure,
    SurfaceTension,
    Temperature,
    TemperatureDifference,
)
from evaluation.base.typed_units import pressure_units_in, require_mode_at
from evaluation.base.units import split_quantity
from evaluation.methods.options import options_model
from evaluation.setup.bench import GasName

_PRESSURES = (
    "resolution",
    "full_scale",
    "u_residual",
    "viscous_above",
    "rotors_from",
    "range_start",
    "u_pressure",
)


class Settings(Schema):
    name: str = Field("gauge", min_length=1, description="Of the gauge, unless a column names it")
    unit: str = Field(description="Of the pressures whose heading names none")
    k: float | None = Field(None, gt=0, description="Of U_reference; 2 unless stated")
    resolution: Pressure = Field(0.0, ge=0, description="One digit, or what can be read of a dial")
    mode: Literal["gauge", "absolute"] = "gauge"
    instability: Fraction = Field(0.0, ge=0)
    budget: str | None = Field(None, min_length=1, description="A table of your own budget lines")


class GaugeSettings(Settings):
    dial: bool = False
    full_scale: Pressure | None = Field(None, gt=0)
    range_start: SignedPressure = 0.0
    u_pressure: Pressure = Field(0.0, ge=0)


class VacuumSettings(GaugeSettings):
    mode: Literal["absolute"] = "absolute"
    gas: GasName = "N2"
    temperature: Temperature | None = Field(None, gt=0, description="Where no column has it")
    u_temperature: TemperatureDifference = Field(0.0, ge=0)
    significant_digits: int | None = Field(None, ge=1, le=15, description="In the table's unit")


class DiaphragmSettings(VacuumSettings):
    head_temperature: Temperature | None = Field(None, gt=0)
    bore: Length = Field(0.0046, gt=0)
    u_head_temperature: TemperatureDifference = Field(0.0, ge=0, le=20)
    u_bore: Length = Field(0.0, ge=0)
    u_transpiration: Fraction = Field(0.0, ge=0, le=1)


class RotorSettings(VacuumSettings):
    gas: GasName
    rotor_diameter: Length | None = Field(None, gt=0)
    rotor_density: Density | None = Field(None, gt=0)
    drag_drift: Annotated[float, Measured("rate")] = Field(0.0, ge=0, le=1)


class PistonSettings(Settings):
    gravity: Acceleration = Field(gt=0)
    u_gravity: Acceleration = Field(0.0, ge=0)
    expansion: PerKelvin = Field(description="α of the piston plus α of the cylinder")
    u_expansion: PerKelvin = Field(0.0, ge=0)
    masses: Literal["true", "conventional"] = "true"
    temperature: Temperature | None = Field(None, gt=0, description="Where no column has it")
    u_temperature: TemperatureDifference = Field(0.0, ge=0)
    density: Density | None = Field(None, gt=0, description="Where no column has it")
    u_density: Density = Field(0.0, ge=0)
    room_temperature: Temperature | None = Field(None, gt=0)
    room_pressure: Pressure | None = Field(None, gt=0)
    room_humidity: Fraction | None = Field(None, ge=0, le=1)
    u_residual: Pressure = Field(0.0, ge=0)
    surface_tension: SurfaceTension = Field(0.0, ge=0, description="Of the oil, if there is any")


SETTINGS: dict[str, type[Settings]] = {
    "cdg": DiaphragmSettings,
    "srg-ion": RotorSettings,
    "hydraulic": GaugeSettings,
    "piston-gauge": PistonSettings,
    "pressure-balance": PistonSettings,
    "dkd-r-6-1": GaugeSettings,
    "vacuum-comparison": DiaphragmSettings,
}


def read_settings(method: str, typed: Mapping[str, str]) -> tuple[Settings, dict[str, Any]]:
    """The settings, and the method's options. A bare pressure is in the table's unit."""
    options, model = options_model(method).model_fields, SETTINGS[method]
    values: dict[str, Any] = {}
    for key, text in typed.items():
        if key not in model.model_fields and key not in options:
            remedy = suggestion(key, [*model.model_fields, *options])
            problem = f"the method {method} has no setting {key!r}"
            raise InputError(problem, place="--set", remedy=remedy)
        values[key] = _with_unit(str(text), typed["unit"]) if key in _PRESSURES else str(text)
    for key, field in model.model_fields.items():
        if field.is_required() and key not in values:
            raise InputError(
                f"the method {method} needs the setting {key}", remedy=f"Add --set {key}=..."
            )
    own = {key: value for key, value in values.items() if key in model.model_fields}
    others = {key: value for key, value in values.items() if key in options}
    try:
        validate(others, options_model(method))
        given = validate(own, model)
        for keys, unit in pressure_units_in(values):
            absolute = keys[0] in ("room_pressure", "u_residual")
            require_mode_at(
                keys, unit, *["absolute"] * absolute, *[given.mode] * (keys[0] != "room_pressure")
            )
        return given, others
    except InputError as error:
        place = f"--set {error.place or ''}".strip()
        raise InputError(error.problem, place=place, remedy=error.remedy) from None


def _with_unit(text: str, unit: str) -> str:
    try:
        return text if split_quantity(text)[1] else f"{text} {unit}"
    except InputError:
        return text  # validation says what is wrong with it, and where
