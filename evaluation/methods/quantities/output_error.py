"""A transmitter's output less that of its nominal line."""

from evaluation.dcc.elements import ERROR
from evaluation.methods.quantities.deviation import Deviation
from evaluation.results.model import GaugeResult, Point
from evaluation.setup.output import CURRENT, RATIO, VOLTAGE

SLOPE = "nominal_slope"
"""The detail of a point that holds the nominal line's output for each pascal."""


class OutputError(Deviation):
    def per_pascal(self, point: Point) -> float:
        return abs(point.details[SLOPE])

    def size(self, result: GaugeResult, point: Point) -> float:
        return super().size(result, point) * self.per_pascal(point)


OUTPUT_ERRORS = {
    unit: OutputError(
        name=name,
        unit=unit,
        dimension=dimension,
        meaning="The error is the output less that of the nominal line at the reference pressure.",
        ideal=0.0,
        indicates_pressure=False,
        ref_type=ERROR,
    )
    for unit, name, dimension in (
        (CURRENT, "current error", "current"),
        (VOLTAGE, "voltage error", "voltage"),
        (RATIO, "ratiometric error", None),
    )
}
