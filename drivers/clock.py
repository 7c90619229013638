"""Time is injected: nothing sleeps or reads the time except through a clock."""

import time
from typing import Protocol


class Clock(Protocol):
    def now(self) -> float:
        """UTC in seconds since 1970. It never steps, so differences are true intervals."""

    def sleep(self, seconds: float) -> None: ...


class RealClock:
    """The PC's time, read once and carried on by the monotonic clock, ``speed`` times as fast."""

    def __init__(self, speed: float = 1.0, start: float | None = None) -> None:
        self.speed = speed
        self._start = time.time() if start is None else start
        self._origin = time.perf_counter()

    def now(self) -> float:
        return self._start + (time.perf_counter() - self._origin) * self.speed

    def sleep(self, seconds: float) -> None:
        if seconds > 0:
            time.sleep(seconds / self.speed)


class VirtualClock:
    """Time that moves only when something sleeps, so that a seed fixes a whole run."""

    def __init__(self, start: float = 0.0) -> None:
        self._now = start

    def now(self) -> float:
        return self._now

    def sleep(self, seconds: float) -> None:
        if seconds > 0:
            self._now += seconds

    def move_to(self, moment: float) -> None:
        """Go to any moment. Going back lets one thread play ports that work in parallel."""
        self._now = moment
