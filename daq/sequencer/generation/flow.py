"""By flow: gas from a flowmeter passes through the pumped chamber."""

from daq.sequencer.generation.means import Means, Target


def generate(means: Means, target: Target) -> bool:
    standard = means.bench.standards[target.standard]
    inlet, seal = ([valve] if valve else [] for valve in (standard.feed_valve, standard.seal_valve))
    means.pump("open")
    if not target.pressure:
        means.actuators.ensure(inlet, "close")
    means.actuators.ensure(seal, "open")
    means.fill(target)
    if target.pressure:
        means.actuators.ensure(inlet, "open")
    means.dwell()
    if target.pressure and seal:
        means.actuators.ensure(seal, "close")
        means.dwell()
    return target.pressure > 0
