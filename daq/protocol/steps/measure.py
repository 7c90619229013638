"""Readings for the record, where the bench stands."""

from collections.abc import Iterator
from typing import Literal, Self

from daq.bench.model import Names
from daq.protocol.sections import Count
from daq.protocol.steps.base import Pace, ReadingStep, Step, StepTable, Work
from daq.protocol.steps.binding import Binding
from daq.protocol.steps.unrolling import Unrolling, spoken


class MeasureTable(StepTable):
    """Read a role where the bench stands, for the record."""

    TITLE = "Read for the record"

    do: Literal["measure"]
    role: Names
    """The roles whose instruments are read."""
    purpose: str = "record"
    """A word that is stored with the readings. ``fill-zero`` and ``residual-drag`` make them enter
    the evaluation."""
    sets: Count = 1
    """The number of sets of readings."""
    samples: Count | None = None
    """The readings in one set, in place of those under ``[sampling]``."""
    optional: bool = False
    """Pass over a role that the bench lacks."""

    @property
    def needed_roles(self) -> tuple[str, ...] | None:
        return None if self.optional else self.role

    def unroll(self, unrolling: Unrolling) -> Iterator[Step]:
        yield MeasureStep(
            text=f"Read {spoken(self.role)}",
            roles=self.role,
            samples=unrolling.samples(self.samples),
            **self.model_dump(include={"purpose", "sets", "optional"}),
        )


class MeasureStep(ReadingStep):
    kind: Literal["measure"] = "measure"
    roles: tuple[str, ...] = ()
    optional: bool = False
    purpose: str = ""
    measures = True

    def bind(self, binding: Binding) -> Self | None:
        names = binding.instruments(self.roles, self.optional)
        return self.changed(instruments=names) if names or not self.roles else None

    def expected_seconds(self, pace: Pace) -> float:
        return self.sets * self.reading_seconds(pace)

    def perform(self, work: Work) -> None:
        with work.measuring(self):
            for _ in range(self.sets):
                work.take(self, self.purpose, self.instruments)
