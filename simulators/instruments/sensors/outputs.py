"""The analogue output of an instrument, as a meter finds it."""

import math

from simulators.instruments.instrument import SimulatedInstrument
from simulators.instruments.sensors.diaphragm import Baratron
from simulators.instruments.sensors.probe import Probe
from simulators.instruments.sensors.transducer import NullIndicator
from simulators.instruments.sensors.transmitter import Transmitter
from simulators.instruments.units import from_si

_PRESSURE = (None, "pressure")
_RAIL = 13.0
"""V at which an output amplifier saturates."""


def is_resistor(instrument: SimulatedInstrument) -> bool:
    """Whether it is a bare PT100."""
    if instrument.model == "analogue" or not isinstance(instrument, Probe):
        return False
    return instrument.quantity in ("temperature", "resistance")


def volts(instrument: SimulatedInstrument, time: float) -> float:
    if isinstance(instrument, Transmitter):
        return instrument.volts(time)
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
    option = instrument.option
    logarithmic = option("curve") == "log"
    shown = from_si(value, option("unit", "Torr" if option("quantity") in _PRESSURE else ""))
    gain: float = option("gain", 1.0)
    if logarithmic:
        shown = math.log10(shown) if shown > 0 else -math.inf
    elif option("gain") is None and option("full_scale"):
        gain = from_si(option("full_scale"), option("unit", "Torr")) / 10
    return (shown - float(option("offset", 0.0))) / gain
