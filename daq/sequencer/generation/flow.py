"""By flow: gas from a flowmeter passes through the pumped chamber."""

from daq.sequencer.generation.means import Means, Target


def generate(means: Means, target: Target) -> bool:
    inlet = list(filter(None, [means.bench.standards[target.standard].feed_valve]))
    means.pump("open")
    if not target.pressure:
        means.actuators.ensure(inlet, "close")
    means.fill(target)
    if target.pressure:
        means.actuators.ensure(inlet, "open")
    means.dwell()
    return target.pressure > 0
