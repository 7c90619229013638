"""Units and digits in which people read an outcome."""

import math
from dataclasses import dataclass

from evaluation.base.units import SI_UNITS, convert_from_si
from evaluation.comparison.analysis.outcome import Outcome
from evaluation.comparison.inputs.model import NominalPoint, point_name

RELATIVE = {"relative": 1.0, "%": 1e2, "ppm": 1e6}


def with_unit(name: str, unit: str) -> str:
    return f"{name} ({unit})" if unit else name


def to_digits_of(value: float | None, u: float | None) -> str:
    """A number rounded where two significant digits of ``u`` end, but not to tens or hundreds."""
    if value is None or math.isnan(value):
        return ""
    if not u or math.isnan(u):
        return f"{value:.6g}"
    last = math.floor(math.log10(float(f"{abs(u):.1e}"))) - 1
    last = min(last, 0) if last < 5 else last
    value = round(value, -last) + 0.0
    size = max(abs(value), abs(u))
    if size < 1e10 and last < 5 and (last >= -6 or size >= 1e-3):
        return f"{value:.{max(-last, 0)}f}"
    exponent = math.floor(math.log10(size) + 1e-9)
    return f"{value / 10.0**exponent:.{max(exponent - last, 0)}f}e{exponent}"


@dataclass(frozen=True, slots=True)
class Style:
    """Multiply SI values by ``factor``, and differences at a point by ``differences[point]``."""

    unit: str
    factor: float
    read_unit: str
    """Of the values as they were read, before any prediction of readings."""
    read_factor: float
    difference_unit: str
    differences: dict[NominalPoint, float]
    pressures: bool
    nominal_unit: str

    def name(self, point: NominalPoint) -> str:
        return "" if point == (None, None) else point_name(point, self.pressures, self.nominal_unit)


def style_of(outcome: Outcome) -> Style:
    comparison = outcome.comparison
    unit, factor = comparison.unit, 1.0
    if comparison.dimension == "temperature":
        unit = SI_UNITS["temperature"]
    elif comparison.dimension and unit:
        factor = convert_from_si(1.0, unit, comparison.dimension)
    read = unit.replace("m2", "m²").replace("m3", "m³"), factor
    unit, factor = ("Pa", 1.0) if comparison.settings.predict_reading else read
    show = comparison.settings.show
    if show != "absolute" and all(r.value for r in outcome.reference):
        differences = {r.point: RELATIVE[show] / abs(r.value) for r in outcome.reference}
        return Style(
            unit, factor, *read, show, differences, comparison.pressures, comparison.nominal_unit
        )
    differences = {r.point: factor for r in outcome.reference}
    return Style(
        unit, factor, *read, unit, differences, comparison.pressures, comparison.nominal_unit
    )
