"""A run in progress, as its watcher knows it. Its events wait in a queue until there is time."""

import math
import time
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

from daq.rig import RunControl
from daq.run import Outcome
from daq.runfile import (
    ANNOTATIONS,
    Event,
    Kind,
    Prompt,
    RunStarted,
    StepAdded,
    StepBegun,
    read_events,
)
from gui.content.calls import Call, call_for, last_call
from gui.content.digest import Digest
from gui.content.display import Display
from gui.content.rewording import plain
from gui.content.sayings import said
from gui.content.situation import CALLS, NOTHING_SECURED, Situation, ending, situation_of

LONGEST_INTAKE = 0.05
"""Seconds of a frame in which events are taken in."""
WATCHABLE = 0.0
"""A speed that passes each long wait in a few seconds, and the rest slowly enough to follow."""
WATCHABLE_SPEED = 100.0
WATCHABLE_STEP = 5.0
"""Real seconds for a long step."""
MAKING_SAFE = Situation("held", "… Making safe", "The bench goes to its safe state.")


@dataclass(frozen=True, slots=True)
class Request:
    path: Path
    session: Callable[..., Outcome]
    """A function of daq.run that lacks only its ``listeners`` and ``control``."""
    resumes: bool = False
    speed: float = WATCHABLE
    scripted: bool = True
    only_safe: bool = False


