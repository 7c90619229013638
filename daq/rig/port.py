"""One port and the instruments on it, which take turns."""

import math
from collections import deque
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any, Protocol

from daq.runfile.events import Traffic
from drivers.clock import Clock
from drivers.driver import Driver
from drivers.links import Link
from drivers.reading import Reading

Work = Callable[[Driver], Any]


@dataclass(slots=True)
class Turn:
    """What came of one instrument's turn on its port."""

    name: str
    began: float
    work: Work | None
    """None for a reading that fell due."""
    result: Any = None
    error: Exception | None = None
    wire: Traffic = ()
    settings: Mapping[str, Any] | None = None
    """The driver's, if they have changed since its last turn."""

    @property
    def reading(self) -> Reading | None:
        return self.result if isinstance(self.result, Reading) else None


class Port:
    def __init__(self, link: Link | None, drivers: Mapping[str, Driver], clock: Clock) -> None:
        self.link, self.drivers = link, drivers
        self.next_start = math.inf
        self.report: Callable[[Turn], None] = lambda _: None
        """Takes a reading that was made in the middle of a slow command."""
        self._clock = clock
        self._jobs: deque[tuple[float, str, Work]] = deque()
        self._due = dict.fromkeys(drivers, math.inf)
        self._intervals = dict.fromkeys(drivers, math.inf)
        self._settings: dict[str, Mapping[str, Any]] = {}

    def schedule(self, name: str, interval: float, first: float) -> None:
        self._intervals[name], self._due[name] = interval, first
        self._plan()

    def submit(self, name: str, work: Work, now: float) -> None:
        self._jobs.append((now, name, work))
        self._plan()

    def pick(self) -> Turn:
        """The next turn. Commands go before readings, and the longest overdue reading is first."""
        now = self._clock.now()
        if self._jobs:
            _, name, work = self._jobs.popleft()
            turn = Turn(name, now, work)
        else:
            name = min(self._due, key=self._due.__getitem__)
            # A slow instrument is read as often as it can be, but builds up no arrears.
            self._due[name] = max(self._due[name] + self._intervals[name], now)
            turn = Turn(name, now, None)
        self._plan()
        return turn

    def take(self, turn: Turn) -> Turn:
        driver = self.drivers[turn.name]
        # Venting takes long, and is just when the pressure must be seen.
        venting = turn.work and "vent" in driver.actions
        driver.meanwhile = partial(self._read_between, turn.name) if venting else None
        try:
            turn.result = turn.work(driver) if turn.work else driver.read()
            if driver.settings != self._settings.get(turn.name):
                turn.settings = self._settings[turn.name] = dict(driver.settings)
        except Exception as error:  # raised again by whoever asked, on that thread
            turn.error = error
        if self.link:
            turn.wire = tuple(self.link.take_traffic())
        return turn

    def _read_between(self, name: str) -> None:
        if (now := self._clock.now()) >= self._due[name]:
            self._due[name] = now + self._intervals[name]
            self.report(Turn(name, now, None, self.drivers[name].read()))

    def _plan(self) -> None:
        self.next_start = self._jobs[0][0] if self._jobs else min(self._due.values())


class Ports(Protocol):
    """All of a bench's ports, on real or on virtual time."""

    speed: float | None
    """Of the clock of real or served instruments. Virtual time has none of its own."""

    def now(self) -> float: ...

    def has(self, name: str) -> bool: ...

    def take_gap(self) -> float:
        """Seconds for which ``collect`` was not called, or the PC slept. Mostly 0."""

    def schedule(self, name: str, interval: float, first: float) -> None:
        """Read an instrument at ``first`` and then at every interval. Infinity stops that."""

    def submit(self, name: str, work: Work) -> None: ...

    def collect(self, until: float, speed: float, idle: Callable[[], None]) -> Turn | None:
        """The next finished turn. None at ``until``, or sooner so that requests can be seen.

        ``idle`` is called before any real waiting.
        """

    def close(self) -> None: ...


ATTENTION = 0.05
"""The most real seconds for which ``collect`` blocks."""
