"""Capacitance diaphragm gauges after EUROMET.M.P-K1.a: reading over the pressure in the head."""

from evaluation.methods.calibration import Calibration
from evaluation.methods.quotient import divisor, places, quotient_point
from evaluation.methods.workings import Worksheet
from evaluation.physics import Number
from evaluation.results.model import GaugeResult
from evaluation.standards.scene import Scene


def reduce_cdg(calibration: Calibration, gauge: str) -> GaugeResult:
    def ratio(scene: Scene) -> Number:
        return scene.indication(gauge) / scene.in_head(gauge, divisor(scene, gauge))

    found = places(calibration, gauge, ratio)
    points = (
        quotient_point(calibration, gauge, place, values, ratio, each_set=True, widen=True)
        for place, values in found.items()
    )
    sheet = Worksheet(calibration, gauge, list(found.values()))
    sheet.say(f"Ratio = x / {sheet.transpiration()}.")
    sheet.zero()
    sheet.reference()
    return sheet.attach(GaugeResult(gauge, "ratio", "1", tuple(points)))
