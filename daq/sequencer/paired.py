"""The null of two balances, which goes before each of their points."""

from collections.abc import Callable

from daq.protocol.steps.base import Step
from daq.sequencer.cross_float import MOST_TRIMS, NO_NULL
from daq.sequencer.generation.means import Means
from daq.sequencer.generation.pair import add_load
from daq.sequencer.measuring import Measuring
from daq.sequencer.sets import Sets
from evaluation.base.units import format_pressure

Null = Callable[[Step, float], dict[str, int]]


def with_pairs(otherwise: Null, means: Means, measuring: Measuring, sets: Sets) -> Null:
    rack = means.supervisor.rack

    def null(step: Step, offset: float) -> dict[str, int]:
        pair = rack.layout.pair_of(step.standard)
        if not (pair and step.pressure):
            return otherwise(step, offset)
        indicator, band = rack.layout.of_role("zero_indicator")[0], step.null_band or 0.0
        goal = f"the zero indicator is within {format_pressure(band)} of its zero"
        typed: dict[str, int] = {}
        means.dwell()  # the two sides have only just been parted
        for attempt in range(MOST_TRIMS + 1 if band else 0):
            found = measuring.glance(indicator)
            if found is not None and abs(found - offset) <= band:
                break
            if attempt == MOST_TRIMS:
                rack.warn(NO_NULL(step=step.number, pressure=step.pressure))
            else:
                typed = {f"trim of {pair.low}": means.balances.trim(pair.low, goal)["trim"]}
                means.dwell()
        sets.take(step, "null", [indicator], typed=typed)
        add_load(means, step.standard or "", step.pressure)
        means.supervisor.wait(step.wait)
        return typed

    return null
