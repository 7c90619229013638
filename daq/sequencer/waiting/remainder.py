"""How much of an approach may still be to come.

No end value is predicted: one fitted exponential is sure of itself, and wrong as soon as there
is a second. Every sum of decays that agrees with the readings is admitted instead, and the one
with the most still to come gives the bound.
"""

import math
from bisect import bisect_left
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from evaluation.uncertainty.budget import COVERAGE, student

FEWEST_READINGS = 6
LEFT_OUT = 15.0
"""The first seconds, in which a valve may still have acted; at most a quarter of the wait."""
SLOWER = 2.0
"""Decays are admitted that are so many times slower than any which the readings call for."""
MARGIN = 1.25
"""On the bound, for a still slower decay that has not shown yet."""
_BLOCKS = 24
"""Readings are averaged down to so many, since a gauge's filter correlates its neighbours."""
_STEP = math.sqrt(2)
"""From one time constant to the next."""
_FAR = 300
"""Digits from the latest reading. Farther out, the gaps between time constants would show."""
_HEAVY = 1e4


def approach_of(readings: Sequence[tuple[float, float]], digit: float) -> "Approach | None":
    """``readings`` are (seconds since the last move, value). None while they are too few."""
    waited = readings[-1][0] if readings else 0.0
    kept = [each for each in readings if each[0] >= min(LEFT_OUT, waited / 4)]
    digit = max(digit, seen_digit([value for _, value in kept]))
    far = [t for t, value in kept if digit and abs(value - kept[-1][1]) > _FAR * digit]
    kept = [each for each in kept if each[0] > min(max(far, default=0.0), waited / 2)]
    return Approach(kept, digit) if len(kept) >= FEWEST_READINGS and kept[0][0] < waited else None


def seen_digit(values: Sequence[float]) -> float:
    """The step of readings that repeat themselves. A reply may be coarser than its bench says."""
    distinct = sorted(set(values))
    if len(distinct) > 0.9 * len(values):
        return 0.0
    return min((high - low for low, high in pairwise(distinct)), default=0.0)


class Approach:
    """Its sizes are in the readings' unit, without a sign."""

    def __init__(self, readings: Sequence[tuple[float, float]], digit: float) -> None:
        import numpy as np

        times, values = np.array(readings).T
        self.waited, self._times = float(times[-1]), times - times[0]
        self._edges = np.linspace(0, len(times), min(len(times), _BLOCKS) + 1).astype(int)
        centred = self._blocks(values[:, None] - values[0])[:, 0]
        self.spread = float(np.ptp(centred))
        """Between the highest and the lowest of them."""
        self.lately = float(np.ptp(centred[-1 - len(centred) // 6 :]))
        """The same in the last sixth of the time."""
        self._scale = max(self.spread, digit, 1e-12 * abs(values[0]), 1e-300)
        self._values, self._fastest = centred / self._scale, self.waited / 128

        widest, line = self._decays(8 * self.waited)[0], self._blocks(self._times[:, None])
        line /= self.waited
        drifting = (np.hstack([s * widest, t * line]) for s in (1, -1) for t in (1, -1))
        least, dof = min(_fit(each, self._values)[1] for each in drifting), len(centred) - 3
        # Rounding does not average away where a quiet reading stays on one digit.
        variance = max(least / dof, (digit / self._scale) ** 2 / 12, 1e-18)
        self._leeway = student(dof, COVERAGE) ** 2 * variance
        limits = [self._fastest * _STEP**n for n in range(19)]
        n = bisect_left(limits, True, key=lambda t: self._best(t) <= least + self._leeway)
        self.slowest = limits[n] if n < len(limits) else math.inf
        """The slowest time constant that they call for. Infinite for a leak, a swing or a step."""

    @property
    def comes_to_rest(self) -> bool:
        """Not if it is slower than the wait has been long: a drift looks the same."""
        return self.slowest <= self.waited

    def bound(self, known: float = 0.0) -> float:
        """The most that may be to come, on a bench that is ``known`` to be so slow."""
        if math.isinf(self.slowest):
            return math.inf
        admitted = max(SLOWER * self.slowest, SLOWER * known, self.waited)
        return MARGIN * max(self._remainders(admitted, upper=True))

    def shown(self) -> float:
        """The least that is to come, beyond what noise could feign."""
        if math.isinf(self.slowest):
            return self.spread
        return min(self._remainders(SLOWER * self.slowest, upper=False))

    def _blocks(self, columns: Any) -> Any:
        import numpy as np

        means = np.add.reduceat(columns, self._edges[:-1]) / np.diff(self._edges)[:, None]
        return means - means.mean(axis=0)

    def _decays(self, slowest: float) -> tuple[Any, Any]:
        """One for each time constant, and the share of it that is still to come."""
        import numpy as np

        count = 1 + round(math.log(slowest / self._fastest, _STEP))
        curves = np.exp(-self._times[:, None] / (slowest / _STEP ** np.arange(count)))
        return self._blocks(curves), curves[-1]

    def _best(self, slowest: float) -> float:
        decays = self._decays(slowest)[0]
        return min(_fit(sign * decays, self._values)[1] for sign in (1, -1))

    def _remainders(self, slowest: float, upper: bool) -> list[float]:
        """Falling and rising, as far as either agrees with the readings."""
        decays, to_come = self._decays(slowest)
        fits = [_Sum(sign * decays, self._values, to_come) for sign in (1, -1)]
        allowed = min(fit.squares for fit in fits) + self._leeway
        return [fit.edge(allowed, upper) * self._scale for fit in fits if fit.squares <= allowed]


class _Sum:
    def __init__(self, decays: Any, values: Any, to_come: Any) -> None:
        import numpy as np

        sizes, self.squares = _fit(decays, values)
        self._to_come = float(to_come @ sizes)
        self._rows, self._values = np.vstack([decays, _HEAVY * to_come]), np.append(values, 0.0)

    def edge(self, allowed: float, upper: bool) -> float:
        """The largest or the least remainder with such a sum of squares, which is convex in it."""
        within, beyond = self._to_come, 0.0
        if upper:
            beyond = 2 * max(within, math.sqrt(allowed - self.squares) / 10, 1e-9)
            while self._squares_with(beyond) <= allowed:
                within, beyond = beyond, 2 * beyond
        for _ in range(6):
            middle = (within + beyond) / 2
            fits = self._squares_with(middle) <= allowed
            within, beyond = (middle, beyond) if fits else (within, middle)
        return beyond

    def _squares_with(self, to_come: float) -> float:
        self._values[-1] = _HEAVY * to_come
        return _fit(self._rows, self._values)[1]


def _fit(curves: Any, values: Any) -> tuple[Any, float]:
    """Their sizes, of which none is negative, and the sum of squares."""
    from scipy.optimize import nnls

    sizes, norm = nnls(curves, values, maxiter=1000)
    return sizes, float(norm) ** 2
