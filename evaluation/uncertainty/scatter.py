"""Type A statistics of short lists of floats: means, straight lines and outliers."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean

from evaluation.uncertainty.budget import student


def standard_deviation(values: Sequence[float]) -> float:
    """Of one value, estimated from them all; 0 for a single value."""
    if len(values) < 2 or min(values) == max(values):
        return 0.0
    mean = fmean(values)
    return math.sqrt(sum((x - mean) ** 2 for x in values) / (len(values) - 1))


def standard_error(values: Sequence[float]) -> float:
    return standard_deviation(values) / math.sqrt(len(values))


def outlier(values: Sequence[float], significance: float, digit: float) -> int | None:
    """The index of the value that Grubbs's two-sided test suspects, if there is one.

    The test is written as a t-test of that value against the others, so that their scatter can be
    held to half a ``digit`` at least: rounded readings that are all but equal prove nothing.
    """
    n = len(values)
    if n < 3:
        return None
    mean = fmean(values)
    index = max(range(n), key=lambda i: abs(values[i] - mean))
    others = [*values[:index], *values[index + 1 :]]
    scatter = max(standard_deviation(others), digit / 2)
    limit = student(n - 2, 1 - significance / n) * scatter * math.sqrt(n / (n - 1))
    return index if 1e-12 * abs(mean) < limit < abs(values[index] - fmean(others)) else None


@dataclass(frozen=True, slots=True)
class Line:
    """A least-squares line about its centre, where level and slope are uncorrelated."""

    centre: float
    level: float
    slope: float
    u_level: float
    u_slope: float
    dof: int

    def at(self, x: float) -> tuple[float, float]:
        """The line's value and its standard uncertainty."""
        distance = x - self.centre
        return self.level + self.slope * distance, math.hypot(self.u_level, self.u_slope * distance)


def fit_line(xs: Sequence[float], ys: Sequence[float]) -> Line:
    """With fewer than three values, or all at one x, the line is level."""
    n, centre, level = len(xs), fmean(xs), fmean(ys)
    if n < 3 or min(xs) == max(xs):
        return Line(centre, level, 0.0, standard_error(ys), 0.0, n - 1)
    pairs = [(x - centre, y - level) for x, y in zip(xs, ys, strict=True)]
    spread = sum(x * x for x, _ in pairs)
    slope = sum(x * y for x, y in pairs) / spread
    s = math.sqrt(sum((y - slope * x) ** 2 for x, y in pairs) / (n - 2))
    return Line(centre, level, slope, s / math.sqrt(n), s / math.sqrt(spread), n - 2)
