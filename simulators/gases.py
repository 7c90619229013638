"""Properties of the gases that a simulated bench can hold, in SI, near 296 K.

The transpiration constants are Takaishi and Sensui's (1963). Only those of nitrogen and hydrogen
were checked against a source. Viscosities and ion gauge sensitivities are usual handbook values.
"""

import math
from typing import NamedTuple

R = 8.314462618
"""The molar gas constant, J/(mol K)."""


class Gas(NamedTuple):
    molar_mass: float
    """kg/mol."""
    viscosity: float
    """Pa s."""
    virial: float
    """The second virial coefficient, m³/mol."""
    transpiration: tuple[float, float, float]
    """a, b and c, for K, Torr and mm."""
    ion_sensitivity: float
    """Of a hot-cathode gauge, relative to nitrogen."""

    def mean_speed(self, temperature: float) -> float:
        """Of its molecules, m/s."""
        return math.sqrt(8 * R * temperature / (math.pi * self.molar_mass))


GASES = {
    "N2": Gas(28.0134e-3, 17.7e-6, -5.1e-6, (12e5, 10e2, 14.0), 1.0),
    "Ar": Gas(39.948e-3, 22.4e-6, -16.5e-6, (10.8e5, 8.08e2, 15.6), 1.29),
    "He": Gas(4.0026e-3, 19.7e-6, 11.7e-6, (1.5e5, 1.15e2, 19.0), 0.18),
    "H2": Gas(2.01588e-3, 8.86e-6, 14.7e-6, (1.24e5, 8e2, 10.6), 0.46),
    "Ne": Gas(20.180e-3, 31.5e-6, 11.2e-6, (2.65e5, 1.88e2, 30.0), 0.30),
    "Kr": Gas(83.80e-3, 25.2e-6, -52.7e-6, (14.5e5, 15e2, 13.7), 1.94),
    "Xe": Gas(131.29e-3, 22.9e-6, -136.5e-6, (35e5, 41.4e2, 10.0), 2.87),
    "O2": Gas(31.998e-3, 20.4e-6, -16.9e-6, (8e5, 17.5e2, 0.0), 1.01),
    "CH4": Gas(16.043e-3, 11.0e-6, -43e-6, (14.5e5, 15e2, 13.0), 1.4),
    # Air has no transpiration constants of its own, and takes nitrogen's.
    "air": Gas(28.96546e-3, 18.3e-6, -8e-6, (12e5, 10e2, 14.0), 1.0),
}
_BY_LOWER_CASE = {name.lower(): properties for name, properties in GASES.items()}


def gas(name: str) -> Gas:
    """The gas of this formula, in any letter case."""
    try:
        return _BY_LOWER_CASE[name.lower()]
    except KeyError:
        raise ValueError(
            f"the gas {name!r} cannot be simulated; use one of {', '.join(GASES)}"
        ) from None
