"""Generating a pressure, with a module for each way that a standard can declare."""

from daq.sequencer.generation.generation import Generation as Generation
