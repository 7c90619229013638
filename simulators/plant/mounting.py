"""Where each instrument of a bench file is mounted, and what it senses there."""

from collections.abc import Callable
from dataclasses import dataclass

from simulators.instruments.sensors.transducer import transpired
from simulators.plant.hidden import Table
from simulators.plant.meters import through_meter
from simulators.plant.references import LiquidColumn, ReferenceGauge, TypedStandard, WeighingCell
from simulators.plant.rig import EXPANSIONS, ORIFICES, Rig
from simulators.plant.volume import Curve, Volume, steady


@dataclass(slots=True)
class Mount:
    """A ``simulators.place.Place`` on a rig."""

    name: str
    rig: Rig
    gas: str
    sensed: Curve
    warmth: Curve
    moisture: Curve
    volts: float
    afloat: Callable[[float], bool]
    aim: Callable[[float], Curve]
    """The bench's pressure at which this instrument senses a given one."""

    def pressure(self, time: float) -> float:
        return self.sensed(time)

    def temperature(self, time: float) -> float:
        return self.warmth(time)

    def humidity(self, time: float) -> float:
        return self.moisture(time)

    def voltage(self, time: float) -> float:
        return self.volts

    def floating(self, time: float) -> bool:
        return self.afloat(time)

    def set_leak(self, opening: float, time: float) -> None:
        self.rig.set_leak(opening, time)

    def set_valve(self, is_open: bool, time: float) -> None:
        self.rig.set_valve(self.name, is_open, time)

    def control(self, target: float, rate: float, time: float) -> None:
        self.rig.control(self.aim(target), rate, time)

    def hold(self, time: float) -> None:
        self.rig.hold(time)

    def vent(self, time: float) -> None:
        self.rig.vent(time)


