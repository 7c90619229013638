"""An elastic pressure sensor, with the errors that a calibration finds or has to undo."""

import math
from collections.abc import Mapping
from typing import Any, ClassVar

from simulators.gases import gas
from simulators.instruments.instrument import SimulatedInstrument, rounded


def transpired(pressure: float, vessel: float, head: float, bore: float, gas_name: str) -> float:
    """The pressure in a heated head, after Takaishi and Sensui as EUROMET.M.P-K1.a writes it.

    Pressure in Pa, the two temperatures in K, the tube's bore in m.
    """
    if pressure <= 0:
        return pressure
    a, b, c = gas(gas_name).transpiration
    y = 2000 * pressure * bore / (133 * (vessel + head))
    x = (a * y + b) * y + c * math.sqrt(y)
    return pressure * (x + 1) / (x + math.sqrt(vessel / head))


class Memory:
    """What an elastic element keeps of its past: hysteresis and creep, in a few numbers.

    Falling from a peak P, it reads high by 4·h·p·(1 − p/P), which is h·P half way down. After a
    step it lacks the fraction ``creep`` of that step, and makes it up exponentially.
    """

    _REVERSAL = 0.02
    """The fraction of the peak over which it passes from one branch of the loop to the other."""

    def __init__(self, hysteresis: float, creep: float, creep_time: float) -> None:
        self._hysteresis = hysteresis
        self._creep = creep
        self._creep_time = creep_time
        self._time = -math.inf
        self._pressure = self._relaxed = self._peak = self._last_peak = self._falling = 0.0

    def follow(self, pressure: float, time: float) -> float:
        """Take in the present pressure, and give the error in Pa."""
        if time > self._time:
            share = -math.expm1((self._time - time) / self._creep_time)
            self._relaxed += (pressure - self._relaxed) * share
            self._turn(pressure)
            self._time, self._pressure = time, pressure
        lag = self._creep * (pressure - self._relaxed)
        return self._falling * self._loop(pressure, self._peak) - lag

    def on_the_way_down(self, pressure: float) -> float:
        return self._loop(pressure, self._last_peak)

    def _turn(self, pressure: float) -> None:
        # What is left of a vented pressure can be so small that a share of it is nothing.
        if (reversal := self._REVERSAL * self._peak) > 0:
            moved = (self._pressure - pressure) / reversal
            self._falling = min(max(self._falling + moved, 0.0), 1.0)
        # The wobble of a vented gauge about its zero is no loop worth remembering.
        if self._falling == 1 and self._peak > self._REVERSAL * self._last_peak:
            self._last_peak = self._peak
        if self._falling == 0 or pressure < 1e-3 * self._peak:
            self._falling, self._peak = 0.0, pressure

    def _loop(self, pressure: float, peak: float) -> float:
        if not 0 < pressure < peak:
            return 0.0
        return 4 * self._hysteresis * pressure * (1 - pressure / peak)


