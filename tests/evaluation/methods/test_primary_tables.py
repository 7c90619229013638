"""Expansion ratios, two balances and cross-floats, from tables that are worked out here."""

import math

import pytest
from pytest import approx

from evaluation import evaluate_table
from evaluation.base.errors import InputError
from evaluation.methods.tables.on_bench import standard_templates
from tests.evaluation.readings import AIR_DENSITY

ROOM = {"room_temperature": "20 °C", "room_pressure": "101325 Pa", "room_humidity": "50 %"}


@pytest.fixture
def table(tmp_path):
    def evaluated(method, heading, *rows, **settings):
        text = "\n".join((heading, *(",".join(map(str, row)) for row in rows)))
        (tmp_path / "t.csv").write_text(text, encoding="utf-8")
        (gauge,) = evaluate_table(tmp_path / "t.csv", method, {"unit": "Pa", **settings}).gauges
        return gauge

    return evaluated


EXPANDED = "expansions,fill,U_fill,fill_temperature (K),reference,U_reference,temperature (K)"


@pytest.mark.parametrize(
    ("row", "rise", "ratio", "u"),
    [
        ((1, 1e5, 10, 296.15, 991.20, 0.3, 296.25), "0.02", 9.906422e-3, 2.14e-4),
        ((25, 1e5, 10, 296.15, 22050, 3, 296.25), "0", 9.909037e-3, 1.88e-4),
    ],
)
def test_the_ratio_of_one_expansion_and_of_many(table, row, rise, ratio, u):
    """The values are roots of the recursion n = f·n(fill) + (1 − f)·n, with nitrogen's B."""
    gauge = table("expansion-ratio", EXPANDED, row, rise=rise, u_temperature="0.03 K")
    (point,), (mean,) = gauge.points, gauge.parameters
    assert (point.value, point.u / ratio) == (approx(ratio, rel=2e-7), approx(u, rel=0.01))
    assert (mean.value, mean.u) == approx((point.value, point.u))


def test_a_warmer_start_volume_keeps_less_of_the_gas(table):
    small, large, moles = 1.0, 49.0, 0.0
    for _ in range(30):
        pressure = (moles + 8e4 * small / 299) / (small / 299 + large / 295)
        moles = pressure * large / 295
    row = (30, 8e4, 1, 299, pressure, 1, 295, 299)
    gauge = table("expansion-ratio", f"{EXPANDED},start_temperature (K)", row, gas="air")
    assert gauge.points[0].value == approx(0.02, rel=1e-10)


@pytest.mark.parametrize(
    ("row", "said"),
    [
        ((2.5, 1e5, 10, 296, 900, 1, 296), "whole number"),
        ((1, 1e2, 1, 296, 900, 1, 296), "between"),
    ],
)
def test_an_impossible_expansion_names_its_cell(table, row, said):
    with pytest.raises(InputError, match=f"row 2.*{said}|line 2.*{said}"):
        table("expansion-ratio", EXPANDED, row)


PAIRED = (
    "nominal,mass (g),u_mass (mg),reading,zero,indicator,high_at_null (degC),"
    "high_temperature (degC),low_at_null (degC),low_temperature (degC)"
)
PAIR = {
    "line_pressure": "50 kPa",
    "gravity": "9.81 m/s2",
    "area": "20 cm2",
    "u_area": "10 ppm",
    "expansion": "9e-6 /K",
    "density": "7920 kg/m3",
    "u_temperature": "0.5 K",
    **ROOM,
}


def test_two_balances_lose_their_areas_and_keep_their_warming(table):
    """Each side's own 10 ppm would make 0.7 Pa, and each thermometer's 0.5 K 0.2 Pa."""
    row = (100, 20, 0.05, 98.2, 0.1, 0, 20.50, 20.53, 20.40, 20.41)
    doubts = {"u_null": "0.005", "u_temperature_change": "0.01 K"}
    (point,) = table("two-balances", PAIRED, row, **PAIR, **doubts).points
    assert (point.reference, point.u) == (approx(98.07567, abs=2e-5), approx(8.16e-3, abs=1e-5))
    assert point.value == approx(98.1 - point.reference)


def test_the_distortion_counts_twice_and_a_negative_difference_is_on_the_low_side(table):
    row = (-1000, -200, 0, -981, 0, 0.04, 20, 20, 20, 20)
    (point,) = table("two-balances", PAIRED, row, **PAIR, distortion="2e-9 /Pa").points
    added = 0.2 * 9.81 * (1 - AIR_DENSITY / 7920) / 20e-4
    assert point.reference == approx(0.04 - added / (1 + 2e-9 * (2 * 50e3 + added)), abs=1e-4)


