"""A calibration curve: the correction as a polynomial in the reading, which is what a user has."""

import math

from evaluation.base.findings import FindingKind
from evaluation.base.sentences import Sentence
from evaluation.methods.reduction.calibration import Calibration
from evaluation.results.model import GaugeResult, Point
from evaluation.results.workings import Figure, Listed
from evaluation.uncertainty.budget import coverage_factor
from evaluation.uncertainty.polynomial import Polynomial

GROUP = "Calibration curve"
TOO_FEW = FindingKind(
    "too-few-for-a-curve",
    "{gauge} has no calibration curve: one of degree {degree} needs {needed} different readings.",
)
NOT_SIGNIFICANT = FindingKind(
    "curve-not-significant",
    "The highest term of the calibration curve of {gauge} is within its uncertainty of zero.",
)
_CURVE = (
    "The calibration curve is c(x) = {terms}, with t = x / X. The corrected reading is x + c(x). "
    "It holds from x(min) to x(max), and not beyond."
)
_UNCERTAINTY = (
    "r is a point's own correction less c(x), and s is the scatter of r. U(c) is the expanded "
    "uncertainty of a corrected reading: the curve's own, s, and the point's whole budget. "
    "It holds no drift, and nothing of the conditions of use."
)
_POWERS = ("", "·t", "·t²", "·t³", "·t⁴", "·t⁵")


def with_curve(calibration: Calibration, result: GaugeResult, degree: int | None) -> GaugeResult:
    """The result is an error in the unit of its indications."""
    if not (degree and result.points):
        return result
    points, unit = result.points, result.unit
    x = [point.indication or 0.0 for point in points]
    if len(set(x)) < degree + 3:
        calibration.warn(TOO_FEW(gauge=result.name, degree=degree, needed=degree + 3))
        return result
    fit = Polynomial(
        x, [-point.value for point in points], degree, float(f"{max(map(abs, x)):.3g}")
    )
    if degree > 1 and abs(fit.coefficients[-1]) < coverage_factor(fit.dof) * fit.u_of_last:
        calibration.warn(NOT_SIGNIFICANT(gauge=result.name))
    U = [_corrected_U(fit, at, point) for at, point in zip(x, points, strict=True)]
    # So many digits that the printed coefficients give the curve to a fiftieth of its least U.
    decimals = 2 - math.floor(math.log10(min(U))) if min(U) else 15

    def constant(symbol: str, value: float) -> Figure:
        return Figure(symbol, "", unit, (round(value, decimals) + 0.0,), True, GROUP)

    constants = [constant(f"a{n}", a) for n, a in enumerate(fit.coefficients)]
    constants += [Figure("X", "", unit, (fit.scale,), True, GROUP), constant("s", fit.s)]
    constants += [constant("x(min)", min(x)), constant("x(max)", max(x))]
    of_corrected = Listed.of(GROUP, "U(c)", "of a corrected reading", unit, U, U)
    columns = [
        Listed.of(GROUP, "c(x)", "correction by the curve", unit, map(fit, x), U),
        Listed.of(GROUP, "r", "residual", unit, fit.residuals, U),
        of_corrected.following_U([1.0] * len(U)),
    ]
    terms = " + ".join(f"a{n}{_POWERS[n]}" for n in range(degree + 1))
    return result.with_workings([Sentence(_CURVE, terms=terms), _UNCERTAINTY], constants, columns)


def _corrected_U(fit: Polynomial, x: float, point: Point) -> float:
    """The standard's error is common to all points: it is not in s, and does not average."""
    predicted = math.hypot(fit.u(x), fit.s)
    u = math.hypot(predicted, point.u)
    shares = predicted**4 / fit.dof + (point.u**4 / point.dof if point.dof else 0.0)
    return coverage_factor(u**4 / shares if shares else None) * u
