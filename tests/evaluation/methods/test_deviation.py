"""Series up and down: DKD-R 6-1, and the reduction of EURAMET.M.P-S13."""

import math

import pytest
from pytest import approx

from evaluation.methods.evaluating.table import evaluate_table
from tests.evaluation.readings import (
    AIR,
    ROOM,
    bench,
    certified,
    evaluated,
    exactly,
    lines,
    taken,
    zero,
)

DIAL = """reference,U_reference,M1,M2
0.00,0,0.0,0.0
12.02,0.001202,12.1,12.2
24.03,0.002403,24.2,24.2
36.04,0.003604,36.1,36.2
48.04,0.004804,48.1,48.1
60.05,0.006005,60.0,60.1
"""
DIGITAL = """reference,U_reference,M1,M2,M3
0,0.020,0.00,0.10,0.02
250,0.025,250.10,250.30,250.16
500,0.050,500.18,500.50,500.24
750,0.075,750.22,750.46,750.20
1000,0.100,1000.30,1000.30,1000.40
"""
SIX = """reference,U_reference,M1,M2,M3,M4,M5,M6
0,0,0,1,2,5,-1,1
100,0,104,110,107,118,112,114
"""
WIDTH = 2 * math.sqrt(3)


def points_of(tmp_path, text, **settings):
    path = tmp_path / "readings.csv"
    path.write_text(text, encoding="utf-8")
    return evaluate_table(path, "dkd-r-6-1", settings).gauges[0].points


def column(points, name, unit):
    return [(p.details[name] if name in p.details else getattr(p, name)) / unit for p in points]


def test_sequence_c_with_a_dial_gauge(tmp_path):
    points = points_of(tmp_path, DIAL, unit="bar", resolution="0.1", dial="true", full_scale="60")
    assert column(points, "indication", 1e5) == approx([0, 12.15, 24.2, 36.15, 48.1, 60.05])
    assert column(points, "value", 1e5) == approx([0, 0.13, 0.17, 0.11, 0.06, 0], abs=1e-12)
    assert column(points, "hysteresis", 1e5) == approx([0, 0.1, 0, 0.1, 0, 0.1])
    expected = [0.1155, 0.1291, 0.1155, 0.1291, 0.1156, 0.1292]
    assert column(points, "U", 1e5) == approx(expected, abs=5e-5)
    assert column(points, "U_floor", 1e5) == approx([0.18] * 6)
    assert column(points, "error_span_floor", 1e5) == approx([0.36] * 6)
    assert not any("repeatability" in point.details for point in points)


def test_sequence_b_with_its_zero_correction(tmp_path):
    points = points_of(tmp_path, DIGITAL, unit="kPa", resolution="0.02")
    assert column(points, "value", 1e3) == approx([0.05, 0.21, 0.35, 0.33, 0.32])
    assert column(points, "zero_deviation", 1e3) == approx([0.1] * 5)
    assert column(points, "repeatability", 1e3) == approx([0, 0.04, 0.04, 0.04, 0.08])
    assert column(points, "hysteresis", 1e3) == approx([0.1, 0.2, 0.32, 0.24, 0])
    expanded = [0.08485, 0.13401, 0.20158, 0.16978, 0.12490]
    assert column(points, "U", 1e3) == approx(expanded, abs=5e-6)
    spans = [0.13485, 0.34401, 0.55158, 0.49978, 0.44490]
    assert column(points, "error_span", 1e3) == approx(spans, abs=5e-6)
    assert column(points, "U_floor", 1e3) == approx([0.4] * 5)
    assert {(point.k, point.direction) for point in points} == {(2, None)}


def test_sequence_a_with_a_remounting(tmp_path):
    _, point = points_of(tmp_path, SIX, unit="Pa")
    # Rising: 4, 5, 13. Falling, less the cycle's zero: 10, 16, 15; less their own: 9, 13, 13.
    assert point.value == approx((22 / 3 + 41 / 3) / 2)
    widths = {"zero_deviation": 3, "repeatability": 4, "reproducibility": 9, "hysteresis": 19 / 3}
    assert point.details == approx({**widths, "error_span": point.U + 10.5})
    assert point.u == approx(math.hypot(*widths.values()) / WIDTH)


def test_a_third_cycle_without_a_remounting_is_one_more_repeat(tmp_path):
    _, point = points_of(tmp_path, SIX, unit="Pa", remounted="false", least_U="2 %")
    assert (point.details["repeatability"], point.details["U_floor"]) == approx((9, 2))
    assert "reproducibility" not in point.details


def test_without_a_zero_point_nothing_is_subtracted(tmp_path):
    (point,) = points_of(tmp_path, "reference,U_reference,M1,M2\n100,0,102,104\n", unit="Pa")
    assert (point.value, point.u) == approx((3, 2 / WIDTH))
    assert "zero_deviation" not in point.details


def test_the_zero_can_be_left_in(tmp_path):
    _, point = points_of(tmp_path, SIX, unit="Pa", subtract_zero="no")
    assert point.value == approx(65 / 6)


def run(*series, reference=lambda p: p):
    """Each series is readings by pressure. Odd ones rise and even ones fall; None is left out."""
    sets = []
    for n, readings in enumerate(series, 1):
        for pressure, reading in (readings or {}).items():
            keys = {"direction": "up" if n % 2 else "down", "labels": {"series": n}}
            read = {"dut": reading, "ref": reference(pressure), **AIR}
            sets.append(taken(len(sets) + 1, float(pressure), read, **keys))
    return sets


CYCLES = (
    {0: 1, 100: 104},
    {100: 107, 0: 2},
    {0: 2, 100: 107},
    {100: 109, 0: 4},
    {0: 3, 100: 107},
    {100: 111, 0: 3},
)


