"""The moments at which a run calls for its operator: a prompt, a hold, and its end."""

import json
from dataclasses import asdict, dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import Literal

from daq.run import Outcome
from daq.runfile import Alarm, Event, Paused, Prompted, RunState

_TITLES = {"prompt": "The bench needs you", "hold": "The run holds", "end": "The run has ended"}


@dataclass(frozen=True, slots=True)
class Call:
    """Users' commands read it as JSON, so its keys stay."""

    event: Literal["prompt", "hold", "end"]
    text: str
    alarm: bool = False
    outcome: str | None = None
    step: int | None = None
    run: str | None = None
    simulated: bool = False
    time: str = ""

    @property
    def title(self) -> str:
        return f"{'ALARM: ' * self.alarm}{_TITLES[self.event]}{' (SIMULATED)' * self.simulated}"

    def as_json(self) -> bytes:
        """In ASCII, which reads the same in every code page."""
        now = datetime.now(UTC).isoformat(timespec="seconds")
        return f"{json.dumps(asdict(self) | {'time': self.time or now})}\n".encode("ascii")


def call_for(event: Event, state: RunState, run: Path, asking: bool) -> Call | None:
    """``state`` has taken the event in. ``asking``: a person answers, and not a script."""
    kind: Literal["prompt", "hold"]
    match event.payload:
        case Prompted(text=text, alarm=alarm) if asking:
            if state.status == "paused" and alarm and text == state.message:
                return None  # the hold has called already
            kind = "prompt"
        case Paused(reason=text):
            kind, alarm = "hold", bool(state.alarm)
        case Alarm(text=text) if state.header.by_hand or state.status == "paused":
            kind, alarm = "hold", True  # no other event follows it there
        case _:
            return None
    step = state.step or state.next_step()
    number = step.number if step else None
    return Call(kind, text, alarm, None, number, _name(run), state.header.simulated)


def last_call(outcome: Outcome, alarm: bool, run: Path, simulated: bool) -> Call:
    """From the outcome, for a run that lost its disk has no last event."""
    text = f"{outcome.status.capitalize()}. {outcome.message}".strip()
    return Call("end", text, alarm, outcome.status, None, _name(run), simulated)


def _name(run: Path) -> str | None:
    return str(run.absolute()) if run.name else None
