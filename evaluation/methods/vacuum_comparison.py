"""Direct comparison of vacuum gauges (ISO 3567), with the combined model of ISO 27893."""

from statistics import fmean

from evaluation.methods.calibration import Calibration, Model
from evaluation.methods.options import VacuumComparisonOptions
from evaluation.methods.quotient import divisor, places, quotient_point
from evaluation.physics import Number
from evaluation.physics.transpiration import error_at_temperature
from evaluation.results import GaugeResult
from evaluation.standards.scene import Scene
from evaluation.units import format_pressure


def reduce_vacuum_comparison(calibration: Calibration, gauge: str) -> GaugeResult:
    options = calibration.options
    assert isinstance(options, VacuumComparisonOptions)

    def error(scene: Scene) -> Number:
        pressure = divisor(scene, gauge)
        if options.correct_transpiration:
            pressure = scene.in_head(gauge, pressure)
        return scene.indication(gauge) / pressure - 1

    model = _at_reference_temperature(calibration, gauge, error, options)
    known = options.repeatability
    points = (
        quotient_point(
            calibration, gauge, place, values, model, known_repeatability=known, less_one=True
        )
        for place, values in places(calibration, gauge, model).items()
    )
    return GaugeResult(gauge, "relative error", "1", tuple(points))


def _at_reference_temperature(
    calibration: Calibration, gauge: str, error: Model, options: VacuumComparisonOptions
) -> Model:
    """The lowest point in the viscous regime tells which part of an error is transpiration."""
    head, wanted = calibration.setup.heated_head(gauge), options.reference_temperature
    if head is None or wanted is None:
        return error
    rows = [row for row in calibration.rows_of(gauge) if row.nominal > options.viscous_above]
    above = calibration.usable(gauge, rows, error, quietly=True)
    if not above:
        calibration.warn(
            f"The errors of {gauge} stay at the temperature at which they were measured: "
            f"moving them takes a point above {format_pressure(options.viscous_above)}."
        )
        return error
    lowest = min(row.nominal for row, _ in above)
    viscous = fmean([value for row, value in above if row.nominal == lowest])

    def moved(scene: Scene) -> Number:
        if scene.snapshot.nominal > options.viscous_above:
            return error(scene)
        heated, measured_at = scene.heated_head(gauge) or head, scene.gas_temperature
        whole = error(scene)
        at_wanted = error_at_temperature(whole, viscous, heated.temperature, measured_at, wanted)
        return at_wanted + (heated.strength - 1) * (at_wanted - whole)

    return moved
