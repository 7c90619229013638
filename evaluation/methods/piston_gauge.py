"""The effective area of a piston gauge, point by point and as a line in pressure."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from statistics import fmean
from typing import TYPE_CHECKING, ClassVar, Literal

from pydantic import Field

from evaluation.base.findings import Finding, FindingKind
from evaluation.base.sentences import Sentence
from evaluation.base.unused import Rule
from evaluation.methods.description import Method
from evaluation.methods.quantities.area import EFFECTIVE_AREA
from evaluation.methods.reduction import repeats
from evaluation.methods.reduction.area_workings import explain_area
from evaluation.methods.reduction.budgets import VISIBLE, Response, Term
from evaluation.methods.reduction.calibration import Calibration, Row, by_place
from evaluation.methods.reduction.options import Options
from evaluation.methods.reduction.points import propagate
from evaluation.methods.reduction.repeats import Values
from evaluation.methods.reduction.spin import Spin
from evaluation.methods.reduction.workings import Worksheet
from evaluation.methods.tables.floated import FLOATED
from evaluation.physics import Number
from evaluation.results.model import GaugeResult, Parameter
from evaluation.standards.balance import effective_area
from evaluation.standards.checks import check_piston_gauges, check_standards
from evaluation.standards.models import pressure_at
from evaluation.standards.scene import Scene
from evaluation.standards.setup import Setup
from evaluation.uncertainty.scatter import fit_line

if TYPE_CHECKING:
    from evaluation.methods.reduction.area_fit import AreaFit

NO_ZERO = FindingKind(
    "no-indicator-zero", "{instrument} has points without a zero: nothing is subtracted there."
)
FLOATED_ONCE = FindingKind(
    "floated-once", "{gauge} has points floated only once: no repeatability is known."
)
TOO_FEW = FindingKind("not-fitted", "A0 of {gauge} is not fitted: that takes three pressures.")
TOO_FEW_FOR_OFFSET = FindingKind(
    "not-fitted-with-offset", "A0 of {gauge} is not fitted: that takes four pressures."
)
MENDED_WEIGHTS = FindingKind("mended-fit", "the weights in the fit of A0")


class AreaOptions(Options):
    fit: bool = Field(
        False, title="Fit the areas", description="Fit the area at zero pressure and the distortion"
    )
    fit_weights: Literal["auto", "pressure", "equal"] = Field(
        "auto",
        title="Weights of the fit",
        description="Weights of p², or equal ones, or whichever suits the scatter better",
    )
    fit_offset: bool = Field(
        False, title="Fit an offset", description="Also fit a constant error of pressure or force"
    )


class PistonGauge(Method):
    name = "piston-gauge"
    label = "Area of a piston gauge"
    quantities = (EFFECTIVE_AREA,)
    options: AreaOptions
    rules = (
        Rule(
            "needs-another-key",
            "fit_weights fit_offset",
            lambda plan: not plan.options.fit,
            "nothing is fitted",
            "Add fit = true, or remove it",
        ),
    )
    layout = FLOATED
    example: ClassVar = {
        "unit": "Pa",
        "gravity": "9.81253 m/s2",
        "expansion": "22e-6 /K",
        "resolution": "0.02",
    }

    def check(self, setup: Setup) -> None:
        check_standards(setup, self.name)
        check_piston_gauges(setup, self.name)

    def reduce(self, calibration: Calibration, gauge: str) -> GaugeResult:
        return _areas(calibration, gauge, self)

    def from_fit(
        self, calibration: Calibration, gauge: str, fit: "AreaFit", rows: list[Row]
    ) -> Iterator[Parameter]:
        """What else follows from one piston's fit, which rests on these rows."""
        yield from ()

    def explain(self, sheet: Worksheet) -> None:
        explain_area(sheet)

    def words(self, result: GaugeResult) -> Iterator[str]:
        if result.parameters:
            offset = " + pressure offset / p" * self.options.fit_offset
            line = f"A = A0 · (1 + distortion · p{offset})"
            yield Sentence("The fit is {line}.", line=line.replace(" ", "\u00a0"))

    def mended(self, setup: Setup, result: GaugeResult) -> Iterator[Finding]:
        if _fitted_otherwise(result):
            yield MENDED_WEIGHTS()


