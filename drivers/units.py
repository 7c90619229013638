"""The units that instruments use, and their worth in SI."""

from typing import Literal

from drivers.errors import IdentityError

TORR = 101325 / 760
PSI = 0.45359237 * 9.80665 / 0.0254**2
MM_HG = 13595.1 * 9.80665e-3
ZERO_CELSIUS = 273.15

# Columns of water are left out: makers refer them to 4 °C, 20 °C or 60 °F, 0.18 % apart.
PASCALS = {
    "Pa": 1.0, "hPa": 1e2, "kPa": 1e3, "MPa": 1e6, "mbar": 1e2, "bar": 1e5, "atm": 101325.0,
    "Torr": TORR, "mTorr": TORR / 1e3, "psi": PSI,
    "mmHg": MM_HG, "cmHg": 10 * MM_HG, "mHg": 1e3 * MM_HG, "inHg": 25.4 * MM_HG,
}  # fmt: skip
_BY_CAPITALS = {name.upper(): name for name in PASCALS}

Quantity = Literal["pressure", "temperature", "humidity", "length", "voltage", "resistance"]

SI_UNIT: dict[str, str] = {
    "pressure": "Pa", "temperature": "K", "humidity": "1", "length": "m",
    "voltage": "V", "resistance": "Ω",
}  # fmt: skip

SCALES: dict[str, dict[str, tuple[float, float]]] = {
    "pressure": {name: (factor, 0.0) for name, factor in PASCALS.items()},
    "temperature": {
        "K": (1.0, 0.0),
        **dict.fromkeys(("°C", "degC", "C"), (1.0, ZERO_CELSIUS)),
        **dict.fromkeys(("°F", "degF", "F"), (5 / 9, ZERO_CELSIUS - 32 * 5 / 9)),
    },
    "humidity": {"%": (0.01, 0.0), "%RH": (0.01, 0.0), "1": (1.0, 0.0)},
    "length": {"m": (1.0, 0.0), "cm": (1e-2, 0.0), "mm": (1e-3, 0.0)},
    "voltage": {"V": (1.0, 0.0), "mV": (1e-3, 0.0)},
    "resistance": {"Ω": (1.0, 0.0), "ohm": (1.0, 0.0)},
}
"""By quantity and unit: the factor and then the offset that lead to SI."""


def to_si(value: float, quantity: str, unit: str) -> float:
    factor, offset = SCALES[quantity][unit]
    return value * factor + offset


def spelled(unit: str, quantity: str = "pressure") -> str:
    """A unit from a bench file, as ``SCALES`` spells it. Raises ValueError."""
    # Only these slips are mended: mPa and MPa, or mbar and Mbar, differ by their capitals alone.
    unit = {"torr": "Torr", "mtorr": "mTorr"}.get(unit, unit)
    if unit not in SCALES[quantity]:
        raise ValueError(f"the unit must be one of {', '.join(SCALES[quantity])}, not {unit!r}")
    return unit


def pressure_unit(label: str, expected: str | None = None) -> str:
    """The key in ``PASCALS`` of the unit that an instrument reports, in any letter case."""
    unit = _BY_CAPITALS.get(label.upper())
    if unit is None:
        raise IdentityError(
            f"The instrument's unit is {label}, which has no certain worth in Pa. "
            "Choose Pa, mbar, Torr or the like on its panel."
        )
    if expected and PASCALS[expected] != PASCALS[unit]:
        raise IdentityError(
            f"The instrument's unit is {unit}, but the bench file says {expected}. Change either."
        )
    return unit
