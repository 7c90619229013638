"""A gauge's own points: round numbers in its unit, and on a dial its scale marks."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from daq.bench.model import Instrument
from evaluation.base.units import convert_from_si, convert_to_si, format_pressure
from evaluation.setup.gauge import FromJob

_STEPS = (1.0, 2.0, 2.5, 3.0, 4.0, 5.0)
DEEPEST = -90e3
"""Pa below the atmosphere that a pump can be counted on for, unless the protocol says."""
_NEAREST_END = 0.3
"""Steps. A multiple that is nearer than this to an end of the range gives way to that end."""


@dataclass(frozen=True, slots=True)
class Scale:
    """Gauges that have one scale have the same steps."""

    low: float
    high: float | None
    dial: bool
    own: FromJob | None

    @staticmethod
    def of(gauge: Instrument, deepest: float | None = None) -> "Scale":
        """It ends at a round number above ``deepest``, unless it has points of its own."""
        own = gauge.from_job and gauge.from_job.model_copy(update={"place": ""})
        scale, deepest = (
            Scale(gauge.range_start, gauge.full_scale, gauge.dial, own),
            deepest or DEEPEST,
        )
        if scale.low >= deepest or (own and own.points):
            return scale
        lowest, _, division = replace(scale, low=deepest)._in_its_unit()
        step = division or 10 ** (math.floor(math.log10(-lowest)) - 1)
        return replace(scale, low=scale._in_si([math.ceil(lowest / step - 1e-9) * step])[0])

    @property
    def unit(self) -> str | None:
        return self.own.unit if self.own else None

    @property
    def span(self) -> tuple[float, float] | None:
        """For pressures in per cent. Points of its own may leave out the far ends of its range."""
        if self.own and (points := self.own.points):
            return max(self.low, min(0.0, *points)) if self.low < 0 else self.low, max(points)
        return None if self.high is None else (self.low, self.high)

    def shown(self, pressure: float) -> str:
        return format_pressure(pressure, unit=self.unit)

    def spread(self, count: int) -> list[float]:
        """So many points over the range, or a few more where that makes them round."""
        low, high, division = self._in_its_unit()
        return self._in_si(round_points(low, high, count, self.dial, division))

    def near(self, shares: Sequence[float]) -> list[float]:
        """The round number nearest to each share of the range, if that keeps them apart."""
        low, high, division = self._in_its_unit()
        step = division or 10 ** math.floor(math.log10((high - low) / 20) + 1e-9)
        exact = [low + share * (high - low) for share in shares]
        rounded = [
            x if s in (0, 1) else round(x / step) * step for x, s in zip(exact, shares, strict=True)
        ]
        return self._in_si(rounded if len(set(rounded)) == len(set(exact)) else exact)

    def at_its_ends(self, pressure: float) -> float:
        """An end of the range itself, for a pressure that misses it only by rounding."""
        ends = (self.low, self.high or 0.0)
        return next((end for end in ends if math.isclose(end, pressure, rel_tol=1e-9)), pressure)

    def _in_its_unit(self) -> tuple[float, float, float]:
        sizes = self.low, self.high or 0.0, (self.own and self.own.division) or 0.0
        low, high, division = (
            _tidy(convert_from_si(x, self.unit or "Pa", "pressure")) for x in sizes
        )
        return low, high, division

    def _in_si(self, numbers: Sequence[float]) -> list[float]:
        pressures = (convert_to_si(_tidy(x), self.unit or "Pa", "pressure") for x in numbers)
        return [self.at_its_ends(_tidy(pressure)) for pressure in pressures]


def round_points(
    low: float, high: float, count: int, dial: bool = False, division: float = 0.0
) -> list[float]:
    """Both ends, and the multiples of one round step between them. Zero is among those."""
    widest = (high - low) / (count - 1)
    options = []
    for first, step in _round_steps(widest):
        points, even = _multiples(low, high, step), _divides(step, low, high)
        # Few dials have a mark at a quarter, but an even last step matters more than that.
        awkward = (dial and not division and first == 2.5) if even else first not in (1, 2, 5)
        if count <= len(points) <= 2 * count and (not division or _divides(division, step)):
            options.append((not even, awkward, len(points), points))
    if options:
        return min(options)[-1]
    marks = max(1, math.floor(widest / division + 1e-9)) if division else 1
    return _multiples(low, high, marks * (division or widest))


def _round_steps(widest: float) -> Iterator[tuple[float, float]]:
    decade = math.floor(math.log10(widest))
    for power in (decade - 1, decade, decade + 1):
        yield from ((first, _tidy(first * 10.0**power)) for first in _STEPS)


def _multiples(low: float, high: float, step: float) -> list[float]:
    gap = _NEAREST_END * step
    inner = range(math.ceil(low / step), math.floor(high / step) + 1)
    kept = (n for n in inner if low + gap < n * step < high - gap or (n == 0 and low < 0 < high))
    return [low, *(_tidy(n * step) for n in kept), high]


def _divides(step: float, *numbers: float) -> bool:
    return all(abs(x / step - round(x / step)) < 1e-6 for x in numbers)


def _tidy(number: float) -> float:
    return float(f"{number:.12g}")
