"""A rotor's residual drag at the speed and the time of a reading."""

import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Sequence
from statistics import fmean
from typing import NamedTuple

from evaluation.uncertainty.scatter import fit_line

DECELERATION, SPEED = "deceleration", "rotor_speed"
"""The extras of a rotor's sample."""
APART = 0.2
"""Speed and time are told apart if this share of the times' variance is not the speeds'."""


class BaseReading(NamedTuple):
    step: int
    time: float
    speed: float
    deceleration: float


class Drag(NamedTuple):
    value: float
    u: float
    dof: int
    drift: float
    """Half-width: its rate between the nearest two zeros, times the time from the nearer."""
    trend: float
    """The part of ``value`` that the term in time adds."""


class DragFit:
    """``RD = c0 + c1·(f − f0) + c2·(t − t0)`` through the base readings of one suspension.

    In one coast-down the speed falls in step with time, and the term in time is left out.
    """

    def __init__(self, readings: Sequence[BaseReading]) -> None:
        _, times, speeds, drags = zip(*readings, strict=True)
        self._line, self._usual_time = fit_line(speeds, drags), fit_line(speeds, times)
        # What the speeds do not explain of the times is fitted to what they leave of the drags.
        late = [self._lateness(each.speed, each.time) for each in readings]
        left = [each.deceleration - self._line.at(each.speed)[0] for each in readings]
        self._spread, start = sum(t * t for t in late), fmean(times)
        self._rate, self._dof, self._narrowing = 0.0, self._line.dof, 1.0
        self._u_rate = 0.0
        apart = self._spread > APART * sum((t - start) ** 2 for t in times)
        if apart and len({each.step for each in readings}) > 1 and self._dof > 1:
            self._rate = sum(t * d for t, d in zip(late, left, strict=True)) / self._spread
            self._dof -= 1
            squares = sum((d - self._rate * t) ** 2 for t, d in zip(late, left, strict=True))
            s, before = math.sqrt(squares / self._dof), self._line.u_level * math.sqrt(len(late))
            self._u_rate = s / math.sqrt(self._spread)
            self._narrowing = s / before if before else 1.0
        slope = self._line.slope - self._rate * self._usual_time.slope
        steps = defaultdict(list)
        for each in readings:
            steps[each.step].append((each.time, each.deceleration - slope * each.speed))
        self._zeros = sorted(
            (fmean([t for t, _ in pairs]), fmean([d for _, d in pairs])) for pairs in steps.values()
        )
        self.alone = len(self._zeros) == 1
        """There is no second zero to show a drift."""

    def at(self, speed: float, time: float) -> Drag:
        value, u = self._line.at(speed)
        late = self._lateness(speed, time)
        u = math.hypot(u * self._narrowing, self._u_rate * late)
        trend = self._rate * late
        return Drag(value + trend, u, self._dof, self._drift(time), trend)

    def _lateness(self, speed: float, time: float) -> float:
        return time - self._usual_time.at(speed)[0]

    def _drift(self, time: float) -> float:
        if self.alone:
            return 0.0
        n = bisect_left(self._zeros, time, 1, len(self._zeros) - 1, key=lambda zero: zero[0])
        (before, first), (after, second) = self._zeros[n - 1 : n + 1]
        rate = abs(second - first) / (after - before) if after > before else 0.0
        return rate * min(abs(time - before), abs(time - after))
