"""A gauge's indication less the pressure."""

from evaluation.dcc.elements import ERROR
from evaluation.methods.quantities.quantity import Quantity
from evaluation.results.model import GaugeResult, Point


class Deviation(Quantity):
    def per_pascal(self, point: Point) -> float:
        return 1.0

    def size(self, result: GaugeResult, point: Point) -> float:
        return max(abs(each.nominal) for each in result.points)

    def limit(self, pascals: float, point: Point) -> float:
        return pascals * self.per_pascal(point)


DEVIATION = Deviation(
    name="deviation",
    unit="Pa",
    dimension="pressure",
    meaning="The deviation is the indication less the reference pressure.",
    ideal=0.0,
    ref_type=ERROR,
)
