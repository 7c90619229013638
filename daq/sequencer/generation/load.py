"""By a load: the operator puts weights on each of the standard's balances, and floats them."""

from daq.sequencer.generation.means import Means, Target


def generate(means: Means, target: Target) -> bool:
    loads = means.bench.standards[target.standard].loads_for(target.standard, target.pressure)
    for name, pressure in loads.items():
        means.balances.load(name, pressure, "" if means.piston_gauges else target.instruction)
    for name in loads:
        means.balances.await_float(name)
    return True
