"""What a sealed line loses or gains in a second."""

from evaluation.methods.quantities.quantity import Quantity
from evaluation.results.model import Point

_REFERENCE = "The reference pressure is the mean in the item during the test."


class Leak(Quantity):
    def per_pascal(self, point: Point) -> float:
        """For an error of 1 Pa in the change of the pressure."""
        return point.details["per_pascal"]


PRESSURE_RATE = Leak(
    name="pressure rate",
    unit="Pa/s",
    dimension="pressure rate",
    meaning="The pressure rate is that of the item and the line to it, sealed together. "
    "It is negative where gas is lost.",
    reference_meaning=_REFERENCE,
    widths=("uncorrected", "limit"),
    ref_type="barobench_pressureRate",
    stands_for_pressure=False,
    plotted=False,
)
LEAK_RATE = Leak(
    name="leak rate",
    unit="Pa·m³/s",
    dimension="throughput",
    meaning="The leak rate is the flow of gas into the item and the line to it, sealed together. "
    "It is negative where gas is lost.",
    reference_meaning=_REFERENCE,
    widths=("uncorrected", "limit"),
    ref_type="barobench_leakRate",
    stands_for_pressure=False,
    plotted=False,
)
