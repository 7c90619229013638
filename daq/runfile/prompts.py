"""A question to the operator. Any front end shows it, checks the answer and sends it back."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Self

from daq.runfile.events import Event
from daq.runfile.payloads import Prompted
from evaluation.base.errors import InputError
from evaluation.base.units import parse_quantity


@dataclass(frozen=True, slots=True)
class Prompt:
    """It takes a quantity if it has a ``dimension``, and otherwise one of its ``choices``."""

    text: str
    id: int = 0
    """The number of its event. An answer to any other than the open prompt is ignored."""
    choices: tuple[str, ...] = ("done",)
    dimension: str | None = None
    unit: str | None = None
    """Taken for a number that is typed without one."""
    lowest: float | None = None
    highest: float | None = None
    suggested: float | None = None
    """On a simulated bench, what the operator would see."""
    alarm: bool = False
    task: Mapping[str, Any] = field(default_factory=dict)
    """What is asked for, as data: a load has ``put_on``, ``take_off``, ``piston`` and ``trim``."""

    @classmethod
    def from_event(cls, event: Event) -> Self:
        asked = event.read_as(Prompted)
        return replace(cls(**vars(asked)), id=event.seq, choices=tuple(asked.choices))

    def parse(self, answer: str | float) -> str | float:
        """The choice, or the quantity in SI. Raises InputError for what is neither."""
        if self.dimension is None:
            return self._choice(str(answer).strip().lower())
        if isinstance(answer, str):
            answer = parse_quantity(answer, self.dimension, self.unit)
        above = self.lowest is None or answer >= self.lowest
        if not (above and abs(answer) < 1e30 and (self.highest is None or answer <= self.highest)):
            raise InputError(
                "that value is outside what is possible here",
                remedy="Check the number and its unit",
            )
        return answer

    def _choice(self, typed: str) -> str:
        fitting = [choice for choice in self.choices if choice.startswith(typed)]
        if len(fitting) != 1:
            raise InputError("that is not an answer", remedy=f"Type {' or '.join(self.choices)}")
        return fitting[0]
