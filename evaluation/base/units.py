"""Numbers and units as people type them. Everything past this edge is an SI float."""

import math
import re
from decimal import Decimal
from functools import cache, lru_cache
from typing import Any

from evaluation.base.errors import InputError
from evaluation.base.pressure_units import PASCALS, TORR as TORR, Mode, pressure_unit
from evaluation.base.showing import unit_at_hand

ZERO_CELSIUS = 273.15
LONGEST_QUANTITY = 80
LEAST_PLAIN = 1e-10
"""In a gauge's own unit, a smaller number is written with its power of ten."""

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
    "throughput": "Pa·m³/s",
    "surface tension": "N/m",
    "voltage": "V",
    "current": "A",
    "resistance": "Ω",
    "fraction": "",
    "humidity": "",
}

# The everyday units, so that most files load without building pint's registry (half a second).
_FACTORS: dict[str, dict[str, float]] = {
    "pressure": {unit: PASCALS[unit] for unit in ("Pa", "kPa", "MPa", "mbar", "bar", "Torr")},
    "inverse pressure": {"/Pa": 1.0, "/MPa": 1e-6, "/bar": 1e-5},
    "pressure rate": {"Pa/s": 1.0, "kPa/s": 1e3, "bar/s": 1e5},
    "time": {"s": 1.0, "ms": 1e-3, "min": 60.0, "h": 3600.0, "d": 86400.0},
    "rate": {"/s": 1.0},
    "frequency": {"Hz": 1.0, "rps": 1.0, "rpm": 1 / 60, "RPM": 1 / 60, "rad/s": 1 / math.tau},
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
    "throughput": {"Pa·m³/s": 1.0, "mbar·L/s": 0.1, "mbar L/s": 0.1, "mbar l/s": 0.1},
    "surface tension": {"N/m": 1.0, "mN/m": 1e-3},
    "voltage": {"V": 1.0, "mV": 1e-3, "µV": 1e-6},
    "current": {"A": 1.0, "mA": 1e-3, "µA": 1e-6},
    "resistance": {"Ω": 1.0, "ohm": 1.0},
    "fraction": {"": 1.0, "%": 1e-2, "‰": 1e-3, "ppm": 1e-6, "ppb": 1e-9,
                 "V/V": 1.0, "mV/V": 1e-3, "µV/V": 1e-6},
    "humidity": {"%": 1e-2, "%RH": 1e-2, "": 1.0},
}  # fmt: skip
_TEMPERATURES = {
    "K": (1.0, 0.0),
    **dict.fromkeys(("°C", "C"), (1.0, ZERO_CELSIUS)),
    **dict.fromkeys(("°F", "F"), (5 / 9, ZERO_CELSIUS - 32 * 5 / 9)),
}
# pint reads mb as a millibarn and gr as a grain, and lets an angle pass as a pure number.
_FOREIGN = re.compile(r"barn|grain|radian|turn|revolution|degree(?!_)|\b(mil|pi|grade)\b")
_SLIPS = {
    "Mbar": "mbar",
    "MTorr": "mTorr",
    "Mtorr": "mTorr",
    **dict.fromkeys(("mpa", "Mpa", "MPA"), "MPa or mPa"),
    "pa": "Pa",
    "PA": "Pa",
    **dict.fromkeys(("kpa", "KPa", "KPA", "Kpa"), "kPa"),
}

_LIKE_A_PRESSURE = "Write it like 3e-6 Pa"
_SPACES = " \u00a0\u2009\u202f"
_NUMBER = re.compile(
    rf"(?P<digits>[+-]?(?:\d+(?:[{_SPACES}]\d{{3}})*(?:[.,](?:\d{{3}}[{_SPACES}](?=\d))*\d*)?|[.,]\d+))"
    r"(?:[eE](?P<e>[+-]?\d{1,3})|\s*[x×*·]\s*10\^(?P<power>[+-]?\d{1,3}))?",
    re.ASCII,
)
_THOUSANDS_OR_DECIMAL = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")
_PLAIN_UNIT = re.compile(r"[A-Za-zµΩ°%_/*²³ ·]+(?:2O)?")
_POWER_OF_TEN = re.compile(r"(?:[x×] ?(?=\S+-))?(?:10\^|10(?=-)|1[eE])([+-]?\d\d?) ?(.*)")
_RAISED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻−", "0123456789--")