def test_in_oil_each_direction_has_its_result():
    setup = bench(mode="gauge", instruments={"dut": {"resolution": 1.0}})
    points = evaluated("hydraulic", setup, run(*CYCLES)).gauges[0].points
    assert [(p.nominal, p.direction) for p in points] == [
        (0, "up"),
        (100, "up"),
        (100, "down"),
        (0, "down"),
    ]
    assert [point.value for point in points] == approx([0, 4, 7, 1])
    assert points[1].details["hysteresis"] == approx(3)
    assert {line.name: line.u * WIDTH for line in points[1].budget} == approx(
        {"resolution of dut": 1, "zero deviation of dut": 2, "repeatability of dut": 2}
    )


def test_repeatability_can_be_the_standard_error_of_the_cycles():
    result = evaluated("hydraulic", bench(mode="gauge"), run(*CYCLES), repeatability="type-a")
    line = lines(result.gauges[0].points[1])["repeatability of dut"]
    assert (line.u, line.dof) == approx((1 / math.sqrt(3), 2))


def test_a_falling_series_is_not_paired_across_series_that_were_left_out():
    sets = run({0: 0, 100: 101}, None, None, {100: 109})
    (_, point) = evaluated("dkd-r-6-1", bench(mode="gauge"), sets).gauges[0].points
    assert "hysteresis" not in point.details


def test_a_run_that_ends_on_the_way_up_warns_of_what_is_missing():
    evaluation = evaluated("dkd-r-6-1", bench(mode="gauge"), run({0: 1, 100: 104}))
    assert evaluation.gauges[0].points[1].value == approx(3)
    assert "one direction only" in evaluation.warnings[0]


def test_a_series_without_a_zero_point_takes_the_zero_before_it():
    sets = [zero(0, {"dut": 2.0}), *run({100: 104}, {100: 106})]
    assert evaluated("dkd-r-6-1", bench(mode="gauge"), sets).gauges[0].points[0].value == approx(3)


def test_a_reference_gauge_loses_its_zero_too():
    setup = bench(certified("ref", [(0, 0, 0.2), (200, 2, 0.2)]), mode="gauge")
    sets = run({0: 0, 100: 104}, {100: 104, 0: 0}, reference=lambda p: p + 5)
    vented, point = evaluated("dkd-r-6-1", setup, sets).gauges[0].points
    assert (vented.value, vented.u, point.value) == approx((0, 0.1, 3))


@pytest.mark.parametrize(("head_at_zero", "at_zero"), [(False, 0.0), (True, 900.0)])
def test_a_true_gauge_below_the_standard_shows_no_deviation(head_at_zero, at_zero):
    setup = bench(
        mode="gauge",
        roles=ROOM,
        gravity=exactly(10.0),
        u_height=0.001,
        liquid={"name": "oil", "density": exactly(901.1993139)},
        instruments={"dut": {"height": -0.1}},
    )
    sets = run({0: at_zero, 1e5: 100_900})
    points = evaluated("hydraulic", setup, sets, head_at_zero=head_at_zero).gauges[0].points
    assert [point.value for point in points] == approx([0, 0], abs=1e-6)
    assert points[1].reference == approx(100_900 - at_zero)
    # A head that is there at zero too is taken out with the zero, and so is its uncertainty.
    assert points[1].u == approx(0 if head_at_zero else 9, abs=1e-6)


def test_the_remounted_series_stay_such_when_the_cycle_before_them_is_left_out():
    sets = run(*CYCLES[:2], None, None, {0: 3, 100: 111}, {100: 111, 0: 3})
    evaluation = evaluated("dkd-r-6-1", bench(mode="gauge"), sets)
    details = evaluation.gauges[0].points[1].details
    assert (details["reproducibility"], details.get("repeatability")) == (approx(5), None)
    assert "repeatability is missing" in evaluation.warnings[0]


def test_one_cycle_in_oil_shows_no_repeatability_and_says_so():
    (warning,) = evaluated("hydraulic", bench(mode="gauge"), run(*CYCLES[:2])).warnings
    assert "one cycle only" in warning


def test_negative_gauge_pressures(tmp_path):
    text = "reference,U_reference,M1,M2\n0,0,1,2\n-500,8,-503,-506\n"
    low, vented = points_of(tmp_path, text, unit="Pa")
    assert (low.nominal, low.value, vented.value) == approx((-500, -5.5, 0.5))
    assert low.u == approx(math.hypot(4, 3 / WIDTH, 1 / WIDTH))
    assert low.details["U_floor"] == approx(1.5)


@pytest.mark.parametrize(("dial", "U"), [(None, 0.0577), ("false", 0.0577), ("true", 0.1155)])
def test_a_table_that_does_not_say_whether_it_is_of_a_dial_is_reminded(tmp_path, dial, U):
    (tmp_path / "c.csv").write_text(DIAL, encoding="utf-8")
    settings = {"unit": "bar", "resolution": "0.1", **({"dial": dial} if dial else {})}
    evaluation = evaluate_table(tmp_path / "c.csv", "dkd-r-6-1", settings)
    assert column(evaluation.gauges[0].points, "U", 1e5)[0] == approx(U, abs=5e-5)
    assert ("dial=true" in " ".join(evaluation.warnings)) == (dial is None)


def test_a_series_that_was_repeated_last_is_still_paired_with_its_own():
    rising, falling = run({100: 101}, {100: 104})
    (point,) = evaluated("dkd-r-6-1", bench(), [falling, rising]).gauges[0].points
    assert point.details["hysteresis"] == approx(3)
