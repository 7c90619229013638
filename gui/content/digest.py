"""What the views keep of a run's events. Its size does not grow with the readings."""

import copy
import math
from collections import defaultdict, deque
from collections.abc import Mapping
from statistics import fmean
from typing import Any, TypeVar

from daq.protocol import Reach
from daq.results import Observer
from daq.runfile import (
    Alarm,
    Answered,
    CommandSent,
    Correction,
    Event,
    Exclusion,
    LeakFound,
    LineState,
    OrderDone,
    Paused,
    Prompt,
    Prompted,
    ReachNamed,
    ReadingTaken,
    RunEnded,
    RunResumed,
    RunStarted,
    SafeStateTaken,
    SetTaken,
    StepBegun,
    StepDone,
    StepRepeated,
    TargetSet,
    Warned,
    describe,
)
from evaluation.setup import Load
from gui.content.channels import Channels
from gui.content.display import Display
from gui.content.summary import KEPT, Summary

T = TypeVar("T")

LOG_LINES = 5000
WIRE_EVENTS = 500
RECENT_STEPS = 8
RECENT_TYPED = 12
LONG_STEP = 3600.0
"""Seconds. A step that lasted longer leaves the plot of the recent steps as soon as it ends."""
MEASURING_TIME = 60.0
"""Seconds for which a value stands while its instrument, such as a rotor, makes the next one."""
STALE_INTERVALS = 2.5
STALE_GRACE = 3.0
"""Seconds, on top of the intervals: an exchange takes its time too."""


class Traces:
    """Each instrument's readings, and the target, against time."""

    def __init__(self, kept: int | None = KEPT) -> None:
        self.readings: defaultdict[str, Summary] = defaultdict(lambda: Summary(kept))
        self.target = Summary(kept)
        self._aim: float | None = None
        self._time = 0.0
        self._last: dict[str, Event] = {}

    def __call__(self, event: Event) -> None:
        match event.payload:
            case ReadingTaken(of=""):
                if not between_values(self._last.get(event.source), event):
                    self._last[event.source] = event
                    self.readings[event.source].add(event.time, event.value)
                self._time = event.time
            case TargetSet(pressure=pressure):
                self._hold_until(event.time)
                self._aim_at(event.time, pressure)
            case Paused() | RunEnded() | SafeStateTaken():
                self._aim_at(event.time, None)
            case RunResumed():
                self._aim_at(self._time, None)
                self._last.clear()
                for summary in self.readings.values():
                    summary.add(self._time, None)

    def _hold_until(self, time: float) -> None:
        """A pressure that moves is stored, so one that was not has stood. No ramp is drawn."""
        for name, last in self._last.items():
            if last.wire and last.unit == "Pa" and last.value is not None and last.time < time:
                self.readings[name].add(time, last.value)

    def _aim_at(self, time: float, pressure: float | None) -> None:
        self.target.add(time, self._aim)
        self.target.add(time, pressure)
        self._aim = pressure


