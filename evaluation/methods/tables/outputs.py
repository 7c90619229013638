"""The table of a transmitter: the series side by side, in the unit of its output."""

from collections.abc import Iterator
from typing import ClassVar

from pydantic import Field

from evaluation.base.errors import InputError
from evaluation.base.files import validate
from evaluation.base.findings import Finding, FindingKind
from evaluation.base.schema import Fraction, Pressure, SignedPressure
from evaluation.base.units import split_quantity
from evaluation.methods.tables.columns import Columns, Layout
from evaluation.methods.tables.series import series_sets
from evaluation.methods.tables.settings import Settings
from evaluation.setup.declared import Declared
from evaluation.setup.output import DIMENSIONS, NominalLine, Output, Volts, read_signal
from evaluation.setup.readings import ReadingSet
from evaluation.standards.setup import Setup

NO_METER = FindingKind(
    "no-meter", "No meter is set, so the budgets hold none. Add --set U_meter=..."
)


class OutputSettings(Settings):
    rounded: ClassVar[bool] = False

    full_scale: Pressure = Field(ge=0)
    """The top of the transmitter's range."""
    range_start: SignedPressure = 0.0
    """The low end of its range."""
    output_low: str | None = Field(None, description="At the low end of the range, such as 4 mA")
    """Its output at the low end of the range, such as ``4 mA``."""
    output_high: str = Field(description="At full scale, such as 20 mA, 10 V or 2 mV/V")
    """Its output at full scale, such as ``20 mA``, ``10 V`` or ``2 mV/V``."""
    digit: str | None = Field(None, description="The meter's last one, such as 1 µA")
    """The meter's last digit, such as ``1 µA``."""
    U_meter: str | None = Field(None, description="At k = 2, in the output's unit")
    """The meter's U at k = 2, with any shunt, in the output's unit."""
    U_meter_relative: Fraction = Field(0.0, ge=0, le=1, description="Of the whole reading")
    """The part of that U which is a share of the whole reading."""
    supply: Volts | None = Field(None, gt=0)
    """The supply voltage."""
    U_supply: Volts = Field(0.0, ge=0, description="At k = 2")
    """Its U at k = 2."""
    supply_effect: Fraction = Field(0.0, ge=0, le=1, description="Share of the span for one volt")
    """The share of its span by which the output moves for one volt of supply."""

    def oversights(self) -> Iterator[Finding]:
        if not self.model_fields_set & {"U_meter", "U_meter_relative"}:
            yield NO_METER()


class MeteredOutput(Output):
    """One whose meter showed the output's own unit."""

    U_absolute: float
    U_relative: float

    def u_meter(self, signal: float) -> float:
        return (self.U_absolute + self.U_relative * abs(signal)) / 2


def outputs_side_by_side(columns: Columns) -> tuple[Setup, list[ReadingSet]]:
    table, settings = columns.table, columns.settings
    assert isinstance(settings, OutputSettings)
    if settings.full_scale <= settings.range_start:
        raise InputError("the range is empty", place="full_scale", remedy="Check range_start")
    line = NominalLine(_output(settings), settings.range_start, settings.full_scale)
    dimension, unit = DIMENSIONS[line.output.unit], split_quantity(settings.output_high)[1]

    def pressures(name: str) -> list[float | None]:
        own = table.unit_beside(name, "M1", dimension) or unit
        signals = table.optional_numbers(name, dimension, own)
        return [None if x is None else line.pressure(x) for x in signals]

    digit = _size(settings.digit, line.output.unit, "digit") / abs(line.slope)
    gauge = {**columns.gauge(), "output": line.output}
    gauge["resolution"] = max(digit, settings.resolution)
    return columns.setup([settings.name], {settings.name: gauge}, {}), series_sets(
        columns, pressures
    )


def _output(settings: OutputSettings) -> Output:
    if (settings.U_supply or settings.supply_effect) and not settings.supply:
        raise InputError("it is not given", place="supply", remedy="Add --set supply=...")
    supply = settings.supply and Declared[float, float](value=settings.supply, U=settings.U_supply)
    keys = {"low": settings.output_low, "high": settings.output_high}
    try:
        plain = validate({**keys, "supply_effect": settings.supply_effect}, Output)
    except InputError as error:
        raise InputError(error.problem, place="output_high", remedy=error.remedy) from None
    return MeteredOutput.model_construct(
        **{**dict(plain), "supply": supply},
        U_absolute=_size(settings.U_meter, plain.unit, "U_meter"),
        U_relative=settings.U_meter_relative,
    )


def _size(text: str | None, unit: str, key: str) -> float:
    try:
        size, found = read_signal(text) if text else (0.0, unit)
    except InputError as error:
        raise error.at(place=key) from None
    if found != unit or size < 0:
        remedy = "Give it in the unit of output_high, with no sign"
        raise InputError(f"{text!r} does not fit the output", place=key, remedy=remedy)
    return size


OUTPUTS = Layout(outputs_side_by_side, OutputSettings, ("M1",), "M2 M3 M4 M5 M6")
