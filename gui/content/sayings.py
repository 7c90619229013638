"""What a run says, in the window's words and in the unit of its gauges.

A run stores its sentences in pascals and in its files' terms, also a run of release 1.0.0.
What a person wrote, such as a note or the text of a prompt step, is left as it is.
"""

import re

from daq.runfile import Event, Kind, Prompt, RunState, describe
from evaluation.base import format_pressure
from gui.content.display import Display
from gui.content.rewording import plain

_IN_PASCALS = re.compile(
    r"(?<![\w.,-])(-?\d+(?:\.\d+)?(?:e[-+]\d+)?) ([kM]?)Pa\b(?![ ·]*(?:m³|L)/)"
)
_MULTIPLES = {"": 1.0, "k": 1e3, "M": 1e6}
_OF_THE_PROGRAM = (Kind.WARNING, Kind.ALARM, Kind.PAUSED, Kind.ENDED, Kind.REFUSED, Kind.DROPPED)
_WITH_FIGURES = (Kind.TARGET, Kind.REACH, Kind.LEAK, Kind.READING)


def in_unit(text: str, display: Display) -> str:
    def converted(found: re.Match[str]) -> str:
        digits = len(re.sub(r"e.*|\D", "", found[1]).lstrip("0"))
        return format_pressure(float(found[1]) * _MULTIPLES[found[2]], max(digits, 4), display.unit)

    return _IN_PASCALS.sub(converted, text) if display.unit else text


def said(text: str, display: Display) -> str:
    return in_unit(plain(text), display)


def prompt_text(prompt: Prompt, state: RunState, display: Display) -> str:
    if state.step and prompt.text == state.step.text:
        return prompt.text
    return (said if prompt.alarm else in_unit)(prompt.text, display)


def log_text(event: Event, state: RunState, display: Display) -> str:
    text, steps = describe(event, state), state.header.steps
    if event.kind == Kind.STEP:
        return f"Step {event.data['step']}: {display.step(steps[event.data['step'] - 1])}"
    if event.kind == Kind.PROMPT:
        prompt = Prompt.from_event(event)
        written = any(step.text == prompt.text for step in steps)
        return text if written else (said if prompt.alarm else in_unit)(text, display)
    if event.kind in (*_OF_THE_PROGRAM, Kind.ORDER, Kind.COMMAND):
        return said(text, display)
    return in_unit(text, display) if event.kind in _WITH_FIGURES else text
