"""Which zero belongs to a reading, and how well it is known."""

import math
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from statistics import fmean

from evaluation.setup.readings import ReadingSet, Sample
from evaluation.standards.snapshot import Zero
from evaluation.uncertainty.scatter import standard_error


@dataclass(frozen=True, slots=True)
class _Taken:
    """One instrument's zero readings in one step, on one range."""

    step: int
    time: float
    value: float
    u: float
    dof: int


class Zeros:
    """The zeros in some sets, by instrument, range and state of adjustment."""

    def __init__(
        self,
        sets: Iterable[ReadingSet],
        read: Callable[[Sample], float | None] = lambda sample: sample.value,
    ) -> None:
        steps: dict[Hashable, dict[int, list[tuple[float, float]]]] = defaultdict(dict)
        for each in sets:
            for name, samples in each.samples.items():
                if found := [(each.time, x) for x in map(read, samples) if x is not None]:
                    steps[_key(name, each)].setdefault(each.step, []).extend(found)
        self._taken = {
            key: sorted((_taken(*item) for item in by_step.items()), key=lambda zero: zero.time)
            for key, by_step in steps.items()
        }

    def of(self, name: str, point: ReadingSet) -> Zero | None:
        """The point's own zero; else the mean of the two around it; else the nearest."""
        zeros = self._taken.get(_key(name, point))
        if not zeros:
            return None
        n = bisect_right(zeros, point.time, key=lambda zero: zero.time)
        if 0 < n < len(zeros) and point.step not in (zeros[n - 1].step, zeros[n].step):
            before, after = zeros[n - 1], zeros[n]
            return Zero(
                value=(before.value + after.value) / 2,
                drift=abs(after.value - before.value) / 2,
                u=math.hypot(before.u, after.u) / 2,
                dof=before.dof + after.dof,
                source=(before.step, after.step),
            )
        own = n if n < len(zeros) and zeros[n].step == point.step else max(n - 1, 0)
        zero = zeros[own]
        drift = _drift_rate(zeros, own) * abs(point.time - zero.time)
        alone = len(zeros) == 1
        return Zero(zero.value, drift, zero.u, zero.dof, zero.step, alone, zero.step == point.step)

    def nearest(self, name: str, point: ReadingSet) -> float | None:
        """The last zero before a reading; else the first one after it."""
        zeros = self._taken.get(_key(name, point), [])
        n = bisect_right(zeros, point.time, key=lambda zero: zero.time)
        return zeros[max(n - 1, 0)].value if zeros else None


def _key(name: str, each: ReadingSet) -> Hashable:
    return name, each.ranges.get(name, 1.0), each.adjusted(name)


def _taken(step: int, readings: Sequence[tuple[float, float]]) -> _Taken:
    times, values = zip(*readings, strict=True)
    time = (min(times) + max(times)) / 2
    return _Taken(step, time, fmean(values), standard_error(values), len(values) - 1)


def _drift_rate(zeros: Sequence[_Taken], n: int) -> float:
    """From a zero to the next one, or to the one before if it is the last."""
    zero, other = zeros[n], zeros[n + 1 if n + 1 < len(zeros) else max(n - 1, 0)]
    elapsed = abs(other.time - zero.time)
    return abs(other.value - zero.value) / elapsed if elapsed else 0.0