FLOATED = "nominal,reference,U_reference,mass (kg),u_mass (mg),speed (Hz)"
TESTER = {"gravity": "9.81 m/s2", "expansion": "0 /K", "temperature": "20 °C", **ROOM}
TESTER |= {"density": "8000 kg/m3"}


def made(mass, gravity=9.81, air=AIR_DENSITY):
    force = mass * gravity * (1 - air / 8000) / 1e-4
    return (math.sqrt(1 + 4 * 2e-11 * force) - 1) / (2 * 2e-11)


def test_a_cross_float_states_each_loads_pressure_for_the_customers_site(table):
    rows = [(m * 1e5, made(m), m * 2, m, m * 50, "") for m in (1, 4, 10)]
    gauge = table("cross-float", FLOATED, *rows, **TESTER, site_gravity="9.79 m/s2")
    area, distortion, *loads = gauge.parameters
    assert (area.value, distortion.value) == (approx(1e-4, rel=1e-8), approx(2e-11, rel=1e-3))
    assert [p.value for p in loads] == approx([made(m, 9.79, 1.2) for m in (1, 4, 10)], rel=1e-8)
    # The masses' 50 ppm are in the area, and cancel in the pressure. The standard's 10 ppm stay.
    assert area.u / 1e-4 == approx(math.hypot(50e-6, 10.2e-6), rel=0.01)
    assert [p.u / p.value for p in loads] == approx([10.2e-6] * 3, rel=0.01)


def test_areas_are_extrapolated_to_zero_rotation_in_the_square_of_the_speed(table):
    """A line through these in f² gives 0.00305 Pa, and 2.8342e-3 (u 8.2e-5) Pa/Hz²."""
    spun = {3: 0.031, 5: 0.069, 7: 0.145, 9: 0.232}
    rows = [(1e4, made(0.1) + more, 0, 0.1, 0, speed) for speed, more in spun.items()]
    (point,) = table("cross-float", FLOATED, *rows, **TESTER).points
    at_rest = 1e-4 * (1 + 2e-11 * made(0.1))
    assert (1 - point.value / at_rest) * made(0.1) == approx(0.00305, abs=2e-5)
    (line,) = [line for line in point.budget if line.name == "rotation of gauge"]
    assert (line.value, line.u) == (approx(2.8342e-3, rel=1e-4), approx(8.2e-5, rel=0.01))


def test_speeds_that_cannot_be_fitted_are_said_to_be_so(table):
    rows = [(m * 1e5, made(m), 0, m, 0, m) for m in (1, 4, 10)]
    assert "not extrapolated" in " ".join(table("cross-float", FLOATED, *rows, **TESTER).remarks)


def of_standard(kind, table=None, **settings):
    """With the command that its bench file gives."""
    own, bench = standard_templates()[kind]
    command = bench.read_text(encoding="utf-8").splitlines()[1].split()
    typed = dict(word.split("=") for word in command if "=" in word) | {"bench": bench}
    return evaluate_table(table or own, command[command.index("--method") + 1], typed | settings)


@pytest.mark.parametrize("kind", standard_templates())
def test_a_standards_template_gives_the_error_that_it_was_made_with(kind):
    found = of_standard(kind)
    (gauge,) = found.gauges
    point = gauge.points[-1]
    error, within = (0.001 * point.reference, 0.011) if gauge.unit == "Pa" else (0.02, 1e-3)
    assert point.value == approx(error, abs=within) and not found.warnings
    assert any(line.kind == "standard" for line in point.budget)


@pytest.mark.parametrize(
    ("kind", "old", "new", "said"),
    [
        ("diving-bell", "2 kg + 500 g", "2 kg + 50 g", "has no weight '50 g'"),
        ("diving-bell", "2 kg + 500 g", "2 kg + 2 kg", "no second weight"),
        ("diving-bell", "\n1000,", "\n9000,", "no standard covers"),
        ("diving-bell", "bell (degC)", "cup (degC)", "bell"),
        ("constant-volume-flow", ",100,", ",0,", "must be positive"),
    ],
)
def test_a_slip_in_raw_readings_is_named(tmp_path, kind, old, new, said):
    text = standard_templates()[kind][0].read_text(encoding="utf-8")
    (tmp_path / "t.csv").write_text(text.replace(old, new), encoding="utf-8")
    with pytest.raises(InputError, match=f"t.csv.*{said}"):
        of_standard(kind, tmp_path / "t.csv")
