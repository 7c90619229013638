"""Which instruments of a bench are read as a voltage, and what a volt of each is worth."""

import math

from daq.bench.model import Bench
from daq.bench.options import driver_options
from drivers.meters.outputs import AnalogueOptions, Mks270Options, ZeroIndicatorOptions
from drivers.options import DriverOptions
from drivers.units import spelled, to_si
from evaluation.base.errors import InputError
from evaluation.setup.meter import Signal

FULL_OUTPUT = 10.0
"""V."""


def signals(bench: Bench) -> dict[str, Signal]:
    found = {}
    for name in bench.instruments:
        try:
            signal = _signal(driver_options(bench, name))
        except InputError:  # a stored run may name a model that is not installed here
            continue
        if signal:
            found[name] = signal
    return found


def _signal(options: DriverOptions) -> Signal | None:
    match options:
        case Mks270Options():
            return Signal(options.full_scale / FULL_OUTPUT)
        case ZeroIndicatorOptions() if not options.meter.startswith("mks-670"):
            return Signal(options.sign / (options.volts_per_pascal or 1.0))
        case AnalogueOptions() if options.by_full_scale:
            return Signal((options.full_scale or 0.0) / FULL_OUTPUT)
        case AnalogueOptions():
            unit, gain = spelled(options.unit or "", options.quantity), options.gain or 1.0
            zero, one = (to_si(x, options.quantity, unit) for x in (0.0, 1.0))
            if options.curve == "log":
                return Signal(gain, options.offset + math.log10(one), logarithmic=True)
            return Signal(gain * (one - zero), zero + options.offset * (one - zero))
    return None
