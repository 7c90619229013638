"""The figures of a standard's certificate, and how they go on from one certificate to the next."""

import math
from collections.abc import Sequence
from statistics import fmean
from typing import NamedTuple


class Certified(NamedTuple):
    """One figure that may drift, such as a correction or an area, in SI."""

    value: float
    u: float
    allowed: float = 0.0
    """The half-width of drift that the budget holds."""


class Shift(NamedTuple):
    """What evaluating a standard's own calibration again did at one of its points."""

    pressure: float
    by: float
    """What is now added to the standard's pressure there, in Pa."""
    widening: float
    """The new U over the old."""


def carried_on(years: Sequence[float], figures: Sequence[Certified]) -> Certified:
    """The last figure, moved at the fitted rate to the year 0. The others lie before it.

    The certificates are taken as independent. Each counts with its own u, or with the scatter
    about the line if that is larger.
    """
    centre, mean = fmean(years), fmean(each.value for each in figures)
    spread = sum((t - centre) ** 2 for t in years)
    weights = [(t - centre) / spread for t in years]
    rate = sum(w * each.value for w, each in zip(weights, figures, strict=True))
    misses = (f.value - mean - rate * (t - centre) for t, f in zip(years, figures, strict=True))
    scatter = math.hypot(*misses) / math.sqrt(len(years) - 2) if len(years) > 2 else 0.0
    shares = [-years[-1] * w for w in weights]
    shares[-1] += 1
    u = math.hypot(*(s * max(f.u, scatter) for s, f in zip(shares, figures, strict=True)))
    return Certified(figures[-1].value - rate * years[-1], u)


def between(before: Certified, after: Certified, share: float) -> Certified:
    """On the line from one certificate to the next. A standard's errors may well be correlated."""
    return Certified(*(a + share * (b - a) for a, b in zip(before, after, strict=True)))
