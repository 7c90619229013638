"""A spinning rotor gauge: a ball that gas and a residual drag slow down."""

import math
from collections.abc import Mapping
from typing import Any, ClassVar, Literal

from simulators.gases import gas
from simulators.instruments.instrument import SimulatedInstrument

Phase = Literal["idle", "starting", "measuring", "coasting", "stopping"]

_VISCOUS = 0.018
"""Per Pa: how far the drag falls short of proportion, as on a PTB certificate for nitrogen."""


def drag_constant(diameter: float, density: float, mean_speed: float) -> float:
    """Pressure over deceleration rate, Pa s, for full accommodation: π·ρ·d·c/20."""
    return math.pi * density * diameter * mean_speed / 20


class Rotor(SimulatedInstrument):
    """It measures in intervals. Only the latest is worked out, however many have passed."""

    DEFAULTS: ClassVar[Mapping[str, Any]] = {
        "gain": 0.02,
        "gain_bias": 0.0,
        "residual_drag": 2e-7,
        "drag_slope": 1e-3,
        "noise": 1e-4,
        "noise_floor": 2e-10,
        "spinning": True,
        "thermometer": False,
        "spin_up_time": 60.0,
        "measuring_time": 10.0,
    }

    def defaults(self) -> Mapping[str, Any]:
        found = {}
        if self.model == "leybold-vm212":
            found["measuring_time"] = self.option("interval", 30.0)
        if self.option("accommodation"):  # the bench knows it from a calibration
            found["gain_bias"] = self.option("accommodation") - 1
        return found

    def prepare(self) -> None:
        hidden = self.hidden
        self.diameter: float = self.option("rotor_diameter", 4.5e-3)
        self.density: float = self.option("rotor_density", 7700.0)
        self.gas = gas(self.place.gas)
        self._accommodation: float = 1 + hidden["gain_bias"] + self.draw_error("gain")
        self._drag: float = hidden["residual_drag"] * self.random.uniform(0.5, 1.5)
        self._drag_slope = self.draw("drag_slope")
        self.lowest, self.highest = 430.0, 440.0
        self.interval: float = hidden["measuring_time"]
        self.linearisation = 0.0
        """Per Pa: what its controller adds for the viscosity of the gas."""
        self.pressure_factor = 0.0
        """Pa s: what its controller multiplies the deceleration by, where that has been set."""
        self.phase: Phase = "measuring" if hidden["spinning"] else "idle"
        self.speed = self.random.uniform(434, 440) if hidden["spinning"] else 0.0
        self.deceleration = 0.0
        self.count = 0
        """Of the intervals that have ended."""
        self._restart(self.start - self.interval)
        self._moved = self.start

    def accommodation(self, pressure: float) -> float:
        return self._accommodation / (1 + (0.0 if self.ideal else _VISCOUS) * pressure)

    def residual_drag(self, speed: float) -> float:
        return self._drag * (1 + self._drag_slope * (speed - 435))

    def constant(self, temperature: float) -> float:
        return drag_constant(self.diameter, self.density, self.gas.mean_speed(temperature))

    def next_reading(self, time: float) -> float | None:
        """When the interval in progress ends, if it is measuring or about to."""
        self.advance(time)
        if self.phase == "starting":
            return self._since + float(self.hidden["spin_up_time"]) + self.interval
        return self._since + self.interval if self.phase == "measuring" else None

    def set_interval(self, seconds: float, time: float) -> None:
        self.advance(time)
        self.interval = seconds
        if self.phase == "measuring":
            self._restart(time)

    def drive(self, phase: Phase, time: float) -> None:
        """Start, brake or coast."""
        self.advance(time)
        if phase == "starting" and self.phase in ("starting", "measuring"):
            return
        if phase == "starting" or self.phase != "idle":
            self.phase = phase
            self._restart(time)

    def advance(self, time: float) -> None:
        if self.phase in ("starting", "stopping"):
            ends = self._since + self.hidden["spin_up_time"]
            if time < ends:
                return
            starting = self.phase == "starting"
            self.phase, self.speed = ("measuring", self.highest) if starting else ("idle", 0.0)
            self.deceleration = 0.0
            self._restart(ends)
        if self.phase != "measuring":
            return
        # The margin keeps a reading that is fetched at its very moment from being rounded away.
        ended = int((time - self._since + 1e-5) // self.interval)
        if ended > 1:
            skipped = self._since + (ended - 1) * self.interval
            self._integrate(skipped)
            self._slow_down(self._lost + self.residual_drag(self.speed) * (skipped - self._since))
            self._restart(skipped)
        if ended > 0:
            self._finish_interval()
            self.count += ended

    def look(self, time: float) -> float:
        self.advance(time)
        pressure = self.deceleration * self._factor()
        return pressure * self.correction(pressure)

    def correction(self, pressure: float) -> float:
        return 1 + self.linearisation * pressure

    def moved(self, time: float) -> None:
        self.advance(time)
        if self.phase == "measuring":
            self._integrate(time)
        self._moved = time

    def power_cycle(self, time: float) -> None:
        self.advance(time)
        self.phase, self.speed, self.deceleration = "idle", 0.0, 0.0
        self.drive("starting", time)

    def truth(self, time: float, nominal: float, direction: str | None) -> dict[str, float]:
        accommodation = self.accommodation(nominal)
        ratio = accommodation * self._factor() / self.constant(self.place.temperature(time))
        ratio *= self.correction(ratio * nominal)
        return {
            "accommodation coefficient": accommodation,
            "ratio": ratio,
            "relative error": ratio - 1,
            "deviation": (ratio - 1) * nominal,
        }

    def state(self, time: float) -> dict[str, bool | float]:
        self.advance(time)
        return {"spinning": self.phase not in ("idle", "stopping")}

    def _factor(self) -> float:
        return self.pressure_factor or self.constant(293.15)

    def _restart(self, time: float) -> None:
        self._since = self._integrated = time
        self._lost = 0.0

    def _integrate(self, until: float) -> None:
        """Add the gas's drag since the last call, by the midpoint rule."""
        if until > self._integrated:
            moment = max((self._integrated + until) / 2, self._moved)
            pressure = max(self.place.pressure(moment), 0.0)
            drag = self.accommodation(pressure) * pressure
            drag /= self.constant(self.place.temperature(moment))
            self._lost += drag * (until - self._integrated)
            self._integrated = until

    def _finish_interval(self) -> None:
        ends = self._since + self.interval
        self._integrate(ends)
        gas_drag = self._lost / self.interval
        rate = gas_drag + self.residual_drag(self.speed)
        self._slow_down(rate * self.interval)
        floor = self.hidden["noise_floor"] * (10 / self.interval) ** 1.5
        scatter = math.hypot(self.hidden["noise"] * gas_drag, floor)
        self.deceleration = self.random.gauss(rate, scatter)
        self._restart(ends)

    def _slow_down(self, loss: float) -> None:
        """Lose this fraction of speed. At the lower limit the drive brings it back to the upper."""
        window = math.log(self.highest / self.lowest)
        self.speed = self.highest * math.exp(
            -((math.log(self.highest / self.speed) + loss) % window)
        )
