"""A physical bench, and the wire dialects of the instruments on it.

Other programs reach it over the wire, through ``barobench simulate``. The public names are those
that another package needs to add the simulator of its own model.
"""

from simulators.instruments.added import Simulator
from simulators.instruments.dialects.device import Device, Refusal, on
from simulators.instruments.instrument import SimulatedInstrument
from simulators.instruments.sensors.transducer import Transducer

__all__ = ["Device", "Refusal", "SimulatedInstrument", "Simulator", "Transducer", "on"]
