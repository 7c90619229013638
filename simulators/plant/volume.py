"""A volume, and its pressure as a closed-form function of time between actuations."""

import math
from bisect import bisect_right
from collections.abc import Callable
from dataclasses import dataclass

from simulators.plant.walls import Walls

Curve = Callable[[float], float]
"""A quantity as a function of time."""


def steady(value: float) -> Curve:
    return lambda _: value


@dataclass(frozen=True, slots=True)
class Drive:
    """What sets a pressure: a pump and a leak, a controller, a floating piston, a person."""

    target: Curve
    settling_time: float = 1.0
    rate: float = math.inf
    """The fastest change, in Pa/s."""
    vented: bool = False
    pumped: bool = False
    """A pump draws on the volume, so that nothing makes up for what its walls exchange."""


class Course:
    """A ramp towards the drive's target that ends in an exponential, and the walls' slow tail."""

    __slots__ = ("_gap", "_ramp_time", "_slope", "_tail", "drive", "start", "walls")

    def __init__(
        self, drive: Drive, start: float, pressure: float, walls: Walls | None = None
    ) -> None:
        self.drive, self.start, self.walls = drive, start, walls
        self._gap = pressure - drive.target(start) - (walls.at(start) if walls else 0.0)
        # The exponential takes over where it is no steeper than the ramp.
        knee = drive.rate * drive.settling_time
        self._tail = math.copysign(min(abs(self._gap), knee), self._gap)
        self._ramp_time = (abs(self._gap) - abs(self._tail)) / drive.rate
        self._slope = math.copysign(drive.rate, self._gap) if self._ramp_time else 0.0

    def at(self, time: float) -> float:
        elapsed = max(0.0, time - self.start)
        if elapsed < self._ramp_time:
            gap = self._gap - self._slope * elapsed
        else:
            gap = self._tail * math.exp((self._ramp_time - elapsed) / self.drive.settling_time)
        return self.drive.target(time) + gap + (self.walls.at(time) if self.walls else 0.0)


class Volume:
    """It keeps every course, because ports in parallel read it out of order."""

    def __init__(self, size: float, temperature: Curve, course: Course) -> None:
        self.size = size
        self.temperature = temperature
        self.sealed = False
        self._starts = [course.start]
        self._courses = [course]

    @property
    def latest(self) -> Course:
        return self._courses[-1]

    def course(self, time: float) -> Course:
        if time >= self._starts[-1]:
            return self._courses[-1]
        return self._courses[max(0, bisect_right(self._starts, time) - 1)]

    def pressure(self, time: float) -> float:
        return self.course(time).at(time)

    def follow(self, course: Course, time: float) -> None:
        self._starts.append(time)
        self._courses.append(course)
