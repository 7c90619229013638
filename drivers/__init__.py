"""Bytes to readings: links, clocks and one module per instrument family.

The public names are those that reading an instrument, and writing a driver, need.
"""

from drivers.catalog import driver_class, model_names
from drivers.clock import RealClock, VirtualClock
from drivers.driver import UNKNOWN, Action, Driver, Identity
from drivers.errors import CommandError, DriverError
from drivers.links import LineSettings, open_link
from drivers.options import Dimension, TextOptions, WiredOptions
from drivers.reading import Reading, Status
from drivers.replies import line_of, matched, naming, words
from drivers.units import PASCALS, pressure_unit

__all__ = [
    "PASCALS",
    "UNKNOWN",
    "Action",
    "CommandError",
    "Dimension",
    "Driver",
    "DriverError",
    "Identity",
    "LineSettings",
    "Reading",
    "RealClock",
    "Status",
    "TextOptions",
    "VirtualClock",
    "WiredOptions",
    "driver_class",
    "line_of",
    "matched",
    "model_names",
    "naming",
    "open_link",
    "pressure_unit",
    "words",
]
