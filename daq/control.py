"""Requests to a run in progress. Any thread, and a signal handler, may make them."""

import math
from collections import deque
from typing import Any

from daq.events import Kind


class RunControl:
    """Each request returns at once. Its effect shows in the run's events."""

    def __init__(self, speed: float | None = None, scripted: bool = True) -> None:
        self.speed = math.inf if speed is None else speed
        """Simulated seconds for each real one, on a bench that is simulated inside the run."""
        self.scripted = scripted
        """On a simulated bench, the scripted operator answers the prompts."""
        self.requests: deque[tuple[str, Any]] = deque()

    def pause(self) -> None:
        """Go to the safe state and go on logging. The step in hand is done anew afterwards."""
        self.requests.append(("pause", True))

    def proceed(self) -> None:
        self.requests.append(("pause", False))

    def abort(self, reason: str = "The operator aborted the run.") -> None:
        self.requests.append(("stop", ("aborted", reason)))

    def interrupt(self, reason: str = "The run was interrupted.", attended: bool = True) -> None:
        """Stop, to be resumed later. If not ``attended``, no hand valve is waited for."""
        if not attended:
            self.requests.append(("unattended", None))
        self.requests.append(("stop", ("interrupted", reason)))

    def answer(self, prompt: int, answer: str | float = "") -> None:
        """Answer the prompt with this id. Check typed text with ``Prompt.parse`` first."""
        self.requests.append(("answer", (prompt, answer)))

    def skip(self, step: int, reason: str) -> None:
        """Pass over the step with this number, now or when its turn comes."""
        self.requests.append(("skip", (step, reason)))

    def repeat(self, step: int, reason: str) -> None:
        """Do the step with this number again. Its earlier readings stay, but no longer count."""
        self.requests.append(("repeat", (step, reason)))

    def note(self, text: str, who: str = "") -> None:
        self.annotate(Kind.NOTE, {"text": text, "who": who})

    def annotate(self, kind: Kind, data: dict[str, Any]) -> None:
        self.requests.append(("annotate", (kind, data)))
