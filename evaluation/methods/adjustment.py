"""The straight line by which a gauge is to be adjusted, and that as its adder and multiplier."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Literal

from evaluation.methods.dkd_r_6_1 import Dkd
from evaluation.methods.evaluating.observations import evaluate
from evaluation.methods.observations import Observations
from evaluation.methods.quantities.quantity import pressure_of
from evaluation.results.model import GaugeResult
from evaluation.uncertainty.polynomial import Polynomial

Form = Literal["PM*raw+PA", "PM*(raw+PA)"]
"""How an instrument makes what it shows. Makers differ, so it is never assumed."""
LARGEST_CHANGE = 0.2
"""Of a gauge's slope. One that needs more is broken, or is read in the wrong unit."""


@dataclass(frozen=True, slots=True)
class Adjustment:
    """What is shown is to become ``gain · shown + offset``. All pressures are in Pa."""

    gain: float
    offset: float
    shown: Mapping[float, float]
    """As found, by nominal pressure."""
    largest_error: float
    largest_residual: float
    """The largest error that is predicted to be left."""

    def change_at(self, nominal: float) -> float:
        return (self.gain - 1) * self.shown[nominal] + self.offset

    def coefficients(self, form: Form, PA: float, PM: float) -> tuple[float, float]:
        """The new PA and PM. The old ones are in the readings, and so are taken out first."""
        new_PM = self.gain * PM
        if form == "PM*raw+PA":
            return self.gain * PA + self.offset, new_PM
        return PA + self.offset / new_PM, new_PM


def adjustments(found: Observations) -> dict[str, Adjustment]:
    """For each gauge whose readings, with their zero error left in, give a likely line."""
    kept = {key: found.options[key] for key in ("head_at_zero",) if key in found.options}
    as_shown = replace(found, method=Dkd.name, options={**kept, "subtract_zero": False})
    lines = {gauge.name: _fitted(gauge) for gauge in evaluate(as_shown).gauges}
    return {name: line for name, line in lines.items() if line}


def _fitted(result: GaugeResult) -> Adjustment | None:
    shown = {point.nominal: pressure_of(point) + point.value for point in result.points}
    if len(set(shown.values())) < 2:
        return None
    corrections, scale = [-point.value for point in result.points], max(map(abs, shown.values()))
    fit = Polynomial(list(shown.values()), corrections, 1, scale)
    offset, slope = fit.coefficients[0], fit.coefficients[1] / scale
    if abs(slope) > LARGEST_CHANGE:
        return None
    largest = (max(map(abs, each)) for each in (corrections, fit.residuals))
    return Adjustment(1 + slope, offset, shown, *largest)
