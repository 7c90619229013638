"""What stands in for a reading of the room or the vessel that a set lacks."""

from bisect import bisect_left
from collections.abc import Sequence
from statistics import fmean
from typing import NamedTuple

from evaluation.physics import T20
from evaluation.setup.readings import ReadingSet
from evaluation.standards.setup import Setup

STALE = 3600.0
"""Seconds for which a reading serves a set that lacks its own, with no further uncertainty."""


class _Room(NamedTuple):
    """What any laboratory is taken to keep to, as half-widths."""

    usual: float
    about_usual: float
    about_last: float


_TEMPERATURE = _Room(T20, 8.0, 3.0)
_ROOMS = {
    "thermometer": _TEMPERATURE,
    "room_temperature": _TEMPERATURE,
    "room_pressure": _Room(95e3, 15e3, 4e3),
    "room_humidity": _Room(0.5, 0.5, 0.3),
}


class StandIns:
    def __init__(self, setup: Setup, sets: Sequence[ReadingSet]) -> None:
        self._setup = setup
        self._rooms = {name: room for role, room in _ROOMS.items() if (name := setup.role(role))}
        self._logs = {
            name: [
                (each.time, fmean([sample.value for sample in each.samples[name]]))
                for each in sets
                if each.samples.get(name)
            ]
            for name in self._rooms
        }

    def of(self, point: ReadingSet) -> dict[str, tuple[float, float]]:
        """By instrument: the value to take, and the half-width by which it may be wrong."""
        beside = self._setup.thermometers_with
        missing = (n for n in self._rooms if not any(map(point.samples.get, beside(n))))
        return {name: self._at(name, point.time) for name in missing}

    def _at(self, name: str, time: float) -> tuple[float, float]:
        log, room = self._logs[name], self._rooms[name]
        if not log:
            return room.usual, room.about_usual
        n = bisect_left(log, time, key=lambda entry: entry[0])
        then, value = min(log[max(n - 1, 0) : n + 1], key=lambda entry: abs(entry[0] - time))
        if abs(then - time) <= STALE:
            return value, 0.0
        return value, max(room.about_last, *(abs(other - value) for _, other in log))
