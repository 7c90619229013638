"""Simulated instruments: physics in ``sensors``, and what goes over the wire in ``dialects``."""

from simulators.instruments.catalog import build, model_names
from simulators.instruments.instrument import SimulatedInstrument

__all__ = ["SimulatedInstrument", "build", "model_names"]
