"""The units that instruments use, and their worth in SI."""

from typing import Literal

from drivers.errors import UnitError

TORR = 101325 / 760
PSI = 0.45359237 * 9.80665 / 0.0254**2
ZERO_CELSIUS = 273.15
_GRAVITY = 9.80665

_METRES = {"µm": 1e-6, "mm": 1e-3, "cm": 1e-2, "m": 1.0, "in": 0.0254, "ft": 0.3048}
_LIQUIDS = {
    "Hg": 13595.1, "Hg@60F": 13556.8,
    "H2O": 1000.0, "H2O@4C": 999.972, "H2O@20C": 998.2067, "H2O@60F": 999.001,
}  # fmt: skip
"""kg/m³: conventional, or at a reference temperature."""

PASCALS = {
    "Pa": 1.0, "hPa": 1e2, "kPa": 1e3, "MPa": 1e6, "mbar": 1e2, "bar": 1e5, "atm": 101325.0,
    "Torr": TORR, "mTorr": TORR / 1e3, "psi": PSI, "kgf/cm2": 1e4 * _GRAVITY,
    "µPa": 1e-6, "mPa": 1e-3, "GPa": 1e9, "µbar": 0.1, "kbar": 1e8, "µTorr": TORR / 1e6,
    "ksi": 1e3 * PSI, "lbf/ft2": PSI / 144, "ozf/in2": PSI / 16,
    "kgf/m2": _GRAVITY, "gf/cm2": 10 * _GRAVITY,
    **{
        length + liquid: density * _GRAVITY * metres
        for liquid, density in _LIQUIDS.items()
        for length, metres in _METRES.items()
    },
}  # fmt: skip
"""One spelling of each unit. A bench file's other spellings are turned into these on loading."""

# An instrument's MPA is mega. Makers refer water to 4 °C, 20 °C or 60 °F, which are 0.18 % apart.
_REPORTED = {name.upper(): name for name in PASCALS if name != "mPa" and "H2O" not in name}
_REPORTED |= {"MICRON": "mTorr", "KG/CM2": "kgf/cm2", "KG/M2": "kgf/m2"}

Quantity = Literal["pressure", "temperature", "humidity", "length", "voltage", "resistance", "mass"]

SI_UNIT: dict[str, str] = {
    "pressure": "Pa", "temperature": "K", "humidity": "1", "length": "m",
    "voltage": "V", "resistance": "Ω", "mass": "kg",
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
    "mass": {"kg": (1.0, 0.0), "g": (1e-3, 0.0), "mg": (1e-6, 0.0)},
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
        usual = ", ".join(list(SCALES[quantity])[:11])
        raise ValueError(f"the unit must be one such as {usual}, not {unit!r}")
    return unit


def pressure_unit(label: str, expected: str | None = None) -> str:
    """The key in ``PASCALS`` of the unit that an instrument reports, in any letter case.

    >>> drivers.PASCALS[drivers.pressure_unit("MBAR")]
    100.0
    """
    if expected and "@" in expected and expected.partition("@")[0].upper() == label.upper():
        return expected  # the bench file says which liquid this maker means
    unit = label if label == expected == "mPa" else _REPORTED.get(label.upper())
    if unit is None:
        raise UnitError(
            f"The instrument's unit is {label}, which has no certain worth in Pa. "
            "Choose Pa, mbar, Torr or the like on its panel."
            + ' Or give its reference temperature in the bench file, like unit = "inH2O@20C".'
            * ("H2O" in label.upper())
        )
    if expected and PASCALS[expected] != PASCALS[unit]:
        raise UnitError(
            f"The instrument's unit is {unit}, but the bench file says {expected}. Change either."
        )
    return unit
