"""D-SI units, such as ``\\newton\\per\\metre\\tothe{2}``, as far as they give a pressure."""

import re
from functools import lru_cache

from evaluation.base.errors import InputError
from evaluation.base.pressure_units import pressure_unit

_PREFIXES = {
    "pico": 1e-12, "nano": 1e-9, "micro": 1e-6, "milli": 1e-3, "centi": 1e-2, "deci": 1e-1,
    "deca": 1e1, "hecto": 1e2, "kilo": 1e3, "mega": 1e6, "giga": 1e9,
}  # fmt: skip
_NUMBER, _PRESSURE = (0, 0, 0), (1, -1, -2)
_UNITS: dict[str, tuple[float, tuple[int, int, int]]] = {
    "one": (1.0, _NUMBER), "percent": (1e-2, _NUMBER), "ppm": (1e-6, _NUMBER),
    "kilogram": (1.0, (1, 0, 0)), "gram": (1e-3, (1, 0, 0)), "metre": (1.0, (0, 1, 0)),
    "meter": (1.0, (0, 1, 0)), "second": (1.0, (0, 0, 1)), "newton": (1.0, (1, 1, -2)),
    "joule": (1.0, (1, 2, -2)), "pascal": (1.0, _PRESSURE), "bar": (1e5, _PRESSURE),
}  # fmt: skip
"""The worth in SI, and the powers of kilogram, metre and second."""
_TERM = re.compile(
    rf"(\\per)?(?![a-z])(?:\\({'|'.join(_PREFIXES)})(?![a-z]))?\\([A-Za-z]+)(?:\\tothe\{{([+-]?\d)\}})?"
)


@lru_cache(maxsize=64)
def si_factor(unit: str) -> tuple[float, bool]:
    """What it is worth, and whether it is a pure number. Anything else must be a pressure."""
    # D-SI puts a bar before a unit that is not its own; \mmHg is one of its own.
    named = pressure_unit(unit[1:]) if re.fullmatch(r"[|\\][^\\]+", unit) else None
    if named and not named.assumed:
        return named.pascals, False
    factor, powers, at, below = 1.0, [0, 0, 0], 0, False
    while len(unit) < 200 and (term := _TERM.match(unit, at)) and term[3] in _UNITS:
        below = below or bool(term[1])  # all that follows \per is the denominator
        power = int(term[4] or 1) * (-1 if below else 1)
        worth, dimension = _UNITS[term[3]]
        factor *= (worth * _PREFIXES.get(term[2], 1.0)) ** power
        powers = [total + power * each for total, each in zip(powers, dimension, strict=True)]
        at = term.end()
    if not unit or at < len(unit) or tuple(powers) not in (_NUMBER, _PRESSURE):
        remedy = "Type its results into a table of corrections"
        raise InputError(f"'{unit[:60]}' is no D-SI unit of pressure", remedy=remedy)
    return factor, tuple(powers) == _NUMBER
