"""What error a gauge is allowed."""

import math
from collections.abc import Callable, Iterator
from typing import Annotated, Literal, NamedTuple, Self

from pydantic import AfterValidator, Field, model_validator

from evaluation.base.errors import InputError
from evaluation.base.schema import Fraction, Pressure, Schema, SignedPressure
from evaluation.base.units import SI_UNITS, dimension_of, parse_quantity, split_quantity
from evaluation.base.unused import UnusedKey
from evaluation.setup.gauge import Gauge


class Limits(NamedTuple):
    """Of the error, in the unit of the result. A side that is not judged is infinite."""

    lower: float
    upper: float

    @property
    def size(self) -> float:
        return min(-self.lower, self.upper)


def _in_si(amount: str) -> tuple[float, str]:
    unit = split_quantity(amount)[1]
    dimension = dimension_of(unit)
    if dimension is None:
        raise InputError(f"the unit of {amount!r} is not known", remedy='Write it like "0.04 mA"')
    plain = "V/V" if unit.endswith("/V") else "1"  # a bridge's output is no share of anything
    return parse_quantity(amount, dimension), SI_UNITS[dimension] or plain


def _an_amount(amount: str) -> str:
    if amount.strip() and not 1e-30 < _in_si(amount)[0] < 1e30:
        raise InputError(f"{amount!r} is no possible tolerance", remedy="Give a positive amount")
    return amount.strip()


class Allowance(Schema):
    """The sum of the parts that are given, or the larger of them."""

    absolute: Pressure = Field(0.0, ge=0)
    """A part that is a fixed pressure."""
    of_reading: Fraction = Field(0.0, ge=0)
    """A part that is a share of the reading."""
    of_full_scale: Fraction = Field(0.0, ge=0)
    """The same as ``of_span``, which is how data sheets mean it."""
    of_span: Fraction = Field(0.0, ge=0)
    """A part that is a share of the span: 0.1 % of a gauge from 800 to 1100 hPa is 0.3 hPa."""
    digits: float = Field(0.0, ge=0, le=1e6)
    """So many times the gauge's ``resolution``, or the last of its ``significant_digits``."""
    amount: Annotated[str, AfterValidator(_an_amount)] = ""
    """A part in the unit of a result that is no pressure, such as ``"0.04 mA"``. A leak rate takes
    no other part."""
    combine: Literal["sum", "larger"] = "sum"
    """Whether the limit is the sum of the parts, or the largest of them."""

    @model_validator(mode="after")
    def _one_share_of_the_span(self) -> Self:
        if self.of_span and self.of_full_scale:
            raise InputError("of_span and of_full_scale mean the same", remedy="Keep one of them")
        return self

    @property
    def share_of_span(self) -> float:
        return self.of_span or self.of_full_scale

    @property
    def parts(self) -> list[str]:
        """The keys of those that are given."""
        return [key for key in Allowance.model_fields if key != "combine" and getattr(self, key)]


class ToleranceRange(Allowance):
    low: SignedPressure = 0.0
    """The lowest nominal pressure that it covers."""
    high: SignedPressure
    """The highest nominal pressure that it covers."""

    @model_validator(mode="after")
    def _makes_sense(self) -> Self:
        if self.low >= self.high:
            raise InputError("high is not above low", remedy="Correct the range")
        if not self.parts:
            raise InputError("this range allows no error", remedy="Give it a part, such as of_span")
        return self

    def covers(self, nominal: float) -> bool:
        slack = 1e-9 * max(abs(self.low), abs(self.high))  # of a conversion between units
        return self.low - slack <= nominal <= self.high + slack


