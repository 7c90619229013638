"""By expansion: a start volume is filled, read, and let into the vessel, stage by stage."""

from collections.abc import Sequence

from daq.safety.plumbing import LINE
from daq.sequencer.generation.means import Means, Target
from evaluation.standards.standard import PUMPING_DWELLS, Stage


def generate(means: Means, target: Target) -> bool:
    standard = means.bench.standards[target.standard]
    stages = standard.expansion_stages
    _pump_down(means, stages)
    first = len(stages) - means.fill(target)
    if not target.pressure:
        return False
    means.interlocks.admit({LINE: target.pressure}, patient=True)
    means.interlocks.relight(means.gate.plumbing.exposure(target.pressure, target.standard))
    for _ in range(standard.expansions(means.bench, target.pressure)):
        _expand(means, target, stages, first)
    return target.pressure > 0


def _expand(means: Means, target: Target, stages: Sequence[Stage], first: int) -> None:
    ensure = means.actuators.ensure
    # The stages before the first in use only pass the gas on.
    ensure((stage.valve for stage in stages[first:]), "close")
    ensure([stages[0].inlet], "open")
    means.dwell()
    target.read_fill()
    for stage in stages[first:]:
        ensure([stage.inlet], "close")
        if stage is stages[-1]:
            means.pump("close")
        ensure([stage.valve], "open")
        means.dwell()


def _pump_down(means: Means, stages: Sequence[Stage]) -> None:
    """The gas between the stages leaves through the line, so the gate shuts heads off."""
    ensure = means.actuators.ensure
    ensure([stages[0].inlet], "close")
    means.pump("open")
    for stage in reversed(stages):
        ensure([stage.valve] if stage is stages[0] else [stage.valve, stage.inlet], "open")
    means.dwell(PUMPING_DWELLS)
