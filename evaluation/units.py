"""Numbers and units as people type them. Everything past this edge is an SI float."""

import math
import re
from functools import cache
from typing import Any

from evaluation.errors import InputError

TORR = 101325 / 760
ZERO_CELSIUS = 273.15
LONGEST_QUANTITY = 80

SI_UNITS = {
    "pressure": "Pa",
    "inverse pressure": "/Pa",
    "pressure rate": "Pa/s",
    "time": "s",
    "rate": "/s",
    "frequency": "Hz",
    "temperature": "K",
    "temperature difference": "K",
    "inverse temperature": "/K",
    "length": "m",
    "area": "m²",
    "volume": "m³",
    "mass": "kg",
    "density": "kg/m³",
    "acceleration": "m/s²",
    "conductance": "m³/s",
    "surface tension": "N/m",
    "voltage": "V",
    "current": "A",
    "resistance": "Ω",
    "fraction": "",
    "humidity": "",
}

# The everyday units, so that most files load without building pint's registry (half a second).
_FACTORS: dict[str, dict[str, float]] = {
    "pressure": {
        "Pa": 1.0, "µPa": 1e-6, "uPa": 1e-6, "mPa": 1e-3, "hPa": 1e2, "kPa": 1e3, "MPa": 1e6,
        "mbar": 1e2, "bar": 1e5, "Torr": TORR, "torr": TORR, "mTorr": TORR / 1e3,
    },
    "inverse pressure": {"/Pa": 1.0, "/MPa": 1e-6, "/bar": 1e-5},
    "pressure rate": {"Pa/s": 1.0, "kPa/s": 1e3, "bar/s": 1e5},
    "time": {"s": 1.0, "ms": 1e-3, "min": 60.0, "h": 3600.0, "d": 86400.0},
    "rate": {"/s": 1.0},
    "frequency": {"Hz": 1.0},
    "temperature": {"K": 1.0},
    "temperature difference": {"K": 1.0, "mK": 1e-3, "°C": 1.0, "degC": 1.0},
    "inverse temperature": {"/K": 1.0, "/°C": 1.0},
    "length": {"m": 1.0, "cm": 1e-2, "mm": 1e-3, "µm": 1e-6},
    "area": {"m²": 1.0, "cm²": 1e-4, "mm²": 1e-6},
    "volume": {"m³": 1.0, "L": 1e-3, "l": 1e-3, "cm³": 1e-6},
    "mass": {"kg": 1.0, "g": 1e-3, "mg": 1e-6},
    "density": {"kg/m³": 1.0, "g/cm³": 1e3},
    "acceleration": {"m/s²": 1.0},
    "conductance": {"m³/s": 1.0, "L/s": 1e-3, "l/s": 1e-3},
    "surface tension": {"N/m": 1.0, "mN/m": 1e-3},
    "voltage": {"V": 1.0, "mV": 1e-3},
    "current": {"A": 1.0, "mA": 1e-3},
    "resistance": {"Ω": 1.0, "ohm": 1.0},
    "fraction": {"": 1.0, "%": 1e-2, "ppm": 1e-6},
    "humidity": {"%": 1e-2, "%RH": 1e-2, "": 1.0},
}  # fmt: skip
_CELSIUS = {"°C", "degC", "deg C", "° C", "C", "℃"}
_SLIPS = {
    "Mbar": "mbar",
    "MTorr": "mTorr",
    "Mtorr": "mTorr",
    "mpa": "MPa or mPa",
    "pa": "Pa",
    "PA": "Pa",
    **dict.fromkeys(("kpa", "KPa", "KPA", "Kpa"), "kPa"),
}

_SPACES = " \u00a0\u2009\u202f"
_NUMBER = re.compile(
    rf"(?P<digits>[+-]?(?:\d+(?:[{_SPACES}]\d{{3}})*(?:[.,](?:\d{{3}}[{_SPACES}](?=\d))*\d*)?|[.,]\d+))"
    r"(?:[eE](?P<e>[+-]?\d{1,3})|\s*[x×*·]\s*10\^(?P<power>[+-]?\d{1,3}))?",
    re.ASCII,
)
_THOUSANDS_OR_DECIMAL = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")
_PLAIN_UNIT = re.compile(r"[A-Za-zµΩ°%_/*²³ ·]+(?:2O)?")


