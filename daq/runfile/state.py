"""Where a run stands. It is derived from the events alone, so it survives a crash."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any, Literal, Self

from daq.bench.model import Bench
from daq.protocol.model import Protocol
from daq.protocol.steps.base import Step
from daq.protocol.steps.catalogue import stored_step
from daq.runfile.events import ANNOTATIONS, Event
from daq.runfile.payloads import (
    Alarm,
    Answered,
    Connected,
    Continued,
    Dropped,
    OrderDone,
    Paused,
    Prompted,
    ReadingTaken,
    RunEnded,
    RunResumed,
    RunStarted,
    SafeStateTaken,
    SetTaken,
    SettingsRead,
    StabilityJudged,
    StepAdded,
    StepBegun,
    StepDone,
    StepRepeated,
    TargetSet,
    Warned,
)
from daq.runfile.prompts import Prompt
from evaluation.setup.job import Job

Status = Literal["running", "paused", "complete", "aborted", "interrupted", "failed"]


@dataclass(frozen=True, slots=True)
class Header:
    """What a run's first event says."""

    protocol: Protocol
    bench: Bench
    job: Job
    steps: tuple[Step, ...]
    started: float
    simulated: bool
    seed: int | None
    """Of the bench that is simulated inside the run. None with real or served instruments."""
    monitor: bool
    """It only reads and logs."""
    software: str
    by_hand: bool = False
    """It has no protocol, and takes orders."""

    @classmethod
    def from_event(cls, event: Event) -> Self:
        started = event.read_as(RunStarted)
        return cls(
            Protocol.stored(started.protocol, started.protocol_text),
            Bench.stored(started.bench, started.bench_text),
            Job.model_validate(started.job),
            tuple(map(stored_step, started.steps)),
            event.time,
            started.simulated,
            started.seed,
            started.monitor,
            started.software,
            started.by_hand,
        )

    @property
    def highest(self) -> float:
        """The size of the pressures that it works with."""
        sizes = [abs(step.pressure or 0.0) for step in self.steps]
        if self.by_hand or self.monitor:
            gauges = (
                self.bench.instruments.get(name) for name in self.bench.roles.get("gauges", ())
            )
            sizes += [gauge.full_scale or 0.0 for gauge in gauges if gauge]
        return max(sizes, default=0.0)


