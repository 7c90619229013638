"""A gauge's deviation after DKD-R 6-1: the mean of up to six rising and falling series."""

from collections.abc import Iterator, Sequence
from statistics import fmean
from typing import ClassVar, Literal

from pydantic import Field

from evaluation.base.findings import Finding, FindingKind
from evaluation.base.schema import Fraction
from evaluation.base.unused import Rule
from evaluation.methods.description import Method
from evaluation.methods.quantities.deviation import DEVIATION
from evaluation.methods.quantities.quantity import Quantity
from evaluation.methods.reduction.calibration import Calibration, Place
from evaluation.methods.reduction.curve import with_curve
from evaluation.methods.reduction.cycles import (
    NO_HEAD_AT_ZERO,
    Cycle,
    Cycles,
    SeriesOptions,
    present,
    spread,
)
from evaluation.methods.reduction.series import (
    DIRECTIONS,
    Widths,
    series_point,
    series_words,
    width_terms,
    with_details,
)
from evaluation.methods.reduction.series_workings import with_series
from evaluation.methods.tables.columns import Layout
from evaluation.methods.tables.series import series_side_by_side
from evaluation.methods.tables.settings import GaugeSettings, Settings
from evaluation.results.model import GaugeResult, Point
from evaluation.standards.setup import Setup

FLOORS = {"A": (0.0, 0.0), "B": (0.04e-2, 0.06e-2), "C": (0.30e-2, 0.60e-2)}
"""The least U and the least error span that DKD-R 6-1 lets one state, as shares of the span."""
REMOUNTED = 5
"""The first series after the remounting."""

ONE_DIRECTION = FindingKind(
    "one-direction-only", "{gauge} has points read in one direction only, with no hysteresis."
)
MISSING = {
    "hysteresis": FindingKind(
        "no-hysteresis", "{gauge} has points whose hysteresis is missing from the budget."
    ),
    "repeatability": FindingKind(
        "no-repeatability", "{gauge} has points whose repeatability is missing from the budget."
    ),
    "reproducibility": FindingKind(
        "no-reproducibility", "{gauge} has points whose reproducibility is missing from the budget."
    ),
}
DIAL_OR_DISPLAY = FindingKind(
    "taken-as-a-display",
    "The resolution is taken as one digit of a display. For a dial, where it counts "
    "twice, add --set dial=true; for a display, --set dial=false.",
)
MENDED_SPAN = FindingKind("mended-span", "the span of the least U")


class DkdOptions(SeriesOptions):
    sequence: Literal["A", "B", "C"] | None = Field(
        None, title="Sequence", description="Unless stated, it follows from the number of series"
    )
    remounted: bool = Field(True, title="Remounted", description="M5 and M6 follow a remounting")
    curve: int | None = Field(
        None, ge=1, le=5, title="Calibration curve", description="Its degree: 1 is a straight line"
    )
    least_U: Fraction | None = Field(
        None,
        ge=0,
        title="Least uncertainty",
        description="Share of the span; the sequence's own unless stated",
    )
    least_error_span: Fraction | None = Field(
        None,
        ge=0,
        title="Least error span",
        description="Share of the span; the sequence's own unless stated",
    )


class Dkd(Method):
    name = "dkd-r-6-1"
    label = "Deviation, after DKD-R 6-1"
    quantities: ClassVar[tuple[Quantity, ...]] = (DEVIATION,)
    adjustable = True
    options: DkdOptions
    rules = (
        NO_HEAD_AT_ZERO,
        Rule(
            "never-reached",
            "remounted",
            lambda plan: len({point.series for point in plan.points}) < REMOUNTED,
            "it concerns the fifth and the sixth series, and there are fewer",
        ),
    )
    layout = Layout(series_side_by_side, GaugeSettings, ("M1",), "M2 M3 M4 M5 M6")
    example: ClassVar = {"unit": "kPa", "resolution": "0.02", "dial": "false"}

    def reduce(self, calibration: Calibration, gauge: str) -> GaugeResult:
        return self.deviations(calibration, gauge, Cycles(calibration, gauge, self.options))

    def deviations(self, calibration: Calibration, gauge: str, run: Cycles) -> GaugeResult:
        result = DEVIATION.result(gauge, self.points(calibration, gauge, run))
        return with_curve(calibration, with_series(calibration, run, result), self.options.curve)

    def points(self, calibration: Calibration, gauge: str, run: Cycles) -> list[Point]:
        """Rising and falling readings are averaged, so hysteresis is part of the budget."""
        options = self.options
        floors = _floors(calibration, gauge, run, options)
        mounted = [c for c in run.cycles if c.first_series < REMOUNTED or not options.remounted]
        remounted = [*mounted[:1], *(c for c in run.cycles if c.first_series >= REMOUNTED)]
        zero_deviation, points = run.zero_deviation(), []
        for nominal in run.nominals:
            branches = [present([c.deviation(d, nominal) for c in run.cycles]) for d in DIRECTIONS]
            value = fmean([fmean(branch) for branch in branches if branch])
            widths = {
                "zero_deviation": zero_deviation,
                "repeatability": _widest(mounted, nominal),
                "reproducibility": _widest(remounted, nominal) if options.remounted else None,
                "hysteresis": run.hysteresis(nominal),
            }
            place = Place(nominal, None)
            point = series_point(
                calibration, gauge, run, place, value, width_terms(gauge, place, widths)
            )
            points.append(with_details(point, {**widths, **floors}))
            if not all(branches):
                calibration.warn(ONE_DIRECTION(gauge=gauge))
            expected = {"hysteresis": 2, "repeatability": 3}
            expected |= {"reproducibility": REMOUNTED} if options.remounted else {}
            for name, series in expected.items():
                if widths[name] is None and all(branches) and run.series_count >= series:
                    calibration.warn(MISSING[name](gauge=gauge))
        return points

    def words(self, result: GaugeResult) -> Iterator[str]:
        return series_words(result)

    def mended(self, setup: Setup, result: GaugeResult) -> Iterator[Finding]:
        if result.range_start and any("U_floor" in point.details for point in result.points):
            nominals, gauge = [p.nominal for p in result.points], setup.instruments[result.name]
            if gauge.span(nominals) != gauge.model_copy(update={"range_start": 0.0}).span(nominals):
                yield MENDED_SPAN()

    @classmethod
    def oversights(cls, settings: Settings) -> Iterator[Finding]:
        yield from super().oversights(settings)
        if settings.resolution and "dial" not in settings.model_fields_set:
            yield DIAL_OR_DISPLAY()


METHOD = Dkd


def _widest(cycles: Sequence[Cycle], nominal: float) -> float | None:
    """The largest difference between series of one direction, each less its own zero."""
    spreads = [spread([c.from_own_zero(d, nominal) for c in cycles]) for d in DIRECTIONS]
    return max(present(spreads), default=None)


def _floors(calibration: Calibration, gauge: str, run: Cycles, options: DkdOptions) -> Widths:
    sequence = options.sequence or {1: "C", 2: "C", 3: "B"}.get(run.series_count, "A")
    span = calibration.setup.instruments[gauge].span(run.nominals)
    least_U, least_span = FLOORS[sequence]
    least_U = least_U if options.least_U is None else options.least_U
    least_span = least_span if options.least_error_span is None else options.least_error_span
    return {"U_floor": least_U * span or None, "error_span_floor": least_span * span or None}
