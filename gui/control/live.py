"""A run on a thread of its own. The window takes its events from a queue, when it has time."""

import math
import time
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal

from daq.rig.control import RunControl
from daq.run.session import Outcome
from daq.runfile.events import ANNOTATIONS, Event, Kind
from daq.runfile.reader import read_events
from gui.base.workers import error_text, in_background
from gui.content.record import Record
from gui.content.situation import Situation, ending, situation_of

FRAME_MS = 100
LONGEST_INTAKE = 0.05
"""Seconds of a frame in which events are taken in."""
WATCHABLE = 0.0
"""A speed that passes each long wait in a few seconds, and the rest slowly enough to follow."""
WATCHABLE_SPEED = 100.0
WATCHABLE_STEP = 5.0
"""Real seconds for a long step."""


@dataclass(frozen=True, slots=True)
class Request:
    path: Path
    session: Callable[..., Outcome]
    """A function of daq.session that lacks only its ``listeners`` and ``control``."""
    resumes: bool = False
    speed: float = WATCHABLE
    scripted: bool = True
    only_safe: bool = False


class LiveRun(QObject):
    begun = Signal()
    """The instruments have answered, and the file is being written."""
    changed = Signal()
    """Once a frame, also without news, so that the readings age."""
    annotated = Signal()
    ended = Signal()

    def __init__(self, request: Request, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.request, self.path = request, request.path
        self.record = Record()
        self.control = RunControl(scripted=request.scripted)
        self.control.watched = True
        self.has_begun = self.stopping = False
        self.active = True
        self.outcome: Outcome | None = None
        self._events: deque[Event] = deque()
        self._heard = time.monotonic()
        self._stored = 0
        self._step_seconds = 0.0
        self._plan: list[float] = []
        self.set_speed(request.speed)
        self._timer = QTimer(self, interval=FRAME_MS)
        self._timer.timeout.connect(self.take_in)

    def start(self) -> None:
        self._timer.start()
        self._task = in_background(self, self._run, self._finished, self._failed)

    def set_speed(self, speed: float) -> None:
        self.speed = speed
        self.control.speed = speed or max(WATCHABLE_SPEED, self._step_seconds / WATCHABLE_STEP)

    def abort(self) -> None:
        self.stopping = True
        self.control.abort()

    def interrupt(self, reason: str, attended: bool = True) -> None:
        self.stopping = True
        self.control.interrupt(reason, attended)

    def wait(self) -> None:
        """Block until the bench is safe and the file is closed."""
        self._task.thread.join()

    @property
    def asking(self) -> bool:
        """Whether the open prompt, if any, is for the user and not for the scripted operator."""
        if not (self.has_begun and self.active):
            return False
        header = self.record.state.header
        has_script = header.seed is not None or bool(header.bench.simulator)
        return not (has_script and self.control.scripted)

    def now(self) -> float:
        return max([self._carried_on(), *(each.time for each in self.record.glances.values())])

    def _carried_on(self) -> float:
        """The run's time, by the monotonic clock since its last event."""
        state, quiet = self.record.state, time.monotonic() - self._heard
        if not (self.active and self.has_begun):
            return state.time
        waits = state.status == "paused" or (state.prompt and self.asking)
        if state.header.seed is None or waits or self.control.speed == math.inf:
            return state.time + quiet
        return state.time + min(quiet * self.control.speed, self.record.log_interval() + quiet)

    def situation(self) -> Situation:
        state = self.record.state
        if self.outcome and not self.active:
            if not self.has_begun:
                return Situation("alarm", "⚠ Not started", self.outcome.message)
            if self.request.only_safe and self.outcome.status == "complete":
                return Situation("done", "✓ Made safe", "The bench is in its safe state.")
            return ending(self.outcome.status, self.outcome.message, state.header.monitor)
        if not self.has_begun:
            return Situation("", "… Connecting", "Each instrument is asked who it is.")
        over = state.status not in ("running", "paused")
        if (self.stopping or over or self.request.only_safe) and not (state.prompt and self.asking):
            text = "The bench goes to its safe state, and the file is closed."
            return Situation("held", "… Stopping", "" if state.header.monitor else text)
        return situation_of(self.record, self.asking)

    def take_in(self) -> None:
        deadline, annotated = time.monotonic() + LONGEST_INTAKE, False
        while self._events and (now := time.monotonic()) < deadline:
            event = self._events.popleft()
            self.record(event)
            self._heard, annotated = now, annotated or event.kind in ANNOTATIONS
        self.record.glances = self.control.readouts.copy()
        self.record.glance_period = self.control.readout_period
        # A resumed run shows its old state until its first new event is in.
        if not self.has_begun and self.record.state.last_seq > self._stored:
            self.has_begun = True
            self.begun.emit()
        if annotated:
            self.annotated.emit()
        if self.outcome and self.active and not self._events:
            self.active = False
            self._timer.stop()
            self.ended.emit()
        self.changed.emit()

    def hear(self, event: Event) -> None:
        """Called by the recording thread, which must never wait for the window."""
        self._events.append(event)
        if event.kind == Kind.STARTED:
            self._plan = [step.get("seconds", 0.0) for step in event.data["steps"]]
        elif event.kind == Kind.STEP:
            self._step_seconds = self._plan[event.data["step"] - 1]
            self.set_speed(self.speed)

    def _run(self) -> Outcome:
        if self.request.resumes:
            record = Record()
            for event in read_events(self.path):
                record(event)
            self._plan = [step.seconds for step in record.state.header.steps]
            self._stored = record.state.last_seq
            self.record = record
        return self.request.session(listeners=[self.hear], control=self.control)

    def _finished(self, outcome: Outcome) -> None:
        self.outcome = outcome
        self.take_in()

    def _failed(self, error: Exception) -> None:
        self._finished(Outcome("failed", error_text(error)))
