"""A point that the operator takes where the bench stands. No protocol file has such a step."""

from typing import Literal

from daq.protocol.steps.base import ReadingStep, Work


class HandPointStep(ReadingStep):
    kind: Literal["hand-point"] = "hand-point"
    is_point = settles = measures = True

    def perform(self, work: Work) -> None:
        with work.measuring(self):
            work.check_conditions()
            work.cross_float()
            typed = work.null(self, 0.0)
            work.take_point(self, work.settle(self), typed)