class FollowedRun:
    def __init__(self, request: Request) -> None:
        self.request, self.path = request, request.path
        self.digest = Digest()
        self.control = RunControl(scripted=request.scripted)
        self.control.watched = True
        self.has_begun = self.stopping = self.finishing = False
        self.active = True
        self.outcome: Outcome | None = None
        self.orders: deque[str] = deque()
        """Those that are not yet done, by their names in the window."""
        self.calls: deque[Call] = deque()
        """Those that have yet to be made."""
        self._last_order, self._going_safe, self._going_on = "", False, False
        self.typed_units: dict[str, str] = {}
        """The unit that the operator last wrote, by what was asked for."""
        self._events: deque[Event] = deque()
        self._heard = time.monotonic()
        self._stored = 0
        self._step_seconds = 0.0
        self._plan: list[float] = []
        self.set_speed(request.speed)

    def set_speed(self, speed: float) -> None:
        self.speed = speed
        self.control.speed = speed or max(WATCHABLE_SPEED, self._step_seconds / WATCHABLE_STEP)

    def abort(self) -> None:
        self.stopping = True
        self.control.abort()

    def interrupt(self, reason: str, attended: bool = True) -> None:
        self.stopping = True
        self.control.interrupt(reason, attended)

    def make_safe(self) -> None:
        prompt = self.digest.state.prompt if self.has_begun else None
        if prompt and "make safe" in prompt.choices:  # a resumed run heeds nothing else yet
            self.control.answer(prompt.id, "make safe")
        else:
            self._going_safe, self._going_on = not self.digest.state.safe, False
            self.control.make_safe()

    def pause(self) -> None:
        self._going_safe = True
        self.control.pause()

    def proceed(self) -> None:
        """Once the orders that were given are done."""
        self._going_on = True
        self.control.proceed()

    def order(self, order: str, words: str) -> None:
        if self.takes_orders:
            self.orders.append(words)
            self.control.order(order)

    def answer(self, prompt: Prompt, answer: str | float, unit: str = "") -> None:
        if unit:
            self.typed_units[_subject(prompt)] = unit
        self.control.answer(prompt.id, answer)

    def unit_for(self, prompt: Prompt) -> str | None:
        """Of a number that is typed with none. It is never guessed."""
        return prompt.unit or self.typed_units.get(_subject(prompt))

    def finish(self) -> None:
        self.finishing = True
        self.control.finish()

    @property
    def takes_orders(self) -> bool:
        if not (self.has_begun and self.active) or self.stopping or self.finishing:
            return False
        state = self.digest.state
        if state.header.by_hand:
            ready = bool(state.done)  # the questions of the start are over
            return ready and state.status == "running" and not self.request.resumes
        return state.status == "paused" and not self.digest.in_trouble

    @property
    def asking(self) -> bool:
        """Whether the open prompt, if any, is for the user and not for the scripted operator."""
        return self.has_begun and self.active and self._person_answers()

    def _person_answers(self) -> bool:
        header = self.digest.state.header
        has_script = header.seed is not None or bool(header.bench.simulator)
        return not (has_script and self.control.scripted)

    def now(self) -> float:
        return max([self._carried_on(), *(each.time for each in self.digest.glances.values())])

    def _carried_on(self) -> float:
        """The run's time, by the monotonic clock since its last event."""
        state, quiet = self.digest.state, time.monotonic() - self._heard
        if not (self.active and self.has_begun):
            return state.time
        idle = state.step is None and (state.status == "paused" or state.header.by_hand)
        waits = idle or (state.prompt and self.asking)
        if state.header.seed is None or waits or self.control.speed == math.inf:
            return state.time + quiet
        return state.time + min(quiet * self.control.speed, self.digest.log_interval() + quiet)

    def situation(self, display: Display) -> Situation:
        state = self.digest.state
        if self.outcome and not self.active:
            if not self.has_begun:
                return Situation("alarm", "⚠ Not started", plain(self.outcome.message))
            if self.request.only_safe and self.outcome.status == "complete":
                if self.digest.nothing_secured:
                    return Situation("held", "■ Nothing moved", NOTHING_SECURED)
                return Situation("done", "✓ Made safe", "The bench is in its safe state.")
            message = said(self.outcome.message, self.digest.display(display))
            return ending(self.outcome.status, message, state.header)
        if not self.has_begun:
            return Situation("", "… Connecting", "Each instrument is asked who it is.")
        over = state.status not in ("running", "paused")
        if (self.stopping or over or self.request.only_safe) and not (state.prompt and self.asking):
            if self.request.only_safe:
                return MAKING_SAFE
            text = "The bench goes to its safe state, and the file is closed."
            return Situation("held", "… Stopping", "" if state.header.monitor else text)
        now = situation_of(self.digest, self.asking, display, self.now())
        last = self.digest.last_order
        if self._going_safe and now.role not in CALLS and not state.safe:
            return MAKING_SAFE
        if now.role in CALLS or not self.takes_orders:
            return now
        if later := [*self.orders, *["the run goes on"] * self._going_on][1:]:
            then = f"Then: {'; '.join(later)}."
            return replace(now, detail=". ".join(filter(None, (now.detail.rstrip("."), then))))
        if last and last.refusal and not self.orders:
            why = said(last.refusal[0].upper() + last.refusal[1:], self.digest.display(display))
            return replace(now, role="refused", text=f"⚠ Not done: {self._last_order}", detail=why)
        return now

    def take_in(self) -> bool:
        """Says whether an annotation was among the events."""
        deadline, annotated = time.monotonic() + LONGEST_INTAKE, False
        while self._events and (now := time.monotonic()) < deadline:
            event = self._events.popleft()
            self.digest(event)
            if event.kind != Kind.READING and (
                call := call_for(event, self.digest.state, self.path, self._person_answers())
            ):
                self.calls.append(self._worded(call))
            self._going_safe &= event.kind not in (Kind.SAFE, Kind.CONTINUED)
            self._going_on &= event.kind != Kind.CONTINUED
            if event.kind == Kind.ORDER and self.orders:
                self._last_order = self.orders.popleft()
            self._heard, annotated = now, annotated or event.kind in ANNOTATIONS
        self.digest.glances = self.control.readouts.copy()
        self.digest.activity = self.control.activity
        self.digest.glance_period = self.control.readout_period
        # A resumed run shows its old state until its first new event is in.
        self.has_begun = self.has_begun or self.digest.state.last_seq > self._stored
        if self.active and self.outcome and not self._events:
            self.active = False
            alarm = self.situation(Display()).role == "alarm"
            simulated = self.has_begun and self.digest.state.header.simulated
            self.calls.append(self._worded(last_call(self.outcome, alarm, self.path, simulated)))
        return annotated

    def _worded(self, call: Call) -> Call:
        shown = self.digest.display(Display()) if self.digest.state.last_seq else Display()
        is_question = call.event == "prompt" and not call.alarm
        return call if is_question else replace(call, text=said(call.text, shown))

    def hear(self, event: Event) -> None:
        """Called by the recording thread, which must never wait for the window."""
        self._events.append(event)
        if event.kind == Kind.STARTED:
            self._plan = [step.get("seconds", 0.0) for step in event.read_as(RunStarted).steps]
        elif event.kind == Kind.STEP_ADDED:
            self._plan.append(event.read_as(StepAdded).step.get("wait", 0.0))
        elif event.kind == Kind.STEP:
            self._step_seconds = self._plan[event.read_as(StepBegun).step - 1]
            self.set_speed(self.speed)

    def run(self) -> Outcome:
        """On the recording thread, until the run is over."""
        if self.request.resumes:
            digest = Digest()
            for event in read_events(self.path):
                digest(event)
            self._plan = [step.seconds for step in digest.state.header.steps]
            self._stored = digest.state.last_seq
            self.digest = digest
        return self.request.session(listeners=[self.hear], control=self.control)


def _subject(prompt: Prompt) -> str:
    return f"{prompt.dimension} {prompt.task.get('instrument', prompt.task.get('task'))}"
