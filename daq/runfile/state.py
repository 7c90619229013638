"""Where a run stands. It is derived from the events alone, so it survives a crash."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Literal, Self

from daq.bench.model import Bench
from daq.protocol.model import Protocol
from daq.protocol.step import Step
from daq.runfile.events import ANNOTATIONS, Event, Kind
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

    @classmethod
    def from_event(cls, event: Event) -> Self:
        data = event.data
        return cls(
            Protocol.stored(data["protocol"], data["protocol_text"]),
            Bench.stored(data["bench"], data["bench_text"]),
            Job.model_validate(data["job"]),
            tuple(map(Step.model_validate, data["steps"])),
            event.time,
            data["simulated"],
            data["seed"],
            data["monitor"],
            data["software"],
        )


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
        self.target: Mapping[str, Any] | None = None
        self.stability: Mapping[str, Any] | None = None
        self.latest: dict[str, Event] = {}
        """Each instrument's last reading."""
        self.extremes: dict[str, tuple[float, float]] = {}
        """Each instrument's lowest and highest reading at the ends of the points."""
        self.zeros: dict[str, float] = {}
        """Each instrument's last reading in the latest zero set: good enough to steer by."""
        self.identities: dict[str, Mapping[str, Any]] = {}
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
        self._spent: dict[int, float] = {}
        self._step_began = 0.0
        for event in events:
            self.apply(event)

    @property
    def held_safe(self) -> bool:
        """Whether there is a safe state, and all of it was read back."""
        return set(self.safe.values()) == {"verified"}

    def next_step(self) -> Step | None:
        return next((step for step in self.header.steps if step.number not in self.done), None)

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
        self.last_seq, kind, data = event.seq, event.kind, event.data
        if kind == Kind.RESUMED:
            self._leave_step()  # before the time jumps over the gap
        afterwards = kind in ANNOTATIONS or (kind == Kind.WARNING and data.get("code") == "journal")
        if event.time > self.time and not afterwards:
            self.time = event.time
        match kind:
            case Kind.READING:
                if "of" not in data:  # a typed trim or uncertainty is no instrument's reading
                    self.latest[event.source] = event
            case Kind.STARTED:
                self.header = Header.from_event(event)
            case Kind.CONNECTED:
                self.identities[event.source] = data
                self.settings[event.source] = data["settings"]
            case Kind.SETTINGS:
                if not data["changed"]:
                    self._note_adjustments(event)
                self.settings[event.source] = data["settings"]
            case Kind.STEP:
                self._leave_step()
                self.safe, self.may_have_moved = {}, not self.header.monitor
                self.step, self._step_began = self.header.steps[data["step"] - 1], self.time
            case Kind.STEP_DONE:
                if self.step and self.step.kind == "point":
                    self._note_extremes()
                self._leave_step()
                self.done[data["step"]] = data["outcome"]
            case Kind.REPEAT:
                self._leave_step()
                self.done.pop(data["step"], None)
                self._spent.pop(data["step"], None)
                kept = self.adjustments.items()
                self.adjustments = {key: made for key, made in kept if made[0] != data["step"]}
            case Kind.SET if data["purpose"] == "zero":
                read = self.latest.keys() & data["samples"]
                self.zeros.update({name: self.latest[name].value or 0.0 for name in read})
            case Kind.SET if data["purpose"] == "check":
                read = self.latest.keys() & data["samples"]
                self.checked.update({(data["step"], name): self.latest[name] for name in read})
            case Kind.TARGET:
                self.target, self.stability, self.moved_at = data, None, event.seq
            case Kind.ALARM:
                self.alarm = self.alarm or data["text"]
            case Kind.SAFE:
                self.safe = data["outcomes"]
                self.may_have_moved = not {"verified", "unverified"}.issuperset(self.safe.values())
            case Kind.STABILITY:
                self.stability = data
            case Kind.PROMPT:
                self.prompt = Prompt.from_event(event)
            case Kind.ANSWER:
                self.prompt = None
            case Kind.DROPPED:
                self.dropped[event.source] = data["reason"]
            case Kind.PAUSED | Kind.ENDED:
                self._leave_step()
                self.status, self.message = data.get("outcome", "paused"), data["reason"]
                self.prompt = self.target = None
                self.moved_at = event.seq
            case Kind.CONTINUED | Kind.RESUMED:
                self.status, self.message, self.prompt, self.alarm = "running", "", None, ""
                self.moved_at = event.seq
                self.addresses = data.get("addresses", self.addresses)

    def _note_adjustments(self, event: Event) -> None:
        for key, value in event.data["settings"].items():
            if value == self.settings.get(event.source, {}).get(key):
                continue
            self.adjustments.pop((event.source, key), None)
            if self.step and self.step.confirm:
                self.adjustments[event.source, key] = self.step.number, value

    def _note_extremes(self) -> None:
        for name, event in self.latest.items():
            if event.value is not None:
                seen = (*self.extremes.get(name, ()), event.value)
                self.extremes[name] = min(seen), max(seen)

    def _leave_step(self) -> None:
        if self.step:
            self._spent[self.step.number] = self.spent_in(self.step)
        self.step = self.stability = None
