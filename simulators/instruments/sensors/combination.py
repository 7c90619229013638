"""A wide-range vacuum gauge: a Pirani, and an ion sensor that it switches."""

import math
from collections.abc import Mapping
from typing import Any, ClassVar

from simulators.instruments.sensors.ion import IonGauge


class Combination(IonGauge):
    """It shows the ion sensor's signal while that burns, and otherwise the Pirani's."""

    DEFAULTS: ClassVar[Mapping[str, Any]] = {"pirani_gain": 0.03, "type": ""}
    LIGHTS_BELOW = 2.4
    """Pa."""

    def prepare(self) -> None:
        super().prepare()
        self._pirani_gain = math.exp(self.draw_error("pirani_gain"))
        self.automatic = True
        """Whether the Pirani lights it again after a high pressure."""
        self.enabled: bool = self.hidden["filament"]
        # Whether it burns at the start depends on the pressure.
        self._lit = None

    def allow(self, on: bool, time: float) -> None:
        self.enabled = on
        self.switch(on, time)

    def is_on(self, time: float) -> bool:
        if super().is_on(time):
            return True
        waiting = self.enabled and self.automatic and not self.broken
        if waiting and self.place.pressure(time) * self._gas_factor < self.LIGHTS_BELOW:
            # It lit on the way down, while nobody looked.
            self._lit = time - self.hidden["start_time"]
        return self._lit is not None

    def pirani(self, time: float) -> float:
        return (
            max(self.place.pressure(time), 0.0) * self._pirani_gain * math.exp(self.draw("noise"))
        )

    def is_emitting(self, time: float) -> bool:
        """Whether it has burnt for long enough to measure."""
        return self.is_on(time) and time >= (self._lit or 0.0) + self.hidden["start_time"]

    def look(self, time: float) -> float:
        return super().look(time) if self.is_emitting(time) else self.pirani(time)

    def by_hand(self, action: str, value: float | bool | str | None, time: float) -> None:
        if action == "filament":
            self.allow(bool(value), time)
        else:
            super().by_hand(action, value, time)

    def power_cycle(self, time: float) -> None:
        super().power_cycle(time)
        self.enabled = self.automatic = True

    def truth(self, time: float, nominal: float, direction: str | None) -> dict[str, float]:
        if self.is_emitting(time):
            return super().truth(time, nominal, direction)
        error = self._pirani_gain - 1
        return {"ratio": 1 + error, "relative error": error, "deviation": error * nominal}
