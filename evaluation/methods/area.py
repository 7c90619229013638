"""The effective area of a piston gauge, point by point and as a line in pressure."""

from collections import defaultdict
from dataclasses import replace
from statistics import fmean

from evaluation.methods import repeats
from evaluation.methods.area_fit import Floated, fit_areas
from evaluation.methods.area_workings import explain_area
from evaluation.methods.budgets import Response, Term
from evaluation.methods.calibration import Calibration, by_place
from evaluation.methods.options import AreaOptions
from evaluation.methods.points import propagate
from evaluation.methods.repeats import Values
from evaluation.methods.workings import Worksheet
from evaluation.physics import Number
from evaluation.results.model import GaugeResult, Parameter
from evaluation.standards.balance import effective_area
from evaluation.standards.models import pressure_at
from evaluation.standards.scene import Scene


def reduce_area(calibration: Calibration, gauge: str) -> GaugeResult:
    options, indicator = calibration.options, calibration.setup.role("zero_indicator")
    assert isinstance(options, AreaOptions)

    def pressure(scene: Scene) -> Number:
        return pressure_at(scene, gauge, scene.across(indicator) if indicator else 0.0)

    def area(scene: Scene) -> Number:
        return effective_area(scene, gauge, pressure(scene))

    scale = calibration.setup.instruments[indicator].scale if indicator else None
    sense = -1 if scale and scale.value < 0 else 1
    found = calibration.usable(gauge, [r for r in calibration.rows_of(gauge) if r.nominal], area)
    if indicator and any(indicator not in row.scene.snapshot.zeros for row, _ in found):
        calibration.warn(f"{indicator} has points without a zero: nothing is subtracted there.")
    points = []
    pistons: dict[str, dict[int, Floated]] = defaultdict(dict)
    placed = by_place(found, directed=False)
    for place, values in placed.items():
        rows, repeated = [row for row, _ in values], repeats.independent(values)
        mean = fmean([value for _, value in repeated])
        reference = fmean([pressure(row.scene) for row in rows])
        signs = {indicator: sense, calibration.standard_instrument(rows[0]): 1}
        noise = repeats.noise(values, signs, mean / reference)
        scatter = Term(repeats.repeatability(gauge, place, repeated, "m²", noise))
        if len(repeats.by_step(values)) == 1:
            calibration.warn(f"{gauge} has points floated only once: no repeatability is known.")
        response = Response(reference, -mean / reference)
        point, systematic = propagate(
            calibration, gauge, place, rows, area, mean, response, [scatter]
        )
        flags = point.flags + repeats.suspects(
            calibration, indicator, values, repeated, mean / reference
        )
        points.append(replace(point, reference=reference, flags=flags, details=_rotation(values)))
        areas = [value for _, value in repeats.by_step(values)]
        piston = rows[0].set.loads[gauge].piston
        pistons[piston][len(points) - 1] = Floated(reference, areas, systematic)

    parameters: list[Parameter] = []
    for piston, floated in pistons.items() if options.fit else ():
        if len({each.pressure for each in floated.values()}) < 3 + options.fit_offset:
            least = "four" if options.fit_offset else "three"
            calibration.warn(f"A0 of {gauge} is not fitted: that takes {least} pressures.")
            continue
        suffix = f" ({piston})" * (len(calibration.setup.piston_gauges[gauge].pistons) > 1)
        fitted, residuals = fit_areas(list(floated.values()), options, calibration.errors, suffix)
        parameters += fitted
        for n, residual in zip(floated, residuals, strict=True):
            points[n] = replace(points[n], details={**points[n].details, "fit_residual": residual})
    sheet = Worksheet(calibration, gauge, list(placed.values()))
    explain_area(sheet)
    return sheet.attach(
        GaugeResult(gauge, "effective area", "m²", tuple(points), tuple(parameters))
    )


def _rotation(values: Values) -> dict[str, float]:
    """How far the means of the two senses of rotation lie apart."""
    senses = defaultdict(list)
    for row, value in values:
        senses[row.set.labels.get("rotation")].append(value)
    means = [fmean(areas) for areas in senses.values()]
    return {"rotation_difference": max(means) - min(means)} if len(means) > 1 else {}
