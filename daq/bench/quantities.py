"""From the SI unit of a reading to its dimension, and to words for the operator."""

from evaluation.base.pressure_units import pressure_unit
from evaluation.base.units import SI_UNITS, ZERO_CELSIUS, format_pressure

_DIMENSIONS = {unit: name for name, unit in reversed(SI_UNITS.items())} | {
    "1": "fraction",
    "1/s": "rate",
}


def dimension_for(unit: str) -> str:
    return _DIMENSIONS[unit]


def format_reading(value: float, unit: str) -> str:
    """``value`` is in SI. ``unit`` is that of SI, or the unit of pressure in which to show it."""
    if pressure_unit(unit):
        return format_pressure(value, unit=None if unit == "Pa" else unit)
    if unit == "K":
        return f"{value - ZERO_CELSIUS:.2f} °C"
    return f"{value * 100:.4g} %" if unit == "1" else f"{value:.6g} {unit}"
