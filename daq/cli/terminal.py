"""A run in a terminal: its log and progress, prompts, typed commands, and Ctrl-C."""

import contextlib
import io
import math
import queue
import sys
import threading
import time
from collections.abc import Callable, Iterable, Iterator, Sized
from datetime import UTC, datetime
from pathlib import Path

import typer

from daq.cli.common import Progress, print_json, progress_bar, same_record, user_name
from daq.cli.screen import ring
from daq.protocol.orders import ORDERS
from daq.rig.control import RunControl
from daq.run.exits import Interrupter, on_signals
from daq.run.session import Outcome
from daq.runfile.events import Event, Kind, Listener
from daq.runfile.line_pressure import LineState
from daq.runfile.prompts import Prompt
from daq.runfile.state import RunState
from daq.runfile.wording import describe
from evaluation.base.arguments import LONGEST_TEXT
from evaluation.base.errors import InputError
from evaluation.base.places import record_folder
from evaluation.base.units import SI_UNITS, format_duration

COMMANDS = "pause, continue, skip REASON, repeat STEP REASON, note TEXT, safe, abort"
SIGNAL_DELAY = 0.3
"""Seconds by which the main thread may hear of Ctrl-C later than the keyboard's."""
_WITH_THE_LINE = (Kind.PAUSED, Kind.ENDED)


class Display:
    """Shows events, of a live run or a replayed one."""

    def __init__(
        self, state: RunState, as_json: bool, quiet: bool = False, past: Iterable[Event] = ()
    ) -> None:
        self.state, self._json, self._quiet = state, as_json, quiet
        self._line = LineState(self.state)
        self._bar = contextlib.ExitStack()
        self._progress: Progress | None = None
        for event in past:
            self.state.apply(event)
            self._line(event)

    def __call__(self, event: Event) -> None:
        self.state.apply(event)
        self._line(event)
        if self._json:
            print_json(event.to_json())
            return
        if not self._quiet and event.kind != Kind.PROMPT and (line := describe(event, self.state)):
            if event.kind in _WITH_THE_LINE:
                line = f"{line} {self.line_words()}"
            print(f"{_clock(event.time)}  {line}", flush=True)
        if event.kind == Kind.STEP and not self.state.header.by_hand:
            state = self.state
            self._progress = self._progress or self._bar.enter_context(progress_bar())
            total, left = sum(step.seconds for step in state.header.steps), state.seconds_left()
            self._progress(total - left, total, f"{format_duration(left)} left ")

    def advise(self, text: str) -> None:
        if not (self._json or self._quiet):
            _say(text)

    def line_words(self) -> str:
        return f"The line is {self._line.now().words(self.state.header.bench.shown)}."

    def close(self) -> None:
        """Take the bar away, so that it does not write over what is typed."""
        self._bar.close()
        self._progress = None


def attend(
    start: Callable[[Listener], Outcome], control: RunControl, display: Display, run: object = None
) -> None:
    """Carry a run to its end. The exit status is 1 unless it is complete."""
    interrupter = Interrupter(control)
    operator = _Operator(control, display, interrupter.heard)
    events: queue.SimpleQueue[Event | None] = queue.SimpleQueue()

    # On a thread of its own, so that a full pipe or a frozen console cannot stall the recording.
    def show() -> None:
        while event := events.get():
            with contextlib.suppress(OSError):  # a closed pipe; prompts go to standard error
                display(event)
            operator.notice(event)
        display.close()

    printer = threading.Thread(target=show, name="display", daemon=True)
    printer.start()
    try:
        with on_signals(interrupter):
            outcome = start(events.put)
    finally:
        events.put(None)
        printer.join()
    if outcome.status != "complete" and run:
        print(f'{outcome.message} Go on with: barobench resume "{run}"', file=sys.stderr)
    elif outcome.message:
        print(outcome.message, file=sys.stderr)
    if outcome.status == "complete" and run:
        _file_and_advise(run, display)
    if outcome.status != "complete" or outcome.message:
        raise typer.Exit(1)


def _file_and_advise(run: object, display: Display) -> None:
    header, filed = display.state.header, False
    if record_folder():
        from daq.laboratory import file_ended

        for filing in file_ended(Path(str(run))):
            print(filing, file=sys.stderr)
            filed = True
        if header.simulated and not filed:
            display.advise(f'It is simulated, so it is filed only by: barobench lab add "{run}"')
    if header.protocol.evaluation:
        issue = f'lab issue "{run}"{same_record()}' if filed else f'certificate "{run}"'
        display.advise(f'Next: barobench evaluate "{run}", and barobench {issue}')


