"""A point at which a dial's pointer is brought onto the mark, and the standard is read there."""

from typing import Literal, Self

from daq.protocol.steps.base import Pace, Step, Work
from daq.protocol.steps.binding import Binding
from daq.protocol.steps.points import PointStep
from evaluation.base.errors import InputError
from evaluation.standards.standard import Way


class MarkStep(PointStep):
    kind: Literal["mark"] = "mark"  # type: ignore[assignment]
    keeps_to_band = False

    def bind(self, binding: Binding) -> Self | None:
        bound, layout = super().bind(binding), binding.layout
        dosed = set(layout.of_role("setter")) & set(binding.plumbing.dosers)
        if bound and (dosed or layout.way_of(bound.standard) is not Way.SETTER):
            raise InputError(
                "only a controller or a hand can bring a pointer onto a mark",
                remedy="Remove on_marks, and the dial is read at the standard's pressures",
            )
        return bound

    def expected_seconds(self, pace: Pace) -> float:
        return super().expected_seconds(pace) + pace.setting + pace.typing

    def go_and_wait(self, work: Work) -> float:
        work.onto_mark(self)
        return 0.0


def on_its_mark(step: PointStep) -> Step:
    """Zero is vented, wherever the pointer then stands."""
    return MarkStep(**step.model_dump(exclude={"kind"})) if step.pressure else step
