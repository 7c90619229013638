"""A bench file's plumbing, built: volumes, valves, standards, and what moves the pressure."""

import math
from collections.abc import Iterable, Iterator

from simulators.plant.balance import Balance
from simulators.plant.flowmeter import Flowmeter
from simulators.plant.hidden import Hidden, Table
from simulators.plant.leak import LineLeak
from simulators.plant.manifold import Manifold, Source
from simulators.plant.medium import Medium
from simulators.plant.room import Room
from simulators.plant.settings import Settings
from simulators.plant.vacuum import Expansion, Leak, Orifice
from simulators.plant.volume import Curve, Drive, Volume, steady
from simulators.plant.walls import Walls

CHAMBER_SIZE = 0.05
LINE_SIZE = 1e-4
EXPANSIONS = ("static-expansion", "expansion-stage")
ORIFICES = ("orifice-flow", "constant-pressure-flow", "constant-volume-flow")


class Rig:
    """Pressures are in the bench's mode, at the bench's level.

    ``chamber`` holds the gauges and the standard. ``supply`` is where the setter works: the
    chamber itself, or the fill side of an expansion or a flowmeter. ``test_side`` holds a piston
    gauge, and is the chamber too unless a zero indicator or a second piston stands between them.
    """

    def __init__(self, bench: Table, hidden: Hidden, start: float) -> None:
        self.bench, self.hidden, self._start = bench, hidden, start
        self.settings = settings = Settings.from_table(bench.get("simulation") or {})
        self.room = Room(settings, hidden, start)
        self.medium = medium = Medium(bench, self.room, hidden)
        self.base = self._base_pressure() if medium.absolute else 0.0
        self._aired = Walls.at_start(settings, start)
        self.manifold = manifold = Manifold(medium, settings, self.base, start)
        self.chamber = self.supply = self.test_side = manifold.add_volume(CHAMBER_SIZE)
        expansions, orifices = list(self.standards(*EXPANSIONS)), list(self.standards(*ORIFICES))
        if expansions or orifices:
            warmth = 0.2 + hidden.rectangular("supply warmth", 0.1)
            self.supply = manifold.add_volume(
                LINE_SIZE, lambda t: self.room.temperature(t) + warmth
            )
        self._expansions = [
            Expansion(table, manifold, self.supply, self.chamber, hidden.of(name))
            for name, table in expansions
        ]
        self.flowmeters = {
            name: Flowmeter(table, manifold, self.supply, hidden.of(name))
            for name, table in orifices
            if table.get("seal")
        }
        self._orifices = [
            Orifice(table, medium, self.fill_side(name), hidden.of(name))
            for name, table in orifices
        ]
        if self.role("pump") and not expansions:  # an expansion declares its own rise
            manifold.outgas(self.chamber, settings.outgassing)
        standards = dict(self.standards("pressure-balance", "diving-bell"))
        self.piston_gauges: Table = bench.get("piston_gauges") or {}
        self.balances = {
            name: Balance(table, medium, settings.residual_pressure, hidden.of(name))
            for name, table in {**standards, **self.piston_gauges}.items()
        }
        for name in self.piston_gauges:
            self.balances[name].height += self.height_error(name)
            self.balances[name].distort(settings.distortion)
        self.pair: Table = next((table for _, table in self.standards("two-balances")), {})
        if self.pair or (self.piston_gauges and (standards or self.role("zero_indicator"))):
            self.test_side = manifold.add_volume(LINE_SIZE)
            for valve in self.role("bypass"):
                manifold.join(valve, self.chamber, self.test_side)
        self._leak = self._size_leak()
        self._opening: float | None = None
        if settings.line_leak:
            manifold.leaks[self.chamber] = LineLeak(settings, medium, hidden.of("line"))
        self._pump()
        manifold.update(start)

    def role(self, role: str) -> tuple[str, ...]:
        return tuple(self.bench.get("roles", {}).get(role, ()))

    def standards(self, *kinds: str) -> Iterator[tuple[str, Table]]:
        tables: Table = self.bench.get("standards") or {}
        return ((name, table) for name, table in tables.items() if table["kind"] in kinds)

    def height_error(self, gauge: str) -> float:
        """How far a gauge's level is from where it was measured to be, against the standard's."""
        return self.hidden.of(gauge).normal("height", self.bench.get("u_height", 0.0))

    def side_of(self, balance: str) -> Volume:
        parted = balance in self.piston_gauges or balance == self.pair.get("low")
        return self.test_side if parted else self.chamber

    def fill_side(self, standard: str) -> Volume:
        return self.flowmeters[standard].volume if standard in self.flowmeters else self.supply

    def truth(self, gauge: str) -> dict[str, float]:
        """What a gauge can find out about the rig itself."""
        for (_, table), each in zip(self.standards(*EXPANSIONS), self._expansions, strict=True):
            if (
                table.get("vessel")
                and self.bench["standards"][table["vessel"]]["instrument"] == gauge
            ):
                return {"expansion ratio": each.ratio}
        return {}

    def unsettle(self, name: str, weights: Iterable[str]) -> None:
        """A load that is added to a null finds the null a little moved, and the pistons too."""
        balance, pair = self.balances[name], self.pair
        balance.moved = 0.0
        if name in (pair.get("high"), pair.get("low")) and balance.stack:
            if any(map(self.manifold.is_open, self.role("bypass"))):
                return
            hidden = self.hidden.of(f"{name} with {sorted(weights)}")
            warming = sum(hidden.normal(s, pair["u_temperature_change"]) for s in ("high", "low"))
            widened = balance.stack.piston.expansion * warming
            balance.moved = hidden.normal("null", pair["u_null"]) - pair["line_pressure"] * widened

    def set_valve(self, valve: str, is_open: bool, time: float) -> None:
        if is_open == self.manifold.is_open(valve):
            return
        self.manifold.set_valve(valve, is_open)
        released = None
        for flowmeter in (each for each in self.flowmeters.values() if valve in each.valves):
            flowmeter.follow_valves(time)
        if valve in self.role("vent"):
            self.manifold.drive(Source.VENT, self.chamber, self._vented() if is_open else None)
        if valve in self.role("pump") or any(valve == o.inlet for o in self._orifices):
            self._pump()
            if self._expansions and not is_open:
                released = (self.chamber, self._expansions[0].rise)
        self.manifold.update(time, released)

    def set_leak(self, opening: float, time: float) -> None:
        self._opening = opening
        self._pump()
        self.manifold.update(time)

    def control(self, target: Curve, rate: float, time: float) -> None:
        """A controller or a person brings the supply to a pressure."""
        if self.medium.absolute and target(time) <= self.base:
            self._set(self._evacuated(), time)
        else:
            self._set(Drive(target, rate=rate if rate > 0 else math.inf), time)

    def hold(self, time: float) -> None:
        self._set(None, time)

    def vent(self, time: float) -> None:
        self._drop_pistons(self.balances)
        self._set(self._vented(), time)

    def empty(self, time: float) -> None:
        """Bring the supply to zero: base pressure, or vented."""
        self._drop_pistons(self.balances)
        self._set(self._at_zero(), time)

    def lower_piston(self, name: str, time: float) -> None:
        """A piston rests on its stop while it is loaded. With no load its side is emptied."""
        side = self.side_of(name)
        self.manifold.drive(Source.PISTON, side, None)
        if self.balances[name].stack is None:
            self.manifold.drive(Source.SETTER, side, self._at_zero())
        elif side is not self.chamber:
            self.manifold.drive(Source.SETTER, side, None)
        self.manifold.update(time)

    def float_piston(self, name: str, time: float) -> None:
        balance, side = self.balances[name], self.side_of(name)
        if balance.stack is not None:
            pressure = balance.line_pressure(balance.stack.trimmed(balance.true_trim))
            self.manifold.drive(Source.SETTER, side, None)
            self.manifold.drive(Source.PISTON, side, Drive(pressure))
            self.manifold.update(time)
            balance.floats_from = min(balance.floats_from, time + 25.0)

    def rest_standards(self) -> None:
        """A balance that hands over to another standard no longer holds the pressure."""
        self._drop_pistons(self.balances.keys() - self.piston_gauges.keys())

    def _drop_pistons(self, names: Iterable[str]) -> None:
        for name in names:
            self.manifold.drive(Source.PISTON, self.side_of(name), None)
            self.balances[name].floats_from = math.inf

    def _set(self, drive: Drive | None, time: float) -> None:
        self.manifold.drive(Source.SETTER, self.supply, drive)
        self.manifold.update(time)

    def _vented(self) -> Drive:
        return Drive(self.medium.atmosphere, settling_time=0.5, vented=True)

    def _evacuated(self) -> Drive:
        return Drive(steady(self.base), self.settings.settling_time)

    def _at_zero(self) -> Drive:
        return self._evacuated() if self.medium.absolute else self._vented()

    def _pump(self) -> None:
        """Declare what the pump, the dosing valve and the flows do with the valves as they are."""
        manifold, settling = self.manifold, self.settings.settling_time
        valves = self.role("pump")
        pumping = any(map(manifold.is_open, valves))
        if not valves:
            pumping = bool(self._orifices) or self._opening is not None
        flows = [
            orifice.pressure(self.chamber)
            for orifice in self._orifices
            if manifold.is_open(orifice.inlet)
        ]
        pumped = Drive(lambda t: self._floor(t) + sum(f(t) for f in flows), settling, pumped=True)
        manifold.drive(Source.PUMP, self.chamber, pumped if pumping else None)
        dosed = None
        # Ahead of an expansion or a flowmeter, a dosing valve has a pump of its own.
        if self._opening is not None and (self._opening or self.supply is not self.chamber):
            dosed = Drive(self._dosed(self._leak.pressure(self._opening)), settling, pumped=True)
        manifold.drive(Source.LEAK, self.supply, dosed)

    def _floor(self, time: float) -> float:
        """The base pressure, and what walls that have seen the air still add to it."""
        return self.base + self._aired.at(time)

    def _dosed(self, above_base: float) -> Curve:
        """The flow follows the valve's temperature, and falls as its supply leaks away."""
        settings = self.settings
        if not (settings.flow_per_kelvin or self._aired.changes or settings.supply_time < math.inf):
            return steady(self.base + above_base)

        def pressure(time: float) -> float:
            warmer = self.room.temperature(time) - settings.room_temperature
            lost = (time - self._start) / settings.supply_time
            return self._floor(time) + above_base * math.exp(
                settings.flow_per_kelvin * warmer - lost
            )

        return pressure

    def _base_pressure(self) -> float:
        baked = any(self.standards(*ORIFICES, *EXPANSIONS))
        return self.settings.base_pressure or min(
            2e-8 if baked else 1e-5, self._certified()[0] / 100
        )

    def _certified(self) -> tuple[float, float]:
        """The lowest and the highest pressure in the reference gauges' certificates."""
        readings = [
            row["reading"]
            for _, table in self.standards("reference-gauge")
            for row in table["corrections"]
            if row["reading"] > 0
        ]
        return (min(readings), max(readings)) if readings else (1e-2, 1e5)

    def _size_leak(self) -> Leak:
        lowest, highest = self._certified()
        return Leak(
            self.settings.leak_lowest or min(lowest / 30, highest / 1e6),
            self.settings.leak_highest or 3 * highest,
            self.hidden.of("leak"),
        )
