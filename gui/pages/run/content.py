"""What the views of a run say: readouts, progress, stability, the log and the wire."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from daq.runfile import Event, Header, ReadingTaken, RunState
from evaluation.base import format_duration
from gui.content.digest import Digest, between_values
from gui.content.display import Display, Message, clock_text
from gui.content.numbers import reading_text
from gui.content.sayings import log_text

LOG_FROM = 100.0
"""A protocol whose points span this ratio starts with a log plot."""
LONGEST_SHOWN = 400
"""Bytes of one message."""
_TROUBLE = ("fault", "no reply")


@dataclass(frozen=True, slots=True)
class Readout:
    value: str
    status: str
    role: str = ""
    """Of the value's label. Only a live value has none."""
    detail: str = ""


def readout(digest: Digest, name: str, now: float, display: Display) -> Readout:
    state = digest.state
    event = digest.newest(name)
    if name in state.dropped:
        return Readout("dropped", "", "muted", state.dropped[name])
    if event is None:
        return Readout("–", "not read yet", "muted")
    silent = now - event.time
    if between_values(digest.measured.get(name), event):
        event = digest.measured[name]
    taken = event.read_as(ReadingTaken)
    ago, detail = format_duration(max(now - event.time, 0.0)), taken.detail
    value, number = event.status, digest.value_of(event)
    if number is not None:
        value = reading_text(digest, name, number, event.unit, display)
    if name in digest.valves and event.value is not None:
        value = digest.valves[name]
    if taken.typed and name in digest.channels.large and event.seq < digest.target_seq:
        value = f"({value})"  # a zero that was typed at an earlier point is not what it shows now
    if state.status not in ("running", "paused"):
        return Readout(value, "last value", "muted", detail)
    if taken.typed:
        return Readout(value, f"typed · {ago}", "muted")
    if digest.is_stale(name, silent):
        return Readout(f"({value})", f"⚠ stale · {ago}", "warning", detail)
    if event.status in _TROUBLE:
        return Readout(f"⚠ {value}", ago, "error", detail)
    if digest.valves.get(valve := state.header.bench.instruments[name].isolation or "") == "closed":
        return Readout(value, f"isolated · {ago}", "muted", f"It is shut off by {valve}.")
    return (
        Readout(value, ago, "muted", detail)
        if event.value is None
        else Readout(value, f"ok · {ago}")
    )


@dataclass(frozen=True, slots=True)
class Progress:
    count: str
    left: str
    share: float | None = None
    """Of the planned time. A log has no end."""


def progress_of(state: RunState, now: float) -> Progress:
    header, left = state.header, state.seconds_left()
    if header.monitor:
        logged = f"Logged for {format_duration(now - header.started)}"
        return Progress(logged, f"since {clock_text(header.started)}")
    if header.by_hand:
        taken = sum(header.steps[n - 1].is_point and how == "done" for n, how in state.done.items())
        return Progress(f"Points taken: {taken}", f"since {clock_text(header.started)}")
    step = state.step if state.step and not state.step.by_order else state.next_step()
    total = sum(not each.by_order for each in header.steps)
    whole = sum(each.seconds for each in header.steps)
    share = 1 - left / whole if whole else 0.0
    if step is None:
        took = f"It took {format_duration(state.time - header.started)}."
        return Progress(f"All {total} steps", took, share)
    until = f", until {clock_text(now + left, '%a %H:%M')}" * (state.status == "running")
    to_go = f"{format_duration(max(60, round(left / 60) * 60))} left{until}"
    return Progress(f"Step {step.number} of {total}", to_go, share)


def starts_logarithmic(header: Header) -> bool:
    if header.by_hand:
        return header.bench.mode == "absolute"
    points = [s.pressure for s in header.steps if s.is_point and s.pressure is not None]
    return bool(points) and 0 < LOG_FROM * min(points) <= max(points)


def stability_text(state: RunState, display: Display) -> Message:
    judged, target = state.stability, state.target
    if judged is None:
        if target is None or state.step is None or state.step.pressure is None:
            return Message("", "muted")
        protocol = state.header.protocol
        waits = (protocol.stability or protocol.settling) and state.step.settles
        aim = f"Target {display.value(target.pressure, 'Pa')}"
        return Message(f"{aim} · not stable yet" if waits else aim, "muted")
    if judged.stable:
        return Message("✓ Stable", "good")
    if judged.waits_for:
        return Message("≈ Not ready yet", "warning")  # the band has room to say why
    if judged.allowed:
        if judged.to_come is None:
            return Message("≈ Waiting: the readings drift or swing", "warning")
        ratio = judged.to_come / judged.allowed
        return Message(f"≈ Settling: what may be to come is {ratio:.2g} × its limit", "warning")
    worst = "slope" if judged.slope > judged.scatter else "scatter"
    ratio = max(judged.scatter, judged.slope)
    return Message(f"≈ Settling: {worst} is {ratio:.2g} × its limit", "warning")


def weights_text(task: Mapping[str, Any]) -> str:
    """What changes on a balance, to be read with the weights in hand."""
    moves = (("− Take off", task.get("take_off")), ("+ Put on", task.get("put_on")))
    return "\n".join(f"{verb}:  {',  '.join(weights)}" for verb, weights in moves if weights)


def log_lines(event: Event, digest: Digest, display: Display) -> list[str]:
    text = log_text(event, digest.state, digest.display(display, event.source))
    return [f"{clock_text(event.time, '%a %H:%M:%S')}   {text}"]


def wire_lines(event: Event) -> list[str]:
    where = f"{clock_text(event.time, '%H:%M:%S.%f')[:-3]}  {event.source:<18}"
    return [f"{where} {'→' if sent else '←'} {printable(data)}" for sent, data in event.wire]


def printable(data: bytes) -> str:
    text = data[:LONGEST_SHOWN].decode("latin-1").encode("unicode_escape").decode("ascii")
    return text + (f" … ({len(data)} bytes)" if len(data) > LONGEST_SHOWN else "")
