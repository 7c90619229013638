"""The analogue output of an instrument, as a meter finds it."""

import math

from simulators.instruments.instrument import SimulatedInstrument
from simulators.instruments.sensors.diaphragm import Baratron
from simulators.instruments.sensors.probe import Probe
from simulators.instruments.sensors.transducer import NullIndicator

_RAIL = 13.0
"""V at which an output amplifier saturates."""


def is_resistor(instrument: SimulatedInstrument) -> bool:
    """Whether it is a bare PT100."""
    if instrument.model == "analogue" or not isinstance(instrument, Probe):
        return False
    return instrument.quantity == "temperature"


def volts(instrument: SimulatedInstrument, time: float) -> float:
    value = instrument.look(time)
    if isinstance(instrument, Baratron):
        output = 10 * value / (instrument.full_scale * instrument.range)
    elif isinstance(instrument, NullIndicator):
        output = value * instrument.option("volts_per_pascal", 0.05) * instrument.option("sign", 1)
    elif instrument.model == "analogue":
        output = _characteristic(instrument, value)
    else:
        return value
    return min(max(output, -_RAIL), _RAIL)


def _characteristic(instrument: SimulatedInstrument, value: float) -> float:
    if math.isnan(value):
        return _RAIL
    return 10 * value / float(instrument.option("full_scale", 1000.0))
