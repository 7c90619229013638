"""Direct comparison of vacuum gauges (ISO 3567), with the combined model of ISO 27893."""

from statistics import fmean

from evaluation.base.units import format_pressure
from evaluation.methods.calibration import Calibration, Model
from evaluation.methods.options import VacuumComparisonOptions
from evaluation.methods.quotient import divisor, places, quotient_point
from evaluation.methods.workings import Worksheet
from evaluation.physics import Number
from evaluation.physics.transpiration import error_at_temperature
from evaluation.results.model import GaugeResult
from evaluation.standards.scene import Scene


def reduce_vacuum_comparison(calibration: Calibration, gauge: str) -> GaugeResult:
    options = calibration.options
    assert isinstance(options, VacuumComparisonOptions)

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
    return sheet.attach(GaugeResult(gauge, "relative error", "1", tuple(points)))


def _explain(sheet: Worksheet, options: VacuumComparisonOptions, viscous: float | None) -> None:
    inside = sheet.transpiration() if options.correct_transpiration else "p"
    sheet.say(f"Relative error e = x / {inside} − 1.")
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
        calibration.warn(
            f"The errors of {gauge} stay at the temperature at which they were measured: "
            f"moving them takes a point above {format_pressure(options.viscous_above)}."
        )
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
