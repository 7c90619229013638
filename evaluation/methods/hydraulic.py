"""A gauge's deviation in cycles, rising and falling apart: EURAMET cg-17, in oil."""

from collections.abc import Iterator
from statistics import fmean
from typing import ClassVar, Literal

from pydantic import Field

from evaluation.base.direction import Direction
from evaluation.base.findings import FindingKind
from evaluation.base.unused import Rule
from evaluation.methods.description import Method
from evaluation.methods.quantities.deviation import DEVIATION
from evaluation.methods.reduction import repeats
from evaluation.methods.reduction.budgets import Term
from evaluation.methods.reduction.calibration import Calibration, Place
from evaluation.methods.reduction.cycles import NO_HEAD_AT_ZERO, Cycles, SeriesOptions, spread
from evaluation.methods.reduction.series import (
    series_point,
    series_words,
    width_terms,
    with_details,
)
from evaluation.methods.reduction.series_workings import with_series
from evaluation.methods.tables.columns import Columns, Layout
from evaluation.methods.tables.settings import GaugeSettings
from evaluation.results.model import GaugeResult
from evaluation.setup.readings import ReadingSet
from evaluation.standards.setup import Setup
from evaluation.tables.columns import DIRECTION

ONE_CYCLE = FindingKind(
    "one-cycle-only", "{gauge} has points of one cycle only: no repeatability is known."
)


class HydraulicOptions(SeriesOptions):
    repeatability: Literal["range", "type-a"] = Field(
        "range",
        title="Repeatability",
        description="The cycles' range as a rectangular width, or their standard error",
    )


def series_in_rows(columns: Columns) -> tuple[Setup, list[ReadingSet]]:
    """A row for each reading, with its cycle; or else in the order in which they were taken."""
    table, gauges = columns.table, columns.gauges()
    table.texts(DIRECTION)  # every row needs one
    readings = columns.all_pressures("reading")
    columns.doubt_readings("reading", readings)
    cycles = table.texts("cycle") if table.has("cycle") else [""] * len(table)
    turns: dict[str, tuple[int, Direction | None, float]] = {}
    order = {cycle: n for n, cycle in enumerate(dict.fromkeys(cycles))}
    sets = []
    for row, (name, direction) in enumerate(zip(gauges, table.directions(), strict=True)):
        nominal = columns.nominals[row]
        series, before, last = turns.get(name, (1, direction, nominal))
        begins_again = nominal < last if direction == "up" else nominal > last
        series += direction != before or begins_again
        turns[name] = series, direction, nominal
        if cycles[row]:
            series = 2 * order[cycles[row]] + (1 if direction == "up" else 2)
        keys = {"direction": direction, "labels": {"series": series}}
        sets.append(columns.point(row, {name: readings[row]}, **keys))
    sets.sort(key=lambda each: each.labels["series"])
    instruments = dict.fromkeys(gauges, columns.gauge())
    return columns.setup(list(instruments), instruments, {}), sets


class Hydraulic(Method):
    name = "hydraulic"
    label = "Deviation, in cycles (hydraulic)"
    quantities = (DEVIATION,)
    adjustable = True
    options: HydraulicOptions
    rules = (
        Rule(
            "never-reached",
            "repeatability",
            lambda plan: max(plan.visits, default=0) < 2,
            "no point is repeated in a second cycle",
        ),
        NO_HEAD_AT_ZERO,
    )
    layout = Layout(
        series_in_rows, GaugeSettings, ("nominal", "direction", "reading"), "cycle gauge"
    )
    example: ClassVar = {"unit": "MPa", "resolution": "0.0001"}

    def reduce(self, calibration: Calibration, gauge: str) -> GaugeResult:
        """Each direction has its own result, so hysteresis is reported and is no uncertainty."""
        options, run = self.options, Cycles(calibration, gauge, self.options)
        places = [Place(p, "up") for p in run.nominals] + [
            Place(p, "down") for p in run.nominals[::-1]
        ]
        zero_deviation, points = run.zero_deviation(), []
        for place in places:
            nominal, direction = place.nominal, place.direction or "up"
            cycles = [
                values for cycle in run.cycles if (values := cycle.values(direction, nominal))
            ]
            if not cycles:
                continue
            means = [(values[0][0], fmean([value for _, value in values])) for values in cycles]
            widths = {
                "zero_deviation": zero_deviation,
                "repeatability": spread([v for _, v in means]),
            }
            if options.repeatability == "range" and len(means) > 1:
                terms = width_terms(gauge, place, widths)
            else:
                signs = {gauge: 1, calibration.standard_instrument(means[0][0]): -1}
                noise = repeats.noise([each for values in cycles for each in values], signs, 1.0)
                terms = width_terms(gauge, place, {"zero_deviation": zero_deviation})
                terms.append(Term(repeats.repeatability(gauge, place, means, "Pa", noise)))
            if len(means) == 1:
                calibration.warn(ONE_CYCLE(gauge=gauge))
            point = series_point(
                calibration, gauge, run, place, fmean([v for _, v in means]), terms
            )
            points.append(with_details(point, {**widths, "hysteresis": run.hysteresis(nominal)}))
        return with_series(calibration, run, DEVIATION.result(gauge, points))

    def words(self, result: GaugeResult) -> Iterator[str]:
        return series_words(result)


METHOD = Hydraulic