class Tolerance(Allowance):
    """The largest error allowed. Its own parts hold where none of its ``ranges`` does."""

    side: Literal["both", "upper", "lower"] = "both"
    """With ``upper`` or ``lower``, an error of the other sign always passes."""
    ranges: tuple[ToleranceRange, ...] = Field((), max_length=50)
    """Tolerances for parts of the scale. The first that covers a nominal pressure holds."""

    @property
    def allowances(self) -> list[Allowance]:
        return [*self.ranges, *([self] if self.parts else [])]

    def at(self, nominal: float) -> Allowance | None:
        """Where ranges meet or overlap, the first holds."""
        covering = (each for each in self.ranges if each.covers(nominal))
        return next(covering, self if self.parts else None)

    def limits(
        self,
        nominal: float,
        reading: float,
        span: float | None,
        gauge: Gauge | None = None,
        unit: str = "Pa",
        from_pascals: Callable[[float], float] | None = float,
    ) -> Limits | None:
        """None where nothing is allowed for. Pressures are in Pa, and ``unit`` is the result's.

        ``from_pascals`` turns a pressure into that unit; None where no pressure stands for it.
        """
        if (allowance := self.at(nominal)) is None:
            return None
        for _, problem, remedy in _lacks(allowance, bool(span), gauge, unit, bool(from_pascals)):
            raise InputError(f"the tolerance cannot be applied: {problem}", remedy=remedy)
        pascals = (
            allowance.absolute,
            allowance.of_reading * abs(reading),
            allowance.share_of_span * (span or 0.0),
            allowance.digits * (_digit(gauge, reading) if gauge else 0.0),
        )
        together = sum if allowance.combine == "sum" else max
        own = _in_si(allowance.amount)[0] if allowance.amount else 0.0
        size = together((from_pascals(together(pascals)) if from_pascals else 0.0, own))
        return Limits(
            -math.inf if self.side == "upper" else -size, math.inf if self.side == "lower" else size
        )


def _digit(gauge: Gauge, reading: float) -> float:
    """A dial's is the part that can be read, which is half the width of its rounding."""
    return gauge.digit(reading, 0.5 if gauge.dial else 1.0)


def _lacks(
    allowance: Allowance, has_span: bool, gauge: Gauge | None, unit: str | None, of_pressure: bool
) -> Iterator[tuple[str, str, str]]:
    """Each key that cannot be applied, with the reason and the remedy."""
    for key in allowance.parts:
        if key == "amount":
            if unit and _in_si(allowance.amount)[1] != unit:
                result = "a plain number" if unit == "1" else f"in {unit}"
                problem = f"it is {allowance.amount}, and the result is {result}"
                yield key, problem, "Give it in a unit of the result, or as another part"
        elif not of_pressure:
            yield key, "no pressure stands for this result", "Give it as amount, with its unit"
        elif key in ("of_span", "of_full_scale") and not has_span:
            yield key, "the gauge has no full_scale", "Add that, or state this part as absolute"
        elif key == "digits" and not (gauge and (gauge.resolution or gauge.significant_digits)):
            yield key, "the gauge has no resolution", "Add that, or state this part as absolute"


def unused_tolerance(
    name: str,
    tolerance: Tolerance,
    constant: str | None,
    gauge: Gauge | None = None,
    unit: str | None = None,
    of_pressure: bool = True,
) -> Iterator[UnusedKey]:
    """``constant`` is the gauge's result, where that is no error of indication.

    With a ``gauge``, the parts for which its certificate would be refused are named too.
    """
    at = ("gauges", name, "tolerance")
    if constant or not tolerance.allowances:
        reason, remedy = "it allows no error", "Give a part, such as absolute or of_span"
        if constant and tolerance.allowances:
            reason, remedy = f"no conformity is stated, for an {constant} has no error", "Remove it"
        code = "not-in-this-method" if constant else "needs-another-key"
        yield UnusedKey(code, "job", at, reason, remedy)
        return
    places = [(*at, "ranges", n) for n in range(len(tolerance.ranges))]
    for place, each in zip((*places, at), (*tolerance.ranges, tolerance), strict=True):
        if each.combine != "sum" and len(each.parts) < 2:
            words = "there are no two parts to choose from", "Add the other part, or remove it"
            yield UnusedKey("needs-another-key", "job", (*place, "combine"), *words)
        lacking = _lacks(each, bool(gauge.reach), gauge, unit, of_pressure) if gauge else ()
        for key, problem, remedy in lacking:
            reason = f"{problem}, so its certificate would be refused"
            yield UnusedKey("needs-another-key", "job", (*place, key), reason, remedy)
