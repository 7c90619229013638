"""A range that goes below the atmosphere: a vacuum dial, a compound or a differential gauge."""

from collections.abc import Iterator
from itertools import pairwise
from statistics import fmean
from typing import ClassVar

from evaluation.base.direction import Direction
from evaluation.base.errors import InputError
from evaluation.base.findings import FindingKind
from evaluation.methods.dkd_r_6_1 import Dkd
from evaluation.methods.reduction.calibration import Calibration
from evaluation.methods.reduction.cycles import Cycles, Series, SeriesOptions
from evaluation.results.model import GaugeResult
from evaluation.standards.setup import Setup

NO_POINT_AT_ZERO = FindingKind(
    "no-point-at-zero", "{gauge} has points on both sides of zero, and none at zero."
)
_VENTED = (
    "z is read with the gauge vented, before its cycle. The row at zero is a point like any "
    "other, reached from below and from above."
)
_ONE_PORT = (
    "The low port was open to the room. Negative differences were made by a vacuum at the high "
    "port, and no line pressure was applied."
)


class VentedCycles(Cycles):
    """Zero lies inside the range, so a series passes it with its hysteresis. A ``zero`` step
    before each cycle gives the zero itself. Without one, the rule of DKD-R 6-1 holds."""

    def __init__(self, calibration: Calibration, gauge: str, options: SeriesOptions) -> None:
        steps: dict[tuple[int, int], list[float]] = {}
        for each in calibration.sets:
            if each.purpose == "zero" and (samples := each.samples.get(gauge)):
                steps.setdefault((each.adjusted(gauge), each.step), []).extend(
                    s.value for s in samples
                )
        self.vented = {key: fmean(values) for key, values in sorted(steps.items())}
        """By the gauge's state of adjustment, and the step."""
        self.uses_vented = False
        super().__init__(calibration, gauge, options)

    def zero_deviation(self) -> float | None:
        zeros = list(self.vented.items())
        moves = [abs(b - a) for (n, a), (m, b) in pairwise(zeros) if n[0] == m[0]]
        return max(moves) if moves else super().zero_deviation()

    def zero_of(
        self, calibration: Calibration, direction: Direction, series: Series, number: int
    ) -> float:
        first = min(
            (row.set for rows in series.rows.values() for row, _ in rows), key=lambda s: s.step
        )
        state = first.adjusted(self.gauge)
        before = [z for (n, step), z in self.vented.items() if n == state and step < first.step]
        if not (before and self.options.subtract_zero):
            return super().zero_of(calibration, direction, series, number)
        self.uses_vented = True
        return before[-1]


class Compound(Dkd):
    name = "compound"
    label = "Deviation of a vacuum, compound or differential gauge"
    example: ClassVar = {"resolution": "0.001", "dial": "false", "range_start": "-1"}

    def check(self, setup: Setup) -> None:
        super().check(setup)
        if setup.mode != "gauge":
            problem = f"the method {self.name} counts pressures from the atmosphere"
            raise InputError(
                problem, place="mode", remedy="Use gauge mode, or the method barometer"
            )

    def reduce(self, calibration: Calibration, gauge: str) -> GaugeResult:
        run = VentedCycles(calibration, gauge, self.options)
        result = self.deviations(calibration, gauge, run)
        if not result.workings:
            return result
        if run.nominals[0] < 0 < run.nominals[-1] and 0.0 not in run.nominals:
            calibration.warn(NO_POINT_AT_ZERO(gauge=gauge))
        one_port = calibration.setup.instruments[gauge].mode == "differential"
        said = [_VENTED] * run.uses_vented + [_ONE_PORT] * (one_port and run.nominals[0] < 0)
        return result.with_workings(said, (), ())

    def words(self, result: GaugeResult) -> Iterator[str]:
        yield from super().words(result)
        if any(point.nominal < 0 for point in result.points):
            yield "A negative pressure is below the atmosphere, and rises as it nears zero."


METHOD = Compound
