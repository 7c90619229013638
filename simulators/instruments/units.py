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


def unit_found(instrument: SimulatedInstrument, offered: Iterable[str], factory: str) -> str:
    """The unit that the bench states, as this panel spells it; otherwise the factory's."""
    spellings = {name.lower(): name for name in offered}
    asked = instrument.hidden["unit"]
    if asked and asked.lower() not in spellings:
        raise ValueError(
            f"instruments.{instrument.name}.simulation.unit must be one of "
            f"{', '.join(spellings.values())}"
        )
    return spellings.get(instrument.panel_unit.lower(), factory)


def in_scale(kelvin: float, scale: str) -> float:
    """A temperature in K, C or F."""
    celsius = kelvin - 273.15
    return {"K": kelvin, "C": celsius, "F": celsius * 1.8 + 32}[scale]


def from_si(value: float, unit: str) -> float:
    """In a unit that a bench file names. One that is not listed here is taken for SI."""
    scale = {"°C": "C", "degC": "C", "°F": "F", "degF": "F"}.get(unit)
    if scale:
        return in_scale(value, scale)
    others = {"mPa": 1e-3, "µPa": 1e-6, "µbar": 0.1, "%": 0.01, "mV": 1e-3, "mm": 1e-3}
    return value / (others.get(unit) or PASCALS.get(unit.lower(), 1.0))
