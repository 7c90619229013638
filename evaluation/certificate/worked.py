"""A result's workings, rounded so that the result can be worked out again to its last digit."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal

from evaluation.base.units import ZERO_CELSIUS, convert_from_si
from evaluation.certificate.rounding import exact, round_uncertainty, to_match
from evaluation.certificate.stated import StatedPoint, StatedResult
from evaluation.results.rows import OUTPUTS, shown_unit
from evaluation.results.workings import Figure, Listed, Workings

_SHOWN = {
    "m": ("mm", 1e3),
    "m³": ("cm³", 1e6),
    "1/K": ("ppm/K", 1e6),
    "N/m": ("mN/m", 1e3),
    "kg/mol": ("g/mol", 1e3),
    "1/s": ("ppm/s", 1e6),
    "ΔK": ("K", 1.0),
    "1": ("", 1.0),
}
_DENSITY_DIGITS = 5


@dataclass(frozen=True, slots=True)
class StatedFigure:
    symbol: str
    name: str
    unit: str
    values: tuple[Decimal | None, ...]
    group: str


def workings_of(result: StatedResult) -> Workings:
    return result.record.result.workings or Workings()


def stated_figures(
    result: StatedResult, in_si: bool = False
) -> tuple[list[StatedFigure], list[StatedFigure]]:
    """The constants and the columns."""
    workings = workings_of(result)
    finest = [min(result.points, key=lambda row: _last_digit(row.reference))]
    return (
        [_stated(each, result, finest, in_si) for each in workings.constants],
        [_stated(each, result, list(result.points), in_si) for each in workings.columns],
    )


def _stated(
    figure: Figure, result: StatedResult, rows: list[StatedPoint], in_si: bool
) -> StatedFigure:
    unit, factor, offset = figure.unit, 1.0, 0.0
    if unit == "Pa":
        unit = result.pressure_unit
        factor = convert_from_si(1.0, unit, "pressure")
    elif unit == "K" and not in_si:
        unit, offset = "°C", ZERO_CELSIUS
    elif unit.removesuffix("/Pa") in OUTPUTS and not in_si:
        unit, factor = shown_unit(unit, result.pressure_unit)
    elif not in_si:
        unit, factor = _SHOWN.get(unit, (unit, 1.0))

    def rounded() -> Iterator[Decimal | None]:
        for n, (value, row) in enumerate(zip(figure.values, rows, strict=True)):
            if value is None:
                yield None
            elif isinstance(figure, Listed) and (within := figure.within[n]):
                if figure.by_U and row.floor:
                    per_U, added = figure.by_U[n]
                    least = per_U * float(row.U) / result.factor
                    value, within = max(value, least + added), max(within, least)
                yield to_match(value * factor, round_uncertainty(within * factor))
            elif figure.declared:
                yield exact(round(value - offset, 9) if offset else value * factor, 10)
            else:
                digit = _digit(figure, row, result, factor)
                yield to_match((value - offset) * factor, Decimal(1).scaleb(digit))

    return StatedFigure(figure.symbol, figure.name, unit, tuple(rounded()), figure.group)


def _digit(figure: Figure, row: StatedPoint, result: StatedResult, factor: float) -> int:
    """The power of ten to round to: a tenth of what would show in the result's last digit."""
    if figure.unit == "Pa":
        return _last_digit(row.reference) - 1
    if figure.unit in OUTPUTS:
        return _last_digit(row.value) - 1
    if figure.unit in ("K", "ΔK"):
        return -2
    if figure.unit == "m":
        return _power(1e-5 * factor)
    sizes = [abs(value) * factor for value in figure.values if value]
    if figure.unit == "kg/m³":
        return _power(max(sizes, default=1.0)) - _DENSITY_DIGITS + 1
    digit = 10.0 ** _last_digit(row.value) / result.factor
    if figure.unit == "1":
        return _power(digit) - 1
    # The others are factors of the result, or are added to one, as trim is to the load.
    columns = [each for each in workings_of(result).columns if each.unit == figure.unit]
    n = result.points.index(row)
    size = max(abs(each.values[n] or 0.0) for each in columns) * factor
    if figure.unit == "1/s":  # a difference of two rates counts
        rates = [each.values[n] or 0.0 for each in columns]
        size = (max(rates) - min(rates)) * factor or size
    return _power((size or 1.0) * digit / (abs(row.point.value) or 1.0)) - 1


def _last_digit(number: Decimal) -> int:
    return int(number.as_tuple().exponent)


def _power(number: float) -> int:
    return math.floor(math.log10(number) + 1e-9)
