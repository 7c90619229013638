"""Pascals per unit, by the names that front panels use, in lower case."""

from collections.abc import Iterable

from simulators.instruments.instrument import SimulatedInstrument

_G = 9.80665
_MM_MERCURY = 133.322387415

PASCALS = {
    "pa": 1.0,
    "hpa": 100.0,
    "kpa": 1e3,
    "mpa": 1e6,
    "mbar": 100.0,
    "bar": 1e5,
    "atm": 101325.0,
    "torr": 101325 / 760,
    "mtorr": 101.325 / 760,
    "micron": 101.325 / 760,
    "psi": 0.45359237 * _G / 0.0254**2,
    "lb/ft2": 0.45359237 * _G / 0.3048**2,
    "kg/m2": _G,
    "kg/cm2": _G * 1e4,
    "mmhg": _MM_MERCURY,
    "cmhg": _MM_MERCURY * 10,
    "mhg": _MM_MERCURY * 1000,
    "inhg": _MM_MERCURY * 25.4,
    "mmh2o": _G,
    "cmh2o": _G * 10,
    "mh2o": _G * 1000,
    "inh2o": _G * 25.4,
    "fth2o": _G * 304.8,
}
_NOT_ON_PANELS = {
    "mPa": 1e-3, "µPa": 1e-6, "GPa": 1e9, "µbar": 0.1, "kbar": 1e8, "µTorr": 0.101325 / 760,
    "ksi": 6894757.293168, "lbf/ft2": 47.88025898, "ozf/in2": 430.9223308,
    "kgf/cm2": 98066.5, "kgf/m2": 9.80665, "gf/cm2": 98.0665,
    "µmHg": _MM_MERCURY / 1000, "ftHg": _MM_MERCURY * 304.8, "µmH2O": _G / 1000,
    "%": 0.01, "mV": 1e-3, "mm": 1e-3,
}  # fmt: skip
_AGAINST_CONVENTIONAL = {
    ("2o", "4c"): 0.999972, ("2o", "60f"): 0.999001, ("2o", "20c"): 0.9982067,
    ("hg", "60f"): 13556.8 / 13595.1,
}  # fmt: skip


def unit_found(instrument: SimulatedInstrument, offered: Iterable[str], factory: str) -> str:
    """The unit that the bench states, as this panel spells it; otherwise the factory's."""
    spellings = {name.lower(): name for name in offered}
    asked = instrument.hidden["unit"]
    if asked and asked.lower() not in spellings:
        raise ValueError(
            f"instruments.{instrument.name}.simulation.unit must be one of "
            f"{', '.join(spellings.values())}"
        )
    stated = instrument.panel_unit.lower().partition("@")[0].replace("kgf", "kg")
    return spellings.get(stated, factory)


def in_scale(kelvin: float, scale: str) -> float:
    """A temperature in K, C or F."""
    celsius = kelvin - 273.15
    return {"K": kelvin, "C": celsius, "F": celsius * 1.8 + 32}[scale]


def from_si(value: float, unit: str) -> float:
    """In a unit that a bench file names. One that is not listed here is taken for SI."""
    scale = {"°C": "C", "degC": "C", "°F": "F", "degF": "F"}.get(unit)
    if scale:
        return in_scale(value, scale)
    return value / (si_per(unit) or 1.0)


def si_per(unit: str) -> float | None:
    """The worth of a unit as a loaded bench spells it: ``kgf/cm2``, ``inH2O@20C``."""
    column, _, reference = unit.partition("@")
    if reference and (conventional := si_per(column)):
        return conventional * _AGAINST_CONVENTIONAL[column[-2:].lower(), reference.lower()]
    return _NOT_ON_PANELS.get(unit) or PASCALS.get(unit.lower())
