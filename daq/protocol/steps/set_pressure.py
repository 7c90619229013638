"""A pressure that is held, and not measured."""

from collections.abc import Iterator
from typing import Literal, Self

from daq.protocol.sections import Level, Text, Wait
from daq.protocol.steps.base import Pace, Step, StepTable, Work
from daq.protocol.steps.binding import Binding
from daq.protocol.steps.unrolling import Unrolling
from evaluation.base.units import format_pressure


class SetTable(StepTable):
    """Go to a pressure and hold it, without measuring: a preload, or conditioning."""

    TITLE = "Set a pressure"

    do: Literal["set"]
    pressure: Level
    """The pressure to go to."""
    hold: Wait = 0.0
    """How long it is held."""
    text: Text = ""
    """The step's title."""
    by_hand: bool = False
    """The operator sets it, as when no standard reaches it."""

    def unroll(self, unrolling: Unrolling) -> Iterator[Step]:
        pressure = unrolling.pressure(self.pressure)
        text = unrolling.filled(self.text) or f"Set {format_pressure(pressure)}"
        yield SetStep(text=text, pressure=pressure, wait=self.hold, by_hand=self.by_hand)


class SetStep(Step):
    kind: Literal["set"] = "set"
    by_hand: bool = False
    sets_pressure = True

    def bind(self, binding: Binding) -> Self:
        generated = not self.by_hand and bool(binding.layout.standards)
        return self.changed(standard=binding.standard_for(self.pressure or 0.0, generated))

    def expected_seconds(self, pace: Pace) -> float:
        return pace.setting + self.wait

    def perform(self, work: Work) -> None:
        work.go(self.pressure or 0.0, self.standard)
        work.wait(self.wait)
