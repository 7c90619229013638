"""What a run is doing, in the one word that is read from across the room."""

from dataclasses import dataclass

from daq.protocol import Reach
from daq.runfile import Header, describe
from evaluation.base import format_duration
from gui.content import at_the_point
from gui.content.digest import Digest
from gui.content.display import Display, Message
from gui.content.sayings import in_unit, prompt_text, said

CALLS = ("call", "alarm")
"""The roles in which the bench waits for a person."""
NOTHING_SECURED = "Nothing here has a safe state, so nothing moved. Release any pressure by hand."


@dataclass(frozen=True, slots=True)
class Situation:
    role: str
    """Of the banner: plain, ``held``, ``done``, ``refused``, ``call`` or ``alarm``."""
    word: str
    text: str = ""
    detail: str = ""
    place: str = ""
    """The point to which a prompt belongs."""


def line_shown(digest: Digest, now: float, display: Display) -> Message:
    """Its role is vented, pumped, pressed or doubtful. Only a live reading is beyond doubt."""
    line, state = digest.line.now(digest.glances), digest.state
    if line.word == "unknown":
        return Message("? Pressure unknown", "doubtful")
    words, age = line.words(digest.display(display).pressure), now - line.time
    if line.source in digest.channels.wired:
        if state.status not in ("running", "paused"):
            words = f"{words}, at the end"
        elif digest.is_stale(line.source, age):
            return Message(f"? {format_duration(age)} ago: {words}", "doubtful")
    elif not line.source and line.word == "vented":
        words = "vented, by the operator's word"
    role = {"under pressure": "pressed"}.get(line.word, line.word)
    return Message(words[0].upper() + words[1:], role)


def situation_of(digest: Digest, asking: bool, display: Display, now: float = 0.0) -> Situation:
    """``asking`` says whether an open prompt is for the person at this window."""
    state, display = digest.state, digest.display(display)
    prompt, step = state.prompt, state.step
    going_on = _going_on(digest.ahead, display)
    doing = display.step(step) if step else ""
    if prompt and asking:
        role, word = ("alarm", "⚠ ALARM") if prompt.alarm else ("call", "☛ Needs you")
        held = state.status == "paused" and not step
        place = at_the_point.place_of(digest, display)
        return Situation(role, word, prompt_text(prompt, state, display), going_on * held, place)
    if state.status == "running" and state.header.monitor:
        return Situation("", "● Monitoring", "Every instrument is read and logged.")
    if state.status not in ("running", "paused"):
        return ending(state.status, said(state.message, display), state.header)
    doubts = ", ".join(name for name, how in state.safe.items() if how != "verified")
    safe = f"Not read back as safe: {doubts}." if doubts else "The bench is in its safe state."
    if digest.nothing_secured:
        safe = NOTHING_SECURED
    if state.alarm and not (state.status == "paused" and digest.in_trouble):
        going = safe if state.safe else "The bench goes to its safe state."
        if state.safe and (state.header.by_hand or state.status == "paused"):
            going += " Once the cause is mended, give your next order."
        return Situation("alarm", "⚠ ALARM", said(state.alarm, display), going)
    parts = (at_the_point.doing(digest, now), _moving(digest, display) if step else "")
    detail = ". ".join(filter(None, parts))
    if prompt:
        asked = prompt_text(prompt, state, display)
        detail = f"Operator: {asked}" if asked != doing else "Waiting for the operator"
    if digest.leak and not (step or state.safe):
        word = "● By hand" if state.header.by_hand else "❚❚ Paused"
        if state.header.by_hand or state.status == "paused":
            found = in_unit(describe(digest.leak, state), display)
            return Situation("held", word, found, "The line stays sealed.")
    if state.header.by_hand:
        held = bool(state.safe) or digest.nothing_secured
        idle = safe if held else "Ready for your order." * bool(state.done)
        return Situation("held" * held, "● By hand", doing or idle, detail)
    if state.status == "running":
        return Situation("", "▶ Running", doing, detail)
    if step:
        return Situation("held", "❚❚ Paused", f"By hand: {doing}", detail)
    if state.may_have_moved and not state.safe:
        safe = "Worked by hand, so not in its safe state."
    return Situation(
        "held", "❚❚ Paused", said(state.message, display), f"{safe} {going_on}".strip()
    )


def _going_on(ahead: Reach | None, display: Display) -> str:
    if ahead is None or not (ahead.highest or ahead.lowest or ahead.first):
        return ""
    said = (ahead.first_words(display.pressure), ahead.highest_words(display.pressure))
    return " ".join(("Going on:", *filter(None, said)))


def _moving(digest: Digest, display: Display) -> str:
    target, judged = digest.state.target, digest.state.stability
    if judged and judged.waits_for and not judged.stable:
        return in_unit(judged.waits_for, display)
    if target and target.approach:
        return f"First to {display.pressure(target.pressure)}, to come to the point from its side."
    return target.instruction if target else ""


def ending(status: str, message: str, header: Header | None = None) -> Situation:
    if "not safe" in message:
        return Situation("alarm", "⚠ NOT SAFE", message)
    if status == "failed":
        return Situation("alarm", "⚠ FAILED", message)
    if header and header.by_hand:
        stored = "All is stored. The badge says what is left in the line."
        if status == "complete":
            return Situation("done", "✓ Finished", stored)
        return Situation("held", f"■ {status.capitalize()}", message)
    if header and header.monitor:
        return Situation("held", "■ Stopped", "The log is stored.")
    if status == "complete":
        return Situation("done", "✓ Complete", message or "Every step is done, and stored.")
    return Situation("held", f"■ {status.capitalize()}", message, "The run can be resumed.")
