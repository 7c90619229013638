"""What moves the pressure: valves and controllers."""

import math
from collections.abc import Mapping
from typing import Any, ClassVar

from simulators.instruments.instrument import SimulatedInstrument
from simulators.instruments.sensors.transducer import Transducer


class Valve(SimulatedInstrument):
    """Open or closed. One on a relay closes when the power fails."""

    DEFAULTS: ClassVar[Mapping[str, Any]] = {"open": False, "stuck": False}

    def prepare(self) -> None:
        self.is_open: bool = self.hidden["open"]

    def switch(self, is_open: bool, time: float) -> None:
        if is_open != self.is_open and not self.hidden["stuck"]:
            self.is_open = is_open
            self.place.set_valve(is_open, time)

    def look(self, time: float) -> float:
        return float(self.is_open)

    def by_hand(self, action: str, value: float | bool | str | None, time: float) -> None:
        if action in ("open", "close"):
            self.switch(action == "open", time)

    def power_cycle(self, time: float) -> None:
        self.switch(False, time)

    def state(self, time: float) -> dict[str, bool | float]:
        return {"open": self.is_open}


class DosingValve(SimulatedInstrument):
    """The plant sees a move at once; the position that is read back takes its time."""

    DEFAULTS: ClassVar[Mapping[str, Any]] = {"stroke_time": 1.0, "local": False}

    def prepare(self) -> None:
        self.target = self._origin = 0.0
        self._left = self.start
        self.speed = 1.0

    def move(self, opening: float, time: float) -> None:
        self._origin, self._left = self.look(time), time
        if opening != self.target:
            self.target = opening
            self.place.set_leak(opening, time)

    def look(self, time: float) -> float:
        travel: float = max(time - self._left, 0.0) * self.speed / self.hidden["stroke_time"]
        way = self.target - self._origin
        return self.target if travel >= abs(way) else self._origin + math.copysign(travel, way)

    def power_cycle(self, time: float) -> None:
        self.speed = 1.0
        self.move(0.0, time)

    def state(self, time: float) -> dict[str, bool | float]:
        return {"open": self.target > 0, "position": self.target}


class Controller(Transducer):
    """It controls on its own sensor, so the true pressure misses the set point by that error."""

    DEFAULTS: ClassVar[Mapping[str, Any]] = {
        "gain": 5e-5,
        "nonlinearity": 2e-5,
        **dict.fromkeys(("hysteresis", "creep", "zero", "zero_drift", "warm_up"), 0.0),
        "noise": 1e-6,
        "noise_floor": 1e-6,
    }
    FULL_SCALE = 2e5
    ATMOSPHERE = 101325.0

    def prepare(self) -> None:
        super().prepare()
        self.absolute = self.option("mode", "absolute") == "absolute"
        self.highest: float = 1.05 * self.option("full_scale", 1e9)
        self.lowest = 0.0 if self.absolute else -self.ATMOSPHERE
        self.set_point = 0.0
        self.controlling = self.venting = False
        self._commanded = self._moved = self.start
        self._room = self.ATMOSPHERE

    def fastest(self, time: float) -> float:
        """Pa/s."""
        return max(self.full_scale, abs(self.set_point), abs(self.place.pressure(time))) / 10

    def control(self, rate: float, time: float) -> None:
        self.controlling, self.venting, self._commanded = True, False, time
        self.place.control(self._aim(), rate, time)

    def hold(self, time: float) -> None:
        if self.controlling or self.venting:
            self.controlling = self.venting = False
            self.place.hold(time)

    def vent(self, time: float) -> None:
        self.controlling, self.venting, self._commanded = False, True, time
        self.place.vent(time)

    def rate(self, time: float) -> float:
        """Pa/s, looking a moment ahead: the plant need not remember the past."""
        return (self.place.pressure(time + 0.1) - self.place.pressure(time)) / 0.1

    def at_target(self, band: float, dwell: float, time: float) -> bool:
        """Whether the pressure has been within ``band`` of the set point for ``dwell`` seconds."""
        if not self.controlling or time - dwell < self._commanded:
            return False
        aim = self._aim()
        moments = (time, max(time - dwell, self._moved))
        return all(abs(self.place.pressure(moment) - aim) <= band for moment in moments)

    def vented(self, time: float) -> bool:
        if not self.venting or time < self._commanded + 1:
            return False
        return abs(self.rate(time)) <= 1e-5 * self.full_scale

    def barometer(self, time: float) -> float:
        """Pa. Its place shows it the room only while it is vented."""
        if self.absolute and self.vented(time):
            self._room = self.place.pressure(time)
        return self._room

    def moved(self, time: float) -> None:
        super().moved(time)
        self._moved = time

    def power_cycle(self, time: float) -> None:
        super().power_cycle(time)
        self.hold(time)
        self.set_point = 0.0

    def state(self, time: float) -> dict[str, bool | float]:
        return {"controlling": self.controlling, "venting": self.venting}

    def _aim(self) -> float:
        return self.set_point / self.slope(self.set_point)
