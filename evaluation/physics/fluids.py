"""Columns of gas and liquid."""

import math

from evaluation.physics import T20, Number

MERCURY_COMPRESSIBILITY = 4.0e-11
"""Per Pa; unconfirmed."""
_VAPOUR = (
    (-4.57618368, 1),
    (-1.40726277, 1.89),
    (2.36263541, 2),
    (-31.0889985, 8),
    (58.0183959, 8.5),
    (-27.6304546, 9),
)


def head(fluid_density: Number, air_density: Number, gravity: Number, depth: Number) -> Number:
    """The pressure gained ``depth`` metres further down. In absolute mode there is no air."""
    return (fluid_density - air_density) * gravity * depth


def sebacate_density(pressure: Number, temperature: Number) -> Number:
    """Of di(2-ethylhexyl) sebacate, kg/m³, from Pa and K. Good to about 1 %; unconfirmed."""
    p = pressure * 1e-6
    at_20 = 912.6657 + p * (0.752097 + p * (-1.64485e-3 + p * 1.45625e-6))
    return at_20 * (1 - 7.8e-4 * (temperature - T20))


def mercury_vapour_pressure(temperature: float) -> float:
    """Pa, from K (Huber, Laesecke and Friend, 2006). Its critical point is 1764 K and 167 MPa."""
    below = max(0.0, 1 - temperature / 1764)
    return 167e6 * math.exp(1764 / max(temperature, 1.0) * sum(a * below**n for a, n in _VAPOUR))


def expanded_density(density_at_20: Number, expansion: float, temperature: Number) -> Number:
    """Of a liquid with a cubic expansion coefficient per kelvin."""
    return density_at_20 / (1 + expansion * (temperature - T20))
