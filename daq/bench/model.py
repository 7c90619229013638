"""The schema of a bench file."""

from collections.abc import Iterable, Mapping
from contextlib import AbstractContextManager
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, ConfigDict, Field

from daq.bench.registered import with_registered
from daq.bench.sourced import Sourced
from evaluation.base.schema import SIGNED, FormatVersion, Height, Pressure, Schema
from evaluation.base.showing import pressures_in
from evaluation.base.units import format_pressure
from evaluation.setup.gauge import Gauge
from evaluation.setup.output import Shunt, Supply
from evaluation.standards.setup import Setup

MOST_INSTRUMENTS = 200

ROLES = {
    "gauges": "The gauges under test",
    "standard": "The standards; a point goes to the first that reaches it",
    "setter": "The dosing valve or controller; without one the operator sets the pressure",
    "thermometer": "The gas or vessel temperature; several give their mean",
    "fill_thermometer": "All thermometers of a start volume or a flowmeter, if it has several",
    "zero_indicator": "Between the standard and a piston gauge under test, or between two balances",
    "bypass": "The valve across the zero indicator",
    "pump": "The valve to the pump",
    "vent": "The valve to the room",
    "monitor": "Logged, and watched for the interlocks",
    "room_temperature": "The room's thermometer",
    "room_pressure": "The room's barometer",
    "room_humidity": "The room's hygrometer",
}
"""The roles that Barobench knows. A protocol and its bench may agree on others."""
MANY = ("gauges", "standard", "monitor", "thermometer", "fill_thermometer")
ROOM = ("room_temperature", "room_pressure", "room_humidity")

SAFE_ACTIONS: Mapping[str, tuple[str, bool | None]] = {
    "filament-off": ("filament", False),
    "hold": ("hold", None),
    "close": ("close", None),
    "stop": ("stop", None),
    "vent": ("vent", None),
    "open": ("open", None),
}
"""Each safe state's action and value, in the order in which they are taken."""

Names = Annotated[tuple[str, ...], BeforeValidator(lambda v: (v,) if isinstance(v, str) else v)]
Simulation = Annotated[Mapping[str, Any], SIGNED]
"""The simulators check its keys."""


class Line(Schema):
    """Serial settings, where they differ from the model's factory setting."""

    baud: int | None = Field(None, gt=0)
    """The baud rate."""
    bits: Literal[7, 8] | None = None
    """The number of data bits."""
    parity: Literal["N", "E", "O"] | None = None
    """No, even or odd parity."""
    stop: Literal[1, 2] | None = None
    """The number of stop bits."""
    flow: Literal["none", "xonxoff", "rtscts", "dsrdtr"] | None = None
    """The flow control."""


class Instrument(Gauge):
    """One reading or one actuator. Keys that are not listed here are the driver's options."""

    model_config = ConfigDict(extra="allow")

    model: str
    """The model's name, as ``barobench list`` gives it."""
    address: str | None = None
    """Its port. Instruments with one address share the port and take turns."""
    line: Line = Line()
    """The serial settings, where they differ from the model's factory setting."""
    identity: str | None = None
    """Text that its identity must contain, such as its serial number."""
    limit: Pressure | None = Field(None, gt=0)
    """The highest pressure that it may see. A gauge under test has its ``full_scale`` as its limit
    unless this is stated."""
    line_limit: Pressure | None = Field(None, gt=0)
    """Between two balances: the highest that it may see on both ports at once."""
    isolation: str | None = None
    """The valve that shuts it off above its full scale or its limit."""
    filament_limit: Pressure | None = Field(None, gt=0)
    """The highest pressure at which its filament may burn. An ion gauge must state it."""
    safe: Literal["close", "open", "hold", "vent", "filament-off", "stop", "leave"] | None = None
    """Where it goes in the safe state. Valves and controllers must state it. A filament goes off
    unless this says ``leave``."""
    simulation: Simulation = Field({})
    """Its hidden errors and faults in a simulation. A real run ignores them."""

    @property
    def isolate_above(self) -> float | None:
        bounds = [bound for bound in (self.limit, self.reach) if bound]
        return min(bounds) if self.isolation and bounds else None