class Mounting:
    """Reads from the roles and the standards what each instrument is there to sense."""

    def __init__(self, rig: Rig) -> None:
        self._rig = rig
        self._homes = dict.fromkeys(rig.role("setter"), rig.supply)
        self._sensed: dict[str, Curve] = dict.fromkeys(rig.role("room_pressure"), rig.room.pressure)
        self._warmth: dict[str, Curve] = {}
        self._afloat: dict[str, Callable[[float], bool]] = {}
        self.references: dict[str, ReferenceGauge | TypedStandard] = {}
        self.typed: dict[str, TypedStandard] = {}
        self._mount_read_standards()
        self._mount_fill_sides()
        self._mount_balances()
        self._mount_cells()
        self._spread_thermometers()

    def mount(self, name: str, table: Table, volts: float) -> Mount:
        rig = self._rig
        volume = self._homes.get(name, rig.chamber)
        if table.get("isolation"):
            volume = rig.manifold.behind(table["isolation"], volume)
        sensed, aim = self._tap(name, table, volume)
        if rig.pair and table.get("mode") == "differential":
            sensed = self._across(name, table, volume)
        hidden = rig.hidden.of(name)

        def off_by(curve: Curve, *keys: str) -> Curve:
            """A probe is wrong all run long, by one draw from the uncertainty that it declares."""
            error = sum(hidden.normal(key, table.get(key) or 0.0) for key in keys)
            if "u_temperature" in keys:
                error += rig.hidden.normal("u_common", table.get("u_common") or 0.0)
            today = self._today(name, table)
            return (lambda time: curve(time) * today + error) if error or today != 1 else curve

        if name in self._sensed:
            sensed = off_by(self._sensed[name], "u_pressure", "u_length")
        else:
            sensed = self._beyond_zero(name, table, volume, sensed)
        return Mount(
            name,
            rig,
            rig.medium.formula,
            sensed,
            off_by(self._warmth.get(name, volume.temperature), "u_temperature"),
            off_by(rig.room.humidity, "u_humidity"),
            volts,
            self._afloat.get(name, lambda _: True),
            aim,
        )

    def as_built(self, name: str, table: Table) -> Table:
        """An instrument's table, with the true temperature and bore of a heated head."""
        hidden, built = self._rig.hidden.of(name), dict(table)
        for key in ("head_temperature", "bore"):
            if table.get(key) and table.get(f"u_{key}"):
                built[key] = abs(table[key] + hidden.normal(key, table[f"u_{key}"]))
        return built

    def _today(self, name: str, table: Table) -> float:
        """The truth is an instrument's long-term behaviour, from which any run is a little off."""
        return 1 + self._rig.hidden.of(name).normal("instability", table.get("instability", 0.0))

    def _beyond_zero(self, name: str, table: Table, volume: Volume, sensed: Curve) -> Curve:
        """With the errors that its zero does not show: its ``u_pressure`` and its meter's."""
        rig = self._rig
        own = rig.hidden.of(name).normal("u_pressure", table.get("u_pressure") or 0.0)
        meter = through_meter(rig.bench, name, table, rig.hidden.of(name))
        if not (own or meter):
            return sensed

        def at_zero(time: float) -> bool:
            if name in rig.role("zero_indicator") or rig.pair:
                return any(map(rig.manifold.is_open, rig.role("bypass")))
            return abs(volume.course(time).drive.target(time)) <= 2 * rig.base

        def wrong(time: float) -> float:
            pressure = sensed(time)
            return pressure if at_zero(time) else pressure + own + (meter(pressure) if meter else 0)

        return wrong

    def _tap(
        self, name: str, table: Table, volume: Volume
    ) -> tuple[Curve, Callable[[float], Curve]]:
        """What a gauge senses at its level and in its mode, and the way back."""
        rig, medium = self._rig, self._rig.medium
        height = table.get("height", 0.0)
        if name in rig.role("gauges"):
            height += rig.height_error(name)
        other_mode = "gauge" if medium.absolute else "absolute"
        atmospheres = (-1 if medium.absolute else 1) * (table.get("mode") == other_mode)
        reference = self.references.get(name)
        today = self._today(name, table)

        if name in rig.role("zero_indicator"):
            scale = today * rig.hidden.of(name).true_value(table, "scale", 1.0)
            return lambda t: scale * (rig.test_side.pressure(t) - rig.chamber.pressure(t)), steady

        def sensed(time: float) -> float:
            course = volume.course(time)
            pressure = course.at(time)
            # A vented gauge is open to the room at its own level, under no head.
            if height and not course.drive.vented:
                pressure = medium.higher_up(pressure, height, time)
            if atmospheres:
                pressure += atmospheres * rig.room.pressure(time)
            if reference is None:
                return pressure * today
            if not (table.get("head_temperature") and medium.absolute):
                return reference.reading(pressure * today)
            # Its certificate is of the pressure in its head, and the head heats what it is given.
            heated = volume.temperature(time), table["head_temperature"], table["bore"]
            given = shown = reference.reading(today * transpired(pressure, *heated, medium.formula))
            for _ in range(6 if shown > 0 else 0):
                given *= shown / transpired(given, *heated, medium.formula)
            return given

        def aim(target: float) -> Curve:
            pressure = reference.pressure(target) / today if reference else target
            return lambda time: medium.higher_up(
                pressure - atmospheres * rig.room.pressure(time), -height, time
            )

        return sensed, aim

    def _across(self, name: str, table: Table, high: Volume) -> Curve:
        """High less low, at its level. An isolation valve shuts both its ports."""
        rig, low = self._rig, self._rig.test_side
        if table.get("isolation"):
            low = rig.manifold.behind(table["isolation"], low)
        height = table.get("height", 0.0) + rig.height_error(name)
        scale = self._today(name, table) * rig.hidden.of(name).true_value(table, "scale", 1.0)

        def sensed(time: float) -> float:
            up, down = (rig.medium.higher_up(v.pressure(time), height, time) for v in (high, low))
            return scale * (up - down)

        return sensed

    def _mount_cells(self) -> None:
        rig = self._rig
        for name, table in rig.standards("force-balanced"):
            residual = rig.settings.residual_pressure
            self._mount_cell(table, WeighingCell(table, rig.medium, residual, rig.hidden.of(name)))

    def _mount_cell(self, table: Table, cell: WeighingCell) -> None:
        line, base = self._rig.chamber, self._rig.base

        def shown(time: float) -> float:
            at_zero = abs(line.course(time).drive.target(time)) <= 2 * base
            return cell.reading(line.pressure(time), at_zero, time)

        self._sensed[table["cell"]], self._warmth[table["thermometer"]] = shown, cell.temperature
        if table.get("residual_gauge"):
            self._sensed[table["residual_gauge"]] = steady(cell.residual)

    def _spread_thermometers(self) -> None:
        """Each of a vessel's several thermometers sits on a spot of its own."""
        rig = self._rig

        def spot(name: str, volume: Volume) -> Curve:
            warmer = rig.hidden.of(name).normal("spot", rig.settings.gradient)
            return lambda time: volume.temperature(time) + warmer

        for role, volume in (("thermometer", rig.chamber), ("fill_thermometer", rig.supply)):
            if len(names := rig.role(role)) > 1:
                self._warmth |= {name: spot(name, volume) for name in names}

    def _mount_read_standards(self) -> None:
        rig = self._rig
        for name, table in rig.standards("reference-gauge"):
            self.references[table["instrument"]] = ReferenceGauge(table, rig.hidden.of(name))
        for name, table in rig.standards("typed"):
            self.typed[name] = TypedStandard(table, rig.hidden.of(name))
            self.references[table["instrument"]] = self.typed[name]
        for name, table in rig.standards("liquid-column"):
            residual = rig.settings.residual_pressure
            scale = rig.bench.get("instruments", {}).get(table["instrument"], {})
            height = table.get("height") or scale.get("height", 0.0)
            column = LiquidColumn(table, height, rig.medium, residual, rig.hidden.of(name))
            self._mount_column(table, column)

    def _mount_column(self, table: Table, column: LiquidColumn) -> None:
        line = self._rig.chamber
        self._sensed[table["instrument"]] = lambda time: column.length(line.pressure(time), time)
        self._warmth[table["thermometer"]] = column.temperature
        if table.get("residual_gauge"):
            self._sensed[table["residual_gauge"]] = column.residual

    def _mount_fill_sides(self) -> None:
        rig = self._rig
        for name, table in rig.standards(*EXPANSIONS, *ORIFICES):
            self._homes[rig.bench["standards"][table["fill"]]["instrument"]] = rig.fill_side(name)
            self._homes[table["fill_thermometer"]] = rig.supply
            if table.get("displacement"):
                self._sensed[table["displacement"]] = rig.flowmeters[name].travel

    def _mount_balances(self) -> None:
        for name, balance in self._rig.balances.items():
            table = balance.table
            self._warmth[table["thermometer"]] = balance.temperature
            if table.get("residual_gauge"):
                self._sensed[table["residual_gauge"]] = steady(balance.residual)
            if table.get("monitor"):
                self._homes[table["monitor"]] = self._rig.side_of(name)
                self._afloat[table["monitor"]] = balance.floating
