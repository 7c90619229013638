"""Rounding, which happens once, at the end: U to two digits and its value to match (ILAC-P14)."""

from decimal import ROUND_CEILING, ROUND_HALF_EVEN, Context, Decimal

_WIDE = Context(prec=700)


def exact(number: float, digits: int = 14) -> Decimal:
    """Without the last bits' noise, so that 0.1 + 0.2 is not rounded up to 0.31."""
    return Decimal(f"{number:.{digits}g}")


def round_uncertainty(U: float, *, up: bool = False, floor: float = 0.0) -> Decimal:
    """Two significant digits, and never below ``floor``."""
    return max(_two_digits(U, up), _two_digits(floor, up=True))


def to_match(value: float, U: Decimal, *, up: bool = False) -> Decimal:
    """``value`` to the last digit of a rounded U. With no U at all it keeps eight digits."""
    if not U:
        return exact(value, 8)
    rounded = exact(value).quantize(U, ROUND_CEILING if up else ROUND_HALF_EVEN, _WIDE)
    return rounded if rounded else rounded.copy_abs()


def _two_digits(number: float, up: bool) -> Decimal:
    if not number:
        return Decimal(0)
    rounded = Context(2, ROUND_CEILING if up else ROUND_HALF_EVEN).plus(exact(number, 12))
    return rounded.quantize(Decimal(1).scaleb(rounded.adjusted() - 1))