class MeterChannel(Schema):
    """Where an electrical output is read. Its other keys are the options of that reading."""

    model_config = ConfigDict(extra="allow")

    model: str
    """The meter's model."""
    address: str
    """The meter's port. Places that share a meter have one address, and a ``channel`` each."""
    line: Line = Line()
    """The serial settings, where they differ from the model's factory setting."""
    shunt: Shunt | None = None
    """The resistor across which a current is read, for an output that states none."""
    supply: Supply | None = None
    """The supply voltage, for an output that states none."""


class Place(Schema):
    """A port of the manifold, at which a job can put a gauge."""

    description: str = ""
    """How the operator finds it."""
    height: Height = 0.0
    """Its height above the bench's reference level."""
    isolation: str | None = None
    """Its valve, which is kept shut while the place is empty. With ``safe = "open"`` on that valve,
    no gauge is left under pressure once the line is vented."""
    address: str | None = None
    """The PC's port for a gauge that has an interface of its own."""
    meter: MeterChannel | None = None
    """Where the electrical output of a gauge at this place is read."""


class Bench(Setup, Sourced):
    format: FormatVersion = 1
    """The version of the file's format, which is 1."""
    name: str = ""
    """What runs and certificates call this bench."""
    description: str = ""
    """Any words about the bench."""
    simulated: bool = False
    """The addresses lead to simulators, so every run on this bench is marked as simulated."""
    simulator: str | None = None
    """The address of the scripted operator of a bench that ``barobench simulate`` serves."""
    roles: Mapping[str, Names] = {}
    """Which instrument or standard does what."""
    instruments: Mapping[str, Instrument] = Field({}, max_length=MOST_INSTRUMENTS)
    """One table for each reading and each actuator."""
    places: Mapping[str, Place] = Field({}, max_length=MOST_INSTRUMENTS)
    """The ports at which a job can put gauges. With them, the role ``gauges`` is optional."""
    simulation: Simulation = Field({})
    """The settings of the simulated bench. A real run ignores them."""

    @property
    def empty_places(self) -> dict[str, Place]:
        taken = {table.from_job.place for table in self.instruments.values() if table.from_job}
        return {name: place for name, place in self.places.items() if name not in taken}

    @property
    def idle_valves(self) -> tuple[str, ...]:
        """Those of empty places. They would open the line to the room, or to an unknown gauge."""
        guarding = {table.isolation for table in self.instruments.values()}
        valves = dict.fromkeys(place.isolation for place in self.empty_places.values())
        return tuple(valve for valve in valves if valve and valve not in guarding)

    @property
    def own_units(self) -> dict[str, str]:
        """By gauge, of those that a job has given a unit."""
        return {name: unit for name, table in self.instruments.items() if (unit := table.own_unit)}

    def unit_for(self, gauges: Iterable[str] = ()) -> str | None:
        """That of the first of these that has one, or else of the job's highest gauge."""
        units = self.own_units
        highest = sorted(units, key=lambda name: -(self.instruments[name].full_scale or 0.0))
        return next((units[name] for name in (*gauges, *highest) if name in units), None)

    def shown(self, pressure: float, gauges: Iterable[str] = ()) -> str:
        return format_pressure(pressure, unit=self.unit_for(gauges))

    def in_its_units(self, gauges: Iterable[str] = ()) -> AbstractContextManager[None]:
        """Refusals and findings that are made meanwhile are worded as ``shown`` does."""
        return pressures_in(self.unit_for(gauges), self.own_units)

    @classmethod
    def completed(cls, data: dict[str, Any]) -> dict[str, Any]:
        return with_registered(data)