class RunState:
    header: Header
    """There from the first event on."""

    def __init__(self, events: Iterable[Event] = ()) -> None:
        self.last_seq = 0
        self.time = 0.0
        self.status: Status = "running"
        self.message = ""
        """Why it ended, or why it holds."""
        self.step: Step | None = None
        self.done: dict[int, str] = {}
        """By step number: ``done`` or ``skipped``."""
        self.prompt: Prompt | None = None
        self.target: TargetSet | None = None
        self.stability: StabilityJudged | None = None
        self.latest: dict[str, Event] = {}
        """Each instrument's last reading."""
        self.extremes: dict[str, tuple[float, float]] = {}
        """Each instrument's lowest and highest reading at the ends of the points."""
        self.zeros: dict[str, float] = {}
        """Each instrument's last reading in the latest zero set: good enough to steer by."""
        self.identities: dict[str, Connected] = {}
        self.settings: dict[str, Mapping[str, Any]] = {}
        self.adjustments: dict[tuple[str, str], tuple[int, Any]] = {}
        """What confirmed steps have set, such as a tare: by instrument and key, step and value."""
        self.dropped: dict[str, str] = {}
        self.addresses: Mapping[str, str] = {}
        """Those that were changed on resuming."""
        self.alarm = ""
        """What has gone wrong, until the run goes on."""
        self.safe: Mapping[str, str] = {}
        """How the last safe state came out, by instrument, until the run goes on."""
        self.may_have_moved = False
        """Since the bench was last brought to its safe state, by wire or on somebody's word."""
        self.moved_at = 0
        """The number of the last event at which a pressure was set, or the run was held."""
        self.checked: dict[tuple[int, str], Event] = {}
        """The last reading of each check, by step and instrument."""
        self.refused_orders: list[str] = []
        self.dividing_step: int | None = None
        """The number of the adjustment, in a run that has one."""
        self.divided_at: float | None = None
        """When that began."""
        self.until_divided: list[Event] = []
        """The events of such a run until that is done, for it rests on their results."""
        self._spent: dict[int, float] = {}
        self._step_began = 0.0
        for event in events:
            self.apply(event)

    @property
    def held_safe(self) -> bool:
        """Whether there is a safe state, and all of it was read back."""
        return set(self.safe.values()) == {"verified"}

    def next_step(self) -> Step | None:
        return next(
            (s for s in self.header.steps if s.number not in self.done and not s.by_order), None
        )

    def spent_in(self, step: Step) -> float:
        """Seconds for which a step has run, without its pauses and gaps."""
        running = self.time - self._step_began if step is self.step else 0.0
        return self._spent.get(step.number, 0.0) + running

    def seconds_left(self) -> float:
        return sum(
            max(0.0, step.seconds - self.spent_in(step))
            for step in self.header.steps
            if step.number not in self.done
        )

    def apply(self, event: Event) -> None:
        self.last_seq, payload = event.seq, event.payload
        if isinstance(payload, RunStarted):
            self.header = Header.from_event(event)
            dividing = (step.number for step in self.header.steps if step.divides_the_run)
            self.dividing_step = next(dividing, None)
        if self.dividing_step and self.dividing_step not in self.done:
            self._keep_for_adjustment(event)
        if isinstance(payload, RunResumed):
            self._leave_step()  # before the time jumps over the gap
        added = event.kind in ANNOTATIONS or (
            isinstance(payload, Warned) and payload.code == "journal"
        )
        if event.time > self.time and not added:
            self.time = event.time
        match payload:
            case ReadingTaken(of=of):
                if not of:
                    self.latest[event.source] = event
            case Connected(settings=settings):
                self.identities[event.source], self.settings[event.source] = payload, settings
            case SettingsRead(settings, changed):
                if not changed:
                    self._note_adjustments(event.source, settings)
                self.settings[event.source] = settings
            case StepAdded(step):
                self.header = replace(self.header, steps=(*self.header.steps, stored_step(step)))
            case OrderDone(order, refusal):
                self.refused_orders += [order] * bool(refusal)
            case StepBegun(number):
                self.alarm = ""
                self._leave_step()
                self.safe, self.may_have_moved = {}, not self.header.monitor
                self.step, self._step_began = self.header.steps[number - 1], self.time
            case StepDone(number, outcome):
                if self.step and self.step.is_point:
                    self._note_extremes()
                self._leave_step()
                self.done[number] = outcome
            case StepRepeated(number):
                self._leave_step()
                self.done.pop(number, None)
                self._spent.pop(number, None)
                kept = self.adjustments.items()
                self.adjustments = {key: made for key, made in kept if made[0] != number}
            case SetTaken(number, purpose, samples):
                read = {name: self.latest[name] for name in self.latest.keys() & samples}
                if purpose == "zero":
                    self.zeros.update({name: each.value or 0.0 for name, each in read.items()})
                elif purpose == "check":
                    self.checked.update({(number, name): each for name, each in read.items()})
            case TargetSet():
                self.target, self.stability, self.moved_at = payload, None, event.seq
            case Alarm(text):
                self.alarm = self.alarm or text
            case SafeStateTaken(outcomes):
                self.safe = outcomes
                self.may_have_moved = not {"verified", "unverified"}.issuperset(outcomes.values())
            case StabilityJudged():
                self.stability = payload
            case Prompted():
                self.prompt = Prompt.from_event(event)
            case Answered():
                self.prompt = None
            case Dropped(reason):
                self.dropped[event.source] = reason
            case Paused(reason):
                self._turn("paused", reason, event)
            case RunEnded(ending, reason):
                self._turn(ending, reason, event)
            case Continued() | RunResumed():
                self._turn("running", "", event)
                self.addresses = getattr(payload, "addresses", self.addresses)

    def _keep_for_adjustment(self, event: Event) -> None:
        self.until_divided.append(event)
        if isinstance(payload := event.payload, StepBegun) and payload.step == self.dividing_step:
            self.divided_at = self.divided_at or event.time

    def _turn(self, status: Status, message: str, event: Event) -> None:
        self._leave_step()
        self.status, self.message, self.moved_at, self.prompt = status, message, event.seq, None
        if status == "running":
            self.alarm = ""
        else:
            self.target = None

    def _note_adjustments(self, name: str, settings: Mapping[str, Any]) -> None:
        for key, value in settings.items():
            if value == self.settings.get(name, {}).get(key):
                continue
            self.adjustments.pop((name, key), None)
            if self.step and self.step.adjusts:
                self.adjustments[name, key] = self.step.number, value

    def _note_extremes(self) -> None:
        for name, event in self.latest.items():
            if event.value is not None:
                seen = (*self.extremes.get(name, ()), event.value)
                self.extremes[name] = min(seen), max(seen)

    def _leave_step(self) -> None:
        if self.step:
            self._spent[self.step.number] = self.spent_in(self.step)
        self.step = self.stability = None
