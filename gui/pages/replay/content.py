"""A stored run, indexed so that any moment of it is reached quickly. It reads the disk."""

from bisect import bisect_right
from collections import deque
from dataclasses import dataclass, replace
from pathlib import Path

from daq.protocol import Step
from daq.results import Observer
from daq.runfile import (
    ANNOTATIONS,
    Event,
    Kind,
    RunState,
    SetTaken,
    StepBegun,
    read_events,
    verify_run,
)
from gui.content.at_the_point import countdown
from gui.content.digest import Digest, Traces
from gui.content.display import Display
from gui.content.situation import Situation, situation_of

STRIDE = 1000
"""Events from one mark to the next."""
READ_AHEAD = 4 * STRIDE
_LEAVE_A_STEP = (Kind.STEP, Kind.STEP_DONE, Kind.PAUSED, Kind.ENDED, Kind.RESUMED)


@dataclass(frozen=True, slots=True)
class _Mark:
    seq: int
    time: float
    latest: tuple[Event, ...]


@dataclass(frozen=True, slots=True)
class Moment:
    digest: Digest
    ahead: deque[Event]
    """The events that follow, as many as were read."""


class Tape:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.problem = verify_run(path).problem
        self.traces = Traces(kept=None)
        self.steps: dict[int, Event] = {}
        """Where each step's last attempt began."""
        self._begun: dict[int, int] = {}
        self._marks = [_Mark(0, 0.0, ())]
        self._skeleton: list[Event] = []
        """All but the readings that were only logged."""
        self.whole = Observer()
        """The run as it ended, with what was added to it afterwards."""
        self._step_ends: list[tuple[int, float]] = []
        state = self._index()
        self.header, self.end, self.last_seq = state.header, state.time, state.last_seq
        self.start = state.header.started

    def at(self, time: float, seq: int | None = None) -> Moment:
        """The run as it stood at ``time``; with ``seq``, just after that event."""
        passed = seq // STRIDE if seq else bisect_right(self._marks, time, key=lambda m: m.time) - 1
        # One mark further back than is needed, so that the wire console has something to show.
        mark = self._marks[min(max(passed - 1, 0), len(self._marks) - 1)]
        digest = Digest(self.traces)
        for event in self._skeleton[: bisect_right(self._skeleton, mark.seq, key=lambda e: e.seq)]:
            digest(event)
        digest.state.latest.update({event.source: event for event in mark.latest})
        limit = min(READ_AHEAD, self.last_seq - mark.seq)
        ahead = deque(read_events(self.path, after=mark.seq, limit=limit))
        while ahead and (is_due(ahead[0], time) if seq is None else ahead[0].seq <= seq):
            digest(ahead.popleft())
        return Moment(digest, ahead)

    def left_of_step(self, state: RunState, now: float) -> float | None:
        """Seconds for which the step in hand went on."""
        place = bisect_right(self._step_ends, state.last_seq, key=lambda end: end[0])
        return self._step_ends[place][1] - now if state.step and self._step_ends[place:] else None

    def points_shown(self, state: RunState) -> list[Step]:
        """The point in hand and the last one, as far as these readings count in the end."""
        done = (state.header.steps[n - 1] for n in reversed(state.done))
        last = next((each for each in done if each.is_point), None)
        return [
            step
            for step in (state.step, last)
            if step and step.is_point and self.whole.state.done.get(step.number) == "done"
            if self._begun[step.number] <= state.last_seq
        ]

    def gauges_to_exclude(self, step: Step) -> list[str]:
        read = {
            name
            for each in self.whole.sets()
            if each.step == step.number and each.purpose == "point"
            for name in (*each.samples, *each.loads)
        }
        return [name for name in self.header.bench.roles.get("gauges", ()) if name in read]

    def _index(self) -> RunState:
        state, kept = self.whole.state, self._skeleton
        of_step: dict[int, Event] = {}
        for event in read_events(self.path):
            before = state.time
            self.whole(event)
            if event.kind in _LEAVE_A_STEP:
                self._step_ends.append(
                    (event.seq, before if event.kind == Kind.RESUMED else event.time)
                )
            self.traces(event)
            if event.kind != Kind.READING:
                kept.append(replace(event, wire=()))
            elif state.step is None or not state.step.only_waits:
                of_step[event.seq] = event
            if event.kind == Kind.STEP:
                self.steps[event.read_as(StepBegun).step], of_step = event, {}
                self._begun[event.read_as(StepBegun).step] = event.seq
            elif event.kind == Kind.TARGET and state.step:
                # A jump to the step should show its own target, which follows in the same instant.
                if self.steps[state.step.number].time == event.time:
                    self.steps[state.step.number] = event
            elif event.kind == Kind.SET:
                taken = event.read_as(SetTaken)
                samples = (n for each in taken.samples.values() for n in each)
                used = {*samples, *taken.typed.values()} & of_step.keys()
                kept.extend(replace(of_step.pop(n), wire=()) for n in used)
            if event.seq % STRIDE == 0:
                self._marks.append(_Mark(event.seq, state.time, tuple(state.latest.values())))
        kept.sort(key=lambda event: event.seq)
        return state


def is_due(event: Event, time: float) -> bool:
    """An annotation has the PC's time, not the run's, so it comes when its turn does."""
    return event.time <= time or event.kind in ANNOTATIONS


def replayed(tape: Tape, digest: Digest, now: float, display: Display) -> Situation:
    """A replay never takes the colours with which a bench calls its operator."""
    then = situation_of(digest, False, display)
    if digest.state.status != "running":
        then = replace(then, text=f"{then.word}. {then.text}", detail="")
    elif left := tape.left_of_step(digest.state, now):
        ends = f"The step ends in {countdown(left)}"
        then = replace(then, detail=". ".join(filter(None, (ends, then.detail))))
    if problem := tape.problem:
        then = replace(then, detail=f"⚠ This run fails its verification: {problem}.")
    return replace(then, role="", word="↺ Replay")