METHOD = PistonGauge


def _areas(calibration: Calibration, gauge: str, method: PistonGauge) -> GaugeResult:
    from evaluation.methods.reduction.area_fit import Floated, fit_areas  # GTC is slow to load

    indicator, options = calibration.setup.role("zero_indicator"), method.options
    spin = Spin(calibration, gauge)

    def pressure(scene: Scene) -> Number:
        return pressure_at(scene, gauge, scene.across(indicator) if indicator else 0.0)

    def area(scene: Scene) -> Number:
        return effective_area(scene, gauge, pressure(scene) - spin.pressure(scene))

    scale = calibration.setup.instruments[indicator].scale if indicator else None
    sense = -1 if scale and scale.value < 0 else 1
    found = calibration.usable(gauge, spin.rows, area)
    if spin.fit(found, pressure):
        found = calibration.usable(gauge, [row for row, _ in found], area)
    if indicator and any(indicator not in row.scene.snapshot.zeros for row, _ in found):
        calibration.warn(NO_ZERO(gauge=gauge, instrument=indicator))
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
            calibration.warn(FLOATED_ONCE(gauge=gauge))
        response = Response(reference, -mean / reference)
        point, systematic = propagate(
            calibration, gauge, place, rows, area, mean, response, [scatter]
        )
        flags = point.findings + repeats.suspects(
            calibration, gauge, indicator, values, repeated, mean / reference
        )
        point = replace(point, reference=reference, details=_rotation(values))
        points.append(point.with_findings(flags))
        areas = [value for _, value in repeats.by_step(values)]
        piston = rows[0].set.loads[gauge].piston
        pistons[piston][len(points) - 1] = Floated(reference, areas, systematic)

    parameters: list[Parameter] = []
    for piston, floated in pistons.items() if options.fit else ():
        if len({each.pressure for each in floated.values()}) < 3 + options.fit_offset:
            calibration.warn((TOO_FEW_FOR_OFFSET if options.fit_offset else TOO_FEW)(gauge=gauge))
            continue
        suffix = f" ({piston})" * (len(calibration.setup.piston_gauges[gauge].pistons) > 1)
        fit = fit_areas(
            list(floated.values()),
            options.fit_weights,
            options.fit_offset,
            calibration.errors,
            suffix,
        )
        on_it = [row for row, _ in found if row.set.loads[gauge].piston == piston]
        parameters += (*fit.parameters, *method.from_fit(calibration, gauge, fit, on_it))
        for n, residual in zip(floated, fit.residuals, strict=True):
            points[n] = replace(points[n], details={**points[n].details, "fit_residual": residual})
    sheet = Worksheet(calibration, gauge, list(placed.values()))
    method.explain(sheet)
    spin.explain(sheet)
    return sheet.attach(EFFECTIVE_AREA.result(gauge, points, parameters))


def _rotation(values: Values) -> dict[str, float]:
    """How far the means of the two senses of rotation lie apart."""
    senses = defaultdict(list)
    for row, value in values:
        senses[row.set.labels.get("rotation")].append(value)
    means = [fmean(areas) for areas in senses.values()]
    return {"rotation_difference": max(means) - min(means)} if len(means) > 1 else {}


def _fitted_otherwise(result: GaugeResult) -> bool:
    """Whether an unweighted line would have left other residuals."""
    floats = [p for p in result.points if "fit_residual" in p.details for _ in p.steps]
    if not floats:
        return False
    pressures = [point.reference or 0.0 for point in floats]
    left = fit_line(pressures, [point.details["fit_residual"] for point in floats])
    least = VISIBLE * min(each.U for each in result.parameters if each.unit == "m²")
    return max(abs(left.at(p)[0]) for p in (0.0, max(pressures))) > least
