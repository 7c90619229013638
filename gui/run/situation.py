"""What a run is doing, in the one word that is read from across the room."""

from dataclasses import dataclass

from daq.protocol.step import Step
from daq.state import RunState
from gui.display import value_text
from gui.preferences import preferences

CALLS = ("call", "alarm")
"""The roles in which the bench waits for a person."""


@dataclass(frozen=True, slots=True)
class Situation:
    role: str
    """Of the banner: plain, ``held``, ``done``, ``call`` or ``alarm``."""
    word: str
    text: str = ""
    detail: str = ""


def situation_of(state: RunState, asking: bool) -> Situation:
    """``asking`` says whether an open prompt is for the person at this window."""
    prompt, step = state.prompt, state.step
    doing = step_text(step) if step else ""
    if prompt and asking:
        role, word = ("alarm", "⚠ ALARM") if prompt.alarm else ("call", "☛ Needs you")
        return Situation(role, word, prompt.text)
    if state.status == "running":
        if state.header.monitor:
            return Situation("", "● Monitoring", "Every instrument is read and logged.")
        return Situation("", "▶ Running", doing, f"Operator: {prompt.text}" if prompt else "")
    if state.status == "paused":
        return Situation("held", "❚❚ Paused", state.message, "The readings are still logged.")
    return ending(state.status, state.message, state.header.monitor)


def ending(status: str, message: str, monitor: bool = False) -> Situation:
    if "not safe" in message:
        return Situation("alarm", "⚠ NOT SAFE", message)
    if status == "failed":
        return Situation("alarm", "⚠ FAILED", message)
    if monitor:
        return Situation("held", "■ Stopped", "The log is stored.")
    if status == "complete":
        return Situation("done", "✓ Complete", message or "Every step is done, and stored.")
    return Situation("held", f"■ {status.capitalize()}", message, "The run can be resumed.")


def step_text(step: Step) -> str:
    text = step.text
    if step.kind == "point" and step.pressure is not None and preferences().unit:
        text = f"{value_text(step.pressure, 'Pa')} {step.direction or ''}".strip()
    labels = [(name, str(value)) for name, value in step.labels.items() if name != "series"]
    # "clockwise" speaks for itself, and "2" does not.
    return ", ".join([text, *(v if len(v) > 3 else f"{name} {v}" for name, v in labels)])