@lru_cache(maxsize=4096)
def split_quantity(text: str) -> tuple[float, str]:
    """The number and the unit of ``"0,02 mbar"``. A comma that may group thousands is refused."""
    if len(text) > LONGEST_QUANTITY:
        raise InputError(f"a quantity has at most {LONGEST_QUANTITY} characters")
    cleaned = text.strip().replace("\u2212", "-")
    match = _NUMBER.match(cleaned)
    unit = cleaned[match.end() :].strip() if match else ""
    if match is None or re.match(r"[.,+-]|\d(?!/)", unit):
        raise InputError(f"{text!r} is not a number with a unit", remedy=_LIKE_A_PRESSURE)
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
    try:
        number, unit = split_quantity(text)
    except InputError as error:
        if default_unit and error.remedy == _LIKE_A_PRESSURE:
            raise InputError(error.problem, remedy=f"Write it like 2.5 {default_unit}") from None
        raise
    if not unit and default_unit is None and SI_UNITS[dimension]:
        raise InputError(
            f"{text!r} has no unit", remedy=f"Write it like {number:g} {SI_UNITS[dimension]}"
        )
    if default_unit and (mode := unit_mode(default_unit)):
        require_mode(unit, mode)
    return convert_to_si(number, unit or default_unit or "", dimension)


def unit_mode(unit: str) -> Mode | None:
    """The mode that a suffix states, as in ``psig`` or ``bar (abs)``."""
    found = pressure_unit(unit)
    return found.mode if found else None


def require_mode(unit: str, *modes: str) -> None:
    """Refuse a unit that states another mode than these."""
    if (stated := unit_mode(unit)) and stated not in modes:
        raise InputError(
            f"{unit!r} states {stated} pressure, but {modes[0]} pressure is measured here",
            remedy="Correct the unit or the mode; no atmosphere is added or taken off",
        )


def unit_statement(unit: str) -> str | None:
    """What a column of liquid is taken to be, as a sentence. None for any other unit."""
    found = pressure_unit(unit)
    if found is None or found.basis is None:
        return None
    return f"1 {found.name} is taken as {found.pascals:.7g} Pa: {found.basis}."


def convert_to_si(number: float, unit: str, dimension: str) -> float:
    scale, offset = _scale_and_offset(unit, dimension)
    # Fifteen digits drop the product's last-bit error, so that "0.3 kPa" equals "300 Pa".
    return number if scale == 1 and not offset else float(f"{number * scale + offset:.15g}")


def convert_from_si(value: float, unit: str, dimension: str) -> float:
    scale, offset = _scale_and_offset(unit, dimension)
    return (value - offset) / scale


def everyday_dimension(unit: str) -> str | None:
    """As ``dimension_of``, but only for this field's own units, where a word may be no unit."""
    spelled = _spelled(_power_of_ten(unit)[1])
    if pressure_unit(spelled):
        return "pressure"
    if spelled in _TEMPERATURES:
        return "temperature"
    return next((name for name, factors in _FACTORS.items() if spelled in factors), None)


@lru_cache(maxsize=1024)
def dimension_of(unit: str) -> str | None:
    """The dimension that a unit measures, or None if it is no unit."""
    if everyday := everyday_dimension(unit):
        return everyday
    for dimension in SI_UNITS:
        try:
            _scale_and_offset(unit, dimension)
        except InputError:
            continue
        return dimension
    return None


def one_spelling(unit: str) -> str:
    """As the drivers know it, without a mode. What is not understood stays as it is."""
    if found := pressure_unit(unit):
        return found.name
    if _spelled(unit) in _TEMPERATURES:
        return unit if unit in ("degC", "degF") else _spelled(unit)
    if everyday_dimension(unit) or dimension_of(unit) != "pressure":
        return unit
    return next((name for name in PASCALS if same_size(name, unit)), unit)


def same_size(unit: str, other: str) -> bool | None:
    """Whether two spellings are one unit. None if they do not measure the same thing."""
    dimension = dimension_of(unit)
    if dimension is None or dimension != dimension_of(other):
        return None
    return convert_to_si(1.0, unit, dimension) == convert_to_si(1.0, other, dimension)


