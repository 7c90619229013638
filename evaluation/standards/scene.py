"""A snapshot as the inputs of a model: what its instruments read, and the air and the medium."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

from evaluation.base.findings import FindingKind
from evaluation.physics import STANDARD_ATMOSPHERE, STANDARD_GRAVITY, T20, Number, air, fluids
from evaluation.physics.gases import GASES
from evaluation.physics.transpiration import Form, HeatedHead
from evaluation.setup.apparatus import Apparatus
from evaluation.setup.meter import Signal
from evaluation.standards import vessel
from evaluation.standards.outputs import circuit_errors
from evaluation.standards.snapshot import Snapshot, Unusable
from evaluation.uncertainty.inputs import Input, Inputs, instability, rectangular

NO_READING = FindingKind("instrument-gave-no-reading", "{gauge} gave no reading")
NO_TEMPERATURE = FindingKind("no-temperature", "{gauge} read no temperature above absolute zero")
NO_RATE = FindingKind("no-rate", "{gauge} gave fewer than three readings, and so no rate")
NO_ATMOSPHERE = FindingKind("no-room-pressure", "{gauge} read no pressure")


@dataclass(frozen=True)
class Scene:
    setup: Apparatus
    snapshot: Snapshot
    inputs: Inputs
    scope: str = ""
    """Names the point, for the errors that are its own."""
    form: Form = "vessel"
    u_vessel: float = 0.0
    """K, where the vessel's thermometer declares no uncertainty."""
    thermometer: str | None = None
    """Of the gas, where that is not the vessel's."""
    signals: Mapping[str, Signal] = field(default_factory=dict)
    generated: dict[str, tuple[Number, float]] = field(default_factory=dict, init=False)
    """The standard's pressure and level, kept for the next gauge."""

    def reading(self, name: str) -> float:
        if name not in self.snapshot.readings:
            raise Unusable(NO_READING(gauge=name))
        return self.snapshot.readings[name]

    def digit(self, name: str, reading: float) -> float:
        return self.setup.instruments[name].digit(reading, self.snapshot.ranges.get(name, 1.0))

    def rounded(self, name: str) -> Number:
        """A pressure reading, with all that its instrument declares."""
        return self.shown(name, self.reading(name))

    def shown(self, name: str, pressure: float) -> Number:
        """A pressure that an instrument shows, with all that it declares."""
        gauge = self.setup.instruments[name]
        value = self._rounding(name, pressure, pressure) + self.errors(name, pressure, "Pa")
        if not gauge.u_pressure:
            return value
        own = Input(f"pressure by {name}", 0.0, gauge.u_pressure, "Pa", kind="reading", of=name)
        return value + self.inputs(own)

    def errors(self, name: str, reading: float, unit: str) -> Number:
        """What any reading may be off by: instability, its meter, and its being a stand-in."""
        setup, error = self.setup, 0.0
        # That of a gauge under test is of its result, and is among the terms of every budget.
        if (u := setup.instruments[name].instability) and name not in setup.roles["gauges"]:
            error += self.inputs(instability(name, u)) * (reading - self.zero_value(name))
        if name in self.signals and (meter := setup.meter_of(name)):
            volts, per_volt = self.signals[name].at(reading, self.snapshot.ranges.get(name, 1.0))
            table, title = setup.meters[meter], f"meter {meter} on {name}"
            voltage = Input(title, volts, table.u(volts), "V", table.distribution)
            error += (self.inputs(voltage._replace(kind="meter", of=meter)) - volts) * per_volt
        if line := setup.instruments[name].line_of_output:
            error += circuit_errors(line, name, reading, self.inputs)
        if width := self.snapshot.assumed.get(name):
            title = f"missing reading of {name}"
            error += self.inputs(rectangular(title, width, unit, kind="assumed", of=name))
        return error

    def _rounding(self, name: str, reading: float, about: float) -> Number:
        half, title = self.digit(name, reading) / 2, f"resolution of {name}"
        return self.inputs(rectangular(title, half, "Pa", self.scope, about, "resolution", name))

    def zero_value(self, name: str) -> float:
        zero = self.snapshot.zeros.get(name)
        return zero.value if zero else 0.0

    def indication(self, name: str) -> Number:
        """A reading less its zero, whose drift adds to its resolution as in EUROMET.M.P-K1.a."""
        reading, zero = self.rounded(name), self.snapshot.zeros.get(name)
        if zero is None:
            return reading
        half = self.digit(name, zero.value) / 2 + zero.drift
        level = rectangular(f"zero of {name}", half, "Pa", self.scope, zero.value)
        scatter = Input(f"zero scatter of {name}", 0.0, zero.u, "Pa", "t", zero.dof, self.scope)
        return reading - self.inputs(level) - self.inputs(scatter)

    def across(self, name: str) -> Number:
        """The difference of pressure that a zero indicator stands for."""
        scale = self.setup.instruments[name].scale
        return self.indication(name) / self.inputs.declared(f"scale of {name}", scale, "1", 1.0)

    def temperature(self, name: str) -> Number:
        reading, gauge = self.reading(name), self.setup.instruments[name]
        u = gauge.u_temperature
        if reading <= 0:
            raise Unusable(NO_TEMPERATURE(gauge=name))
        if not u and name in self.setup.roles.get("thermometer", ()):
            u = self.u_vessel
        stated = self.inputs(Input(f"temperature by {name}", reading, u, "K"))
        common = Input("reference of the thermometers", 0.0, gauge.u_common, "K")
        return stated + self.inputs(common) + self.errors(name, reading, "K")

    def temperatures_with(self, name: str) -> dict[str, float]:
        """What the thermometers on one vessel read. One that has failed is left out."""
        readings, names = self.snapshot.readings, self.setup.thermometers_with(name)
        return {each: readings[each] for each in names if readings.get(each, 0.0) > 0}

    def vessel_temperature(self, name: str) -> Number:
        """The mean of the vessel that a thermometer is on, with the doubt from its gradient."""
        names, read = self.setup.thermometers_with(name), self.temperatures_with(name)
        if len(names) == 1 or not read:
            return self.temperature(name)
        shares = vessel.shares(self.setup, names)
        mean = vessel.mean_temperature({each: self.temperature(each) for each in read}, shares)
        u, title = vessel.gradient_uncertainty(read, shares), f"gradient at {', '.join(names)}"
        return mean + self.inputs(Input(title, 0.0, u, "K", "t", max(1, len(read) - 1)))

    def rate(self, name: str, unit: str) -> Number:
        """How fast an instrument's readings rose within the set."""
        if (rate := self.snapshot.rates.get(name)) is None:
            raise Unusable(NO_RATE(gauge=name))
        title = f"rate of {name}"
        return self.inputs(Input(title, rate.value, rate.u, unit, "t", rate.dof, self.scope))

    def absolute_pressure(self, name: str) -> Number:
        """From a barometer or a residual gauge."""
        reading, u = self.reading(name), self.setup.instruments[name].u_pressure
        stated = self.inputs(Input(f"pressure by {name}", reading, u, "Pa"))
        return stated + self._rounding(name, reading, 0.0) + self.errors(name, reading, "Pa")

    def residual_pressure(self, name: str | None) -> Number:
        """On the reference side of a balance or a column."""
        return self.absolute_pressure(name) if name and self.setup.mode == "absolute" else 0.0

    @cached_property
    def gas_temperature(self) -> Number:
        """In the vessel or the lines. Only a head is ever worked out without a thermometer."""
        role = self.setup.role
        name = self.thermometer or role("thermometer") or role("room_temperature")
        return self.vessel_temperature(name) if name else T20

    @cached_property
    def gravity(self) -> Number:
        return self.inputs.declared("gravity", self.setup.gravity, "m/s²", STANDARD_GRAVITY)

    @cached_property
    def atmosphere(self) -> Number:
        """What the bench's pressures are counted from."""
        if self.setup.mode == "absolute":
            return 0.0
        name = self.setup.role("room_pressure")
        if name and self.reading(name) <= 0:
            raise Unusable(NO_ATMOSPHERE(gauge=name))
        return self.absolute_pressure(name) if name else STANDARD_ATMOSPHERE

    @cached_property
    def air_density(self) -> Number:
        """Around weights and columns: none under a bell jar, and 1.2 kg/m³ in a room not logged."""
        if self.setup.mode == "absolute":
            return 0.0
        role = self.setup.role
        thermometer, hygrometer = role("room_temperature"), role("room_humidity")
        if not (thermometer and hygrometer and role("room_pressure")):
            return air.CONVENTIONAL_AIR
        u = self.setup.instruments[hygrometer].u_humidity
        humidity = self.inputs(Input(f"humidity by {hygrometer}", self.reading(hygrometer), u, "1"))
        humidity = humidity + self.errors(hygrometer, self.reading(hygrometer), "1")
        density = air.air_density(self.atmosphere, self.temperature(thermometer), humidity)
        return density * self.inputs(Input("air density formula", 1.0, air.U_FORMULA, "1"))

    def medium_density(self, pressure: Number) -> Number:
        liquid = self.setup.liquid
        if liquid is None:
            return GASES[self.setup.gas].density(pressure + self.atmosphere, self.gas_temperature)
        density = self.inputs.declared(
            f"density of {liquid.name or 'the liquid'}", liquid.density, "kg/m³"
        )
        if not liquid.is_sebacate:
            return density
        compressed = fluids.sebacate_density(pressure, self.gas_temperature)
        return density * compressed / fluids.sebacate_density(0.0, T20)

    def lower_down(self, pressure: Number, depth: Number) -> Number:
        """The pressure in the medium, ``depth`` metres below a level that has ``pressure``."""
        # With u_height the budget needs the medium, so a set that lacks it must show that now.
        if isinstance(depth, float) and not depth and not self.setup.u_height:
            return pressure
        medium = self.medium_density(pressure)
        return pressure + fluids.head(medium, self.air_density, self.gravity, depth)

    def depth_of(self, gauge: str, below: float) -> Number:
        """How far a gauge under test is below a level."""
        height = (self.setup.piston_gauges.get(gauge) or self.setup.instruments[gauge]).height
        name = f"height of the standard above {gauge}"
        return self.inputs(Input(name, below - height, self.setup.u_height, "m"))

    def heated_head(self, name: str) -> HeatedHead | None:
        head, gauge = self.setup.heated_head(name, self.form), self.setup.instruments[name]
        if head is None or not (gauge.u_head_temperature or gauge.u_bore or gauge.u_transpiration):
            return head
        warmth = f"head temperature of {name}"
        return replace(
            head,
            temperature=self.inputs(Input(warmth, head.temperature, gauge.u_head_temperature, "K")),
            bore=self.inputs(Input(f"bore of {name}", head.bore, gauge.u_bore, "m")),
            # One error for all heads, so it cancels between two that are alike.
            strength=self.inputs(Input("transpiration equation", 1.0, gauge.u_transpiration, "1")),
        )

    def in_head(self, name: str, vessel_pressure: Number) -> Number:
        """The pressure inside a gauge, which thermal transpiration raises if it is heated."""
        head = self.heated_head(name)
        return (
            head.head_pressure(vessel_pressure, self.gas_temperature) if head else vessel_pressure
        )

    def in_vessel(self, name: str, head_pressure: Number) -> Number:
        head = self.heated_head(name)
        return head.vessel_pressure(head_pressure, self.gas_temperature) if head else head_pressure
