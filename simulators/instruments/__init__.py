"""Simulated instruments: physics in ``sensors``, and what goes over the wire in ``dialects``."""

from simulators.instruments.catalog import build as build, model_names as model_names
from simulators.instruments.instrument import SimulatedInstrument as SimulatedInstrument
