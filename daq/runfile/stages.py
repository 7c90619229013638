"""A run with an adjustment in it: as found before that step, and as left after it."""

from collections.abc import Iterable
from dataclasses import replace

from daq.runfile.state import RunState
from evaluation.base.findings import FindingKind
from evaluation.setup.readings import ReadingSet

ZERO_AND_SPAN = FindingKind(
    "adjusted-zero-and-span",
    "{gauge} was adjusted between the two calibrations: "
    "its zero by {zero}, and its span by {span}.",
)
PA_AND_PM = FindingKind(
    "adjusted-pa-and-pm",
    "{gauge} was adjusted between the two calibrations: PA from {old_PA} to {new_PA}, and PM from "
    "{old_PM} to {new_PM}, where it shows {form}.",
)
NOT_ADJUSTED = FindingKind("not-adjusted", "{gauge} was not adjusted between the two calibrations.")
NO_LINE = FindingKind(
    "no-line-to-adjust-by", "{gauge} was not adjusted: its readings as found give no likely line."
)


def as_found(state: RunState, sets: Iterable[ReadingSet]) -> list[ReadingSet]:
    """One that was repeated after the adjustment began is no longer as found."""
    last, until = state.dividing_step or 0, state.divided_at
    return [each for each in sets if each.step < last and (until is None or each.time <= until)]


def as_left(state: RunState, sets: Iterable[ReadingSet]) -> list[ReadingSet]:
    """Its series are counted from 1 again."""
    last = state.dividing_step or 0
    numbers = (step.labels.get("series") for step in state.header.steps[:last])
    before = max((number for number in numbers if isinstance(number, int)), default=0)
    return [
        replace(each, labels={**each.labels, "series": number - before})
        if isinstance(number := each.labels.get("series"), int)
        else each
        for each in sets
        if each.step > last
    ]