def split_quantity(text: str) -> tuple[float, str]:
    """The number and the unit of ``"0,02 mbar"``. A comma that may group thousands is refused."""
    if len(text) > LONGEST_QUANTITY:
        raise InputError(f"a quantity has at most {LONGEST_QUANTITY} characters")
    cleaned = text.strip().replace("\u2212", "-")
    match = _NUMBER.match(cleaned)
    unit = cleaned[match.end() :].strip() if match else ""
    if match is None or re.match(r"[.,+-]|\d(?!/)", unit):
        raise InputError(f"{text!r} is not a number with a unit", remedy="Write it like 3e-6 Pa")
    digits, exponent = match["digits"], match["e"] or match["power"]
    if exponent is None and _THOUSANDS_OR_DECIMAL.fullmatch(digits):
        raise InputError(
            f"the comma in {text!r} may be a decimal mark or may group thousands",
            remedy=f"Write {digits.replace(',', '.')} or {digits.replace(',', '')}",
        )
    number = float(re.sub(f"[{_SPACES}]", "", digits).replace(",", ".") + f"e{exponent or 0}")
    if not math.isfinite(number):
        raise InputError(f"{text!r} is too large")
    return number, unit


def parse_quantity(text: str, dimension: str, default_unit: str | None = None) -> float:
    """``"1 Torr"`` as an SI float. Without a ``default_unit`` the unit must be written."""
    number, unit = split_quantity(text)
    if not unit and default_unit is None and SI_UNITS[dimension]:
        raise InputError(
            f"{text!r} has no unit", remedy=f"Write it like {number:g} {SI_UNITS[dimension]}"
        )
    return convert_to_si(number, unit or default_unit or "", dimension)


def convert_to_si(number: float, unit: str, dimension: str) -> float:
    scale, offset = _scale_and_offset(unit, dimension)
    # Fifteen digits drop the product's last-bit error, so that "0.3 kPa" equals "300 Pa".
    return number if scale == 1 and not offset else float(f"{number * scale + offset:.15g}")


def convert_from_si(value: float, unit: str, dimension: str) -> float:
    scale, offset = _scale_and_offset(unit, dimension)
    return (value - offset) / scale


def dimension_of(unit: str) -> str | None:
    """The dimension that a unit measures, or None if it is no unit."""
    if _spelled(unit) in _CELSIUS:
        return "temperature"
    for dimension, factors in _FACTORS.items():
        if _spelled(unit) in factors:
            return dimension
    for dimension in SI_UNITS:
        try:
            _scale_and_offset(unit, dimension)
        except InputError:
            continue
        return dimension
    return None


def format_pressure(pressure: float, digits: int = 6) -> str:
    """A pressure for a message, in the multiple of the pascal that suits its size."""
    for factor, unit in ((1e6, "MPa"), (1e3, "kPa")):
        if abs(pressure) >= factor:
            return f"{pressure / factor:.{digits}g} {unit}"
    return f"{pressure:.{digits}g} Pa"


def format_duration(seconds: float) -> str:
    """A duration in its two largest units, such as ``2 d 7 h``."""
    minutes, second = divmod(round(seconds), 60)
    hours, minute = divmod(minutes, 60)
    parts = [(hours // 24, "d"), (hours % 24, "h"), (minute, "min"), (second, "s")]
    while len(parts) > 1 and not parts[0][0]:
        del parts[0]
    return " ".join(f"{n} {unit}" for n, unit in parts[:2] if n) or "0 s"


def _spelled(unit: str) -> str:
    """One spelling for powers, reciprocals and the look-alike signs of different keyboards."""
    unit = unit.strip().replace("\u03bc", "µ").replace("\u2126", "Ω").replace("º", "°")
    unit = re.sub(r"^1\s*/", "/", unit)
    return re.sub(r"(?<=[a-z])\^?([23])(?![\dO])", lambda m: "²³"[int(m[1]) - 2], unit)


@cache
def _scale_and_offset(unit: str, dimension: str) -> tuple[float, float]:
    spelled = _spelled(unit)
    if dimension == "temperature" and spelled in _CELSIUS:
        return 1.0, ZERO_CELSIUS
    if spelled in _FACTORS[dimension]:
        return _FACTORS[dimension][spelled], 0.0
    known = ", ".join(name for name in _FACTORS[dimension] if name)
    known += ", °C" * (dimension == "temperature")
    refusal = InputError(
        f"{unit!r} is not a unit of {dimension}",
        remedy=f"Did you mean {_SLIPS[unit]}? Letter case matters"
        if unit in _SLIPS
        else f"Use one such as {known}",
    )
    # pint evaluates expressions, so it sees nothing but a plain unit.
    if unit in _SLIPS or not SI_UNITS[dimension] or not _PLAIN_UNIT.fullmatch(spelled):
        raise refusal
    source, target = (re.sub("^/", "1/", name) for name in (spelled, SI_UNITS[dimension]))
    try:
        zero, one = (float(_registry().Quantity(n, source).to(target).magnitude) for n in (0, 1))
    except Exception:  # pint raises a dozen unrelated types for text that it cannot read
        raise refusal from None
    return one - zero, zero if dimension == "temperature" else 0.0


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()
