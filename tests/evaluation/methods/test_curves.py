"""Calibration curves and the line of an adjustment, against published and separate figures."""

import pytest
from pytest import approx

from evaluation.methods.adjustment import adjustments
from evaluation.methods.observations import Observations
from evaluation.results import further_rows
from evaluation.uncertainty.polynomial import Polynomial
from tests.evaluation.readings import TYPED, bench, evaluated, taken

CORRECTIONS = dict(zip(range(0, 1_000_001, 200_000), (10, -52, -88, -101, -79, -32), strict=True))


def rising(pairs):
    """From the standard's pressure and the reading."""
    return [
        taken(n, round(p, -3), {"dut": x, "ref": p}, direction="up")
        for n, (p, x) in enumerate(pairs, 1)
    ]


def with_curve(degree, corrections=CORRECTIONS):
    setup = bench({**TYPED, "U": {"relative": 50e-6}})
    sets = rising((x + c, float(x)) for x, c in corrections.items())
    return evaluated("dkd-r-6-1", setup, sets, curve=degree, subtract_zero=False)


def test_the_line_of_nbs_handbook_91():
    x = [30, *range(100, 1501, 100)]
    y = [4642, 4612, 4565, 4513, 4476, 4433, 4389, 4347, 4303, 4251, 4201, 4140, 4100, 4073, 4024]
    fit = Polynomial(x, [*y, 3999], 1, 1.0)
    assert (*fit.coefficients, fit.s) == approx((4654.9846, -0.44985482, 9.277617))
    assert (fit.u(1200) ** 2, fit.u(750) ** 2 + fit.s**2) == approx((10.53, 91.45), abs=0.005)


def test_a_parabola_keeps_the_covariances_of_its_coefficients():
    fit = Polynomial(list(CORRECTIONS), list(CORRECTIONS.values()), 2, 1e6)
    assert fit.coefficients == approx([10.964, -390.304, 346.875], abs=1e-3)
    assert (fit(5e5), fit.u(5e5), fit.s) == approx((-97.47, 1.28, 2.04), abs=0.005)


def test_the_printed_curve_corrects_a_reading_and_the_standard_does_not_average_out():
    (gauge,) = with_curve(2).gauges
    tables = further_rows(gauge, "kPa")
    printed = {
        symbol: float(value) for symbol, value, _ in tables["Calibration curve: constants"][1]
    }
    t = 500 / printed["X"]
    assert printed["a0"] + printed["a1"] * t + printed["a2"] * t**2 == approx(-0.09747, abs=2e-5)
    curve, residuals, U = (each.values for each in gauge.workings.tables["Calibration curve"])
    assert [c + r for c, r in zip(curve, residuals, strict=True)] == approx([*CORRECTIONS.values()])
    # The leverages of six even points in a parabola are 13/35 in the middle, and 23/28 at the ends.
    assert U[3] == approx(2 * (2.04**2 * (1 + 13 / 35) + (25e-6 * 599_899) ** 2) ** 0.5, rel=1e-3)
    assert U[0] == approx(3.307 * 2.04 * (1 + 23 / 28) ** 0.5, rel=3e-3)  # t, at 3 degrees


@pytest.mark.parametrize(
    ("degree", "code"), [(3, "curve-not-significant"), (4, "too-few-for-a-curve")]
)
def test_a_degree_that_the_points_do_not_carry_is_named(degree, code):
    assert code in [each.code for each in with_curve(degree).findings]


def line_of(pairs):
    return adjustments(Observations(bench(), "dkd-r-6-1", {}, rising(pairs))).get("dut")


def test_the_old_adder_and_multiplier_are_taken_out_first():
    pairs = [(100e3, 100_012.0), (400e3, 400_031.0), (700e3, 700_047.0), (1000e3, 1_000_068.0)]
    line = line_of(pairs)
    PA, PM = line.coefficients("PM*raw+PA", 5.0, 1.00002)
    assert (PA, line.largest_residual) == approx((-0.767, 1.70), abs=2e-3)
    assert approx(0.99995867, abs=6e-9) == PM
    PA, PM = line.coefficients("PM*(raw+PA)", 500.0, 1.1)
    assert all(abs(PM * (shown / 1.1 - 500 + PA) - p) < 1.71 for p, shown in pairs)


def test_a_gauge_in_the_wrong_unit_or_stuck_gives_no_line():
    assert line_of([(1e5, 1.45e5), (2e5, 2.9e5)]) is None
    assert line_of([(1e5, 0.0), (2e5, 0.0)]) is None
