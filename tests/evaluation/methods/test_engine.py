"""What holds for every method: partial runs, flags, correlation and the Monte Carlo check."""

import math
import random
from dataclasses import replace

import pytest
from GTC import get_correlation
from hypothesis import given, strategies as st
from pytest import approx

from evaluation.methods.observations import Observations
from evaluation.methods.reduction.budgets import Response
from evaluation.methods.reduction.calibration import Calibration, Place
from evaluation.methods.reduction.options import Options
from evaluation.methods.reduction.points import propagate
from evaluation.standards.models import pressure_at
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

STATED = {**TYPED, "U": {"relative": 2e-3}}
PAIR = bench(
    certified("ref", [(0.5, 0, 0.002), (200, 0, 0.4)]),
    roles={"gauges": ["dut", "other"], "thermometer": ["T"]},
    instruments={"dut": {"head_temperature": 318.15, "resolution": 1e-4}, "other": {}},
)
READ = ("cdg", "srg-ion", "hydraulic", "dkd-r-6-1", "vacuum-comparison")


def whole_run():
    noise, sets = random.Random(1), []
    for series, pressures in enumerate([(0, 1, 100), (100, 1, 0)] * 2, 1):
        for p in pressures:
            read = {n: [noise.gauss(p, 1e-3) for _ in range(3)] for n in ("dut", "other", "ref")}
            keys = {"direction": "up" if series % 2 else "down", "labels": {"series": series}}
            sets.append(taken(len(sets), float(p), {**read, "T": 293.15}, **keys))
    return sets


RUN = whole_run()


@given(
    st.sampled_from(READ),
    st.lists(st.sets(st.sampled_from(["dut", "other", "ref", "T"]), max_size=2), max_size=len(RUN)),
)
def test_any_part_of_a_run_evaluates_to_budgets_that_add_up(method, silent):
    sets = [
        replace(each, samples={n: s for n, s in each.samples.items() if n not in names})
        for each, names in zip(RUN, silent, strict=False)
    ]
    evaluation = evaluated(method, PAIR, sets)
    for name in {"dut", "other"} - {gauge.name for gauge in evaluation.gauges}:
        assert (
            f"{name} has no result: none of its points could be evaluated." in evaluation.warnings
        )
    for point in (point for gauge in evaluation.gauges for point in gauge.points):
        assert math.isfinite(point.value)
        assert math.hypot(*(line.contribution for line in point.budget)) == approx(point.u)
        assert approx(point.k * point.u) == point.U
        assert point.k >= 2


def test_a_gauge_that_is_dropped_keeps_its_points_and_leaves_the_others_alone():
    sets = [taken(1, 1.0, {"dut": 1.0, "other": 1.0, "ref": 1.0, "T": 293.15})]
    sets.append(taken(2, 100.0, {"other": 101.0, "ref": 100.0, "T": 293.15}))
    dropped, other = evaluated("cdg", PAIR, sets).gauges
    assert [point.nominal for point in dropped.points] == [1]
    assert [point.value for point in other.points] == approx([1, 1.01])


@pytest.mark.parametrize(("minutes", "used"), [(30, True), (90, False)])
def test_a_missing_temperature_is_taken_as_known_within_the_hour(minutes, used):
    sets = [zero(0, {"T": 293.15}), taken(1, 1.0, {"dut": 1.032403, "ref": 1.0}, minutes=minutes)]
    evaluation = evaluated("cdg", PAIR, sets)
    assert [p.value for g in evaluation.gauges for p in g.points] == approx([1], abs=3e-5)
    assert ("missing reading of T" in lines(evaluation.gauges[0].points[0])) != used
    assert any("T gave no reading" in sentence for sentence in evaluation.warnings) != used


@pytest.mark.parametrize("reference", [0.0, -1.0])
def test_a_standard_that_shows_no_pressure_gives_a_warning_and_no_number(reference):
    evaluation = evaluated("cdg", bench(), [taken(1, 1.0, {"dut": 1.0, "ref": reference})])
    assert not evaluation.gauges
    assert "the standard gave no pressure" in evaluation.warnings[-1]


def test_the_standard_does_not_average_out_over_cycles():
    sets = [taken(n, 10.0, {"dut": 10.0, "ref": 10.0}) for n in range(16)]
    assert only_point("cdg", bench(STATED), sets).u == approx(1e-3)


def test_the_standard_is_correlated_across_gauges_and_points():
    calibration = Calibration(Observations(PAIR, "cdg", {}, RUN), Options(), False)

    def at(gauge, nominal):
        rows = [row for row in calibration.rows if row.nominal == nominal]
        model = lambda scene: pressure_at(scene, gauge)  # noqa: E731
        place, response = Place(nominal, None), Response(nominal, 1.0)
        return propagate(calibration, gauge, place, rows, model, nominal, response, [])[1]

    assert get_correlation(at("dut", 1.0), at("other", 1.0)) == approx(1)
    assert 0.8 < get_correlation(at("dut", 1.0), at("other", 100.0)) < 1  # each has its own zero


def test_two_standards_at_one_point_each_bring_their_share():
    setup = bench(STATED, others={"second": STATED}, roles={"standard": ["std", "second"]})
    first = taken(1, 10.0, {"dut": 10.0, "ref": 10.0})
    point = only_point("cdg", setup, [first, replace(first, step=2, standard="second")])
    assert [line.contribution for line in point.budget] == approx([5e-4, 5e-4])


def test_a_suspected_set_is_flagged_and_kept():
    readings = [10.001, 10.002, 10.000, 10.001, 10.100, 10.003, 10.002, 10.001, 10.000]
    sets = [taken(n, 10.0, {"dut": x, "ref": 10.0}) for n, x in enumerate(readings)]
    point = only_point("cdg", bench(), sets)
    assert point.flags == ("Suspected outlier, kept: 1.01 in step 4.",)
    assert point.value == approx(sum(readings) / 90)
    assert not only_point("cdg", bench(), sets[:4] + sets[5:]).flags


def test_a_spike_in_a_set_is_named_by_its_reading_and_an_unsettled_step_by_its_number():
    each = taken(7, 10.0, {"dut": [10.001, 10.002, 11.0, 10.0, 10.001], "ref": 10.0}, settled=False)
    assert only_point("cdg", bench(), [each]).flags == (
        "The readings had not settled in step 7.",
        f"Suspected outlier, kept: reading {each.samples['dut'][2].seq} of dut (11 Pa) in step 7.",
    )


def test_monte_carlo_confirms_a_model_that_is_nearly_linear_and_repeats_itself():
    sets = [taken(1, 100.0, {"dut": 100.1, "ref": 100.0, "T": 293.15})]
    point = evaluated("cdg", PAIR, sets, monte_carlo=True).gauges[0].points[0]
    assert point.monte_carlo.agrees
    assert (point.monte_carlo.value, point.monte_carlo.u) == approx(
        (point.value, point.u), abs=2e-5
    )
    assert evaluated("cdg", PAIR, sets, monte_carlo=True).gauges[0].points[0] == point


def test_monte_carlo_objects_where_one_rectangle_is_the_whole_budget():
    setup = bench(instruments={"dut": {"resolution": 2.0}})
    sets = [taken(1, 100.0, {"dut": 100.0, "ref": 100.0})]
    drawn = evaluated("hydraulic", setup, sets, monte_carlo=True).gauges[0].points[0].monte_carlo
    assert (drawn.low, drawn.high) == approx((-0.9545, 0.9545), abs=0.005)
    assert not drawn.agrees