def format_pressure(pressure: float, digits: int = 6, unit: str | None = None) -> str:
    """A pressure for a message: in ``unit``, or that of the gauges at hand.

    With neither, in the multiple of the pascal that suits its size.
    """
    if unit := unit or unit_at_hand():
        number = float(f"{convert_from_si(pressure, unit, 'pressure'):.{digits}g}")
        # 4.6e-05 bar looks like 4.6 bar. In the small units of vacuum work a power is expected.
        if LEAST_PLAIN <= abs(number) < 1e-4 and convert_to_si(1.0, unit, "pressure") >= 1e3:
            return f"{Decimal(repr(number)):f} {unit}"
        return f"{number:z.15g} {unit}"
    for factor, multiple in ((1e6, "MPa"), (1e3, "kPa")):
        if abs(pressure) >= factor:
            return f"{pressure / factor:.{digits}g} {multiple}"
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
    unit = re.sub(r"^1\s*/", "/", unit).replace("℃", "°C").replace("℉", "°F")
    unit = re.sub(r"(?:°|\bdeg(?:rees?)?\.?) ?([CFK])\b", r"°\1", unit).replace("°K", "K")
    unit = re.sub(r"^(\w+?)(?:⁻¹|\^?-1)$", r"/\1", unit)
    return re.sub(r"(?<=[a-z])\^?([23])(?![\dO])", lambda m: "²³"[int(m[1]) - 2], unit)


def _power_of_ten(unit: str) -> tuple[float, str]:
    """``10⁻³ Pa``, as tables head a column, is a factor and a unit."""
    plain = re.sub("(?<=10)(?=[⁰¹²³⁴⁵⁶⁷⁸⁹⁻])", "^", unit.strip())
    found = _POWER_OF_TEN.fullmatch(plain.translate(_RAISED))
    return (float(f"1e{found[1]}"), found[2]) if found else (1.0, unit)


@lru_cache(maxsize=1024)
def _scale_and_offset(unit: str, dimension: str) -> tuple[float, float]:
    factor, bare = _power_of_ten(unit)
    spelled = _spelled(bare)
    if dimension.startswith("temperature") and spelled in _TEMPERATURES:
        scale, offset = _TEMPERATURES[spelled]
        return factor * scale, offset if dimension == "temperature" else 0.0
    if (everyday := _everyday_scale(spelled, dimension)) is not None:
        return factor * everyday, 0.0
    # pint evaluates expressions, so it sees nothing but a plain unit.
    slips = [part.strip() for part in spelled.split("/") if part.strip() in _SLIPS]
    if slips or not SI_UNITS[dimension] or not _PLAIN_UNIT.fullmatch(spelled):
        raise _refusal(unit, dimension, slips)
    source, target = (re.sub("^/", "1/", name) for name in (spelled, SI_UNITS[dimension]))
    try:
        names = str(_registry().parse_units(source))
        zero, one = (float(_registry().Quantity(n, source).to(target).magnitude) for n in (0, 1))
    except Exception:  # pint raises a dozen unrelated types for text that it cannot read
        raise _refusal(unit, dimension, slips) from None
    if _FOREIGN.search(names):
        raise _refusal(unit, dimension, slips)
    return factor * (one - zero), zero if dimension == "temperature" else 0.0


def _everyday_scale(spelled: str, dimension: str) -> float | None:
    if spelled in _FACTORS[dimension]:
        return _FACTORS[dimension][spelled]
    if dimension == "pressure" and (whole := pressure_unit(spelled)):
        return whole.pascals
    if dimension == "pressure rate":
        above, _, below = spelled.rpartition("/")
        if (part := pressure_unit(above)) and dimension_of(below) == "time":
            return part.pascals / _scale_and_offset(below, "time")[0]
    if dimension == "inverse pressure":
        above, slash, below = spelled.partition("/")
        share = _FACTORS["fraction"].get(above.strip())
        if slash and share and (part := pressure_unit(below)):
            return share / part.pascals
    return None


def _refusal(unit: str, dimension: str, slips: list[str]) -> InputError:
    known = ", ".join(name for name in _FACTORS[dimension] if name)
    remedy = f"Use one such as {known}" + ", °C" * (dimension == "temperature")
    if slips:
        remedy = f"Did you mean {_SLIPS[slips[0]]}? Letter case matters"
    elif dimension == "pressure" and "vac" in unit.lower():
        remedy = "A vacuum scale counts downwards: write it as a negative gauge pressure"
    elif dimension == "pressure" and re.search(r"(?i)h[2₂]o|w\.?[cs]", unit):
        remedy = "Write a column of water like inH2O, inH2O@4C, inH2O@20C or inH2O@60F"
    elif re.search(r"(?i)%.*(f\.?s|span|full|range)", unit):
        remedy = "A share of full scale or span is not known here: give it as a pressure"
    return InputError(f"{unit!r} is not a unit of {dimension}", remedy=remedy)


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()
