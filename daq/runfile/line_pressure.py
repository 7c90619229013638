"""Whether the line is vented, pumped or under pressure, from a run's events."""

import heapq
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Literal

from daq.bench.layout import Layout
from daq.runfile.events import Event
from daq.runfile.lock import is_being_written
from daq.runfile.payloads import (
    Answered,
    CommandSent,
    Prompted,
    ReadingTaken,
    RunStarted,
    TargetSet,
)
from daq.runfile.reader import connect, select
from daq.runfile.state import RunState
from daq.safety.plumbing import LINE, ZERO_DOUBT, Head, Plumbing
from drivers.reading import Status
from evaluation.base.units import format_pressure
from evaluation.physics import STANDARD_ATMOSPHERE
from evaluation.standards.standard import Pair

ROOM_AIR = (70e3, 107e3)
"""Pa: what the atmosphere can be in a laboratory, from 3000 m up to the sea."""
SAME_SCAN = 3.0
"""Seconds. Readings that are older than the newest by more may be from before a move."""
LAST_READINGS = 2000

Word = Literal["vented", "pumped", "under pressure", "unknown"]
Format = Callable[[float], str]


def _rounded(pressure: float) -> str:
    return format_pressure(pressure, 4)


@dataclass(frozen=True, slots=True)
class LinePressure:
    word: Word
    pressure: float | None = None
    time: float = 0.0
    source: str = ""
    """The instrument that read it. Nothing if it is only known from how it was set."""

    def words(self, shown: Format = _rounded) -> str:
        if self.pressure is None or self.word == "vented":
            return "of unknown pressure" if self.word == "unknown" else self.word
        return f"{self.word}, {'at' if self.source else 'set to'} {shown(self.pressure)}"


class LineState:
    """A listener. It goes by the gauges where it can, and else by what a hand was asked to set."""

    def __init__(self, state: RunState) -> None:
        """``state`` is kept up with the same events, and hears each first."""
        self._state = state
        self._witnesses: dict[str, Head] = {}
        self._valves: frozenset[str] = frozenset()
        self._readings: dict[str, Event] = {}
        self._opened: dict[str, float] = {}
        self._asked = 0.0
        self._set: float | None = None
        self._set_at = 0.0
        self._hand_moves = False
        self._pair_of: Callable[[str | None], Pair | None] = lambda _: None

    def __call__(self, event: Event) -> None:
        match payload := event.payload:
            case RunStarted():
                plumbing = Plumbing(Layout(self._state.header.bench))
                # A bench that is still being built has no roles, and is monitored all the same.
                unplaced = [] if plumbing.layout.bench.roles else plumbing.within(LINE)
                self._witnesses = {h.name: h for h in plumbing.witnesses(LINE) or unplaced}
                self._valves, self._pair_of = plumbing.isolators, plumbing.layout.pair_of
            case ReadingTaken() if event.source in self._valves:
                self._note_valve(event, event.value == 1)
            case ReadingTaken(of="") if event.source in self._witnesses:
                if event.status != Status.NOT_READY:
                    self._readings[event.source] = event
            case CommandSent(action, error=error) if event.source in self._valves:
                self._note_valve(event, action == "open" and not error)
            case CommandSent("vent", error=None):
                self._set, self._asked = None, 0.0
            case TargetSet(pressure):
                step = self._state.step
                if pressure and (pair := self._pair_of(step.standard if step else None)):
                    pressure = pair.line_pressure + abs(pressure)  # the point is a difference
                self._asked, self._set_at = pressure, event.time
                self._set = max(self._set or 0.0, pressure, key=abs)
            case Prompted():
                self._hand_moves = payload.task.get("task") in ("set-pressure", "load")
            case Answered(by=str()) if self._hand_moves:
                self._set, self._set_at = self._asked, event.time

    def now(self, glances: Mapping[str, Event] | None = None) -> LinePressure:
        """``glances`` are readings that were not stored."""
        readings = dict(self._readings)
        for name, glance in dict(glances or {}).items():
            if name in self._witnesses and glance.time > getattr(readings.get(name), "time", 0):
                readings[name] = glance
        telling = [event for event in readings.values() if self._tells(event)]
        newest = max((event.time for event in telling), default=0.0)
        fresh = [event for event in telling if event.time >= newest - SAME_SCAN]
        read = [event for event in fresh if event.value is not None]
        by_eye = all(event.read_as(ReadingTaken).typed for event in read)
        if self._set is not None and by_eye and (not read or newest < self._set_at):
            return LinePressure(self._word(self._set, 0.0), self._set, self._set_at)
        if not read:
            pumped = any(event.status == Status.UNDER_RANGE for event in fresh)
            absolute = self._state.header.bench.mode == "absolute"
            return LinePressure("pumped" if pumped and absolute else "unknown", time=newest)
        event = self._best(read)
        head, table = self._witnesses[event.source], self._state.header.bench.instruments
        doubt = max(ZERO_DOUBT * head.full_scale, 2 * table[event.source].resolution)
        if not head.full_scale:
            doubt = max(doubt, ZERO_DOUBT * self._state.header.highest, 1.0)
        value = event.value or 0.0
        return LinePressure(self._word(value, doubt), value, event.time, event.source)

    def _note_valve(self, event: Event, is_open: bool) -> None:
        if is_open:
            self._opened.setdefault(event.source, event.time)
        else:
            self._opened.pop(event.source, None)

    def _tells(self, event: Event) -> bool:
        valve = self._witnesses[event.source].valve
        connected = valve is None or event.time > self._opened.get(valve, event.time)
        return connected and event.status not in (Status.NO_REPLY, Status.FAULT, Status.OFF)

    def _best(self, read: Iterable[Event]) -> Event:
        """The finest gauge that is not under test, for the coarse ones' zeros wander."""
        gauges = self._state.header.bench.roles.get("gauges", ())
        return min(read, key=lambda e: (e.source in gauges, self._witnesses[e.source].full_scale))

    def _word(self, pressure: float, doubt: float) -> Word:
        if self._state.header.bench.mode == "absolute":
            if ROOM_AIR[0] <= pressure <= ROOM_AIR[1] and not self._asked:
                return "vented"
            return "under pressure" if pressure > STANDARD_ATMOSPHERE else "pumped"
        small_point = 0 < abs(self._asked) <= 2 * doubt
        if abs(pressure) <= doubt and not (small_point and pressure):
            return "vented"
        return "pumped" if pressure < 0 else "under pressure"


def last_line_pressure(run: str | PathLike[str]) -> tuple[RunState, LinePressure]:
    """As a stored run left it. Of its readings only the last are read."""
    state = RunState()
    line = LineState(state)
    with connect(run) as database:
        others = list(select(database, run, "WHERE kind != 'reading' ORDER BY seq"))
        clause = "WHERE kind = 'reading' ORDER BY seq DESC LIMIT ?"
        readings = list(select(database, run, clause, LAST_READINGS))[::-1]
    for event in heapq.merge(others, readings, key=lambda event: event.seq):
        state.apply(event)
        line(event)
    return state, line.now()


def unsafe_after(run: str | PathLike[str]) -> str:
    return "" if is_being_written(Path(run)) else left_unsafe(*last_line_pressure(run))


def left_unsafe(state: RunState, line: LinePressure, shown: Format = _rounded) -> str:
    """The warning for a run that is over, and did not leave its bench safe. Else nothing."""
    if not state.may_have_moved:
        return ""
    how = "ended without its safe state" if state.safe else "was cut off before its safe state"
    return (
        f"This run {how}, so its valves, controllers and filaments may stand as it left them. "
        f"The line was last {line.words(shown)}."
    )
