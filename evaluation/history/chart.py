"""A control chart of single values, after the NIST/SEMATECH e-Handbook, section 6.3.2."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from statistics import fmean
from typing import Literal, NamedTuple

BASELINE = 10
"""The first so many checks fix the limits, which a slow drift could otherwise carry along."""
FEWEST = 4
"""From so many on there are provisional limits."""
STEP_PER_SIGMA, LARGEST_STEP = 1.128, 3.267
ONE_SIDED = 8
WEIGHT = 0.3
"""Of the latest value in the moving average that shows a slow drift."""

SignalRule = Literal["limit", "step", "side", "drift"]


class Signal(NamedTuple):
    at: int
    """Counted from the chart's first value."""
    rule: SignalRule


@dataclass(frozen=True, slots=True)
class Chart:
    values: tuple[float, ...]
    centre: float
    sigma: float

    @property
    def limits(self) -> tuple[float, float]:
        return self.centre - 3 * self.sigma, self.centre + 3 * self.sigma

    @property
    def provisional(self) -> bool:
        return len(self.values) < BASELINE

    @property
    def averages(self) -> list[float]:
        """Exponentially weighted, of the values after the baseline."""
        averages = [self.centre]
        for value in self.values[BASELINE:]:
            averages.append(WEIGHT * value + (1 - WEIGHT) * averages[-1])
        return averages[1:]

    @property
    def signals(self) -> list[Signal]:
        return sorted(self._signals(), key=lambda signal: signal.at)

    def _signals(self) -> Iterator[Signal]:
        values, off = self.values, [value - self.centre for value in self.values]
        for n, each in enumerate(off):
            if abs(each) > 3 * self.sigma:
                yield Signal(n, "limit")
            if n and abs(values[n] - values[n - 1]) > LARGEST_STEP * STEP_PER_SIGMA * self.sigma:
                yield Signal(n, "step")
            row = off[max(0, n + 1 - ONE_SIDED) : n + 1]
            if len(row) == ONE_SIDED and (min(row) > 0 or max(row) < 0):
                yield Signal(n, "side")
        for n, average in enumerate(self.averages, BASELINE):
            if abs(average - self.centre) > 3 * self.sigma * math.sqrt(WEIGHT / (2 - WEIGHT)):
                yield Signal(n, "drift")


def chart_of(values: Sequence[float], digit: float = 0.0) -> Chart | None:
    """None with too few values. A coarse ``digit`` would show no scatter, and so sets its least."""
    if len(values) < FEWEST:
        return None
    baseline = values[:BASELINE]
    step = fmean(abs(after - before) for before, after in pairwise(baseline))
    return Chart(tuple(values), fmean(baseline), max(step / STEP_PER_SIGMA, digit / math.sqrt(12)))
