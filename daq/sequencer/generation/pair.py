"""By two balances: both float at the line pressure, are parted and nulled, and one takes more."""

from daq.safety.plumbing import ACROSS
from daq.sequencer.generation.means import Means, Target


def generate(means: Means, target: Target) -> bool:
    """Up to the line pressure, with the bypass open. A point is nulled before ``add_load``."""
    standard = means.bench.standards[target.standard]
    assert standard.pair
    line = standard.pair.line_pressure if target.pressure else 0.0
    if line:
        means.pump("close")
    for name in (standard.pair.low, standard.pair.high):
        means.balances.load(name, line, target.instruction)
    for name in (standard.pair.low, standard.pair.high):
        means.balances.await_float(name)
    means.gate.picture.arrive({ACROSS: 0.0})
    means.interlocks.admit({ACROSS: 0.0}, patient=True)
    if target.pressure and not target.is_point:
        means.actuators.ensure(means.gate.plumbing.bypasses, "close")
        add_load(means, target.standard, target.pressure)
    return True


def add_load(means: Means, name: str, difference: float) -> None:
    """On top of the null, whose trim stays on."""
    standard = means.bench.standards[name]
    assert standard.pair
    side = standard.pair.high if difference > 0 else standard.pair.low
    pressure = standard.loads_for(name, difference)[side]
    means.gate.shield(means.gate.plumbing.exposure(difference, name))
    means.balances.add(side, standard.planned_load(means.bench, side, pressure), difference)
    means.balances.await_float(side)
    means.gate.picture.arrive({ACROSS: difference})
