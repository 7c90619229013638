"""A pressure switch on a digital input."""

from collections import deque
from collections.abc import Mapping
from typing import Any, ClassVar

from simulators.instruments.instrument import SimulatedInstrument


class Contact(SimulatedInstrument):
    """It remembers which of its two points it passed last, and shows that a little late."""

    DEFAULTS: ClassVar[Mapping[str, Any]] = {
        **dict.fromkeys(("closes_above", "dead_band", "setting_error", "scatter"), 0.0),
        **dict.fromkeys(("lag", "lag_within", "bounce"), 0.0),
        "normally_closed": False,
    }

    def prepare(self) -> None:
        hidden = self.hidden
        self._upper: float = hidden["closes_above"] + self.draw("setting_error")
        self._lower: float = self._upper - hidden["dead_band"]
        self._lag = max(0.0, hidden["lag"] + self.random.uniform(-1, 1) * hidden["lag_within"])
        self._high, self._early = False, self.draw("scatter")
        self._changed, self._looks = self.start - hidden["bounce"], 0
        self._turns: deque[float] = deque()

    def moved(self, time: float) -> None:
        self._turns.append(time)

    def look(self, time: float) -> float:
        # Between two moves the pressure goes one way, so those moments hold its extremes.
        while self._turns and self._turns[0] <= time - self._lag:
            self._follow(self._turns.popleft())
        self._follow(time - self._lag)
        self._looks += 1
        bouncing = time - self._lag - self._changed < self.hidden["bounce"] and self._looks % 2 == 0
        return float(self._high ^ bouncing ^ self.hidden["normally_closed"])

    def truth(self, time: float, nominal: float, direction: str | None) -> dict[str, float]:
        point = self._lower if direction == "down" else self._upper
        return {"switching point": point, "dead band": self._upper - self._lower}

    def _follow(self, time: float) -> None:
        threshold = (self._lower if self._high else self._upper) + self._early
        if (self.place.pressure(time) > threshold) != self._high:
            self._high, self._early = not self._high, self.draw("scatter")
            self._changed, self._looks = time, 0
