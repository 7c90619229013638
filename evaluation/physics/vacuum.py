"""Spinning rotors, static expansion and orifice flow, as PTB's evaluation software has them."""

import math

from evaluation.physics import GAS_CONSTANT, Number
from evaluation.physics.gases import Gas
from evaluation.physics.piston import self_limited


def rotor_factor(gas: Gas, diameter: float, density: float, temperature: Number) -> Number:
    """Pa·s: pressure over relative deceleration, for an accommodation coefficient of 1."""
    return gas.mean_speed(temperature) * (math.pi * diameter * density / 20)


def without_viscosity(pressure: Number, coefficient: Number) -> Number:
    """What a true rotor indicates up to 2 Pa: the root of ``p = p_ind·(1 + k·p_ind)``."""
    return self_limited(pressure, coefficient)


def ratio_with_added_volume(ratio: Number, added: Number, start: Number) -> Number:
    """An expansion ratio, once the volume of the gauges is attached to the vessel."""
    return 1 / (1 / ratio + added / start)


def real_gas_factor(gas: Gas, fill_pressure: Number, temperature: Number) -> Number:
    """The amount of gas in the start volume, over that of an ideal gas."""
    return 1 / (1 + (gas.virial or 0.0) / GAS_CONSTANT * fill_pressure / temperature)


def gas_density(gas: Gas, pressure: Number, temperature: Number) -> Number:
    """mol/m³."""
    return pressure * real_gas_factor(gas, pressure, temperature) / (GAS_CONSTANT * temperature)


def accumulated_ratio(share: Number, expansions: int, warmer: Number = 1.0) -> Number:
    """The ratio with which so many like fills bring a vessel to this ``share`` of their density.

    ``warmer`` is the vessel's temperature over the start volume's, which holds that much more gas.
    """
    kept = (1 - share * warmer) ** (1 / expansions)
    return (1 - kept) / (1 - kept + kept * warmer)


def orifice_conductance(gas: Gas, radius: Number, temperature: Number) -> Number:
    """m³/s of a thin orifice in molecular flow."""
    return gas.mean_speed(temperature) * (math.pi / 4) * radius * radius


def rarefied(
    gas: Gas, molecular_pressure: Number, constant: float, radius: Number, temperature: Number
) -> Number:
    """The pressure above an orifice whose conductance grows by ``1 + constant·2r/l``.

    The mean free path is ``l = sqrt(π)·η·sqrt(2RT/M)/(2p)``, which is ``π·η·c/(4p)``.
    """
    path_times_pressure = math.pi / 4 * gas.viscosity * gas.mean_speed(temperature)
    return self_limited(molecular_pressure, 2 * constant * radius / path_times_pressure)
