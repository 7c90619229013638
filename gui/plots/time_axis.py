"""An axis of local time. Each tick takes the offset from UTC that held at its own moment."""

import math
from collections.abc import Sequence
from datetime import UTC, datetime, tzinfo

from gui.plots.base import NumberAxis

HOUR = 3600
DAY = 24 * HOUR
STEPS = (1, 2, 5, 10, 30, 60, 120, 300, 600, 1800, HOUR, 3 * HOUR, 6 * HOUR, 12 * HOUR, DAY)
PIXELS_PER_TICK = 85


class TimeAxis(NumberAxis):
    def __init__(self, zone: tzinfo | None = None) -> None:
        """Without a ``zone`` it is the PC's."""
        super().__init__("bottom")
        self._zone = zone

    def tickValues(self, low: float, high: float, size: float) -> list[tuple[float, list[float]]]:
        if low < DAY:  # nothing is plotted yet; Windows has no local time before 1970
            return []
        least = (high - low) * PIXELS_PER_TICK / max(size, 1)
        step = next((step for step in STEPS if step >= least), math.ceil(least / DAY) * DAY)
        ticks = {
            tick
            for offset in {self._offset(low), self._offset(high)}
            for n in range(math.ceil((low + offset) / step), math.floor((high + offset) / step) + 1)
            if self._offset(tick := n * step - offset) == offset
        }
        return [(step, sorted(ticks))]

    def tickStrings(self, values: Sequence[float], scale: float, spacing: float) -> list[str]:
        pattern = "%H:%M:%S" if spacing < 60 else "%H:%M"
        return [
            moment.strftime(
                pattern if moment.hour or moment.minute or moment.second else "%a %d %b"
            )
            for moment in map(self._local, values)
        ]

    def _local(self, time: float) -> datetime:
        return datetime.fromtimestamp(time, UTC).astimezone(self._zone)

    def _offset(self, time: float) -> float:
        offset = self._local(time).utcoffset()
        return offset.total_seconds() if offset else 0.0
