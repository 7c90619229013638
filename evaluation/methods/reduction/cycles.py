"""Rising and falling series of a gauge's deviation, paired into cycles, with their zeros."""

from collections import defaultdict
from dataclasses import dataclass, field
from statistics import fmean

from pydantic import Field

from evaluation.base.direction import Direction
from evaluation.base.findings import FindingKind
from evaluation.base.unused import Rule
from evaluation.methods.reduction.calibration import Calibration, Row
from evaluation.methods.reduction.options import Options, Planned
from evaluation.physics import Number
from evaluation.standards.models import pressure_at, standard_pressure
from evaluation.standards.outputs import divisor_error
from evaluation.standards.scene import Scene

NO_ZERO = FindingKind(
    "no-first-zero", "{gauge} has no first zero in series {series}: nothing is subtracted."
)
NEAREST_ZERO = FindingKind(
    "nearest-zero", "{gauge} has no first zero in series {series}: the nearest one is subtracted."
)


class SeriesOptions(Options):
    subtract_zero: bool = Field(
        True, title="Subtract the zero", description="Each cycle loses its first zero reading"
    )
    head_at_zero: bool = Field(
        False,
        title="Head stays at zero",
        description="The line is vented at the standard, so its head stays on the gauge",
    )

    @property
    def keeps_zero(self) -> bool:
        return not self.subtract_zero


NO_HEAD_AT_ZERO: Rule[Planned] = Rule(
    "not-on-this-bench",
    "head_at_zero",
    lambda plan: not plan.has_head or (plan.setup.mode == "absolute" and not plan.setup.liquid),
    "no head of gas or liquid stands on a gauge at zero",
)


@dataclass
class Series:
    """By nominal pressure: its sets, and reading less reference before any zero is taken off."""

    rows: dict[float, list[tuple[Row, float]]] = field(default_factory=dict)
    deviations: dict[float, float] = field(default_factory=dict)


@dataclass
class Cycle:
    series: dict[Direction, Series] = field(default_factory=dict)
    zero: float = 0.0
    first_series: int = 1
    """The number of the series with which it began, whatever was left out before it."""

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

    def __init__(self, calibration: Calibration, gauge: str, options: SeriesOptions) -> None:
        self.options, self.gauge = options, gauge
        passes: dict[tuple[object, Direction, int], Series] = defaultdict(Series)
        # A step that was repeated later still belongs where the protocol has it.
        rows = sorted(calibration.rows_of(gauge), key=_series_number)
        self._loses_zero = options.subtract_zero and any(row.nominal == 0 for row in rows)
        for row, value in calibration.usable(gauge, rows, self.deviation):
            each = row.set
            series = passes[each.labels.get("series"), each.direction or "up", each.adjusted(gauge)]
            series.rows.setdefault(row.nominal, []).append((row, value))
        self.nominals = sorted({p for series in passes.values() for p in series.rows})
        self.cycles: list[Cycle] = []
        self.series_count = 0
        previous: tuple[int, int] | None = None
        for (label, direction, adjusted), series in passes.items():
            number = label if isinstance(label, int) else self.series_count + 1
            series.deviations = {p: fmean([v for _, v in each]) for p, each in series.rows.items()}
            # A falling series belongs to the rising one just before it, and to no earlier one.
            follows = previous == (number - 1, adjusted)
            if direction == "up" or not follows or "down" in self.cycles[-1].series:
                zero = self.zero_of(calibration, direction, series, number)
                self.cycles.append(Cycle(zero=zero, first_series=number))
            self.cycles[-1].series[direction], previous = series, (number, adjusted)
            self.series_count = max(self.series_count, number)

    def reference(self, scene: Scene) -> Number:
        """The pressure at the gauge, counted from where it was zeroed."""
        vented = scene.snapshot.nominal == 0
        if not self.options.head_at_zero:
            return standard_pressure(scene)[0] if vented else pressure_at(scene, self.gauge)
        pressure = pressure_at(scene, self.gauge)
        if not self.options.subtract_zero:
            return pressure
        depth = scene.depth_of(self.gauge, standard_pressure(scene)[1])
        return pressure - scene.lower_down(0.0, depth)

    def deviation(self, scene: Scene) -> Number:
        deviation = scene.rounded(self.gauge) - self.reference(scene)
        line = scene.setup.instruments[self.gauge].line_of_output
        if line and self._loses_zero:  # a shunt's share of the live zero goes with that zero
            share = divisor_error(line, self.gauge, scene.inputs)
            return deviation - share * line.signal(0.0) / line.slope
        return deviation

    def zero_deviation(self) -> float | None:
        """The most that the zero moved in any cycle."""
        return max(present([cycle.hysteresis(0.0) for cycle in self.cycles]), default=None)

    def hysteresis(self, nominal: float) -> float | None:
        widths = present([cycle.hysteresis(nominal) for cycle in self.cycles])
        return fmean(widths) if widths else None

    def zero_of(
        self, calibration: Calibration, direction: Direction, series: Series, number: int
    ) -> float:
        if not self.options.subtract_zero:
            return 0.0
        if direction == "up" and 0.0 in series.deviations:
            return series.deviations[0.0]
        first, _ = next(iter(series.rows.values()))[0]
        zero = calibration.snapshots.zeros.nearest(self.gauge, first.set)
        # An absolute gauge may have no zero point at all. That is no gap.
        if 0.0 in self.nominals or (zero is None and calibration.setup.mode == "gauge"):
            kind = NO_ZERO if zero is None else NEAREST_ZERO
            calibration.warn(kind(gauge=self.gauge, series=number))
        return zero or 0.0


def _series_number(row: Row) -> int:
    number = row.set.labels.get("series")
    return number if isinstance(number, int) else 0


def present(values: list[float | None]) -> list[float]:
    return [value for value in values if value is not None]


def spread(values: list[float | None]) -> float | None:
    """The range of the values, if there are two or more."""
    found = present(values)
    return max(found) - min(found) if len(found) > 1 else None
