"""The series from which a deviation comes, as the guides have a certificate state them."""

from collections.abc import Sequence

from evaluation.base.sentences import Sentence
from evaluation.methods.reduction.calibration import Calibration
from evaluation.methods.reduction.cycles import Cycles
from evaluation.methods.reduction.repeats import Values
from evaluation.methods.reduction.workings import HEAD, Worksheet
from evaluation.results.model import GaugeResult, Point
from evaluation.setup.output import NominalLine
from evaluation.standards.models import standard_pressure

_WORDS = {"up": "rising", "down": "falling"}
_OVER_BOTH = (
    "Deviation = the mean of {difference} over the series, taken for each direction, "
    "and then over the two."
)
_OF_ITS_ROW = "Deviation = the mean of {difference} over the series of its row."
_VENTED_KEEPS_NONE = "p includes the head Δp(h) = {head}, except where the line is vented."
_LESS_VENTED = "p includes the head Δp(h) = {head}, less that of the vented line."


def with_series(
    calibration: Calibration, run: Cycles, result: GaugeResult, line: NominalLine | None = None
) -> GaugeResult:
    """The points are in Pa. With a ``line``, the series are stated as its output."""
    options, points = run.options, result.points
    sheet = Worksheet(calibration, result.name, [_sets(run, point) for point in points])
    sheet.zeroed = options.subtract_zero and (
        0.0 in run.nominals or any(cycle.zero for cycle in run.cycles)
    )
    _list_series(sheet, run, points, line)
    each = ("M − z − " if sheet.zeroed else "M − ") + ("x(p)" if line else "p")
    joined = any(point.direction is None for point in points)
    sheet.say(
        "M is the indication in one series, referred to the reference pressure p of its row.",
        Sentence(_OVER_BOTH if joined else _OF_ITS_ROW, difference=each),
    )
    head = _VENTED_KEEPS_NONE
    if options.head_at_zero:
        head = _LESS_VENTED if options.subtract_zero else HEAD
    sheet.reference(lambda scene: run.reference(scene) - standard_pressure(scene)[0], head)
    return sheet.attach(result)


def _sets(run: Cycles, point: Point) -> Values:
    return [
        each
        for cycle in run.cycles
        for direction in cycle.series
        if point.direction in (None, direction)
        for each in cycle.values(direction, point.nominal)
    ]


def _list_series(
    sheet: Worksheet, run: Cycles, points: Sequence[Point], line: NominalLine | None
) -> None:
    unit, slope = (line.output.unit, line.slope) if line else ("Pa", 1.0)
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
            shown = [line.signal(x) if line and x is not None else x for x in shown]
            sheet.column(symbol, _WORDS[direction], unit, shown)
        if sheet.zeroed:
            whose = "zero of {first} and {last}" if len(symbols) > 1 else "zero of {first}"
            name = Sentence(whose, first=symbols[0], last=symbols[-1])
            sheet.constant(f"z{count}", name, unit, cycle.zero * slope, declared=False)
