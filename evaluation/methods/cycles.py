"""Rising and falling series of a gauge's deviation, paired into cycles, with their zeros."""

from collections import defaultdict
from dataclasses import dataclass, field
from statistics import fmean

from evaluation.methods.calibration import Calibration, Row
from evaluation.methods.options import SeriesOptions
from evaluation.observations import Direction
from evaluation.physics import Number
from evaluation.standards.models import pressure_at, standard_pressure
from evaluation.standards.scene import Scene


@dataclass
class Series:
    """By nominal pressure: its sets, and reading less reference before any zero is taken off."""

    rows: dict[float, list[tuple[Row, float]]] = field(default_factory=dict)
    deviations: dict[float, float] = field(default_factory=dict)


@dataclass
class Cycle:
    series: dict[Direction, Series] = field(default_factory=dict)
    zero: float = 0.0

    def deviation(self, direction: Direction, nominal: float) -> float | None:
        """Both series lose the zero with which the cycle began."""
        raw = self.raw(direction, nominal)
        return None if raw is None else raw - self.zero

    def from_own_zero(self, direction: Direction, nominal: float) -> float | None:
        raw, zero = self.raw(direction, nominal), self.raw(direction, 0.0)
        return None if raw is None else raw - (self.zero if zero is None else zero)

    def hysteresis(self, nominal: float) -> float | None:
        up, down = self.raw("up", nominal), self.raw("down", nominal)
        return None if up is None or down is None else abs(down - up)

    def raw(self, direction: Direction, nominal: float) -> float | None:
        series = self.series.get(direction)
        return series.deviations.get(nominal) if series else None

    def values(self, direction: Direction, nominal: float) -> list[tuple[Row, float]]:
        """Each set with its deviation, less the cycle's zero."""
        rows = self.series[direction].rows.get(nominal, []) if direction in self.series else []
        return [(row, value - self.zero) for row, value in rows]


class Cycles:
    """All cycles of one gauge."""

    def __init__(self, calibration: Calibration, gauge: str) -> None:
        assert isinstance(calibration.options, SeriesOptions)
        self._options, self._gauge = calibration.options, gauge
        passes: dict[tuple[object, Direction], Series] = defaultdict(Series)
        for row, value in calibration.usable(gauge, calibration.rows_of(gauge), self.deviation):
            series = passes[row.set.labels.get("series"), row.set.direction or "up"]
            series.rows.setdefault(row.nominal, []).append((row, value))
        self.cycles: list[Cycle] = []
        previous: object = None
        for (number, direction), series in passes.items():
            series.deviations = {p: fmean([v for _, v in each]) for p, each in series.rows.items()}
            # A falling series belongs to the rising one just before it, and to no earlier one.
            follows = not isinstance(number, int) or previous == number - 1
            if (
                direction == "up"
                or not (follows and self.cycles)
                or "down" in self.cycles[-1].series
            ):
                self.cycles.append(Cycle(zero=self._zero(calibration, direction, series)))
            self.cycles[-1].series[direction], previous = series, number
        self.series_count = len(passes)
        self.nominals = sorted({p for series in passes.values() for p in series.rows})

    def reference(self, scene: Scene) -> Number:
        """The pressure at the gauge, counted from where it was zeroed."""
        vented = scene.snapshot.nominal == 0
        if not self._options.head_at_zero:
            return standard_pressure(scene)[0] if vented else pressure_at(scene, self._gauge)
        pressure = pressure_at(scene, self._gauge)
        if not self._options.subtract_zero:
            return pressure
        depth = scene.depth_of(self._gauge, standard_pressure(scene)[1])
        return pressure - scene.lower_down(0.0, depth)

    def deviation(self, scene: Scene) -> Number:
        return scene.rounded(self._gauge) - self.reference(scene)

    def zero_deviation(self) -> float | None:
        """The most that the zero moved in any cycle."""
        return max(present([cycle.hysteresis(0.0) for cycle in self.cycles]), default=None)

    def hysteresis(self, nominal: float) -> float | None:
        widths = present([cycle.hysteresis(nominal) for cycle in self.cycles])
        return fmean(widths) if widths else None

    def _zero(self, calibration: Calibration, direction: Direction, series: Series) -> float:
        if not self._options.subtract_zero:
            return 0.0
        if direction == "up" and 0.0 in series.deviations:
            return series.deviations[0.0]
        first, _ = next(iter(series.rows.values()))[0]
        return calibration.snapshots.zeros.before(self._gauge, first.set)


def present(values: list[float | None]) -> list[float]:
    return [value for value in values if value is not None]


def spread(values: list[float | None]) -> float | None:
    """The range of the values, if there are two or more."""
    found = present(values)
    return max(found) - min(found) if len(found) > 1 else None
