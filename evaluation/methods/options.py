"""What a protocol's ``[evaluation]`` table may say, for each method."""

from collections.abc import Mapping
from typing import Any, Literal, Self

from pydantic import Field, model_validator

from evaluation.base.errors import InputError
from evaluation.base.files import suggestion, validate
from evaluation.base.schema import (
    Fraction,
    PerPressure,
    Pressure,
    Schema,
    Temperature,
    TemperatureDifference,
)
from evaluation.physics import T23
from evaluation.physics.transpiration import Form


class Options(Schema):
    transpiration_form: Form = Field(
        "vessel", description="Whose pressure enters the equation of thermal transpiration"
    )
    outlier_significance: Fraction = Field(
        0.001, gt=0, lt=1, description="Of the Grubbs test that flags a value"
    )
    trials: int = Field(100_000, ge=1000, le=1_000_000, description="Of the Monte Carlo check")


class CdgOptions(Options):
    u_temperature: TemperatureDifference = Field(
        0.2, ge=0, description="Of the vessel's temperature, unless its thermometer declares one"
    )


class VacuumComparisonOptions(Options):
    correct_transpiration: bool = Field(
        False, description="Take thermal transpiration out of a heated gauge's error"
    )
    reference_temperature: Temperature | None = Field(
        None, gt=0, description="Move a heated gauge's error to this gas temperature"
    )
    viscous_above: Pressure = Field(
        100.0, gt=0, description="Above this pressure a heated gauge shows no transpiration"
    )
    repeatability: Fraction = Field(
        0.0, ge=0, description="Relative, known from earlier work; used for a point read once"
    )

    @model_validator(mode="after")
    def _one_treatment(self) -> Self:
        if self.correct_transpiration and self.reference_temperature:
            raise InputError(
                "transpiration cannot be both taken out and moved to another temperature",
                remedy="Give either correct_transpiration or reference_temperature",
            )
        return self


class SrgIonOptions(Options):
    reference_temperature: Temperature = Field(
        T23, gt=0, description="To which ion gauge factors are referred"
    )
    rotors_from: Pressure = Field(
        0.0, ge=0, description="The lowest point at which rotors are evaluated"
    )
    viscosity_coefficient: PerPressure = Field(
        0.0, ge=0, description="k in p = p_ind·(1 + k·p_ind), for rotors from 1e-2 to 2 Pa"
    )
    u_viscosity_coefficient: PerPressure = Field(0.0, ge=0, description="Its standard uncertainty")


class SeriesOptions(Options):
    subtract_zero: bool = Field(True, description="Each cycle loses its first zero reading")
    head_at_zero: bool = Field(
        False, description="The line is vented at the standard, so its head stays on the gauge"
    )


class HydraulicOptions(SeriesOptions):
    repeatability: Literal["range", "type-a"] = Field(
        "range", description="The cycles' range as a rectangular width, or their standard error"
    )


class DkdOptions(SeriesOptions):
    sequence: Literal["A", "B", "C"] | None = Field(
        None, description="Unless stated, it follows from the number of series"
    )
    remounted: bool = Field(True, description="M5 and M6 follow a remounting")
    least_U: Fraction | None = Field(
        None, ge=0, description="Share of the span; the sequence's own unless stated"
    )
    least_error_span: Fraction | None = Field(
        None, ge=0, description="Share of the span; the sequence's own unless stated"
    )


class AreaOptions(Options):
    fit: bool = Field(False, description="Fit the area at zero pressure and the distortion")
    fit_weights: Literal["auto", "pressure", "equal"] = Field(
        "auto", description="Weights of p², or equal ones, or whichever suits the scatter better"
    )
    fit_offset: bool = Field(False, description="Also fit a constant error of pressure or force")


class PressureBalanceOptions(AreaOptions):
    fit: bool = Field(True, description=AreaOptions.model_fields["fit"].description)


OPTIONS: dict[str, type[Options]] = {
    "cdg": CdgOptions,
    "srg-ion": SrgIonOptions,
    "hydraulic": HydraulicOptions,
    "piston-gauge": AreaOptions,
    "pressure-balance": PressureBalanceOptions,
    "dkd-r-6-1": DkdOptions,
    "vacuum-comparison": VacuumComparisonOptions,
}


def options_model(method: str) -> type[Options]:
    if method not in OPTIONS:
        raise InputError(f"the method {method!r} is not known", remedy=suggestion(method, OPTIONS))
    return OPTIONS[method]


def read_options(method: str, options: Mapping[str, Any]) -> Options:
    """The options as typed in a protocol, checked and in SI."""
    try:
        model = options_model(method)
    except InputError as error:
        raise error.at(place="evaluation.method") from None
    return validate(options, model, within=("evaluation",), any_size=True)
