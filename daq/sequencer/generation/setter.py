"""By the setter: a controller, a dosing valve or the operator. The standard measures."""

from daq.sequencer.generation.means import Means, Target


def generate(means: Means, target: Target) -> bool:
    if means.piston_gauges and not means.bench.role("zero_indicator"):
        return True  # the piston gauge makes the pressure, and the standard reads it
    setter, pressure, standard = means.setter, target.pressure, target.standard
    if setter.is_valve or setter.is_controller:
        means.pump("open" if setter.is_valve or not pressure else "close")
    gauge = setter.steers_by(standard)
    if pressure and gauge and means.interlocks.is_shut_off(gauge):
        setter.set(0.0, standard)
        means.interlocks.open(gauge)
    return setter.set(pressure, standard)
