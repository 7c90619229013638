"""Requests to a run in progress. Any thread, and a signal handler, may make them."""

import math
from collections import deque
from importlib import metadata
from typing import Any

from daq.runfile.events import ANNOTATIONS, Event, Kind
from daq.runfile.payloads import Note, Payload, payload_of
from evaluation.base.arguments import as_number, as_text, as_whole
from evaluation.base.errors import InputError


class RunControl:
    """Each request returns at once. Its effect shows in the run's events."""

    def __init__(self, speed: float | None = None, scripted: bool = True) -> None:
        self.speed = math.inf if speed is None else as_number(speed, "speed", 1e-3, endless=True)
        """Simulated seconds for each real one, on a bench that is simulated inside the run."""
        self.scripted = scripted
        """On a simulated bench, the scripted operator answers the prompts."""
        self.readouts: dict[str, Event] = {}
        """Each pressure's last reading that was taken only for the eye. Its ``seq`` is 0."""
        self.readout_period = math.inf
        """The run's seconds between two of those."""
        self.activity = ("", math.inf)
        """For the eye: ``wait``, ``fall``, ``settle``, ``read`` or nothing, and when it ends."""
        self.watched = False
        """Take such readings on a bench that is simulated inside the run, too."""
        self.requests: deque[tuple[str, Any]] = deque()

    def pause(self) -> None:
        """Go to the safe state and go on logging. The step in hand is done anew afterwards."""
        self.requests.append(("pause", True))

    def proceed(self) -> None:
        self.requests.append(("pause", False))

    def make_safe(self) -> None:
        """Go to the safe state at once, whatever is in hand. A protocol is paused."""
        self.requests.append(("safe", None))

    def order(self, order: str) -> None:
        """Work the bench by hand, as with ``"set 2 bar"``: in a pause, or with no protocol."""
        self.requests.append(("order", as_text(order, "order", needed=True).strip()))

    def finish(self) -> None:
        """End a run that has no protocol, once its orders are carried out."""
        self.requests.append(("finish", None))

    def abort(self, reason: str = "The operator aborted the run.") -> None:
        self.requests.append(("stop", ("aborted", as_text(reason, "reason"))))

    def interrupt(self, reason: str = "The run was interrupted.", attended: bool = True) -> None:
        """Stop, to be resumed later. If not ``attended``, no hand valve is waited for."""
        as_text(reason, "reason")
        if not attended:
            self.requests.append(("unattended", None))
        self.requests.append(("stop", ("interrupted", reason)))

    def answer(self, prompt: int, answer: str | float = "") -> None:
        """Answer the prompt with this id. Check typed text with ``Prompt.parse`` first."""
        self.requests.append(("answer", (as_whole(prompt, "prompt"), _answer(answer))))

    def skip(self, step: int, reason: str) -> None:
        """Pass over the step with this number, now or when its turn comes."""
        self.requests.append(("skip", (as_whole(step, "step", 1), as_text(reason, "reason"))))

    def repeat(self, step: int, reason: str) -> None:
        """Do the step with this number again. Its earlier readings stay, but no longer count."""
        self.requests.append(("repeat", (as_whole(step, "step", 1), as_text(reason, "reason"))))

    def note(self, text: str, who: str = "") -> None:
        self.add(note(text, as_text(who, "who")))

    def annotate(self, kind: Kind, data: dict[str, Any]) -> None:
        """A note, an exclusion or a correction, with the data that the run format gives it."""
        try:
            payload = payload_of(kind, data) if kind in ANNOTATIONS else None
        except TypeError:
            payload = None
        if payload is None:
            raise InputError("this cannot be added to a run", remedy="See the run format")
        self.add(payload)

    def add(self, annotation: Payload) -> None:
        annotation.check()
        for key, value in annotation.as_data().items():
            if isinstance(value, str):
                as_text(value, key)
        self.requests.append(("annotate", annotation))


def note(text: str, who: str) -> Note:
    return Note(as_text(text, "the note", needed=True).strip(), who, metadata.version("barobench"))


def _answer(given: str | float) -> str | float:
    """One that is no number at all is refused by its prompt, with a warning in the run."""
    if isinstance(given, str):
        return as_text(given, "answer")
    return given if isinstance(given, float) else as_number(given, "answer")
