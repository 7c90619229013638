"""Round points, and one plan for several ranges."""

from itertools import pairwise

import pytest
from hypothesis import given, settings, strategies as st

import daq
from daq.bench.mounting import mount
from daq.protocol.planning import plan
from daq.protocol.scales import round_points
from evaluation.base.errors import InputError
from tests.daq.jobs.standing import PSI, bench, dial, job, protocol


def planned(work, plan_changes=None, on=None):
    return plan(protocol(plan_changes), mount(bench(on), work))


def own(steps, name):
    return [step.text for step in steps if name in step.instruments and step.sets_pressure]


@pytest.mark.parametrize(
    ("arguments", "points"),
    [
        ((0, 2.5, 5, True), [0, 0.5, 1, 1.5, 2, 2.5]),
        ((0, 10, 5, False), [0, 2.5, 5, 7.5, 10]),
        ((0, 10, 5, True), [0, 2, 4, 6, 8, 10]),
        ((0, 16, 5, True), [0, 4, 8, 12, 16]),
        ((0, 60, 5, True, 4), [0, 12, 24, 36, 48, 60]),
        ((-1, 3, 5, True), [-1, 0, 1, 2, 3]),
        ((800, 1100, 4), [800, 900, 1000, 1100]),
    ],
)
def test_round_points(arguments, points):
    assert round_points(*arguments) == points


@settings(derandomize=True, max_examples=80, deadline=None)
@given(st.integers(-99, 99), st.integers(1, 999), st.integers(-6, 6), st.integers(2, 30))
def test_points_are_enough_in_order_and_short(start, span, power, count):
    low, high = (float(f"{n}e{power}") for n in (start, start + span))
    points = round_points(low, high, count)
    assert (points[0], points[-1]) == (low, high)
    assert count <= len(points) <= 2 * count
    assert all(a < b for a, b in pairwise(points))
    assert (0 in points) == (low <= 0 <= high)
    assert all(float(f"{point:.6g}") == point for point in points)


def test_each_gauge_has_its_own_preload_and_points_in_its_own_unit():
    steps = planned(
        job(a=dial("left", "150 psi"), b=dial("middle", "4 bar"), c=dial("top", "2 MPa"))
    )
    up = ["0 bar up", "2 bar up", "4 bar up"]
    assert own(steps, "b")[0] == "Preload: 4 bar"
    assert own(steps, "b")[3:5] == up[1:]
    assert own(steps, "a")[3:7] == ["50 psi up", "100 psi up", "150 psi up", "150 psi down"]
    rising = [step.pressure for step in steps if step.direction == "up"]
    assert rising == pytest.approx([0, 2e5, 50 * PSI, 4e5, 100 * PSI, 1e6, 150 * PSI, 2e6])
    assert [step.wait for step in steps if step.direction == "down"] == [26] + [6] * 7
    assert "left (red hose): a, 0 psi to 150 psi." in steps[0].text
    assert steps[0].text.endswith("The highest pressure will be 2 MPa.")


def test_points_in_per_cent_go_to_marks_and_points_of_its_own_replace_them():
    shares = {"steps.2.count": None, "steps.2.pressures": ["0 %", "25 %", "75 %", "100 %"]}
    steps = planned(job(g=dial("top", "2.5 bar", division="0.1 bar")), shares)
    assert own(steps, "g")[2:6] == ["0 bar up", "0.6 bar up", "1.9 bar up", "2.5 bar up"]
    steps = planned(job(g=dial("top", "1000 psi", points=["0 psi", "80 psi", "500 psi"])))
    assert own(steps, "g")[:5] == [
        "Preload: 500 psi",
        "Set 0 psi",
        "0 psi up",
        "80 psi up",
        "500 psi up",
    ]


DOWN_TO_HALF = {"steps.1.pressure": "50 %", "steps.2.direction": "down"}
BELOW_ZERO = {"standards.reference.corrections.0.reading": "-14 psi"}


@pytest.mark.parametrize(
    ("low", "changes", "on", "words"),
    [
        (dial("top", "4 bar", limit="30 bar"), {}, {}, "ends at 4 bar, the run goes to 10 bar"),
        (dial("middle", "4 bar"), {}, {"places.middle.isolation": "v1"}, "shares the valve v1"),
        (dial("middle", "4 bar", range_start="-0.5 bar"), {}, BELOW_ZERO, "down to -0.5 bar"),
        (dial("middle", "10 bar", on_marks=True), {}, {}, "set on its marks"),
        (dial("middle", "4 bar"), {"steps.2.direction": None}, {}, r"steps\[3\] is not the same"),
        (dial("middle", "4 bar"), DOWN_TO_HALF, {}, "not go up and down in its own order"),
    ],
)
def test_gauges_that_cannot_share_a_run_are_offered_two(low, changes, on, words):
    work = job(high=dial("left", "10 bar"), low=low)
    with pytest.raises(InputError, match=f"{words}.*in sequence: high; then low"):
        planned(work, changes, on)
    parts = daq.jobs_in_sequence(protocol(changes), bench(on), work)
    assert [list(part.gauges) for part in parts] == [["high"], ["low"]]


def test_equal_ranges_need_no_valve():
    steps = planned(job(a=dial("top", "10 bar"), b=dial("left", "1 MPa")))
    assert "10 bar = 1 MPa up" in own(steps, "a")
