"""A gauge's error as a share of the pressure."""

from evaluation.dcc.elements import ERROR
from evaluation.methods.quantities.quantity import Quantity
from evaluation.results.model import Point


class RelativeError(Quantity):
    def printed_unit(self, pressure_unit: str) -> tuple[str, float]:
        return "%", 100.0

    def whole(self, point: Point) -> float:
        return 1 + point.value


RELATIVE_ERROR = RelativeError(
    name="relative error",
    meaning="The relative error is the indication over the reference pressure, less one.",
    ideal=0.0,
    ref_type=ERROR,
)