class _Operator:
    """Lines from standard input: answers to prompts, and commands."""

    def __init__(self, control: RunControl, display: Display, signals: Sized) -> None:
        self._control, self._display, self._signals = control, display, signals
        self._prompt: Prompt | None = None
        self._asked, self._free = threading.Event(), threading.Event()
        """A prompt is open; the bench waits for an order."""
        self._typing = bool(sys.stdin and sys.stdin.isatty())
        self._reader: threading.Thread | None = None

    def notice(self, event: Event) -> None:
        header = self._display.state.header
        scripted = self._control.scripted and (header.seed is not None or header.bench.simulator)
        watched = self._typing and self._control.speed < math.inf
        if self._reader is None and (watched or header.by_hand or not scripted):
            _say(f"Orders: {ORDERS}." if header.by_hand else f"Commands: {COMMANDS}.")
            self._reader = threading.Thread(target=self._read, name="keyboard", daemon=True)
            self._reader.start()
        if event.kind == Kind.PROMPT and not scripted:
            self._display.close()
            self._prompt = prompt = Prompt.from_event(event)
            if self._typing:
                ring()
                _say(self._display.line_words())
            _say(f"{'ALARM: ' * prompt.alarm}{prompt.text} {_hint(prompt)}")
            self._asked.set()
        elif event.kind == Kind.ANSWER:
            self._asked.clear()
            self._prompt = None
        elif event.kind in (Kind.ORDER, Kind.PAUSED) or (header.by_hand and self._is_ready(event)):
            self._display.close()
            if self._typing:
                _say(self._display.line_words())
            self._free.set()
        elif event.kind == Kind.CONTINUED:
            self._free.clear()

    def _is_ready(self, event: Event) -> bool:
        """The steps that come before any order are done, such as those that mount a job."""
        state = self._display.state
        planned = not state.header.steps[-1].by_order
        return event.kind == Kind.STEP_DONE and planned and state.next_step() is None

    def _read(self) -> None:
        for line in _lines(self._signals, self._typing):
            word = line.partition(" ")[0].lower()
            # A script's answers wait for their prompts. A person's stray Enter must not.
            if not self._typing and word not in ("pause", "note"):
                while not (self._asked.wait(0.05) or self._free.is_set()):
                    if word in ("abort", "repeat"):
                        break
            self._take(line)
        if self._display.state.header.by_hand:
            self._control.finish()
        self._asked.wait()
        self._control.interrupt("A prompt needs an answer, and there is no input.", attended=False)

    def _take(self, line: str) -> None:
        prompt, problem = self._prompt, f"Commands: {COMMANDS}."
        if not self._typing:
            _say(f"> {line}")  # so that a script's log shows which prompt got which line
        if prompt:
            try:
                answer = prompt.parse(line)
            except InputError as error:
                problem = str(error)
            else:
                self._asked.clear()
                self._prompt = None
                self._control.answer(prompt.id, answer)
                return
        if self._command(line.split(maxsplit=1)):
            return
        state = self._display.state
        if prompt or not (state.header.by_hand or state.status == "paused"):
            _say(problem)
        elif line and not line.startswith("#"):
            self._free.clear()
            self._control.order(line[:LONGEST_TEXT])

    def _command(self, words: list[str]) -> bool:
        control, step = self._control, self._display.state.step
        match words:
            case ["pause"]:
                control.pause()
            case ["continue"]:
                control.proceed()
            case ["safe"] if self._typing:  # it does not wait its turn
                control.make_safe()
            case ["abort"]:
                control.abort()
            case ["note", text]:
                control.note(text, user_name())
            case ["skip", reason] if step:
                control.skip(step.number, reason)
            case ["repeat", rest] if (parts := rest.split(maxsplit=1))[0].isdecimal() and parts[1:]:
                control.repeat(int(parts[0]), parts[1])
            case _:
                return False
        return True


def _lines(signals: Sized, typing: bool) -> Iterator[str]:
    """Unbuffered, because a thread that waits inside a buffer's lock breaks Python's exit."""
    raw: io.RawIOBase | None = getattr(getattr(sys.stdin, "buffer", None), "raw", None)
    excused = 0
    with contextlib.suppress(OSError, ValueError):
        while raw:
            if line := raw.readline():
                yield line.decode("utf-8-sig", errors="replace").strip()
                continue
            # On a Windows console Ctrl-C ends the read in progress, as if the input had ended.
            time.sleep(SIGNAL_DELAY * typing)
            if not typing or excused == len(signals):
                return
            excused += 1


def _hint(prompt: Prompt) -> str:
    if prompt.dimension:
        hint = f"in {prompt.unit} unless you give a unit" if prompt.unit else "with its unit"
        if prompt.suggested is not None:
            hint += f"; the simulator shows {prompt.suggested:.7g} {SI_UNITS[prompt.dimension]}"
        return f"[{hint}]"
    return "[Enter when done]" if len(prompt.choices) == 1 else f"[{' / '.join(prompt.choices)}]"


def _say(text: str) -> None:
    with contextlib.suppress(OSError):
        print(text, file=sys.stderr, flush=True)


def _clock(time: float) -> str:
    return datetime.fromtimestamp(time, UTC).astimezone().strftime("%Y-%m-%d %H:%M:%S")
