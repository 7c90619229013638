"""The density of moist air after CIPM-2007 (Picard et al., Metrologia 45, 2008)."""

import math

from evaluation.base.units import ZERO_CELSIUS
from evaluation.physics import Number

CONVENTIONAL_AIR = 1.2
"""kg/m³."""
U_FORMULA = 22e-6
"""The relative standard uncertainty of the formula itself."""
PRESSURES = (600e2, 1100e2)
TEMPERATURES = (ZERO_CELSIUS + 15, ZERO_CELSIUS + 27)

_GAS_CONSTANT = 8.314472  # The formula was fitted with the value of its day.
_WATER = 18.01528e-3


def saturation_pressure(temperature: Number) -> Number:
    """Of water vapour, Pa."""
    T = temperature
    return math.e ** (1.2378847e-5 * T * T - 1.9121316e-2 * T + 33.93711047 - 6343.1645 / T)


def enhancement_factor(pressure: Number, temperature: Number) -> Number:
    t = temperature - ZERO_CELSIUS
    return 1.00062 + 3.14e-8 * pressure + 5.6e-7 * t * t


def compressibility(pressure: Number, temperature: Number, vapour: Number) -> Number:
    """``vapour`` is the mole fraction of water."""
    t, x, ratio = temperature - ZERO_CELSIUS, vapour, pressure / temperature
    dry = 1.58123e-6 - 2.9331e-8 * t + 1.1043e-10 * t * t
    moist = (5.707e-6 - 2.051e-8 * t) * x + (1.9898e-4 - 2.376e-6 * t) * x * x
    return 1 - ratio * (dry + moist) + ratio * ratio * (1.83e-11 - 0.765e-8 * x * x)


def air_density(
    pressure: Number, temperature: Number, humidity: Number, co2: float = 0.0004
) -> Number:
    """kg/m³, from Pa, K, relative humidity from 0 to 1, and the mole fraction of CO₂."""
    dry = (28.96546 + 12.011 * (co2 - 0.0004)) * 1e-3
    saturated = enhancement_factor(pressure, temperature) * saturation_pressure(temperature)
    vapour = humidity * saturated / pressure
    z = compressibility(pressure, temperature, vapour)
    return pressure * dry / (z * _GAS_CONSTANT * temperature) * (1 - vapour * (1 - _WATER / dry))
