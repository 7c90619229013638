"""Effective areas after COOMET.M.P-K14 and the 10 to 140 kPa comparison, and their fit."""

import pytest
from pytest import approx

from evaluation.setup.readings import Load
from evaluation.uncertainty.scatter import fit_line
from tests.evaluation.readings import (
    AIR,
    AIR_DENSITY,
    ROOM,
    TYPED,
    bench,
    evaluated,
    exactly,
    lines,
    only_point,
    taken,
)

AREAS = {20e6: 4.903071, 40e6: 4.903162, 60e6: 4.903228, 80e6: 4.903319, 100e6: 4.903390}


def piston_gauge(weights, expansion=0.0, **keys):
    return {
        "pistons": [{"name": "P", "area": exactly(4.9e-4), "expansion": exactly(expansion)}],
        "weights": [
            {"name": name, "mass": mass, "u_mass": 0.0, "density": density}
            for name, (mass, density) in weights.items()
        ],
        "thermometer": "tp",
        "residual_gauge": "residual",
        **keys,
    }


def floated(step, nominal, readings, *weights, **keys):
    read = {"tp": 293.15, "residual": 0.0, **readings}
    return taken(step, nominal, read, loads={"pg": Load("P", weights)}, **keys)


def under_test(gauge, standard=TYPED, roles=None, **keys):
    roles = {"gauges": ["pg"], **(roles or {})}
    return bench(standard, roles=roles, gravity=exactly(9.81), piston_gauges={"pg": gauge}, **keys)


@pytest.mark.parametrize(("standard", "indicator"), [(300.0, 0.04), (298.5, 1.54)])
def test_nulling_and_reading_the_indicator_give_the_report_s_area(standard, indicator):
    setup = under_test(
        piston_gauge({"light": (0.005, 2650), "steel": (0.01, 7920)}, 22e-6),
        roles={**ROOM, "zero_indicator": ["null"]},
        instruments={"null": {"mode": "differential", "resolution": 0.02}},
        mode="gauge",
    )
    read = {"ref": standard, "null": indicator, "tp": 294.65, **AIR}
    sets = [taken(1, 300.0, {"null": 0.04}, "bypass"), floated(1, 300.0, read, "light", "steel")]
    point = only_point("piston-gauge", setup, sets)
    force = 9.81 * (0.005 * (1 - AIR_DENSITY / 2650) + 0.01 * (1 - AIR_DENSITY / 7920))
    assert point.value == approx(force / (300 * (1 + 22e-6 * 1.5)), rel=1e-10)
    assert point.reference == approx(300)
    assert lines(point)["resolution of null"].sensitivity == approx(-point.value / 300)


def test_absolute_mode_follows_the_formula_of_the_10_to_140_kpa_comparison():
    setup = under_test(
        piston_gauge({"W": (0.83, 7900)}, 21.6e-6, height=0.2), roles={"thermometer": ["T"]}
    )
    read = {"ref": 101_000.0, "T": 294.15, "tp": 293.95, "residual": 2.0}
    point = only_point("pressure-balance", setup, [floated(1, 101e3, read, "W")], fit=False)
    at_piston = 101_000 * (1 - 0.0034 * 9.81 * 0.2 / 294.15) - 2.0
    corrected = 9.80665 / 9.81 * at_piston * (1 + 21.6e-6 * 0.8)
    # The report rounds M/R, which is 0.00337 for nitrogen, and that moves the area by 2e-7.
    assert point.value == approx(9.80665 * 0.83 / corrected, rel=3e-7)


def test_both_rotations_and_directions_make_one_mean_with_its_standard_error():
    states = [(d, r) for r in ("clockwise", "anticlockwise") for d in ("up", "down")]
    areas = [1.00e-4, 1.02e-4, 1.04e-4, 1.06e-4]
    sets = [
        floated(n, 1e5, {"ref": 9.81 / area}, "W", direction=d, labels={"rotation": r})
        for n, (area, (d, r)) in enumerate(zip(areas, states, strict=True))
    ]
    point = only_point("piston-gauge", under_test(piston_gauge({"W": (1.0, 7900)})), sets)
    assert (point.value, point.direction, point.dof) == (approx(1.03e-4), None, approx(3))
    assert point.u == approx((20e-12 / 3 / 4) ** 0.5)
    assert point.details["rotation_difference"] == approx(0.04e-4)


def cross_float(areas, standard=TYPED):
    gauge = piston_gauge({f"{p}": (p * area * 1e-6 / 9.81, 7900) for p, area in areas.items()})
    sets = [floated(n, p, {"ref": p}, f"{p}") for n, p in enumerate(areas)]
    evaluation = evaluated("pressure-balance", under_test(gauge, standard), sets)
    return {each.name: each for each in evaluation.gauges[0].parameters}, evaluation.warnings


def test_the_fit_of_a_cross_float():
    fitted, _ = cross_float(AREAS)
    area, distortion = fitted.pop("A0"), fitted.pop("distortion")
    assert area.value * 1e6 == approx(4.9029955, abs=5e-8)
    assert area.u * 1e6 == approx(7.35e-6, abs=5e-9)
    assert distortion.value * 1e6 == approx(8.107e-7, abs=5e-11)
    assert distortion.u * 1e6 == approx(2.26e-8, abs=5e-11)
    assert area.U / area.u == approx(3.31, abs=0.005)  # three degrees of freedom
    assert not fitted


def test_the_fit_s_intercept_and_slope_are_correlated():
    line = fit_line(list(AREAS), list(AREAS.values()))
    (_, u_intercept), (_, u_sum) = line.at(0), line.at(1e6)
    covariance = (u_sum**2 - u_intercept**2 - (1e6 * line.u_slope) ** 2) / 2e6
    assert covariance / (u_intercept * line.u_slope) == approx(-0.9045, abs=5e-5)


def test_the_standard_s_error_passes_whole_into_a0_and_cancels_in_the_distortion():
    fitted, _ = cross_float(AREAS, {**TYPED, "U": {"relative": 4e-5}})
    assert fitted["A0"].u * 1e6 == approx((7.35e-6**2 + (4.903 * 2e-5) ** 2) ** 0.5, rel=1e-4)
    assert fitted["distortion"].u * 1e6 == approx(2.26e-8, abs=5e-11)


def test_a_distortion_that_is_not_significant_brings_the_mean_area():
    fitted, _ = cross_float({1e6: 5.0001, 2e6: 4.9999, 3e6: 5.0003, 4e6: 5.0001})
    assert fitted["mean area"].value * 1e6 == approx(5.0001, rel=1e-9)


def test_two_pressures_are_not_fitted():
    fitted, warnings = cross_float({1e6: 5.0, 2e6: 5.0})
    assert not fitted
    assert "takes three pressures" in warnings[-1]


def test_a_point_that_floated_once_shows_no_repeatability_and_says_so():
    setup = under_test(piston_gauge({"W": (1.0, 8000)}))
    (warning,) = evaluated("piston-gauge", setup, [floated(1, 2e4, {"ref": 2e4}, "W")]).warnings
    assert "floated only once" in warning
