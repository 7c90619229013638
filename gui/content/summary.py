"""A min/max summary of one instrument's readings, kept as they arrive.

Each level holds the lowest and the highest value in buckets of time, four times wider than those
of the level below. A frame reads one level, so its cost depends on the pixels alone.
"""

import math
from array import array
from bisect import bisect_left, bisect_right

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

WIDTHS = tuple(2.0 * 4**n for n in range(9))
"""Of the buckets, in seconds."""
KEPT = 10_000
"""Entries of each level in a live run. What is older is drawn from a coarser level."""
ENTRIES_PER_PIXEL = 4


class _Level:
    __slots__ = ("closes", "highs", "lows", "times", "whole", "width")

    def __init__(self, width: float) -> None:
        self.width, self.closes = width, -math.inf
        self.times, self.lows = array("d"), array("d")
        self.highs = array("d") if width else self.lows
        self.whole = True

    def drop(self, count: int) -> None:
        del self.times[:count], self.lows[:count]
        if self.width:
            del self.highs[:count]
        self.whole = False


class Summary:
    def __init__(self, kept: int | None = KEPT) -> None:
        """With ``kept`` None nothing is dropped, and the memory grows with the readings."""
        self._most = math.inf if kept is None else kept * 1.25
        self._spare = (kept or 0) // 4
        self._readings = _Level(0.0)
        self._levels = [_Level(width) for width in WIDTHS]
        self._last = -math.inf

    def add(self, time: float, value: float | None) -> None:
        """None is a gap in the curve."""
        self._last = time = max(time, self._last)  # the PC's clock may be set back in a gap
        value = math.nan if value is None else value
        readings = self._readings
        readings.times.append(time)
        readings.lows.append(value)
        if len(readings.times) > self._most:
            readings.drop(self._spare)
        for level in self._levels:
            lows, highs = level.lows, level.highs
            if time >= level.closes:
                level.closes = (time // level.width + 1) * level.width
                level.times.append(time)
                lows.append(value)
                highs.append(value)
                if len(lows) > self._most:
                    level.drop(self._spare)
            elif value < lows[-1]:
                lows[-1] = value
            elif value > highs[-1]:
                highs[-1] = value
            elif math.isnan(lows[-1]):
                lows[-1] = highs[-1] = value
            else:
                return  # nor would it change any wider bucket

    def outline(self, start: float, end: float, pixels: int) -> tuple[Floats, Floats]:
        """Times and values to draw: at most two for each pixel, with NaN where there is a gap."""
        for level in (self._readings, *self._levels):
            first = max(bisect_left(level.times, start) - 1, 0)
            last = bisect_right(level.times, end)
            reaches = level.whole or level.times[0] <= start
            if reaches and last - first <= ENTRIES_PER_PIXEL * pixels:
                break
        times, lows, highs = (
            np.array(entries[first:last]) for entries in (level.times, level.lows, level.highs)
        )
        if not len(times) or (level is self._readings and len(times) <= pixels):
            return times, lows
        columns = np.floor(times * (pixels / max(end - start, 1e-9)))
        starts = np.flatnonzero(np.diff(columns, prepend=-np.inf))
        # fmin and fmax pass over NaN, so a spike beside a missing reading stays.
        lows, highs = np.fmin.reduceat(lows, starts), np.fmax.reduceat(highs, starts)
        falling = np.diff(lows, prepend=lows[0]) < 0
        pairs = np.column_stack((np.where(falling, highs, lows), np.where(falling, lows, highs)))
        return np.repeat(times[starts], 2), pairs.ravel()