class Transducer(SimulatedInstrument):
    DEFAULTS: ClassVar[Mapping[str, Any]] = {
        "gain": 5e-4,
        "gain_bias": 0.0,
        "nonlinearity": 2e-4,
        "hysteresis": 1e-4,
        "creep": 2e-6,
        "creep_time": 60.0,
        "zero": 1e-4,
        "zero_drift": 2e-6,
        "noise": 1e-5,
        "noise_floor": 5e-6,
        "warm_up": 1e-4,
        "warm_up_time": 1800.0,
        "on_for": 86400.0,
    }
    FULL_SCALE: ClassVar[float] = 0.0
    """Unless the bench states one. Errors that are fractions of it vanish where there is none."""
    ZEROED_UNDER_VACUUM: ClassVar[bool] = False

    trim = 1.0, 0.0
    """The factor and the offset by which it has been adjusted since it was found."""

    def defaults(self) -> Mapping[str, Any]:
        found: dict[str, float] = {}
        if self.option("dial"):
            found |= {"gain": 2e-3, "nonlinearity": 1e-3, "hysteresis": 1e-3, "noise_floor": 2e-4}
        if self.option("mode") == "absolute" and not self.ZEROED_UNDER_VACUUM:
            # Nobody takes its zero, so an offset would be an error that no truth accounts for.
            found |= {"zero": 0.0, "zero_drift": 0.0}
        if self.option("u_pressure"):
            # The bench has declared all of a barometer's or a residual gauge's error, and
            # the plant draws it.
            found |= dict.fromkeys(("gain", "nonlinearity", "hysteresis", "zero", "zero_drift"), 0)
        return found

    def prepare(self) -> None:
        hidden = self.hidden
        self.full_scale: float = self.option("full_scale", self.FULL_SCALE)
        self._foot: float = min(self.option("range_start", 0.0), 0.0)
        """Where its loop of hysteresis closes: below zero in a compound gauge."""
        self.full_scale = max(self.full_scale, -self._foot)
        self.resolution: float = self.option("resolution", 0.0)
        self.head_temperature: float | None = self.option("head_temperature")
        self._bore: float = self.option("bore", 0.0046)
        if self.head_temperature:
            gas(self.place.gas)
        self.gain: float = 1 + hidden["gain_bias"] + self.draw_error("gain")
        self._bend = self.draw_error("nonlinearity")
        self._zero = self.draw("zero") * self.full_scale
        self._drift = self.draw("zero_drift") * self.full_scale / 86400
        self._cold_zero = self.draw("warm_up") * self.full_scale
        hysteresis = abs(self.draw_error("hysteresis"))
        creep = abs(self.draw_error("creep"))
        self._memory = (
            Memory(hysteresis, creep, hidden["creep_time"]) if hysteresis or creep else None
        )
        self._noise: float = hidden["noise"]
        self._noise_floor: float = hidden["noise_floor"] * self.full_scale
        self.heater = self.head_temperature is not None
        self._coldness, self._coldness_at = 1.0, self.start - hidden["on_for"]

    def coldness(self, time: float) -> float:
        """1 when just switched on, or long without its heater; 0 when fully warm."""
        final = 1.0 if self.head_temperature and not self.heater else 0.0
        elapsed = max(time - self._coldness_at, 0.0)
        return final + (self._coldness - final) * math.exp(-elapsed / self.hidden["warm_up_time"])

    def switch_heater(self, on: bool, time: float) -> None:
        self._coldness, self._coldness_at = self.coldness(time), time
        self.heater = on

    def slope(self, pressure: float) -> float:
        """Reading over pressure, rising, with the zero taken off."""
        if not self.full_scale:
            return self.gain * self.trim[0]
        bent = self._bend * (min(abs(pressure) / self.full_scale, 1.0) - 1)
        return (self.gain + bent) * self.trim[0]

    def zero_error(self, time: float) -> float:
        drifted: float = self._zero + self._drift * (time - self.start)
        cold = float(self._cold_zero) * self.coldness(time)
        return (drifted + cold) * self.trim[0] + self.trim[1]

    def sense(self, time: float, noise: float = 1.0) -> float:
        """The signal in Pa, before any rounding; ``noise`` scales the usual noise."""
        pressure = self.place.pressure(time)
        cold = self.coldness(time)
        error = self.zero_error(time)
        if self._memory:
            error += self._memory.follow(pressure - self._foot, time)
        if self.head_temperature:
            vessel = self.place.temperature(time)
            head = self.head_temperature + (vessel - self.head_temperature) * cold
            pressure = transpired(pressure, vessel, head, self._bore, self.place.gas)
        scatter = noise * math.hypot(self._noise * pressure, self._noise_floor)
        return pressure * self.slope(pressure) + self.random.gauss(error, scatter)

    def look(self, time: float) -> float:
        return rounded(self.sense(time), self.resolution)

    def moved(self, time: float) -> None:
        if self._memory:
            self._memory.follow(self.place.pressure(time) - self._foot, time)

    def power_cycle(self, time: float) -> None:
        # A short break lets it cool only a little.
        self._coldness, self._coldness_at = max(self.coldness(time), 0.05), time

    def truth(self, time: float, nominal: float, direction: str | None) -> dict[str, float]:
        error = self.slope(nominal) - 1
        falling = self._memory if direction == "down" else None
        loop = falling.on_the_way_down(nominal - self._foot) if falling else 0.0
        error += loop / nominal if nominal else 0.0
        deviation = error * nominal if nominal else loop
        found = {"ratio": 1 + error, "relative error": error, "deviation": deviation}
        return {**found, "deviation with zero": deviation + self.zero_error(time)}


class Quartz(Transducer):
    """A quartz resonator, as in a Paroscientific gauge."""

    DEFAULTS: ClassVar[Mapping[str, Any]] = {
        "gain": 5e-5,
        "nonlinearity": 2e-5,
        "hysteresis": 1e-5,
        "creep": 1e-6,
        "zero": 2e-5,
        "zero_drift": 2e-7,
        "noise": 1e-6,
        "noise_floor": 5e-7,
        "warm_up": 1e-5,
        "streaming": False,
        "parameters": {},
    }
    FULL_SCALE = 13789514.586  # 2000 psi


class Barometer(Transducer):
    DEFAULTS: ClassVar[Mapping[str, Any]] = {
        **dict.fromkeys(("nonlinearity", "hysteresis", "creep", "zero", "warm_up"), 0.0),
        "gain": 5e-5,
        "streaming": False,
    }
    FULL_SCALE = 1.1e5


class NullIndicator(Transducer):
    """A micromanometer between two balances. No budget counts its gain, so it is all but exact."""

    DEFAULTS: ClassVar[Mapping[str, Any]] = {
        "gain": 2e-4,
        "nonlinearity": 0.0,
        "hysteresis": 0.0,
        "creep": 0.0,
        "zero": 1e-3,
        "zero_drift": 1e-5,
        "noise_floor": 1e-4,
        "warm_up_time": 60.0,
    }
    FULL_SCALE = 100.0
    ZEROED_UNDER_VACUUM = True


class Pirani(Transducer):
    DEFAULTS: ClassVar[Mapping[str, Any]] = {
        **dict.fromkeys(("hysteresis", "creep", "zero", "zero_drift", "noise_floor"), 0.0),
        "gain": 0.03,
        "noise": 2e-3,
        "warm_up": 0.0,
    }
    FULL_SCALE = 1e5
    LOWEST = 0.05


class PistonGauge(Transducer):
    """A balance that states the pressure of its load. Its error is the plant's to draw."""

    DEFAULTS: ClassVar[Mapping[str, Any]] = {
        **dict.fromkeys(("gain", "nonlinearity", "hysteresis", "creep"), 0.0),
        **dict.fromkeys(("zero", "zero_drift", "noise", "noise_floor", "warm_up"), 0.0),
    }
