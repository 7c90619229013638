"""Columns of gas and liquid."""

from evaluation.physics import T20, Number


def head(fluid_density: Number, air_density: Number, gravity: Number, depth: Number) -> Number:
    """The pressure gained ``depth`` metres further down. In absolute mode there is no air."""
    return (fluid_density - air_density) * gravity * depth


def sebacate_density(pressure: Number, temperature: Number) -> Number:
    """Of di(2-ethylhexyl) sebacate, kg/m³, from Pa and K. Good to about 1 %; unconfirmed."""
    p = pressure * 1e-6
    at_20 = 912.6657 + p * (0.752097 + p * (-1.64485e-3 + p * 1.45625e-6))
    return at_20 * (1 - 7.8e-4 * (temperature - T20))


def expanded_density(density_at_20: Number, expansion: float, temperature: Number) -> Number:
    """Of a liquid with a cubic expansion coefficient per kelvin."""
    return density_at_20 / (1 + expansion * (temperature - T20))
