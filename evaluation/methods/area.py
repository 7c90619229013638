"""The effective area of a piston gauge, point by point and as a line in pressure."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from statistics import fmean

from GTC import value as estimate

from evaluation.methods import repeats
from evaluation.methods.calibration import Calibration, by_place
from evaluation.methods.options import AreaOptions
from evaluation.methods.points import Term, propagate
from evaluation.methods.repeats import Values
from evaluation.physics import Number
from evaluation.results import GaugeResult, Parameter
from evaluation.standards.balance import effective_area
from evaluation.standards.models import pressure_at
from evaluation.standards.scene import Scene
from evaluation.uncertainty.budget import combined, coverage_factor
from evaluation.uncertainty.inputs import Input, UncertainInputs
from evaluation.uncertainty.scatter import fit_line


@dataclass(frozen=True, slots=True)
class _Floated:
    """One point of a fit."""

    pressure: float
    areas: list[float]
    systematic: Number
    """Their mean, with every uncertainty but their scatter."""


def reduce_area(calibration: Calibration, gauge: str) -> GaugeResult:
    options, indicator = calibration.options, calibration.setup.role("zero_indicator")
    assert isinstance(options, AreaOptions)

    def pressure(scene: Scene) -> Number:
        return pressure_at(scene, gauge, scene.indication(indicator) if indicator else 0.0)

    def area(scene: Scene) -> Number:
        return effective_area(scene, gauge, pressure(scene))

    found = calibration.usable(gauge, [r for r in calibration.rows_of(gauge) if r.nominal], area)
    if indicator and any(indicator not in row.scene.snapshot.zeros for row, _ in found):
        calibration.warn(f"{indicator} has points without a zero: nothing is subtracted there.")
    points, pistons = [], defaultdict(list)
    for place, values in by_place(found, directed=False).items():
        rows, repeated = [row for row, _ in values], repeats.independent(values)
        mean = fmean([value for _, value in repeated])
        reference = fmean([pressure(row.scene) for row in rows])
        signs = {indicator: 1, calibration.standard_instrument(rows[0]): 1}
        noise = repeats.noise(values, signs, mean / reference)
        scatter = Term(repeats.repeatability(gauge, place, repeated, "m²", noise))
        if len(repeats.by_step(values)) == 1:
            calibration.warn(f"{gauge} has points floated only once: no repeatability is known.")
        point, systematic = propagate(calibration, place, rows, area, mean, [scatter])
        flags = point.flags + repeats.suspects(
            calibration, indicator, values, repeated, mean / reference
        )
        points.append(replace(point, reference=reference, flags=flags, details=_rotation(values)))
        areas = [value for _, value in repeats.by_step(values)]
        pistons[rows[0].set.loads[gauge].piston].append(_Floated(reference, areas, systematic))

    parameters: list[Parameter] = []
    for piston, floated in pistons.items() if options.fit else ():
        if len(floated) < 3:
            calibration.warn(f"A0 of {gauge} is not fitted: that takes three pressures.")
            continue
        several = len(calibration.setup.piston_gauges[gauge].pistons) > 1
        parameters += _fit(calibration, gauge, f" ({piston})" if several else "", floated)
    return GaugeResult(gauge, "effective area", "m²", tuple(points), tuple(parameters))


def _rotation(values: Values) -> dict[str, float]:
    """How far the means of the two senses of rotation lie apart."""
    senses = defaultdict(list)
    for row, value in values:
        senses[row.set.labels.get("rotation")].append(value)
    means = [fmean(areas) for areas in senses.values()]
    return {"rotation_difference": max(means) - min(means)} if len(means) > 1 else {}


def _fit(
    calibration: Calibration, gauge: str, suffix: str, floated: Sequence[_Floated]
) -> list[Parameter]:
    """``A = A0·(1 + λ·p)``. The scatter comes from the fit; shared errors pass through it."""
    pressures = [each.pressure for each in floated for _ in each.areas]
    line = fit_line(pressures, [area for each in floated for area in each.areas])
    if min(pressures) == max(pressures):
        return []
    spread = sum((pressure - line.centre) ** 2 for pressure in pressures)
    level, slope = line.level, line.slope
    for each in floated:
        error = (each.systematic - estimate(each.systematic)) * len(each.areas)
        level = level + error / len(pressures)
        slope = slope + error * ((each.pressure - line.centre) / spread)

    def parameter(name: str, unit: str, number: Number, u_fit: float) -> Parameter:
        scatter = Input(f"fit of {name}{suffix} of {gauge}", 0.0, u_fit, unit, "t", line.dof)
        u, dof = combined(number + UncertainInputs(calibration.errors)(scatter))
        return Parameter(name + suffix, unit, float(estimate(number)), u, coverage_factor(dof) * u)

    at_zero, u_at_zero = line.at(0.0)
    area = level - slope * line.centre
    distortion = parameter("distortion", "1/Pa", slope / area, line.u_slope / abs(at_zero))
    parameters = [parameter("A0", "m²", area, u_at_zero), distortion]
    if abs(distortion.value) <= distortion.U:
        parameters.append(parameter("mean area", "m²", level, line.u_level))
    return parameters
