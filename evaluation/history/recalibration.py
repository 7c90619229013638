"""How long a gauge can go until its next calibration. ILAC-G24 lists the methods; the figures in
the rules are common practice, and not from that guide."""

import math
from collections.abc import Sequence
from statistics import fmean
from typing import NamedTuple

ROOM = 0.8
"""An error within this share of its limit lets the staircase go up."""
STEP = 1.25
LARGEST_CHANGE = 2.0


class Suggestion(NamedTuple):
    months: int
    basis: str


def years_within(years: Sequence[float], errors: Sequence[float], u: float, limit: float) -> float:
    """From the last of three or more, until the fitted error plus its U reaches the limit."""
    n, centre, mean = len(years), fmean(years), fmean(errors)
    spread = sum((t - centre) ** 2 for t in years)
    rate = sum((t - centre) * e for t, e in zip(years, errors, strict=True)) / spread
    misses = (e - mean - rate * (t - centre) for t, e in zip(years, errors, strict=True))
    variance = sum(miss**2 for miss in misses) / (n - 2)

    def is_within(after: float) -> bool:
        lever = years[-1] + after - centre
        foreseen = variance * (1 + 1 / n + lever**2 / spread)
        return abs(mean + rate * lever) + 2 * math.sqrt(foreseen + u * u) <= limit

    low, high = 0.0, 100.0
    if not is_within(low):
        return 0.0
    for _ in range(30):  # the sum is convex, so it crosses once
        middle = (low + high) / 2
        low, high = (middle, high) if is_within(middle) else (low, middle)
    return low


def staircase(months: float, share: float) -> Suggestion:
    """``share`` is the largest of error over limit, as the gauge was found."""
    factor = STEP if share <= ROOM else 1 / STEP if share <= 1 else 1 / LARGEST_CHANGE
    return capped(months, months * factor, f"it was found at {100 * share:.0f} % of its tolerance")


def capped(months: float, wanted: float, basis: str) -> Suggestion:
    held = min(max(wanted, months / LARGEST_CHANGE), months * LARGEST_CHANGE)
    return Suggestion(max(1, math.floor(held + 0.05)), basis)
