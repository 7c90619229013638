"""Direct comparison of vacuum gauges (ISO 3567), with the combined model of ISO 27893."""

from statistics import fmean
from typing import ClassVar, Self

from pydantic import Field, model_validator

from evaluation.base.errors import InputError
from evaluation.base.findings import FindingKind
from evaluation.base.schema import Fraction, Pressure, Temperature
from evaluation.base.sentences import Sentence
from evaluation.base.unused import Rule
from evaluation.methods.description import Method
from evaluation.methods.quantities.relative_error import RELATIVE_ERROR
from evaluation.methods.reduction.calibration import Calibration, Model
from evaluation.methods.reduction.options import Options
from evaluation.methods.reduction.quotient import divisor, places, quotient_point
from evaluation.methods.reduction.workings import Worksheet
from evaluation.methods.tables.vacuum import DIAPHRAGMS
from evaluation.physics import Number
from evaluation.physics.transpiration import error_at_temperature
from evaluation.results.model import GaugeResult
from evaluation.standards.scene import Scene

NOT_MOVED = FindingKind(
    "errors-not-moved",
    "The errors of {gauge} stay at the temperature at which they were measured: "
    "moving them takes a point above {viscous_above:pressure}.",
)


class VacuumComparisonOptions(Options):
    correct_transpiration: bool = Field(
        False,
        title="Correct for transpiration",
        description="Take thermal transpiration out of a heated gauge's error",
    )
    reference_temperature: Temperature | None = Field(
        None,
        gt=0,
        title="Reference temperature",
        description="Move a heated gauge's error to this gas temperature",
    )
    viscous_above: Pressure = Field(
        100.0,
        gt=0,
        title="Viscous above",
        description="Above this pressure a heated gauge shows no transpiration",
    )
    repeatability: Fraction = Field(
        0.0,
        ge=0,
        title="Repeatability",
        description="Relative, known from earlier work; used for a point read once",
    )

    @model_validator(mode="after")
    def _one_treatment(self) -> Self:
        if self.correct_transpiration and self.reference_temperature:
            raise InputError(
                "transpiration cannot be both taken out and moved to another temperature",
                remedy="Give either correct_transpiration or reference_temperature",
            )
        return self


class VacuumComparison(Method):
    name = "vacuum-comparison"
    label = "Error of a vacuum gauge"
    averages_sets = True
    quantities = (RELATIVE_ERROR,)
    options: VacuumComparisonOptions
    rules = (
        Rule(
            "not-on-this-bench",
            "correct_transpiration reference_temperature viscous_above",
            lambda plan: not any(map(plan.setup.heated_head, plan.gauges)),
            "no gauge under test is heated",
            "Give a heated gauge its head_temperature, or remove it",
        ),
        Rule(
            "needs-another-key",
            "viscous_above",
            lambda plan: not plan.options.reference_temperature,
            "no error is moved to another temperature",
            "Add reference_temperature, or remove it",
        ),
        Rule(
            "overridden",
            "repeatability",
            lambda plan: 1 not in plan.visits,
            "every point is set more than once, and shows its own",
        ),
    )
    layout = DIAPHRAGMS
    example: ClassVar = {"unit": "Pa", "resolution": "0.0001"}

    @property
    def corrects_transpiration(self) -> bool:
        return self.options.correct_transpiration

    @property
    def moves_transpiration(self) -> bool:
        return bool(self.options.reference_temperature)

    def reduce(self, calibration: Calibration, gauge: str) -> GaugeResult:
        options = self.options

        def error(scene: Scene) -> Number:
            pressure = divisor(scene, gauge)
            if options.correct_transpiration:
                pressure = scene.in_head(gauge, pressure)
            return scene.indication(gauge) / pressure - 1

        model, viscous = _at_reference_temperature(calibration, gauge, error, options)
        found = places(calibration, gauge, model)
        known = options.repeatability
        points = (
            quotient_point(
                calibration, gauge, place, values, model, known_repeatability=known, less_one=True
            )
            for place, values in found.items()
        )
        sheet = Worksheet(calibration, gauge, list(found.values()))
        _explain(sheet, options, viscous)
        return sheet.attach(RELATIVE_ERROR.result(gauge, points))


METHOD = VacuumComparison


def _explain(sheet: Worksheet, options: VacuumComparisonOptions, viscous: float | None) -> None:
    inside = sheet.transpiration() if options.correct_transpiration else "p"
    sheet.say(Sentence("Relative error e = x / {pressure} − 1.", pressure=inside))
    if head := sheet.calibration.setup.heated_head(sheet.gauge):
        sheet.constant("T(head)", "temperature of the head", "K", head.temperature)
        sheet.temperature()
    if viscous is not None and options.reference_temperature:
        sheet.say(
            "Up to the nominal pressure p(viscous), the result is e(viscous) + (e − e(viscous)) "
            "· (√(T(head) / T(ref)) − 1) / (√(T(head) / T) − 1), with the temperatures in K."
        )
        sheet.refer_to(options.reference_temperature)
        sheet.constant("p(viscous)", "", "Pa", options.viscous_above)
        sheet.constant("e(viscous)", "error at the next point above", "1", viscous, declared=False)
    sheet.zero()
    sheet.reference()


def _at_reference_temperature(
    calibration: Calibration, gauge: str, error: Model, options: VacuumComparisonOptions
) -> tuple[Model, float | None]:
    """The lowest point in the viscous regime tells which part of an error is transpiration."""
    head, wanted = calibration.setup.heated_head(gauge), options.reference_temperature
    if head is None or wanted is None:
        return error, None
    rows = [row for row in calibration.rows_of(gauge) if row.nominal > options.viscous_above]
    above = calibration.usable(gauge, rows, error, quietly=True)
    if not above:
        calibration.warn(NOT_MOVED(gauge=gauge, viscous_above=options.viscous_above))
        return error, None
    lowest = min(row.nominal for row, _ in above)
    viscous = fmean([value for row, value in above if row.nominal == lowest])

    def moved(scene: Scene) -> Number:
        if scene.snapshot.nominal > options.viscous_above:
            return error(scene)
        heated, measured_at = scene.heated_head(gauge) or head, scene.gas_temperature
        whole = error(scene)
        at_wanted = error_at_temperature(whole, viscous, heated.temperature, measured_at, wanted)
        return at_wanted + (heated.strength - 1) * (at_wanted - whole)

    return moved, viscous
