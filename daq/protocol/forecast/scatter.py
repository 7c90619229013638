"""Errors that scatter exactly as expected, with no chance in them.

A standard deviation of a few readings is itself a matter of chance. These patterns have the one
that was stated, so that a budget comes out at its typical size.
"""

import math
from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from functools import cache
from itertools import pairwise
from statistics import NormalDist, stdev

from daq.bench.layout import Layout
from daq.protocol.forecast.takes import Take
from daq.protocol.steps.base import Step
from evaluation.setup.expected import Expected

NOTHING = Expected()


@cache
def ranked(count: int) -> tuple[float, ...]:
    """Mean 0 and standard deviation 1, with the range that normal values have."""
    return _scaled([NormalDist().inv_cdf((n + 0.625) / (count + 0.25)) for n in range(count)])


@cache
def level(count: int) -> tuple[float, ...]:
    """Mean 0 and standard deviation 1, with no slope where there are three or more."""
    if count < 3:
        return ranked(count)
    return _scaled([math.cos(2 * math.pi * (n + 0.5) / count) for n in range(count)])


def _scaled(values: Sequence[float]) -> tuple[float, ...]:
    size = stdev(values) if len(values) > 1 else math.inf
    return tuple(value / size for value in values)


class Scatter:
    """In Pa. What a gauge is compared with scatters too, and the gauge carries both."""

    def __init__(
        self, layout: Layout, takes: Sequence[Take], expected: Mapping[str, Expected], noisy: bool
    ) -> None:
        self._layout, self._expected, self._noisy = layout, expected, noisy
        self._start = takes[0].time if takes else 0.0
        self._visits: dict[tuple[object, ...], dict[int, int]] = defaultdict(dict)
        self._ends: dict[str, tuple[float, float]] = {}
        self._zeros: dict[str, dict[float, float]] = defaultdict(dict)
        """By instrument and time, the variance of the mean of its zero readings."""
        self._worst_zero: dict[str, float] = defaultdict(float)
        """That variance at its largest, where points at zero count too."""
        self._bypassed: Counter[tuple[int, str]] = Counter()
        self._tracks: dict[str, tuple[list[float], list[float]]] = {}
        for take in takes:
            self._note(take)

    def _note(self, take: Take) -> None:
        step, pressure = take.step, take.step.pressure or 0.0
        for name in take.names:
            if take.purpose == "zero" or (take.purpose == "point" and not pressure):
                variance = self.noise(name, 0.0) ** 2 / (self.count(name, step) * take.sets)
                self._worst_zero[name] = max(self._worst_zero[name], variance)
                if take.purpose == "zero":
                    self._zeros[name][take.time] = variance
            elif take.purpose in ("bypass", "null"):
                self._bypassed[step.number, name] += 1
        for gauge in self.gauges_at(step) if take.purpose == "point" else ():
            visits = self._visits[gauge, pressure, step.direction]
            visits.setdefault(step.number, len(visits))
            low, high = self._ends.get(gauge, (pressure, pressure))
            self._ends[gauge] = min(low, pressure), max(high, pressure)

    def gauges_at(self, step: Step) -> list[str]:
        bench = self._layout.bench
        tested = bench.roles.get("gauges", ())
        return [n for n in tested if n in step.instruments or n in bench.piston_gauges]

    def of(self, name: str) -> Expected:
        return self._expected.get(name, NOTHING)

    def count(self, name: str, step: Step) -> int:
        """Of its readings in a set. A person gives one."""
        by_eye = name in self._layout.units and name not in self._layout.wired
        return 1 if by_eye else step.sample_count

    def noise(self, name: str, pressure: float) -> float:
        return self.of(name).noise.at(pressure) if self._noisy else 0.0

    def joint_noise(self, names: Sequence[str], step: Step) -> float:
        """Of single readings of these, less the standard's reference gauge."""
        pressure, reference = step.pressure or 0.0, self._layout.reference_of(step.standard)
        nulls = self._layout.of_role("zero_indicator")
        both = {*names, *filter(None, [reference])}
        return math.hypot(*(self.noise(n, 0.0 if n in nulls else pressure) for n in both))

    def between_sets(self, gauge: str, step: Step) -> float:
        parts = self._compared(gauge, step)
        return math.hypot(
            *(self.noise(n, p) * share / math.sqrt(self.count(n, step)) for n, p, share in parts)
        )

    def at_visit(self, gauge: str, step: Step) -> float:
        """Its error at this setting of the pressure. A falling point differs from the rising."""
        pressure, parts = step.pressure or 0.0, self._compared(gauge, step)
        variance = self.between_sets(gauge, step) ** 2 / step.set_count
        for name, at, share in parts:
            own = self.of(name).repeatability.at(at) ** 2
            own += self._worst_zero[name] if pressure else 0.0
            bypassed = self.noise(name, 0.0) ** 2 / self.count(name, step)
            variance += (own + bypassed * self._bypassed[step.number, name]) * share**2
        visits = self._visits[gauge, pressure, step.direction]
        rising = (
            self._visits[gauge, pressure, "up"] if step.direction == "down" and pressure else {}
        )
        error = math.sqrt(variance) * ranked(max(len(visits), len(rising)))[visits[step.number]]
        if step.direction != "down":
            return error if pressure else 0.0  # the others are counted from this one
        low, high = self._ends[gauge]
        loop = 4 * (pressure - low) * (high - pressure) / ((high - low) ** 2 or 1.0)
        width = loop * math.hypot(*(self.of(name).hysteresis * share for name, _, share in parts))
        # With this much between them, both directions together have that variance too.
        return error + math.sqrt(width**2 + 2 * variance / len(visits))

    def _compared(self, gauge: str, step: Step) -> list[tuple[str, float, float]]:
        """Each with the pressure that it reads, and the share of that which enters the result."""
        layout, pressure = self._layout, step.pressure or 0.0
        names = dict.fromkeys(filter(None, (gauge, layout.reference_of(step.standard))))
        parts = [(name, pressure, 1.0) for name in names]
        parts += [(name, 0.0, 1.0) for name in layout.of_role("zero_indicator")]
        if pressure and step.standard and (filled := layout.fill_gauge(step.standard)):
            fill = layout.bench.standards[step.standard].plan_fill(layout.bench, pressure)[0]
            parts.append((filled, fill, pressure / fill))
        return parts

    def zero_at(self, name: str, time: float) -> float:
        """Two zeros in a row differ by their drift and by their noise."""
        rate = self.of(name).zero_drift
        if name not in self._tracks:
            zeros, noisy = self._zeros[name], [0.0]
            for (before, first), (after, second) in pairwise(zeros.items()):
                drift = rate * (after - before)
                noisy.append(noisy[-1] + math.sqrt(drift**2 + first + second) - drift)
            self._tracks[name] = list(zeros), noisy
        times, noisy = self._tracks[name]
        n = bisect_right(times, time)
        added = noisy[max(n - 1, 0)]
        if 0 < n < len(times):
            added += (noisy[n] - added) * (time - times[n - 1]) / (times[n] - times[n - 1])
        return rate * (time - self._start) + added
