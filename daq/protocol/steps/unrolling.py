"""What a step's table is told as it is turned into steps. No bench is needed yet."""

import itertools
import math
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from daq.protocol.sections import OfRange, Sections
from evaluation.base.errors import InputError
from evaluation.methods.catalogue import method_named, method_names

if TYPE_CHECKING:
    from evaluation.methods.description import Method

Labels = Mapping[str, str | int]
Span = tuple[float, float]


@dataclass(frozen=True, slots=True)
class Unrolling:
    protocol: Sections
    span: Span | None
    """The range of the gauges under test, for pressures given in per cent."""
    place: str = ""
    labels: Labels = field(default_factory=dict)
    """Where the loops around it stand."""
    series: Iterator[int] = field(default_factory=lambda: itertools.count(1))

    @property
    def _method(self) -> "type[Method] | None":
        name = self.protocol.evaluation.method if self.protocol.evaluation else ""
        return method_named(name) if name in method_names() else None

    @property
    def reduced(self) -> str | None:
        """The kind of result that the protocol's method reduces, if it names a known one."""
        return self._method.reduces if self._method else None

    @property
    def adjustable(self) -> bool:
        return bool(self._method and self._method.adjustable)

    @property
    def averages_sets(self) -> bool:
        return bool(self._method and self._method.averages_sets)

    @property
    def bottom(self) -> float:
        """From which a rising series is taken up again. A barometer must not be pumped out."""
        return max(self.span[0], 0.0) if self.span else 0.0

    def filled(self, text: str) -> str:
        return fill_in(text, self.labels)

    def samples(self, stated: int | None) -> int:
        return stated or self.protocol.sampling.samples

    def range_at(self, pressure: float) -> tuple[float, ...]:
        fitting = [each.factor for each in self.protocol.ranges if abs(pressure) <= each.up_to]
        return (min(fitting, default=1.0),) if self.protocol.ranges else ()

    def pressure(self, level: float | OfRange) -> float:
        if not isinstance(level, OfRange):
            return level
        if self.span is None:
            raise InputError(
                "points over the gauges' range need a bench on which that range is known",
                remedy="Give every gauge under test the same full_scale and range_start",
            )
        low, high = self.span
        pressure = float(f"{low + level.of_range * (high - low):.12g}")
        # An end that was typed in psi has more digits, and must not be rounded out of its range.
        return min(max(pressure, low), high) if 0 <= level.of_range <= 1 else pressure

    def within_range(self, level: float | OfRange) -> float:
        """As ``pressure``, but rounding never takes an end of the range beyond it."""
        pressure = self.pressure(level)
        return next((end for end in self.span or () if math.isclose(end, pressure)), pressure)


def fill_in(text: str, labels: Labels) -> str:
    return re.sub(r"\{(\w+)\}", lambda found: str(labels.get(found[1], found[0])), text)


def spoken(roles: Iterable[str]) -> str:
    return ", ".join(roles).replace("_", " ")
