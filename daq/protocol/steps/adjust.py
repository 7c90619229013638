"""The adjustment between the points as found and the points as left."""

from collections.abc import Iterator, Sequence
from typing import Literal, Self

from daq.protocol.steps.base import PROMPT_SECONDS, Pace, Step, StepTable, Work
from daq.protocol.steps.binding import Binding
from daq.protocol.steps.unrolling import Unrolling
from evaluation.base.errors import InputError

Means = Literal["zero-and-span", "PM*raw+PA", "PM*(raw+PA)"]


class AdjustTable(StepTable):
    """Fit a line to the points so far, and have the operator adjust each gauge by it."""

    TITLE = "Adjust"

    do: Literal["adjust"]
    by: Means = "zero-and-span"
    """Two controls; or an adder and a multiplier, in the order that the gauge's manual gives."""

    def unroll(self, unrolling: Unrolling) -> Iterator[Step]:
        if not unrolling.adjustable:
            raise InputError(
                "only a gauge's error of indication can be adjusted",
                remedy="Use a method such as dkd-r-6-1 or transmitter, or remove this step",
            )
        yield AdjustStep(text="Adjust", by=self.by)


class AdjustStep(Step):
    kind: Literal["adjust"] = "adjust"
    by: Means = "zero-and-span"
    divides_the_run = True

    def bind(self, binding: Binding) -> Self:
        return self.changed(instruments=binding.layout.gauges)

    def expected_seconds(self, pace: Pace) -> float:
        return 2 * pace.setting + 3 * PROMPT_SECONDS * len(self.instruments)

    def perform(self, work: Work) -> None:
        work.adjust(self)


def check_adjustment(steps: Sequence[Step]) -> None:
    """A run is as found, and then as left."""
    places = [n for n, step in enumerate(steps) if step.divides_the_run]
    for n in places:
        if len(places) > 1:
            problem, remedy = "a run has one adjustment", "Make another run for the next"
        elif len({step.pressure for step in steps[:n] if step.is_point}) < 2:
            problem, remedy = "there is nothing to adjust by", "Measure two pressures or more first"
        elif not any(step.is_point for step in steps[n:]):
            problem, remedy = "nothing verifies the adjustment", "Add the points as left after it"
        else:
            continue
        raise InputError(problem, place=steps[n].place, remedy=remedy)
