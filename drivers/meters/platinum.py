"""Platinum resistance thermometers, by Callendar and Van Dusen with IEC 60751's constants."""

import math

from drivers.units import ZERO_CELSIUS

A, B, C = 3.9083e-3, -5.775e-7, -4.183e-12
_RATIOS = (0.185, 3.905)
"""R/R0 at -200 °C and at 850 °C, where the equation ends."""


def temperature(ratio: float, a: float = A, b: float = B) -> float | None:
    """K from ``R/R0 = 1 + a t + b t² [+ C (t - 100) t³ below 0 °C]``; None outside its range."""
    if not _RATIOS[0] <= ratio <= _RATIOS[1]:
        return None
    t = 2 * (ratio - 1) / (a + math.sqrt(a * a + 4 * b * (ratio - 1)))
    if t < 0:
        for _ in range(4):
            excess = 1 + a * t + b * t * t + C * (t - 100) * t**3 - ratio
            t -= excess / (a + 2 * b * t + C * (4 * t - 300) * t * t)
    return t + ZERO_CELSIUS
