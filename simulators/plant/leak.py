"""A line that leaks to the room while it is sealed, and whose gas is not as warm as it seems."""

import math

from simulators.plant.hidden import Hidden
from simulators.plant.medium import Medium
from simulators.plant.settings import Settings
from simulators.plant.volume import Curve, steady

REFERRED_TO = 293.15
WANDER_TIME = 600.0


class LineLeak:
    """The amount of gas, as p/T, nears that of the room's air exponentially."""

    def __init__(self, settings: Settings, medium: Medium, hidden: Hidden) -> None:
        self._share, self._medium = settings.line_leak, medium
        self._volume = settings.line_volume + hidden.normal("volume", settings.u_line_volume)
        self._wander = hidden.normal("wander", settings.gas_wander) / WANDER_TIME
        self._rate: Curve = steady(0.0)

    def sealed(self, pressure: float, temperature: Curve, start: float, climb: float) -> Curve:
        """The pressure from now on, in the bench's mode. Outgassing adds ``climb`` Pa/s."""
        room, share = self._medium.room, self._share
        around = steady(0.0) if self._medium.absolute else room.pressure
        first, warm = pressure + around(start), temperature(start)
        gap = (room.pressure(start) - first) / warm
        self._rate = lambda t: gap * share * math.exp(-share * (t - start)) + climb / warm

        def course(time: float) -> float:
            elapsed = time - start
            amount = (first + climb * elapsed) / warm - gap * math.expm1(-share * elapsed)
            unseen = self._wander * min(elapsed, 6 * WANDER_TIME)
            return amount * (temperature(time) + unseen) - around(time)

        return course

    def truth(self, time: float) -> dict[str, float]:
        rate = self._rate(time) * REFERRED_TO
        return {"pressure rate": rate, "leak rate": rate * self._volume}
