"""A hot-cathode ionization gauge."""

import math
from collections.abc import Mapping
from typing import Any, ClassVar

from simulators.gases import gas
from simulators.instruments.instrument import SimulatedInstrument, rounded

_TORR = 101325 / 760
_REACTION = 0.05
"""Seconds that a controller takes to switch the filament off."""


class IonGauge(SimulatedInstrument):
    """It counts molecules: its signal is p/T times the gas's sensitivity, above the X-ray limit."""

    DEFAULTS: ClassVar[Mapping[str, Any]] = {
        "gain": 0.04,
        "gain_bias": 0.0,
        "nonlinearity": 0.003,
        "noise": 0.003,
        "x_ray": 4e-9,
        "filament": False,
        "start_time": 3.0,
        "streaming": False,
    }
    BREAKS_ABOVE = 100.0
    """Pa at which a hot filament burns through before the controller can switch it off."""

    def defaults(self) -> Mapping[str, Any]:
        # With no wire to switch it on, it is found running.
        return {"filament": not self.model.startswith("gp-")}

    def prepare(self) -> None:
        hidden = self.hidden
        self._gas_factor = gas(self.place.gas).ion_sensitivity
        self._gain: float = (1 + hidden["gain_bias"]) * math.exp(self.draw_error("gain"))
        self._per_decade = self.draw_error("nonlinearity")
        self._x_ray: float = hidden["x_ray"] * self.random.uniform(0.5, 1.5)
        self._lit: float | None = self.start - 86400 if hidden["filament"] else None
        self._checked = self.start
        self._degas_ends = -math.inf
        self.high_emission = self.broken = False

    def sensitivity(self, pressure: float) -> float:
        """Indicated over true pressure, at 23 °C."""
        decades = math.log10(max(pressure, 1e-9) / 1e-4)
        return self._gain * self._gas_factor * (1 + self._per_decade * decades)

    def switch(self, on: bool, time: float) -> None:
        if not on:
            self._lit, self._degas_ends = None, -math.inf
        elif not self.is_on(time) and not self.broken:
            # The emission current never comes up at high pressure, so the filament survives.
            self._lit = None if self._too_high(time) else time

    def is_on(self, time: float) -> bool:
        if self._lit is not None and self._too_high(time):
            self.broken = self.place.pressure(self._tripped(time) + _REACTION) > self.BREAKS_ABOVE
            self.switch(False, time)
        self._checked = time
        return self._lit is not None

    def degas(self, on: bool, time: float) -> None:
        """It starts only below 5e-5 Torr, and runs for ten minutes."""
        allowed = on and self.is_on(time) and self.place.pressure(time) < 5e-5 * _TORR
        self._degas_ends = time + 600 if allowed else -math.inf

    def degassing(self, time: float) -> bool:
        return self.is_on(time) and time < self._degas_ends

    def look(self, time: float) -> float:
        if not self.is_on(time) or time < (self._lit or 0.0) + self.hidden["start_time"]:
            return math.nan
        pressure = max(self.place.pressure(time), 0.0)
        signal = self.sensitivity(pressure) * pressure * 296.15 / self.place.temperature(time)
        if time < self._degas_ends:
            signal *= 3
        signal = (signal + self._x_ray) * math.exp(self.draw("noise"))
        return rounded(signal, self.option("resolution", 0.0))

    def by_hand(self, action: str, value: float | bool | str | None, time: float) -> None:
        if action == "filament":
            self.switch(bool(value), time)
        elif action == "degas":
            self.degas(bool(value), time)

    def moved(self, time: float) -> None:
        self.is_on(time)

    def power_cycle(self, time: float) -> None:
        self.switch(False, time)
        self.high_emission = False

    def burn_out(self, time: float) -> None:
        self.switch(False, time)
        self.broken = True

    def truth(self, time: float, nominal: float, direction: str | None) -> dict[str, float]:
        factor = self.sensitivity(nominal)
        ratio = factor * 296.15 / self.place.temperature(time)
        return {
            "ion gauge factor": factor,
            "ratio": ratio,
            "relative error": ratio - 1,
            "deviation": (ratio - 1) * nominal,
        }

    def state(self, time: float) -> dict[str, bool | float]:
        return {"filament": self.is_on(time), "degas": self.degassing(time), "broken": self.broken}

    def _tripped(self, time: float) -> float:
        """When the pressure passed the limit, since it was last found below it."""
        below, above = min(self._checked, time), time
        while above - below > 1e-3:
            middle = (below + above) / 2
            below, above = (below, middle) if self._too_high(middle) else (middle, above)
        return above

    def _too_high(self, time: float) -> bool:
        limit = (8e-4 if self.high_emission else 2e-2) * _TORR
        return self.place.pressure(time) * self._gas_factor > limit
