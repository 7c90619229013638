"""What ``--set`` may say about a table of readings, besides the method's own options."""

from collections.abc import Iterator, Mapping
from typing import Any, ClassVar, Literal, get_args

from pydantic import Field
from pydantic.fields import FieldInfo

from evaluation.base.errors import InputError
from evaluation.base.files import suggestion, validate
from evaluation.base.findings import Finding, FindingKind
from evaluation.base.schema import Fraction, Measured, Pressure, Schema, SignedPressure
from evaluation.base.typed_units import pressure_units_in, require_mode_at
from evaluation.base.units import split_quantity
from evaluation.methods.reduction.options import Options

NO_RESOLUTION = FindingKind(
    "no-resolution", "No resolution is set, so the budgets hold none. Add --set resolution=..."
)


class Settings(Schema):
    rounded: ClassVar[bool] = True
    """Whether the readings come from a display or a dial, and so want a resolution."""
    either_mode: ClassVar[bool] = True
    absolute: ClassVar[tuple[str, ...]] = ()
    """The pressures that are absolute, and so need a table that is."""
    of_the_room: ClassVar[tuple[str, ...]] = ()
    """Those that are absolute in any table, and never take its unit."""

    name: str = Field("gauge", min_length=1, description="Of the gauge, unless a column names it")
    """The gauge's name, unless a column gives it."""
    unit: str = Field(description="Of the pressures whose heading names none")
    """The unit of all pressures that name none, in columns and in settings. It may be left out if
    the heading of ``reference`` names it."""
    k: float | None = Field(None, gt=0, description="Of U_reference; 2 unless stated")
    """The coverage factor of ``U_reference``; 2 unless stated."""
    resolution: Pressure = Field(0.0, ge=0, description="One digit, or what can be read of a dial")
    """One digit of the gauge or the zero indicator, or what can be read of a dial."""
    mode: Literal["gauge", "absolute"] = "gauge"
    """The mode of the table's pressures."""
    instability: Fraction = Field(0.0, ge=0)
    """The gauge's relative standard uncertainty from long-term instability."""
    bench: str | None = Field(None, min_length=1, description="Its standard gives the reference")
    """A bench file whose standard works out the reference from raw readings."""
    budget: str | None = Field(None, min_length=1, description="A table of your own budget lines")

    def oversights(self) -> Iterator[Finding]:
        if self.rounded and not self.model_fields_set & {"resolution", "significant_digits"}:
            yield NO_RESOLUTION()


class GaugeSettings(Settings):
    dial: bool = False
    """``resolution`` is the part of a division that can be read, so its width is doubled."""
    full_scale: Pressure | None = Field(None, ge=0)
    """The top of the gauge's range; the highest reference unless stated."""
    range_start: SignedPressure = 0.0
    """The low end of its range."""
    u_pressure: Pressure = Field(0.0, ge=0)
    """The standard uncertainty of its readings."""


def read_settings(
    method: str, model: type[Settings], options_model: type[Options], typed: Mapping[str, str]
) -> tuple[Settings, dict[str, Any]]:
    """The settings, and the method's options. A bare pressure is in the table's unit."""
    options = options_model.model_fields
    fields = {**options, **model.model_fields}
    values: dict[str, Any] = {}
    for key, text in typed.items():
        if key not in fields:
            remedy = suggestion(key, [*model.model_fields, *options])
            problem = f"the method {method} has no setting {key!r}"
            raise InputError(problem, place="--set", remedy=remedy)
        in_its_unit = _is_pressure(fields[key]) and key not in model.of_the_room
        values[key] = _with_unit(str(text), typed["unit"]) if in_its_unit else str(text)
    for key, field in model.model_fields.items():
        if field.is_required() and key not in values:
            raise InputError(
                f"the method {method} needs the setting {key}", remedy=f"Add --set {key}=..."
            )
    own = {key: value for key, value in values.items() if key in model.model_fields}
    others = {key: value for key, value in values.items() if key in options}
    try:
        validate(others, options_model)
        given = validate(own, model)
        for keys, unit in pressure_units_in(values):
            absolute = keys[0] in (*model.absolute, *model.of_the_room)
            require_mode_at(
                keys,
                unit,
                *["absolute"] * absolute,
                *[given.mode] * (keys[0] not in model.of_the_room),
            )
        return given, others
    except InputError as error:
        place = f"--set {error.place or ''}".strip()
        raise InputError(error.problem, place=place, remedy=error.remedy) from None


def _is_pressure(field: FieldInfo) -> bool:
    """One that may be None has its marks on the other member of the union."""
    marks = [*field.metadata, *(m for each in get_args(field.annotation) for m in get_args(each))]
    return any(isinstance(mark, Measured) and mark.dimension == "pressure" for mark in marks)


def _with_unit(text: str, unit: str) -> str:
    try:
        return text if split_quantity(text)[1] else f"{text} {unit}"
    except InputError:
        return text  # validation says what is wrong with it, and where
