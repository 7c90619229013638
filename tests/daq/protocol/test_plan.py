"""Unrolling a protocol into steps."""

from hypothesis import given, strategies as st

from daq.bench.load import load_bench
from daq.protocol.expand import count_steps
from daq.protocol.load import load_protocol
from daq.protocol.model import Protocol
from daq.protocol.planning import plan
from tests.daq.support import bench, protocol


def test_cdg_has_the_reports_points_ranges_and_runs():
    steps = plan(load_protocol("cdg"), load_bench("cdg-bench"))
    points = [step for step in steps if step.kind == "point"]
    assert [step.pressure for step in points] == [0.1, 0.3, 1, 3, 10, 30, 100, 300, 1000] * 3
    assert [step.ranges for step in points[:3]] == [(0.1,), (0.1,), (1.0,)]
    assert [step.instruments for step in points[6:9]] == [("s1", "s2", "s3"), ("s3",), ("s3",)]
    assert {step.ranges for step in steps if step.kind == "zero"} == {(1.0, 0.1)}
    assert sum(step.seconds for step in steps) > 3 * 86400


def test_points_over_a_range_go_up_and_down_and_know_where_their_series_began():
    steps = plan(load_protocol("dkd-r-6-1-c"), load_bench("dkd-r-6-1-c-bench"))
    points = [step for step in steps if step.kind == "point"]
    assert [step.pressure / 1e5 for step in points] == [0, 15, 30, 45, 60, 60, 45, 30, 15, 0]
    assert [step.approach for step in points] == [None, 0, 0, 0, 0, None, 6e6, 6e6, 6e6, 6e6]
    assert [step.wait for step in points[4:7]] == [30, 330, 30]


def test_an_optional_point_that_no_standard_reaches_is_left_out():
    steps = plan(protocol({"steps.6.optional": ["0.01 Pa", "30 Pa"]}), bench())
    assert [s.pressure for s in steps if s.kind == "point"] == [10, 30, 300, 300, 30, 10]


def test_counters_are_filled_in_and_other_braces_stay_text():
    inner = {"do": "prompt", "text": "Spin it {rotation}. {0.__class__} {x}"}
    turning = {"do": "repeat", "counter": "rotation", "values": ["left", "right"], "steps": [inner]}
    texts = [step.text for step in plan(protocol({"steps": [turning]}))]
    assert texts == [f"Spin it {way}. {{0.__class__}} {{x}}" for way in ("left", "right")]


def _loops(inner):
    return st.fixed_dictionaries(
        {
            "do": st.just("repeat"),
            "times": st.integers(1, 3),
            "between": st.sampled_from([0, 5]),
            "counter": st.uuids().map(str),
            "steps": st.lists(inner, min_size=1, max_size=2),
        }
    )


_POINTS = st.fixed_dictionaries(
    {
        "do": st.just("points"),
        "pressures": st.lists(st.floats(1, 1000), min_size=1, max_size=3),
        "direction": st.sampled_from([None, "up", "down", "up-down"]),
        "times": st.integers(1, 2),
    }
)


@given(st.recursive(_POINTS | st.just({"do": "zero"}), _loops, max_leaves=5))
def test_the_count_made_beforehand_is_that_of_the_steps(table):
    drawn = Protocol.model_validate({"name": "drawn", "steps": [table]})
    assert [step.number for step in plan(drawn)] == list(range(1, count_steps(drawn) + 1))
