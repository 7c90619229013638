"""The formulas of pressure and vacuum metrology, in SI.

They use nothing but arithmetic, so each runs on floats, uncertain numbers and arrays of draws.
"""

from typing import Any, TypeAlias

Number: TypeAlias = Any
"""A float, a GTC uncertain number, or a numpy array of Monte Carlo draws."""

GAS_CONSTANT = 8.314462618
STANDARD_GRAVITY = 9.80665
STANDARD_ATMOSPHERE = 101325.0
T20 = 293.15
T23 = 296.15
