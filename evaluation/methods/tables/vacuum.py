"""The table of a vacuum gauge: a row for each set."""

from typing import Annotated, Any, Literal

from pydantic import Field

from evaluation.base.schema import (
    Density,
    Fraction,
    Length,
    Measured,
    Temperature,
    TemperatureDifference,
)
from evaluation.methods.reduction.drag import DECELERATION, SPEED
from evaluation.methods.tables.columns import THERMOMETER, Columns, Layout, reading_set
from evaluation.methods.tables.settings import GaugeSettings
from evaluation.setup.apparatus import GasName
from evaluation.setup.readings import ReadingSet, Sample
from evaluation.standards.setup import Setup


class VacuumSettings(GaugeSettings):
    either_mode = False

    mode: Literal["absolute"] = "absolute"
    """The pressures of a vacuum gauge are absolute."""
    gas: GasName = "N2"
    """The gas."""
    temperature: Temperature | None = Field(None, gt=0, description="Where no column has it")
    """The vessel's temperature, where no column has it."""
    u_temperature: TemperatureDifference = Field(0.0, ge=0)
    """The standard uncertainty of its thermometer."""
    significant_digits: int | None = Field(None, ge=1, le=15, description="In the table's unit")
    """The digits of a floating display, in the table's unit."""


class DiaphragmSettings(VacuumSettings):
    head_temperature: Temperature | None = Field(None, gt=0)
    """The temperature of a heated head. It brings thermal transpiration."""
    bore: Length = Field(0.0046, gt=0)
    """The bore of the tube between that head and the vessel."""
    u_head_temperature: TemperatureDifference = Field(0.0, ge=0, le=20)
    """The standard uncertainty of the head's temperature."""
    u_bore: Length = Field(0.0, ge=0)
    """The standard uncertainty of the bore."""
    u_transpiration: Fraction = Field(0.0, ge=0, le=1)
    """The standard uncertainty of the equation, as a share of the correction."""


class RotorSettings(VacuumSettings):
    rounded = False

    gas: GasName
    """The gas."""
    rotor_diameter: Length | None = Field(None, gt=0)
    """The diameter of the spinning rotor."""
    rotor_density: Density | None = Field(None, gt=0)
    """Its density."""
    drag_drift: Annotated[float, Measured("rate")] = Field(0.0, ge=0, le=1)
    """The half-width of the drift of its residual drag."""


def vacuum_rows(columns: Columns) -> tuple[Setup, list[ReadingSet]]:
    """A zero stands in its row, or in a row of its own at nominal 0."""
    table, settings, gauges = columns.table, columns.settings, columns.gauges()
    assert isinstance(settings, VacuumSettings)
    gauge, rotors = columns.gauge(), isinstance(settings, RotorSettings)
    temperatures = []
    if rotors or gauge.get("head_temperature"):
        temperatures = columns.measured("temperature", "temperature")
    shown, zeros = (
        _samples(columns, "reading", DECELERATION),
        _samples(columns, "zero", "residual_drag"),
    )
    runs, directions, sets = table.optional_texts("run"), table.directions(), []
    instruments: dict[str, dict[str, Any]] = {}
    for row, (name, sample, zero) in enumerate(zip(gauges, shown, zeros, strict=True)):
        if sample is None:
            column = "reading" if table.has("reading") or not rotors else DECELERATION
            table.require(column)
            raise table.error(row, column, "the value is missing", "Fill it in, or remove the row")
        if not sample.extra:
            instruments.setdefault(name, {k: v for k, v in gauge.items() if "rotor" not in k})
        elif gauge.get("rotor_diameter") and gauge.get("rotor_density"):
            instruments[name] = gauge
        else:
            remedy = "Add --set rotor_diameter=... and --set rotor_density=..."
            raise table.error(row, DECELERATION, "the rotor is not described", remedy)
        labels = {"run": run} if (run := runs[row]) else {}
        if zero:
            sets.append(reading_set(row, "zero", {name: zero}, later=-0.5, labels=labels))
        vessel = {THERMOMETER: temperatures[row]} if temperatures else {}
        keys = {"direction": directions[row], "labels": labels}
        sets.append(columns.point(row, {name: sample, **vessel}, **keys))
    names, roles = list(instruments), {"thermometer": THERMOMETER} if temperatures else {}
    instruments.setdefault(THERMOMETER, {"u_temperature": settings.u_temperature})
    return columns.setup(names, instruments, roles, gas=settings.gas), sets


def _samples(columns: Columns, pressure: str, deceleration: str) -> list[Sample | None]:
    """A rotor's sample is its deceleration; any other gauge's is its pressure."""
    table, samples = columns.table, []
    rates: list[float | None] = [None] * len(table)
    speeds = rates
    if isinstance(columns.settings, RotorSettings):
        rates = table.optional_numbers(deceleration, "rate", "/s")
        if deceleration == DECELERATION:
            speeds = table.optional_numbers(SPEED, "frequency", "Hz")
    values = columns.pressures(pressure, "reading" if pressure == "zero" else None)
    if pressure == "reading":
        columns.doubt_readings(pressure, values)
    for row, (value, rate, speed) in enumerate(zip(values, rates, speeds, strict=True)):
        extra = {} if rate is None else {DECELERATION: rate, **({SPEED: speed} if speed else {})}
        samples.append(
            Sample(row + 1, row, value or 0.0, extra) if extra or value is not None else None
        )
    return samples


_OPTIONAL = "reading zero temperature gauge direction run"
DIAPHRAGMS = Layout(vacuum_rows, DiaphragmSettings, ("reading",), _OPTIONAL)
ROTORS = Layout(
    vacuum_rows, RotorSettings, ("nominal",), f"{_OPTIONAL} {DECELERATION} residual_drag {SPEED}"
)
