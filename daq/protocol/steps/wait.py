"""A wait, in which everything is logged."""

from collections.abc import Iterator
from typing import Literal

from daq.protocol.sections import Interval, Text, Wait
from daq.protocol.steps.base import Pace, Step, StepTable, Work
from daq.protocol.steps.unrolling import Unrolling
from evaluation.base.units import format_duration


class WaitTable(StepTable):
    """Log the readings for a time."""

    TITLE = "Wait"

    do: Literal["wait"]
    duration: Wait
    """How long to wait."""
    text: Text = ""
    """The step's title."""
    interval: Interval | None = None
    """The time between logged readings, in place of ``log_interval``."""

    def unroll(self, unrolling: Unrolling) -> Iterator[Step]:
        text = unrolling.filled(self.text) or f"Wait {format_duration(self.duration)}"
        yield WaitStep(text=text, wait=self.duration, interval=self.interval)


class WaitStep(Step):
    kind: Literal["wait"] = "wait"
    only_waits = True

    def expected_seconds(self, pace: Pace) -> float:
        return self.wait

    def perform(self, work: Work) -> None:
        work.wait(self.wait - work.spent_before)
