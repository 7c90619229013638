"""What a measured quantity states about itself, for a certificate, a history and a comparison."""

from collections.abc import Iterable
from dataclasses import dataclass

from evaluation.dcc.elements import RATIO
from evaluation.results.model import GaugeResult, Parameter, Point
from evaluation.results.rows import shown_unit
from evaluation.setup.gauge import Gauge
from evaluation.setup.tolerance import Limits, Tolerance


@dataclass(frozen=True, kw_only=True)
class Quantity:
    """As it stands, one that goes with the pressure or its inverse. Any other is a subclass."""

    name: str
    """As results carry it."""
    unit: str = "1"
    """In SI."""
    dimension: str | None = None
    """By which a comparison converts it. None for a plain number."""
    meaning: str
    reference_meaning: str = "The reference pressure is that at the item's height."
    """The sentences with which a certificate begins and ends saying what its results are."""
    ideal: float | None = None
    """The result of a gauge with no error. A constant has none, and so has no tolerance."""
    aims_at_nominal: bool = False
    """In place of ``ideal``: with no error it is the nominal pressure, as a switching point is."""
    stands_for_pressure: bool = True
    """If not, as for a leak rate, its tolerance is an ``amount`` and no share of a pressure."""
    indicates_pressure: bool = True
    """If not, an indication is in the unit of the result, as a transmitter's current is."""
    widths: tuple[str, ...] = ("repeatability", "reproducibility", "hysteresis")
    """The details of a point that a certificate prints."""
    ref_type: str = RATIO
    """Of its column in a DCC."""
    parameters_title: str = "Fit"
    """Of its results for the item as a whole, in a DCC."""
    plotted: bool = True
    """Whether a certificate's plot of it against pressure says anything."""
    charted: bool = False
    """It checks a standard, so its history is a control chart and gives no drift."""
    drifts_as_a_whole: bool = False
    """Its drift is one share of every pressure, with no absolute part."""

    @property
    def title(self) -> str:
        return self.name[:1].upper() + self.name[1:]

    @property
    def judged(self) -> bool:
        """Whether it has an error, which a tolerance can limit."""
        return self.ideal is not None or self.aims_at_nominal

    def target(self, point: Point) -> float | None:
        """The result with no error. None for a point that is not judged."""
        return point.nominal if self.aims_at_nominal else self.ideal

    def limits(
        self, tolerance: Tolerance, point: Point, span: float | None, gauge: Gauge | None
    ) -> Limits | None:
        """Of the error, which is the value less the ``target``. None if it is not judged."""
        if self.target(point) is None:
            return None
        convert = (lambda pascals: self.limit(pascals, point)) if self.stands_for_pressure else None
        return tolerance.limits(point.nominal, self.reading(point), span, gauge, self.unit, convert)

    def result(
        self, gauge: str, points: Iterable[Point], parameters: Iterable[Parameter] = ()
    ) -> GaugeResult:
        return GaugeResult(gauge, self.name, self.unit, tuple(points), tuple(parameters))

    def printed_unit(self, pressure_unit: str) -> tuple[str, float]:
        """On a certificate, with the factor from SI."""
        return shown_unit(self.unit, pressure_unit)

    def per_pascal(self, point: Point) -> float:
        """How far the result moves for an error of 1 Pa in the pressure."""
        return abs((self.whole(point) or 1.0) / pressure_of(point))  # a dead gauge reads nothing

    def whole(self, point: Point) -> float:
        """The quotient of which the result is made."""
        return point.value

    def size(self, result: GaugeResult, point: Point) -> float:
        """Of the numbers from which the result was worked out: it tells what is round-off."""
        return 1.0 if self.unit == "1" else abs(point.value)

    def reading(self, point: Point) -> float:
        """In Pa: what a tolerance "of reading" is a share of."""
        shown = point.indication if self.indicates_pressure else None
        return pressure_of(point) if shown is None else shown

    def limit(self, pascals: float, point: Point) -> float:
        """A tolerance of the reading, in the unit of the result."""
        # A quotient's divisor is not always the reference: a heated head holds a higher pressure.
        reading, whole = self.reading(point), self.whole(point)
        return pascals / abs(reading / whole if reading and whole else pressure_of(point))


def pressure_of(point: Point) -> float:
    return point.nominal if point.reference is None else point.reference
