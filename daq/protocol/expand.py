"""A protocol's loops and lists, unrolled into a flat list of steps. No bench is needed yet."""

from collections.abc import Iterator, Sequence

from daq.protocol.model import Protocol
from daq.protocol.steps.base import Step, StepTable
from daq.protocol.steps.catalogue import unrolled
from daq.protocol.steps.unrolling import Span, Unrolling
from evaluation.base.entries import Keys
from evaluation.base.errors import InputError

MOST_STEPS = 20_000


def count_steps(protocol: Protocol) -> int:
    count = sum(table.count_steps(0) for table in protocol.steps)
    if count > MOST_STEPS:
        raise InputError(
            f"the loops come to {count:,} steps, and the limit is {MOST_STEPS:,}",
            place="steps",
            remedy="Lower their times, or split the protocol",
        )
    return count


def expand(protocol: Protocol, span: Span | None) -> list[Step]:
    """``span`` is the range of the gauges under test, for pressures given in per cent."""
    count_steps(protocol)
    return list(unrolled(protocol.steps, Unrolling(protocol, span)))


def step_tables(tables: Sequence[StepTable], within: Keys = ()) -> Iterator[tuple[Keys, StepTable]]:
    """Every step of the file with its place, those in loops too."""
    for n, table in enumerate(tables):
        yield (at := (*within, "steps", n)), table
        yield from step_tables(table.inner, at)