class Digest:
    channels: Channels
    """There from the first event on, as is ``state.header``."""

    def __init__(self, traces: Traces | None = None) -> None:
        """A replay gives the ``traces`` of its whole run, and they are left as they are."""
        self.observer = Observer()
        self.state = self.observer.state
        self.traces, self._traces_grow = traces or Traces(), traces is None
        self.log: deque[Event] = deque(maxlen=LOG_LINES)
        self.wire: deque[Event] = deque(maxlen=WIRE_EVENTS)
        self.valves: dict[str, str] = {}
        """What each was last told, or last reported."""
        self.filaments: dict[str, bool | None] = {}
        self.controllers: dict[str, str] = {}
        """What each was last told to do. Nothing, if that failed."""
        self.loads: dict[str, float] = {}
        """About the pressure of what the operator last put on each balance."""
        self.measured: dict[str, Event] = {}
        """Each instrument's last reading that had a value."""
        self.line = LineState(self.state)
        self.ahead: Reach | None = None
        self.glances: Mapping[str, Event] = {}
        """Of a live run: the readings that were taken only for the eye."""
        self.glance_period = math.inf
        self.in_trouble = False
        """The last hold was for an alarm, and not at the operator's wish."""
        self.nothing_secured = False
        """The safe state was asked for, and this bench has nothing that takes one."""
        self.last_order: OrderDone | None = None
        self.activity: tuple[str, float] | None = None
        """Of a live run, as its control has it."""
        self.typed: deque[Event] = deque(maxlen=RECENT_TYPED)
        self.asked_for: dict[int, Prompt] = {}
        """The prompt that each of those answered, by the reading's number."""
        self.leak: Event | None = None
        """The outcome of a leak test, until the next step begins."""
        self.step_seq = self.target_seq = self.repeats = self.warnings = 0
        self.indicator_zero = 0.0
        self.results_seq = 0
        """Of the last event that can have changed the results."""
        self.step_starts: deque[float] = deque(maxlen=RECENT_STEPS)
        self._asked = Prompt("")
        self._indicated: deque[Event] = deque(maxlen=1000)

    def __call__(self, event: Event) -> None:
        self.observer(event)
        self.line(event)
        if self._traces_grow:
            self.traces(event)
        if event.wire:
            self.wire.append(event)
        if describe(event):
            self.log.append(event)
        name = event.source
        match event.payload:
            case ReadingTaken(typed=typed):
                if typed:
                    self._note_typed(event)
                if event.value is not None:
                    self.measured[name] = event
                if name == self.channels.indicator:
                    self._indicated.append(event)
                elif name in self.channels.valves:
                    self.valves[name] = _opening(event.value)
                elif name in self.channels.filaments and event.status in ("ok", "off"):
                    self.filaments[name] = event.status == "ok"
            case RunStarted():
                self.channels = Channels(self.state.header.bench)
            case CommandSent(action=action, value=value, error=error) if (
                name in self.channels.valves
            ):
                position = value if isinstance(value, int | float) else None
                opening = {"open": 1.0, "close": 0.0, "position": position}.get(action)
                self.valves[name] = _opening(None if error else opening)
            case CommandSent(action="filament", value=value, error=error):
                self.filaments[name] = None if error else bool(value)
            case CommandSent(action="pressure" | "hold" | "vent" as action, error=error):
                self.controllers[name] = "" if error else action
            case Prompted():
                self._asked = Prompt.from_event(event)
            case Answered(by=str()) if self._asked.task.get("task") == "load":
                self._note_load(self._asked.task)
            case StepBegun():
                self.nothing_secured = False
                self.step_seq, self.leak = event.seq, None
                if self.step_starts and event.time - self.step_starts[-1] > LONG_STEP:
                    self.step_starts.clear()
                self.step_starts.append(event.time)
            case SetTaken(purpose="bypass", samples=samples):
                taken = samples.get(self.channels.indicator or "", ())
                values = [each.value or 0.0 for each in self._indicated if each.seq in taken]
                self.indicator_zero = fmean(values or [0.0])
            case TargetSet():
                self.target_seq = event.seq
            case Paused():
                self.in_trouble = bool(self.state.alarm)
            case LeakFound():
                self.leak = event
            case SafeStateTaken(outcomes=outcomes):
                self.last_order, self.nothing_secured = None, not outcomes
            case OrderDone() as done:
                self.last_order = done
            case ReachNamed() as named:
                self.ahead = Reach(**vars(named))
            case Warned() | Alarm():
                self.warnings += 1
            case StepDone() | StepRepeated() | Exclusion() | Correction():
                self.results_seq = event.seq
                self.repeats += event.kind == StepRepeated.kind

    def _note_typed(self, event: Event) -> None:
        if len(self.typed) == RECENT_TYPED:
            self.asked_for.pop(self.typed[0].seq, None)
        self.typed.append(event)
        self.asked_for[event.seq] = self._asked

    def value_of(self, reading: Event) -> float | None:
        """As it now counts."""
        fixed = self.observer.corrections.get(reading.seq)
        return fixed.read_as(Correction).value if fixed else reading.value

    def display(self, chosen: Display, gauge: str = "") -> Display:
        """Where the user has chosen no unit: that gauge's own, or else the highest gauge's."""
        units = self.channels.own_units
        own = units.get(gauge) or next(iter(units.values()), None)
        return chosen if chosen.unit or not own else Display(own, of_a_gauge=True)

    def _note_load(self, task: Mapping[str, Any]) -> None:
        load = Load(task["piston"], tuple(task["weights"]), task["trim"])
        self.loads[task["balance"]] = self.channels.plumbing.load_pressure(task["balance"], load)

    def log_interval(self) -> float:
        """The longest that an instrument on a wire goes unread."""
        step = self.state.step
        return (step and step.interval) or self.state.header.protocol.sampling.log_interval

    def newest(self, name: str) -> Event | None:
        found = filter(None, (self.state.latest.get(name), self.glances.get(name)))
        return max(found, key=lambda event: event.time, default=None)

    def is_stale(self, name: str, age: float) -> bool:
        interval = min(
            self.log_interval(), self.glance_period if name in self.glances else math.inf
        )
        return age > STALE_INTERVALS * interval + STALE_GRACE

    def snapshot(self) -> Observer:
        """A copy that another thread can evaluate while this one goes on."""
        observer = _detached(self.observer)
        observer.state = _detached(self.state)
        return observer


def between_values(last: Event | None, event: Event) -> bool:
    """Whether ``event`` only says that the value after ``last`` is still being made."""
    if last is None or last.value is None:
        return False
    return event.status == "not ready" and event.time - last.time <= MEASURING_TIME


def _detached(original: T) -> T:
    made = copy.copy(original)
    vars(made).update({k: v.copy() for k, v in vars(made).items() if isinstance(v, dict | list)})
    return made


def _opening(position: float | None) -> str:
    if position is None:
        return "unknown"
    return {0.0: "closed", 1.0: "open"}.get(position) or f"{position * 100:.3g} % open"
