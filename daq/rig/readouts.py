"""Readings between the stored ones, so that the eye and the limits see the pressure as it is."""

import math

from daq.bench.layout import Layout
from daq.bench.options import find_driver
from daq.rig.port import Ports
from daq.runfile.events import Event

PERIOD = 0.8
"""Real seconds from one look at a pressure to the next."""
NOTABLE = 0.01
"""A change by this share is stored, so that the record shows every move."""
STIRRED = 120.0
"""Seconds after a command or a prompt in which that is a share of the reading, not of the range."""


class Readouts:
    """Schedules the readings, and says which of them belong in the record."""

    def __init__(self, layout: Layout, ports: Ports, highest: float) -> None:
        """``highest`` is the largest pressure that the run will set."""
        self._ports, self._tables, self._highest = ports, layout.bench.instruments, highest
        # One that gives each value only once must keep it for the record.
        self._live = {
            name
            for name, table in self._tables.items()
            if layout.units[name] == "Pa"
            and name != layout.bench.role("room_pressure")
            and not find_driver(table.model).INTERMITTENT
        }
        self.period = math.inf
        self._intervals: dict[str, float] = {}
        self._store_at: dict[str, float] = {}
        self.stirred_at = -math.inf

    def poll(self, name: str, interval: float, delay: float) -> None:
        """Store a reading after ``delay``, and then at every interval."""
        self._intervals[name], self._store_at[name] = interval, self._ports.now() + delay
        self._schedule(name)

    def stop(self, name: str) -> None:
        self._intervals.pop(name, None)
        self._ports.schedule(name, math.inf, math.inf)

    def set_speed(self, speed: float) -> None:
        """The run's seconds in one real second. At infinity nobody can be looking."""
        if speed * PERIOD != self.period:
            self.period = speed * PERIOD
            for name in self._intervals:
                if name in self._live:
                    self._schedule(name)

    def is_due(self, name: str, began: float) -> bool:
        """Whether a scheduled reading is one that was asked for."""
        interval = self._intervals.get(name, math.inf)
        every = self._every(name, interval)
        if every < interval and began < self._store_at[name]:
            return False
        self._store_at[name] = began + interval - (every / 2 if every < interval else 0.0)
        return True

    def is_notable(self, glance: Event, stored: Event | None) -> bool:
        if stored is None or glance.value is None or stored.value is None:
            return stored is None or (glance.status != stored.status and self._is_stirred(glance))
        table = self._tables[glance.source]
        floor = self._highest * (1e-4 if self._is_stirred(glance) else 1.0)
        least = max(NOTABLE * max(abs(stored.value), floor), 2 * table.resolution)
        return floor > 0 and abs(glance.value - stored.value) > least

    def _is_stirred(self, glance: Event) -> bool:
        return glance.time < self.stirred_at + STIRRED

    def _every(self, name: str, interval: float) -> float:
        if name not in self._live or interval <= self.period:
            return interval
        return self.period if interval == math.inf else interval / math.ceil(interval / self.period)

    def _schedule(self, name: str) -> None:
        interval, first = self._intervals[name], self._store_at[name]
        every = self._every(name, interval)
        if every < interval:
            first = min(first, self._ports.now() + every)
        self._ports.schedule(name, every, first)
