"""The reduction of EUROMET.M.P-K1.a."""

import math
from statistics import fmean, stdev

import pytest
from pytest import approx

from tests.evaluation.readings import (
    TYPED,
    bench,
    certified,
    evaluated,
    lines,
    only_point,
    taken,
    zero,
)

HEATED = {"head_temperature": 318.15}
VESSEL = {"thermometer": ["T"]}
IN_HEAD = {0.1: 1.039366, 1.0: 1.032403, 10.0: 1.009781, 100.0: 1.000239}
"""At 293.15 K, with the report's 133 Pa to the torr, which moves them by less than 3e-5."""
EXACT = certified("ref", [(0.05, 0, 0), (200, 0, 0)])


@pytest.mark.parametrize(("pressure", "raised"), IN_HEAD.items())
def test_a_true_heated_gauge_has_the_ratio_one(pressure, raised):
    setup = bench(roles=VESSEL, instruments={"dut": HEATED})
    sets = [taken(1, pressure, {"dut": pressure * raised, "ref": pressure, "T": 293.15})]
    assert only_point("cdg", setup, sets).value == approx(1, abs=3e-5)


@pytest.mark.parametrize(("pressure", "raised"), IN_HEAD.items())
def test_a_heated_reference_is_taken_back_to_the_vessel(pressure, raised):
    setup = bench(EXACT, roles=VESSEL, instruments={"ref": HEATED})
    sets = [taken(1, pressure, {"dut": pressure, "ref": pressure * raised, "T": 293.15})]
    point = only_point("cdg", setup, sets)
    assert point.reference == approx(pressure, rel=3e-5)
    assert point.value == approx(1, abs=3e-5)


def test_the_other_form_of_transpiration_can_be_chosen():
    setup = bench(roles=VESSEL, instruments={"dut": HEATED})
    sets = [taken(1, 1.0, {"dut": 1.0, "ref": 1 / 1.028591, "T": 296.15})]
    assert only_point("cdg", setup, sets, transpiration_form="head").value == approx(1, abs=1e-6)
    assert only_point("cdg", setup, sets).value != approx(1, abs=1e-5)


def test_the_temperature_counts_for_a_heated_gauge_and_cancels_against_a_heated_reference():
    sets = [taken(1, 0.1, {"dut": 0.104, "ref": 0.104, "T": 293.15})]
    alone = only_point("cdg", bench(EXACT, roles=VESSEL, instruments={"dut": HEATED}), sets)
    both = bench(EXACT, roles=VESSEL, instruments={"dut": HEATED, "ref": HEATED})
    # In the molecular limit it would be 0.2 K/(2·T) = 3.4e-4.
    assert 3.0e-4 < lines(alone)["temperature by T"].contribution / alone.value < 3.4e-4
    assert only_point("cdg", both, sets).u < 1e-9


def test_the_mean_zero_is_taken_from_the_gauge_and_from_a_reference_gauge():
    sets = [
        zero(1, {"dut": 0.010, "ref": -0.020}),
        taken(2, 1.0, {"dut": 1.022, "ref": 0.970}),
        zero(9, {"dut": 0.014, "ref": -0.040}),
    ]
    point = only_point("cdg", bench(EXACT, instruments={"dut": {"resolution": 1e-3}}), sets)
    assert (point.value, point.indication, point.reference) == approx((1.01, 1.01, 1.0))
    budget = lines(point)
    assert budget["resolution of dut"].u == approx(0.0005 / math.sqrt(3))
    assert budget["zero of dut"].u == approx((0.0005 + 0.002) / math.sqrt(3))
    assert budget["zero of dut"].sensitivity == approx(-1)
    assert budget["zero of ref"].u == approx(0.01 / math.sqrt(3))
    assert budget["zero of ref"].sensitivity == approx(1.01)


def test_each_range_has_its_own_zero_and_resolution():
    fine = {"ranges": {"dut": 0.1}}
    sets = [
        zero(1, {"dut": 0.003}, **fine),
        zero(1, {"dut": 0.05}, ranges={"dut": 1.0}),
        taken(2, 0.1, {"dut": 0.103, "ref": 0.1}, **fine),
        taken(3, 10.0, {"dut": 10.05, "ref": 10.0}, ranges={"dut": 1.0}),
    ]
    setup = bench(instruments={"dut": {"resolution": 1e-3}})
    low, high = evaluated("cdg", setup, sets).gauges[0].points
    assert (low.value, high.value) == approx((1, 1))
    assert lines(high)["resolution of dut"].u == approx(10 * lines(low)["resolution of dut"].u)


def test_a_point_s_own_zero_is_preferred_and_drifts_only_for_the_time_between():
    sets = [
        zero(1, {"dut": 0.5}, minutes=-600),
        zero(2, {"dut": [0.09, 0.11]}, minutes=0),
        taken(2, 10.0, {"dut": 10.1, "ref": 10.0}, minutes=10),
        zero(3, {"dut": 0.2}, minutes=100),
    ]
    point = only_point("cdg", bench(), sets)
    assert point.value == approx(1)
    assert lines(point)["zero of dut"].u == approx(0.01 / math.sqrt(3))
    assert (lines(point)["zero scatter of dut"].u, point.budget[0].dof) == approx((0.01, 1))


def test_the_budget_of_nine_sets_follows_the_report():
    readings = [10.012, 10.015, 10.009, 10.021, 10.018, 10.020, 10.006, 10.011, 10.013]
    sets = [taken(n // 3, 10.0, {"dut": x, "ref": 10.0}) for n, x in enumerate(readings)]
    setup = bench({**TYPED, "U": {"relative": 1e-3}}, instruments={"dut": {"instability": 7e-4}})
    point = only_point("cdg", setup, sets)
    ratio = fmean(readings) / 10
    repeatability = stdev(readings) / 10 / 3 * math.sqrt(8 / 6)
    assert point.value == approx(ratio)
    assert lines(point)["repeatability of dut"].contribution == approx(repeatability)
    assert point.u == approx(math.hypot(repeatability, 5e-4 * ratio, 7e-4 * ratio))
    assert (point.k, point.dof, point.U) == (2, None, 2 * point.u)
    assert point.steps == (0, 1, 2)


def test_three_sets_are_too_few_for_the_small_sample_factor_so_k_grows():
    sets = [taken(1, 10.0, {"dut": x, "ref": 10.0}) for x in (10.01, 10.02, 10.03)]
    point = only_point("cdg", bench(), sets)
    assert point.u == approx(0.001 / math.sqrt(3))
    assert (point.dof, point.k) == approx((2, 4.53), abs=0.005)  # JCGM 100, table G.2


def test_one_set_takes_its_repeatability_from_readings_paired_with_the_reference():
    moving = [10.0, 10.1, 10.2, 10.3]
    errors = [0.001, -0.001, 0.002, -0.002]
    readings = [p + e for p, e in zip(moving, errors, strict=True)]
    point = only_point("cdg", bench(), [taken(1, 10.0, {"dut": readings, "ref": moving})])
    assert point.u == approx(stdev(errors) / 2 / 10.15)
    assert point.dof == approx(3)


def test_a_heated_gauge_s_instability_is_a_share_of_its_ratio_and_not_of_its_reading():
    setup = bench(roles=VESSEL, instruments={"dut": {**HEATED, "instability": 2.625e-3}})
    sets = [taken(1, 0.1, {"dut": 0.1 * IN_HEAD[0.1] * 1.01, "ref": 0.1, "T": 293.15})]
    line = lines(only_point("cdg", setup, sets))["long-term instability of dut"]
    assert line.contribution == approx(1.01 * 2.625e-3, rel=3e-5)
