"""The series from which a deviation comes, as the guides have a certificate state them."""

from collections.abc import Sequence

from evaluation.methods.calibration import Calibration
from evaluation.methods.cycles import Cycles
from evaluation.methods.options import SeriesOptions
from evaluation.methods.repeats import Values
from evaluation.methods.workings import Worksheet
from evaluation.results.model import GaugeResult, Point
from evaluation.standards.models import standard_pressure

_WORDS = {"up": "rising", "down": "falling"}


def with_series(calibration: Calibration, run: Cycles, result: GaugeResult) -> GaugeResult:
    options, points = calibration.options, result.points
    assert isinstance(options, SeriesOptions)
    sheet = Worksheet(calibration, result.name, [_sets(run, point) for point in points])
    sheet.zeroed = options.subtract_zero and (
        0.0 in run.nominals or any(cycle.zero for cycle in run.cycles)
    )
    _list_series(sheet, run, points)
    each = "M − z − p" if sheet.zeroed else "M − p"
    joined = any(point.direction is None for point in points)
    sheet.say(
        "M is the indication in one series, referred to the reference pressure p of its row.",
        f"Deviation = the mean of {each} over the series"
        + (", taken for each direction, and then over the two." if joined else " of its row."),
    )
    exception = ", except where the line is vented"
    if options.head_at_zero:
        exception = ", less that of the vented line" if options.subtract_zero else ""
    sheet.reference(lambda scene: run.reference(scene) - standard_pressure(scene)[0], exception)
    return sheet.attach(result)


def _sets(run: Cycles, point: Point) -> Values:
    return [
        each
        for cycle in run.cycles
        for direction in cycle.series
        if point.direction in (None, direction)
        for each in cycle.values(direction, point.nominal)
    ]


def _list_series(sheet: Worksheet, run: Cycles, points: Sequence[Point]) -> None:
    taken: set[str] = set()
    for count, cycle in enumerate(run.cycles, 1):
        symbols = []
        for number, direction in enumerate(cycle.series, cycle.first_series):
            symbol = f"M{number}"
            while symbol in taken:  # the gauge was adjusted within this series
                symbol += "′"
            taken.add(symbol)
            symbols.append(symbol)
            shown = [
                None
                if raw is None or point.direction not in (None, direction)
                else (point.reference or 0.0) + raw
                for point in points
                for raw in [cycle.raw(direction, point.nominal)]
            ]
            sheet.column(symbol, _WORDS[direction], "Pa", shown)
        if sheet.zeroed:
            name = f"zero of {' and '.join(symbols)}"
            sheet.constant(f"z{count}", name, "Pa", cycle.zero, declared=False)
