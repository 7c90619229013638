"""Bytes to readings: links, clocks and one module per instrument family.

The public names are those that reading an instrument, and writing a driver, need.
"""

from drivers.catalog import driver_class, model_names
from drivers.clock import RealClock, VirtualClock
from drivers.driver import Action, Driver, Identity
from drivers.errors import CommandError, DriverError
from drivers.links import LineSettings, open_link
from drivers.options import Dimension, WiredOptions
from drivers.reading import Reading, Status
from drivers.replies import line_of, matched, words
from drivers.units import PASCALS, pressure_unit

__all__ = [
    "PASCALS",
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
    "VirtualClock",
    "WiredOptions",
    "driver_class",
    "line_of",
    "matched",
    "model_names",
    "open_link",
    "pressure_unit",
    "words",
]
