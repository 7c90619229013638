"""Time is injected: nothing sleeps or reads the time except through a clock."""

import sys
import time
from typing import Protocol

STALL = 3.0
"""Real seconds. A program that was not run for so long has stalled."""


_slept = 0.0


def _ticks() -> float:
    """Monotonic, and running on while the PC sleeps, which on Linux ``perf_counter`` does not."""
    global _slept
    if sys.platform == "linux":
        # In this order a delay between the two calls can only make it less.
        slept = time.clock_gettime(time.CLOCK_BOOTTIME) - time.clock_gettime(time.CLOCK_MONOTONIC)
        if slept > _slept + 1:
            _slept = slept
    return time.perf_counter() + _slept


class Clock(Protocol):
    def now(self) -> float:
        """UTC in seconds since 1970. It never steps, so differences are true intervals."""

    def sleep(self, seconds: float) -> None: ...


class RealClock:
    """The PC's time, read once and carried on by the monotonic clock, ``speed`` times as fast."""

    def __init__(self, speed: float = 1.0, start: float | None = None) -> None:
        self.speed = speed
        self._start = time.time() if start is None else start
        self._origin = _ticks()

    def now(self) -> float:
        return self._start + (_ticks() - self._origin) * self.speed

    def sleep(self, seconds: float) -> None:
        if seconds > 0:
            time.sleep(seconds / self.speed)


class Stalls:
    """Notices that the program stood still. A frozen virtual machine shows only in the date."""

    def __init__(self) -> None:
        self._ticks, self._date = _ticks(), time.time()

    def since_last_look(self) -> float:
        """Real seconds, if they make a stall, and else 0."""
        before = self._ticks, self._date
        self._ticks, self._date = _ticks(), time.time()
        passed = max(self._ticks - before[0], self._date - before[1])
        return passed if passed >= STALL else 0.0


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
