"""The stability criterion: the scatter about a straight line, and that line's slope."""

import math
from collections import deque
from dataclasses import dataclass

from daq.protocol.sections import Stability

FEWEST_READINGS = 5
"""With fewer, a slow and noisy gauge looks steady by chance. It stretches the window."""


@dataclass(frozen=True, slots=True)
class Steadiness:
    """Each as a share of its limit, so that 1 or less is stable."""

    scatter: float
    slope: float

    @property
    def stable(self) -> bool:
        return self.scatter <= 1 and self.slope <= 1


class Window:
    """One instrument's latest readings, over the criterion's window."""

    def __init__(self, criterion: Stability, scale: float, resolution: float) -> None:
        """The limits are shares of the reading, or of ``scale`` where that is larger."""
        self._criterion, self._scale = criterion, abs(scale)
        self._floor = max(criterion.floor, resolution, 1e-300)
        self._readings: deque[tuple[float, float]] = deque()

    def add(self, time: float, value: float) -> None:
        readings = self._readings
        readings.append((time, value))
        while len(readings) > FEWEST_READINGS and time - readings[1][0] >= self._criterion.window:
            readings.popleft()

    def steadiness(self) -> Steadiness | None:
        """None until the window is full."""
        readings, criterion = self._readings, self._criterion
        count = len(readings)
        if count < FEWEST_READINGS or readings[-1][0] - readings[0][0] < criterion.window:
            return None
        middle, mean = (math.fsum(column) / count for column in zip(*readings, strict=True))
        centred = [(time - middle, value - mean) for time, value in readings]
        slope = sum(t * v for t, v in centred) / sum(t * t for t, _ in centred)
        scatter = math.sqrt(sum((v - slope * t) ** 2 for t, v in centred) / (count - 2))
        scale = max(abs(mean), self._scale)
        return Steadiness(
            min(scatter / max(criterion.scatter * scale, self._floor), 1e9),
            min(abs(slope) * criterion.window / max(criterion.slope * scale, self._floor), 1e9),
        )
