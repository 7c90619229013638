"""Zeros in awkward runs: missing, taken before an adjustment, or no zeros at all."""

import math
from statistics import stdev

import pytest
from pytest import approx

from tests.evaluation.methods.test_deviation import points_of, run
from tests.evaluation.methods.test_vacuum import ROTOR, rotor_point, spinning
from tests.evaluation.readings import bench, certified, evaluated, lines, only_point, taken, zero

EXACT = certified("ref", [(0.05, 0, 0), (2000, 0, 0)])
VENTED = bench(mode="gauge")


def after(*actions):
    return {"adjustments": {"dut": actions}}


def test_a_zero_from_before_an_adjustment_is_not_used():
    sets = [
        zero(1, {"dut": 0.5}),
        taken(2, 1.0, {"dut": 1.01, "ref": 1.0}, **after("zero")),
        zero(3, {"dut": 0.01}, **after("zero")),
    ]
    assert only_point("cdg", bench(), sets).value == approx(1)
    unzeroed = evaluated("cdg", bench(), sets[:2])
    assert unzeroed.gauges[0].points[0].value == approx(1.01)
    assert "dut has points without a zero reading" in unzeroed.warnings[0]


def test_a_rotor_that_is_suspended_anew_has_a_new_drag():
    sets = [
        zero(1, {"dut": [spinning(5e-7, 435)] * 2}),
        rotor_point(2, 2e-7, 435, **after("spin-up")),
        zero(3, {"dut": [spinning(2e-7, 435)] * 2}, **after("spin-up")),
    ]
    assert only_point("srg-ion", ROTOR, sets).value == approx(0.98, rel=3e-6)


def test_a_drag_from_another_run_is_named():
    sets = [
        zero(1, {"dut": [spinning(2e-7, 435)] * 2}, labels={"run": 1}),
        rotor_point(2, 2e-7, 435, labels={"run": 2}),
    ]
    assert "a run without residual drag" in evaluated("srg-ion", ROTOR, sets).warnings[0]


def test_a_series_after_a_tare_does_not_lose_the_zero_from_before_it():
    falling = {"direction": "down", "labels": {"series": 2}, **after("tare")}
    sets = [
        *run({0: 50, 100: 153}),
        taken(3, 100.0, {"dut": 103, "ref": 100}, **falling),
        taken(4, 0.0, {"dut": 0, "ref": 0}, **falling),
    ]
    points = evaluated("hydraulic", VENTED, sets).gauges[0].points
    assert [point.value for point in points] == approx([0, 3, 3, 0])


@pytest.mark.parametrize(("action", "warned"), [("full-scale", True), ("null", False)])
def test_results_from_both_sides_of_a_change_of_scale_are_named(action, warned):
    read = {"dut": 1.0, "ref": 1.0}
    sets = [taken(1, 1.0, read), taken(2, 1.0, read, **after(action))]
    assert ("mix both" in " ".join(evaluated("cdg", bench(), sets).warnings)) == warned


def test_a_cycle_whose_first_zero_is_excluded_takes_its_last():
    evaluation = evaluated("dkd-r-6-1", VENTED, run({100: 123}, {100: 125, 0: 20}))
    assert evaluation.gauges[0].points[1].value == approx(4)
    assert "no first zero in series 1: the nearest" in evaluation.warnings[0]


@pytest.mark.parametrize(("mode", "warned"), [("gauge", True), ("absolute", False)])
def test_only_an_absolute_gauge_goes_without_any_zero_unremarked(mode, warned):
    evaluation = evaluated("dkd-r-6-1", bench(mode=mode), run({100: 104}, {100: 106}))
    assert bool(evaluation.warnings) == warned


def test_a_reference_without_a_zero_and_a_zero_read_once_are_named():
    sets = [zero(1, {"dut": 0.1}), taken(2, 1.0, {"dut": [1.1, 1.1], "ref": 1.0})]
    assert evaluated("cdg", bench(EXACT), sets).warnings == (
        "dut has points with only one zero: its drift is not known.",
        "ref has points without a zero reading: nothing is subtracted there.",
    )


def test_an_absolute_gauge_that_keeps_its_zero_is_not_blamed_for_the_base_pressure():
    # The controller stops at 30 Pa, and the gauge reads 2 Pa high everywhere.
    sets = run({0: 32, 1000: 1002}, {1000: 1002, 0: 32}, reference=lambda p: p or 30)
    points = evaluated("dkd-r-6-1", bench(EXACT), sets, subtract_zero=False).gauges[0].points
    assert [point.value for point in points] == approx([2, 2])


def test_the_reference_that_a_table_states_at_nominal_zero_counts(tmp_path):
    text = "nominal,reference,U_reference,M1,M2\n0,7,0,0,0\n100,107,0,100,100\n"
    assert [point.value for point in points_of(tmp_path, text, unit="Pa")] == approx([0, 0])


@pytest.mark.parametrize("n", [3, 5])
def test_the_scatter_of_each_repeat_s_own_zero_is_not_counted_twice(n):
    readings = [10.01, 10.03, 9.98, 10.02, 9.99][:n]
    sets = []
    for step, reading in enumerate(readings):
        sets.append(zero(step, {"dut": [-0.1, 0.1]}, minutes=step - 0.5))
        sets.append(taken(step, 10.0, {"dut": reading, "ref": 10.0}))
    point = only_point("vacuum-comparison", bench(), sets)
    of_zeros = 0.1 if n == 3 else 0.0  # three repeats are too few to show it
    assert point.u == approx(math.hypot(stdev(readings), of_zeros) / 10 / math.sqrt(n))
    assert ("zero scatter of dut" in lines(point)) == (n == 3)
