"""For whoever reads a gauge: where the run is, what it is doing, and which entry is wild."""

import math
from contextlib import suppress

from daq.runfile import Event, Prompt
from evaluation.base import InputError
from gui.content.digest import Digest
from gui.content.display import Display

WILD_TOLERANCES = 3.0
WILD_SHARE = 0.05
"""Of the span, where the job gives no tolerance."""
WILD_DIGITS = 3.0
WILD_KELVINS = 3.0
"""From one typed temperature to the next."""

_DOING = {
    "wait": "Waiting: {} to go",
    "settle": "Settling: at most {} more",
    "read": "Reading",
}


def place_of(digest: Digest, display: Display) -> str:
    """The point in hand, for the head of a prompt."""
    state = digest.state
    if state.step is None or state.step.pressure is None:
        return ""
    planned = sum(not step.by_order for step in state.header.steps)
    count = "" if state.step.by_order else f"  ·  step {state.step.number} of {planned}"
    way = {"up": "▲ ", "down": "▼ "}.get(state.step.direction or "", "")
    return f"{way}{display.step(state.step)}{count}"


def doing(digest: Digest, now: float) -> str:
    """A replay has no record of a wait's end, and so says nothing."""
    step = digest.state.step
    if digest.activity is None or step is None:
        return ""
    what, until = digest.activity
    if not what:
        return "Setting the pressure" * step.sets_pressure
    return _DOING[what].format(countdown(until - now) if until < math.inf else "")


def countdown(seconds: float) -> str:
    minutes, second = divmod(math.ceil(max(seconds, 0.0)), 60)
    hours, minute = divmod(minutes, 60)
    return f"{hours}:{minute:02}:{second:02}" if hours else f"{minute}:{second:02}"


def query(digest: Digest, prompt: Prompt, value: float, display: Display) -> str:
    """Why a typed value looks like a slip, or nothing. It may well be true: the operator says."""
    state, name = digest.state, str(prompt.task.get("instrument"))
    table = state.header.bench.instruments.get(name)
    if prompt.task.get("task") != "read" or table is None:
        return ""
    last = state.latest.get(name)
    if prompt.dimension == "temperature" and last:
        before = digest.value_of(last) or 0.0
        jumped = abs(value - before) > WILD_KELVINS
        return f"It was {display.value(before, 'K')} before." * jumped
    step, on_line = state.step, name in digest.channels.plumbing.layout.line
    if not (step and step.reads and on_line and state.target):
        return ""
    line = digest.line.now(digest.glances)
    by_wire = line.source in digest.channels.wired and line.pressure is not None
    expected = (line.pressure or 0.0) if by_wire else state.target.pressure
    span, off = table.span([state.header.highest]), abs(value - expected)
    shown = digest.display(display, name)
    there = f"The line is at {shown.pressure(expected if abs(expected) > 1e-3 * off else 0.0)}"
    item = state.header.job.gauges.get(name)
    with suppress(InputError):
        aim = state.target.pressure
        limits = (
            item.tolerance.limits(aim, expected, span, table) if item and item.tolerance else None
        )
        if limits and limits.size:
            wild = off > WILD_TOLERANCES * max(limits.size, table.digit(expected) / 2)
            return f"{there}: this is off by {off / limits.size:.0f} tolerances." * wild
    # On a gauge that spans decades, a share of the span would let any small value pass.
    usual = min(WILD_SHARE * span, abs(state.target.pressure) / 2 or math.inf)
    wild = off > max(usual, WILD_DIGITS * table.digit(expected))
    return f"{there}: this is off by {shown.pressure(off)}." * wild


def retypable(digest: Digest) -> list[Event]:
    """The last typed values that count, or that will if their step is done. The newest first."""
    counted, in_hand = digest.observer.counted_readings(), digest.state.step
    began = digest.step_seq if in_hand and in_hand.measures else math.inf
    return [event for event in reversed(digest.typed) if event.seq in counted or event.seq > began]
