"""A reference gauge's table of corrections, read between its rows and never beyond them."""

from bisect import bisect_left

from evaluation.base.units import format_pressure
from evaluation.setup.standards import ReferenceGauge


def covers(standard: ReferenceGauge, reading: float) -> bool:
    """A reading within an end row's own U of that row cannot be told from it, and counts as it."""
    first, last = standard.corrections[0], standard.corrections[-1]
    return first.reading - first.U <= reading <= last.reading + last.U


def range_of(standard: ReferenceGauge) -> str:
    first, last = standard.corrections[0], standard.corrections[-1]
    return f"{format_pressure(first.reading)} to {format_pressure(last.reading)}"


def reaches_zero(standard: ReferenceGauge) -> bool:
    """Whether it says what the gauge reads at no pressure. If not, it is of zeroed readings."""
    first, last = standard.corrections[0], standard.corrections[-1]
    lowest, highest = first.reading + first.correction, last.reading + last.correction
    return covers(standard, 0.0) or lowest - first.U <= 0 <= highest + last.U


def corrected(standard: ReferenceGauge, reading: float, zero: float | None) -> tuple[float, float]:
    """What to add to ``reading − zero``, and its standard uncertainty.

    The zero is a reading too, and has its own correction: else an offset would go twice.
    """
    if zero is None or not reaches_zero(standard):
        return correction_at(standard, reading - (zero or 0.0))
    correction, u = correction_at(standard, reading)
    return correction - correction_at(standard, zero)[0], u


def correction_at(standard: ReferenceGauge, reading: float) -> tuple[float, float]:
    """The correction and its standard uncertainty, linear between rows, held at the ends."""
    rows = standard.corrections
    n = bisect_left(rows, reading, 1, len(rows) - 1, key=lambda row: row.reading)
    low, high = rows[n - 1], rows[n]
    share = min(1.0, max(0.0, (reading - low.reading) / (high.reading - low.reading)))
    return (
        low.correction + share * (high.correction - low.correction),
        (1 - share) * low.U / low.k + share * high.U / high.k,
    )
