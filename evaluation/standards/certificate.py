"""A reference gauge's table of corrections, read between its rows and never beyond them."""

from bisect import bisect_left

from evaluation.setup.standards import ReferenceGauge
from evaluation.units import format_pressure


def covers(standard: ReferenceGauge, reading: float) -> bool:
    """A reading within an end row's own U of that row cannot be told from it, and counts as it."""
    first, last = standard.corrections[0], standard.corrections[-1]
    return first.reading - first.U <= reading <= last.reading + last.U


def range_of(standard: ReferenceGauge) -> str:
    first, last = standard.corrections[0], standard.corrections[-1]
    return f"{format_pressure(first.reading)} to {format_pressure(last.reading)}"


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
