"""Waiting, and the operator: requests that come in, and prompts that go out."""

import math
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import asdict, replace
from typing import Any, Literal

from daq.rig.control import RunControl
from daq.rig.interruptions import Pause, Redo, Skip, Stop, Trouble, Unanswered
from daq.rig.rack import Rack
from daq.rig.world import UnknownToSimulatorError, World
from daq.runfile.events import Event
from daq.runfile.payloads import Alarm, Answered, OrderDone, Prompted
from daq.runfile.prompts import Prompt
from evaluation.base.errors import InputError
from evaluation.base.findings import FindingKind

Heed = Literal["all", "hand", "stop", "nothing"]
STEERED_TASKS = ("set-pressure", "float", "null")
STEERING_INTERVAL = 0.5
"""Seconds. A hand cannot steer by a readout that changes only as often as the log."""

ANSWER_REFUSED = FindingKind("answer-refused", "An answer was refused: {error}")


class Supervisor:
    def __init__(self, rack: Rack, control: RunControl, world: World | None) -> None:
        self.rack = rack
        self.paused = False
        self.trouble: Trouble | None = None
        """Set by a watcher, and raised where the step can be left."""
        self.skips: dict[int, str] = {}
        self.repeats: dict[int, str] = {}
        self.orders: deque[str] = deque()
        self.to_safety = self.finished = False
        self.steering: tuple[str, ...] = ()
        """The instruments on which a move in progress depends."""
        self.judge: Callable[[Mapping[str, Any]], AbstractContextManager[object]] = nullcontext
        """The gate's, around the task of every prompt."""
        self.meanwhile: Callable[[], None] = lambda: None
        """Done again and again while the run waits for a person."""
        self.on_repeat: Callable[[], None] = lambda: None
        self._control, self._world = control, world
        self._stop: Stop | None = None
        self._attended = True
        self._heed: Heed = "all"
        self._answer: str | float | None = None
        self._log_interval = math.inf
        self._logged: list[str] = []

    def log(self, names: Iterable[str], interval: float) -> None:
        """What is read all the time, and how often."""
        if interval != self._log_interval:
            self._logged, self._log_interval = list(names), interval
            self.rack.poll(self._logged, interval)

    @contextmanager
    def heeding(self, heed: Heed) -> Iterator[None]:
        before, self._heed = self._heed, heed
        try:
            yield
        finally:
            self._heed = before

    @contextmanager
    def reading(self, names: list[str], interval: float) -> Iterator[None]:
        """Read these at once and at a shorter interval, for a while."""
        self.rack.poll(names, interval)
        try:
            yield
        finally:
            for name in names:
                logged = self._log_interval if name in self._logged else math.inf
                self.rack.poll([name], logged, logged)

    def leave(self) -> None:
        """Nobody is there any more, so no prompt is waited for."""
        self._attended = False

    def watch(self, seconds: float) -> Iterator[Event]:
        """The readings that are begun from now on, for so long."""
        rack = self.rack
        since = rack.now()
        until = since + seconds
        self.checkpoint()
        while rack.now() < until:
            if event := rack.tick(until, since):
                yield event
            self.checkpoint()

    def wait(self, seconds: float, shown_as: str = "wait") -> None:
        with self.showing(shown_as, seconds):
            for _ in self.watch(seconds):
                pass

    @contextmanager
    def showing(self, activity: str, seconds: float = math.inf) -> Iterator[None]:
        """What is done within another activity, or while a pressure is steered, is part of that."""
        before = self._control.activity
        if not (before[0] or self.steering):
            self._control.activity = (activity, self.rack.now() + seconds)
        try:
            yield
        finally:
            self._control.activity = before

    def idle(self, until: Callable[[], bool]) -> None:
        """Wait for a person."""
        self.checkpoint()
        with self._on_real_time():
            while not until():
                self.rack.tick(math.inf)
                self.checkpoint()
                self.meanwhile()

    def refuse_orders(self, why: str) -> None:
        while self.orders:
            self.rack.record(OrderDone(self.orders.popleft(), why))

    def checkpoint(self) -> None:
        """Take in the requests, and leave the step if one of them asks for that."""
        while self._control.requests:
            self._take(*self._control.requests.popleft())
        if (leaving := self.rack.recorder.leaving) and not self._stop:
            self._take("stop", ("interrupted", "The run was interrupted by its program."))
            self._attended &= isinstance(leaving, KeyboardInterrupt)
        if self._heed == "nothing":
            return
        if failure := self.rack.recorder.failure:
            raise Stop("failed", str(failure))
        if self._stop:
            raise self._stop
        if self._heed == "stop":
            return
        if self.trouble:
            raise self.trouble
        if self.to_safety or (self.paused and self._heed == "all"):
            raise Pause
        if self._heed == "hand":
            return
        if self.repeats or self.rack.take_stall():
            raise Redo
        if self.skips and (step := self.rack.state.step) and step.number in self.skips:
            raise Skip(self.skips.pop(step.number))

    def confirm(self, text: str, task: Mapping[str, Any] | None = None, alarm: str = "") -> None:
        """``alarm`` names the instrument for which one is raised."""
        self.ask(Prompt(text, task=task or {}, alarm=bool(alarm)), alarm=alarm)

    def choose(self, text: str, choices: Iterable[str], scripted: str, alarm: bool = False) -> str:
        """``scripted`` is the choice of the scripted operator. ``abort`` is acted on here."""
        choice = str(self.ask(Prompt(text, choices=tuple(choices), alarm=alarm), scripted))
        if choice == "abort":
            raise Stop("aborted", f"The run was aborted. {text}")
        return choice

    def goes_on(self, fallback: str, complaint: str, again: str) -> bool:
        """Despite a broken limit. False if the operator chooses ``again``; an abort is raised."""
        if fallback == "abort":
            raise Stop("aborted", complaint)
        choices = (again, "accept", "abort")
        return fallback == "warn" or self.choose(complaint, choices, "accept") == "accept"

    def ask(self, prompt: Prompt, scripted: str = "done", alarm: str = "") -> str | float:
        self.checkpoint()
        with self.judge(prompt.task):
            if alarm:
                self.rack.record(Alarm(text=prompt.text), alarm)
            return self._ask(prompt, scripted)

    def _ask(self, prompt: Prompt, scripted: str) -> str | float:
        rack, due = self.rack, math.inf
        if self._world:
            try:
                seen, seconds = self._world.operate(prompt.task, rack.now())
            except UnknownToSimulatorError:
                if self._control.scripted:
                    raise
                seen, seconds = None, math.inf
            finite = seen is not None and math.isfinite(seen)
            prompt, due = (
                replace(prompt, suggested=seen if finite else None),
                rack.now() + seconds,
            )
        data = {key: value for key, value in asdict(prompt).items() if key != "id"}
        asked = rack.record(Prompted(**{**data, "choices": list(prompt.choices)}))
        rack.recorder.flush()
        self._answer, who = None, None
        try:
            with self.reading(self._steered_by(prompt), STEERING_INTERVAL):
                who = self._await_answer(due)
            if who == "script":
                self._answer = prompt.suggested if prompt.dimension else scripted
        finally:
            rack.record(Answered(prompt=asked.seq, answer=self._answer, by=who))
        if self._answer is None:
            raise Trouble(
                f"The simulated operator has no answer to: {prompt.text}",
                prompt.task.get("instrument", ""),
            )
        return self._answer

    def _steered_by(self, prompt: Prompt) -> list[str]:
        if self._control.scripted or prompt.task.get("task") not in STEERED_TASKS:
            return []
        layout = self.rack.layout
        return [*layout.of_role("zero_indicator"), *layout.references, *layout.fill_gauges]

    def _await_answer(self, scripted_due: float) -> str:
        rack = self.rack
        while True:
            self.checkpoint()
            if self._answer is not None:
                return "operator"
            self.meanwhile()
            if self._control.scripted and scripted_due < math.inf:
                if rack.now() >= scripted_due:
                    return "script"
                rack.tick(scripted_due)
            elif rack.recorder.failure or not self._attended:
                raise Unanswered
            else:
                with self._on_real_time():
                    rack.tick(math.inf)

    @contextmanager
    def _on_real_time(self) -> Iterator[None]:
        """Virtual time would race ahead, and flood the file, while a person thinks."""
        self.rack.waiting_for_person = True
        try:
            yield
        finally:
            self.rack.waiting_for_person = False

    def _take(self, request: str, detail: Any) -> None:
        state = self.rack.state
        match request:
            case "pause" if state.header.by_hand:
                self.to_safety |= detail
            case "pause":
                self.paused = detail
            case "safe":
                self.paused, self.to_safety = not state.header.by_hand, True
                self.refuse_orders("The bench was made safe before it.")
            case "order" if self.paused or state.header.by_hand:
                self.orders.append(detail)
            case "order":
                self.rack.record(OrderDone(detail, "The run must be paused first."))
            case "finish":
                self.finished = True
            case "stop":
                self._stop = self._stop or Stop(*detail)
            case "unattended":
                self.leave()
            case "answer" if state.prompt and state.prompt.id == detail[0]:
                try:
                    self._answer = state.prompt.parse(detail[1])
                except InputError as error:
                    self.rack.warn(ANSWER_REFUSED(error=str(error)))
            case "skip" if detail[0] not in state.done:
                self.skips[detail[0]] = detail[1]
            case "repeat" if detail[0] in (*state.done, state.step and state.step.number):
                if not state.header.steps[detail[0] - 1].by_order:
                    self.repeats[detail[0]] = detail[1]
                    self.on_repeat()
            case "annotate":
                self.rack.record(detail)
