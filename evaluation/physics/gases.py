"""The gases that a bench can use. docs/metrologist/methods.md names the unconfirmed figures."""

import math
from dataclasses import dataclass

from evaluation.physics import GAS_CONSTANT, Number


@dataclass(frozen=True, slots=True)
class Gas:
    molar_mass: float
    """kg/mol."""
    viscosity: float
    """Pa·s, near 23 °C."""
    virial: float | None
    """The second virial coefficient at 296 K, m³/mol."""
    transpiration: tuple[float, float, float] | None
    """Takaishi and Sensui's A, B and C, for K, Torr and mm."""

    def density(self, absolute_pressure: Number, temperature: Number) -> Number:
        """kg/m³ of the ideal gas."""
        return absolute_pressure * (self.molar_mass / GAS_CONSTANT) / temperature

    def mean_speed(self, temperature: Number) -> Number:
        """``sqrt(8RT/(πM))``, m/s."""
        return (8 * GAS_CONSTANT / (math.pi * self.molar_mass) * temperature) ** 0.5


GASES = {
    "N2": Gas(28.0134e-3, 17.7e-6, -5.1e-6, (12e5, 10e2, 14.0)),
    "H2": Gas(2.01588e-3, 8.9e-6, 14.7e-6, (1.24e5, 8.00e2, 10.6)),
    "Ar": Gas(39.948e-3, 22.5e-6, -16.5e-6, (10.8e5, 8.08e2, 15.6)),
    "He": Gas(4.0026e-3, 19.8e-6, 11.7e-6, (1.5e5, 1.15e2, 19.0)),
    "Ne": Gas(20.180e-3, 31.6e-6, 11.2e-6, (2.65e5, 1.88e2, 30.0)),
    "Kr": Gas(83.80e-3, 25.3e-6, -52.7e-6, (14.5e5, 15.0e2, 13.7)),
    "Xe": Gas(131.29e-3, 23.0e-6, -136.5e-6, (35e5, 41.4e2, 10.0)),
    "O2": Gas(31.998e-3, 20.4e-6, -16.9e-6, (8e5, 17.5e2, 0.0)),
    "CH4": Gas(16.043e-3, 11.1e-6, None, (14.5e5, 15e2, 13.0)),
    "air": Gas(28.96546e-3, 18.4e-6, None, None),
}
