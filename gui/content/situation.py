"""What a run is doing, in the one word that is read from across the room."""

from dataclasses import dataclass

from daq.protocol.step import Step
from evaluation.base.units import format_duration
from gui.base.preferences import preferences
from gui.content.display import pressure_text, value_text
from gui.content.record import Record

CALLS = ("call", "alarm")
"""The roles in which the bench waits for a person."""


@dataclass(frozen=True, slots=True)
class Situation:
    role: str
    """Of the banner: plain, ``held``, ``done``, ``call`` or ``alarm``."""
    word: str
    text: str = ""
    detail: str = ""


@dataclass(frozen=True, slots=True)
class LineShown:
    text: str
    role: str
    """``vented``, ``pumped``, ``pressed``, or ``doubtful``."""


def line_shown(record: Record, now: float) -> LineShown:
    """Only a reading that is live may say "vented" without a doubt."""
    line, state = record.line.now(record.glances), record.state
    if line.word == "unknown":
        return LineShown("? Pressure unknown", "doubtful")
    words, age = line.words(pressure_text), now - line.time
    if line.source in record.channels.wired:
        if state.status not in ("running", "paused"):
            words = f"{words}, at the end"
        elif record.is_stale(line.source, age):
            return LineShown(f"? {format_duration(age)} ago: {words}", "doubtful")
    elif not line.source and line.word == "vented":
        words = "vented, by the operator's word"
    role = {"under pressure": "pressed"}.get(line.word, line.word)
    return LineShown(words[0].upper() + words[1:], role)


def situation_of(record: Record, asking: bool) -> Situation:
    """``asking`` says whether an open prompt is for the person at this window."""
    state = record.state
    prompt, step = state.prompt, state.step
    ahead = record.ahead
    going_on = (
        f"Going on: {ahead.first_words(pressure_text)}" if ahead and ahead.first is not None else ""
    )
    doing = step_text(step) if step else ""
    if prompt and asking:
        role, word = ("alarm", "⚠ ALARM") if prompt.alarm else ("call", "☛ Needs you")
        return Situation(role, word, prompt.text, going_on * (state.status == "paused"))
    if state.status == "running":
        if state.header.monitor:
            return Situation("", "● Monitoring", "Every instrument is read and logged.")
        if state.alarm:
            return Situation("alarm", "⚠ ALARM", state.alarm, "The bench goes to its safe state.")
        detail = f"Operator: {prompt.text}" if prompt else _moving(record)
        return Situation("", "▶ Running", doing, detail)
    if state.status == "paused":
        doubts = ", ".join(name for name, how in state.safe.items() if how != "verified")
        safe = f"Not read back as safe: {doubts}." if doubts else "The readings are still logged."
        return Situation("held", "❚❚ Paused", state.message, f"{safe} {going_on}".strip())
    return ending(state.status, state.message, state.header.monitor)


def _moving(record: Record) -> str:
    target = record.state.target or {}
    if target.get("approach"):
        return f"First to {pressure_text(target['pressure'])}, to come to the point from its side."
    return str(target.get("instruction", ""))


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
