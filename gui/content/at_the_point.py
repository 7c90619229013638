"""For whoever reads a gauge: where the run is, what it is doing, and which entry is wild."""

import math
from collections.abc import Collection
from contextlib import suppress

from daq.runfile import Event, Header, Prompt
from evaluation.base import InputError
from evaluation.setup import Limits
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
    "fall": "Waiting for the pressure to fall",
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
    """Of a live run. A replay has no record of this, and counts down to the step's end."""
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
    if prompt.task.get("task") != "read" or name not in state.header.bench.instruments:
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
    shown = digest.display(display, name)
    off = _wildly_off(state.header, name, value, state.target.pressure, expected, shown)
    there = shown.pressure(expected if abs(expected) > 1e-3 * abs(value - expected) else 0.0)
    return off and f"The line is at {there}: this is off by {off}."


def query_again(digest: Digest, typed: Event, value: float, display: Display) -> str:
    """The same for a value that is typed again, when the line may have moved on."""
    header, number = digest.state.header, digest.observer.step_of(typed.seq)
    step = header.steps[number - 1] if number else digest.state.step
    on_line = typed.source in digest.channels.plumbing.layout.line and typed.unit == "Pa"
    if typed.data.get("of") or not (on_line and step and step.pressure is not None):
        return ""
    shown = digest.display(display, typed.source)
    off = _wildly_off(header, typed.source, value, step.pressure, step.pressure, shown)
    return off and f"That point is {shown.pressure(step.pressure)}: this is off by {off}."


def _wildly_off(
    header: Header, name: str, value: float, nominal: float, expected: float, shown: Display
) -> str:
    table, off = header.bench.instruments[name], abs(value - expected)
    if limits := _limits(header, name, nominal, expected):
        wild = off > WILD_TOLERANCES * max(limits.size, table.digit(expected) / 2)
        return f"{off / limits.size:.0f} tolerances" * wild
    # On a gauge that spans decades, a share of the span would let any small value pass.
    usual = min(WILD_SHARE * table.span([header.highest]), abs(nominal) / 2 or math.inf)
    return shown.pressure(off) * (off > max(usual, WILD_DIGITS * table.digit(expected)))


def tightest_tolerance(digest: Digest, shown: Collection[str]) -> tuple[str, list[float]]:
    """Of these gauges at the point in hand: which has it, and its limits as pressures."""
    state = digest.state
    if not (state.step and state.step.is_point and state.target) or state.target.approach:
        return "", []
    aim = state.target.pressure
    found = {
        name: limits
        for name in state.step.instruments
        if name in shown and (limits := _limits(state.header, name, aim, aim))
    }
    name = min(found, key=lambda each: found[each].size, default="")
    ends = (found[name].lower, found[name].upper) if name else ()
    return name, [aim + end for end in ends if math.isfinite(end)]


def _limits(header: Header, name: str, nominal: float, pressure: float) -> Limits | None:
    item, table = header.job.gauges.get(name), header.bench.instruments.get(name)
    if item and item.tolerance and table:
        with suppress(InputError):
            limits = item.tolerance.limits(nominal, pressure, table.span([header.highest]), table)
            return limits if limits and limits.size else None
    return None


def retypable(digest: Digest) -> list[Event]:
    """The last typed values that count, or that will if their step is done. The newest first."""
    counted, in_hand = digest.observer.counted_readings(), digest.state.step
    began = digest.step_seq if in_hand and in_hand.measures else math.inf
    return [event for event in reversed(digest.typed) if event.seq in counted or event.seq > began]
