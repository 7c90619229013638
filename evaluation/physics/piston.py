"""The piston-cylinder of a pressure balance, and its weights."""

import math

from evaluation.physics import T20, Number
from evaluation.physics.air import CONVENTIONAL_AIR

CONVENTIONAL_DENSITY = 8000.0


def true_mass(conventional_mass: Number, density: Number) -> Number:
    """A conventional mass balances steel of 8000 kg/m³ in air of 1.2 kg/m³."""
    steel = 1 - CONVENTIONAL_AIR / CONVENTIONAL_DENSITY
    return conventional_mass * steel / (1 - CONVENTIONAL_AIR / density)


def weight_in_air(mass: Number, volume: Number, air_density: Number, gravity: Number) -> Number:
    """``g·Σ m_i·(1 − ρ_a/ρ_i)`` in N, from the sums of the masses and of their volumes."""
    return gravity * (mass - air_density * volume)


def meniscus_force(surface_tension: Number, area: float) -> Number:
    """N: the surface tension along the piston's circumference."""
    return surface_tension * (2 * math.sqrt(math.pi * area))


def thermal_factor(expansion: Number, temperature: Number) -> Number:
    """The effective area over that at 20 °C. ``expansion`` is α_piston + α_cylinder."""
    return 1 + expansion * (temperature - T20)


def self_limited(undisturbed: Number, coefficient: Number) -> Number:
    """The root of ``p·(1 + coefficient·p) = undisturbed``: a piston's distortion, say."""
    return 2 * undisturbed / (1 + (1 + 4 * coefficient * undisturbed) ** 0.5)


def sea_level_gravity(latitude: float) -> float:
    """m/s² at a latitude in degrees (GRS 80). It is no substitute for a measured value."""
    s = math.sin(math.radians(latitude)) ** 2
    return 9.7803267715 * (1 + s * (5.2790414e-3 + s * (2.32718e-5 + s * (1.262e-7 + s * 7e-10))))
