import pytest

from evaluation.certificate.laboratory import Laboratory
from evaluation.certificate.stated import state, tolerance_of
from evaluation.results.model import Parameter
from evaluation.setup.tolerance import Tolerance
from tests.evaluation.certificate.records import point, record


def scope(*lines, **keys):
    return Laboratory.model_validate({"capability": lines, **keys})


def Us(result):
    return [f"{each.U:f}" for each in result.points]


@pytest.mark.parametrize(
    ("combine", "U"), [("sum", "7.0"), ("quadrature", "5.0"), ("larger", "4.0")]
)
def test_no_U_is_stated_below_the_capability(combine, U):
    laboratory = scope({"high": 500, "absolute": 3, "relative": 0.01, "combine": combine})
    points = [point(400, 1, 0.5, k=2.5, dof=6), point(450, 1, 9.0), point(600, 1, 0.5)]
    result = state(record(points), laboratory, None, "Pa")
    assert Us(result) == [U, "9.0", "0.50"]
    assert [(p.floor, p.outside_scope, p.k) for p in result.points] == [
        ("capability", False, 2.0),
        (None, False, 2.0),
        (None, True, 2.0),
    ]


def test_only_the_lines_of_this_mode_and_medium_count():
    laboratory = scope(
        {"high": 500, "absolute": 9, "mode": "absolute"},
        {"high": 500, "absolute": 8, "medium": "liquid"},
        {"high": 500, "absolute": 2, "mode": "gauge", "medium": "gas"},
        {"high": 400, "absolute": 3},
    )
    result = state(record([point(400, 1, 0.5), point(450, 1, 0.5)]), laboratory, None, "Pa")
    assert Us(result) == ["3.0", "2.0"]


def test_a_capability_in_pascals_holds_for_ratios_and_areas():
    laboratory = scope({"high": 500, "absolute": 1})
    ratio = record([point(100, 0.9, 1e-4, indication=90)], "ratio")
    assert Us(state(ratio, laboratory, None, "Pa")) == ["0.0090"]
    error = record([point(100, 0.1, 1e-4, indication=110)], "relative error")
    assert Us(state(error, laboratory, None, "Pa")) == ["1.1"]  # per cent
    areas = [point(p, 5e-4, 1e-9, indication=None) for p in (100, 500)]
    fitted = (Parameter("A0", "m²", 5e-4, 1e-9, 2e-9),)
    result = state(record(areas, "effective area", parameters=fitted), laboratory, None, "Pa")
    assert Us(result) == ["5.0", "1.0"]  # mm²
    assert f"{result.parameters[0].U:f}" == "1.0"


def test_dkd_r_6_1_sequence_c_states_no_less_than_its_floors():
    details = {"U_floor": 0.18e5, "error_span_floor": 0.36e5, "error_span": 0.26e5}
    points = [
        point(12e5, 0.13e5, 0.1291e5, details=details),
        point(24e5, 0.25e5, 1e4, details=details),
    ]
    result = state(record(points), Laboratory(), None, "bar")
    assert Us(result) == ["0.18", "0.18"]
    assert [f"{p.widths['error span']:f}" for p in result.points] == ["0.36", "0.43"]
    assert result.points[0].floor == "guide"


def test_the_guard_band_is_made_of_the_raised_U_and_decisions_are_not_rounded():
    laboratory = scope({"high": 500, "absolute": 0.2}, decision_rule="four-outcomes")
    points = [point(100, 0.299, 0.01), point(200, 0.301, 0.01)]
    result = state(record(points), laboratory, Tolerance(absolute=0.5), "Pa")
    assert [f"{p.value:f}" for p in result.points] == ["0.30", "0.30"]
    assert [p.decision.outcome for p in result.points] == ["pass", "conditional pass"]
    assert result.outcome == "conditional pass"


def test_a_ratio_is_judged_by_its_error_in_the_head():
    # The head holds 1.04 Pa and reads 1.0504 Pa: 0.0104 Pa too much.
    ratio = record([point(1.0, 1.01, 1e-4, indication=1.0504)], "ratio")
    outcomes = [
        state(ratio, Laboratory(), Tolerance(absolute=x), "Pa").outcome for x in (0.0105, 0.0103)
    ]
    assert outcomes == ["pass", "fail"]


def test_an_area_and_an_empty_tolerance_get_no_decision():
    area = record([point(1, 1, 1)], "effective area", item={"tolerance": {"absolute": 1}})
    assert tolerance_of(area) is None
    assert tolerance_of(record([point(1, 1, 1)], item={"tolerance": {}})) is None


def test_a_gauge_that_reads_nothing_fails():
    dead = record([point(100, 0.0, 0.01, indication=0.0)], "ratio")
    assert state(dead, Laboratory(), Tolerance(absolute=1), "Pa").outcome == "fail"
