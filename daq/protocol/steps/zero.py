"""The zero of every gauge, on each of its ranges."""

from collections.abc import Iterator
from typing import Literal, Self

from daq.protocol.sections import Count, Wait
from daq.protocol.steps.base import Pace, ReadingStep, Rehearsal, Step, StepTable, Work
from daq.protocol.steps.binding import Binding
from daq.protocol.steps.unrolling import Unrolling


class ZeroTable(StepTable):
    """Go to base pressure, or vent, settle, and read everything on each range in use."""

    TITLE = "Zero"

    do: Literal["zero"]
    sets: Count = 1
    """The number of sets of readings."""
    wait: Wait = 0.0
    """A wait before the zero is read."""
    samples: Count | None = None
    """The readings in one set, in place of those under ``[sampling]``."""

    def unroll(self, unrolling: Unrolling) -> Iterator[Step]:
        samples = unrolling.samples(self.samples)
        yield ZeroStep(text="Zero", pressure=0.0, wait=self.wait, sets=self.sets, samples=samples)


class ZeroStep(ReadingStep):
    kind: Literal["zero"] = "zero"
    ranges: tuple[float, ...] = ()
    """All the range factors that the points use."""
    sets_pressure = settles = measures = True

    @property
    def takes_zero(self) -> bool:
        return True

    def bind(self, binding: Binding) -> Self:
        standard = binding.standard_for(0.0, bool(binding.layout.standards))
        gauges = binding.gauges_at(0.0, self.text, {})
        return self.changed(standard=standard, instruments=gauges, ranges=binding.ranges)

    def expected_seconds(self, pace: Pace) -> float:
        each_range = pace.settling + self.sets * self.reading_seconds(pace)
        return pace.emptying + self.wait + pace.asking + each_range * max(1, len(self.ranges))

    def rehearse(self, rehearsal: Rehearsal) -> None:
        rehearsal.zero(self, self.ranges, self.sets)

    def perform(self, work: Work) -> None:
        layout = work.layout
        others = (*layout.references, *layout.fill_gauges, *layout.of_role("zero_indicator"))
        with work.measuring(self):
            work.go(0.0, self.standard)
            work.wait(self.wait)
            for factor in self.ranges or (None,):
                work.set_range(self.instruments, factor)
                settled = work.settle(work.lowest_point or self)
                readable = [*self.instruments, *others]
                for _ in range(self.sets):
                    samples = work.take(self, "zero", readable, settled)
                    readable = [name for name in readable if name in samples]
