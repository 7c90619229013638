"""Capacitance diaphragm gauges after EUROMET.M.P-K1.a: reading over the pressure in the head."""

from evaluation.methods.calibration import Calibration
from evaluation.methods.quotient import divisor, places, quotient_point
from evaluation.physics import Number
from evaluation.results import GaugeResult
from evaluation.standards.scene import Scene


def reduce_cdg(calibration: Calibration, gauge: str) -> GaugeResult:
    def ratio(scene: Scene) -> Number:
        return scene.indication(gauge) / scene.in_head(gauge, divisor(scene, gauge))

    points = (
        quotient_point(calibration, gauge, place, values, ratio, each_set=True, widen=True)
        for place, values in places(calibration, gauge, ratio).items()
    )
    return GaugeResult(gauge, "ratio", "1", tuple(points))
