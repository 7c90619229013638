"""Refusing numbers that no bench can have: by their dimension's sizes, and by their sign."""

from typing import Any

from evaluation.base.entries import Keys, entries
from evaluation.base.errors import InputError
from evaluation.base.schema import SIGNED
from evaluation.base.units import SI_UNITS

ANY_SIZE = (1e-30, 1e20)
SIZES = {
    "pressure": (1e-30, 1e12),
    "inverse pressure": (1e-30, 1e6),
    "pressure rate": (1e-20, 1e12),
    "time": (1e-9, 1e10),
    "temperature": (1.0, 5e3),
    "temperature difference": (1e-12, 5e3),
    "inverse temperature": (1e-20, 0.1),
    "length": (1e-15, 1e4),
    "area": (1e-24, 1e2),
    "volume": (1e-24, 1e4),
    "mass": (1e-18, 1e6),
    "density": (1e-15, 1e5),
    "acceleration": (1e-15, 1e3),
    "conductance": (1e-30, 1e4),
    "surface tension": (1e-15, 10.0),
    "fraction": (1e-30, 1e3),
}
"""In SI, the least and the greatest size of a value that is not 0, or of its uncertainty.

They lie far outside what any bench has, and well inside what the formulas can multiply.
"""


def check_number(value: float, dimension: str | None, signed: bool) -> None:
    least, greatest = SIZES.get(dimension or "", ANY_SIZE)
    unit = SI_UNITS.get(dimension or "", "")

    def shown(number: float) -> str:
        return f"{number:g} {unit}".strip()

    if value and not least <= abs(value) <= greatest:  # NaN too
        # An integer may be too large to be shown as a float.
        what = shown(value) if isinstance(value, float) else f"{str(value)[:20]}…"
        raise InputError(
            f"{what} is impossible: sizes from {shown(least)} to {shown(greatest)} are accepted",
            remedy="Check the exponent and the unit" if unit else "Check the exponent",
        )
    if value < 0 and not signed:
        raise InputError(
            f"{shown(value)} is impossible: it cannot be negative", remedy="Correct it"
        )


def impossible(table: Any, signed: bool = False) -> tuple[Keys, InputError] | None:
    """The first impossible number in a loaded table, with its place there."""
    for keys, value, marks in entries(table):
        if isinstance(value, int | float) and not isinstance(value, bool):
            dimension = next((m.dimension for m in marks if hasattr(m, "dimension")), None)
            try:
                check_number(value, dimension, signed or any(mark is SIGNED for mark in marks))
            except InputError as error:
                return keys, error
    return None
