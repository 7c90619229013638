"""The bound on what is to come, against curves whose end is known."""

import math
from random import Random

import pytest
from hypothesis import given, settings, strategies as st

from daq.sequencer.waiting.readiness import movement
from daq.sequencer.waiting.remainder import approach_of


def record(curve, waited, every=5.0, noise=0.0, seed=0):
    random = Random(seed)
    times = (every * n for n in range(1, round(waited / every) + 1))
    return [(t, curve(t) + random.gauss(0, noise)) for t in times]


def decays(*parts):
    return lambda t: sum(size * math.exp(-t / constant) for size, constant in parts)


def test_a_second_time_constant_that_fools_one_exponential_stays_within_the_bound():
    """One exponential ends these readings at 1000.694, and so sees 0.6 of the 1.29 to come."""
    curve = decays((11, 20), (1, 200))
    approach = approach_of(record(lambda t: 1000 + curve(t), 70, 10, noise=0.02), 0.0)
    assert curve(70) <= approach.bound() <= 5 * curve(70)


def test_the_bound_holds_for_mixed_decays_and_is_of_use():
    random, held, ratios = Random(3), 0, []
    for seed in range(60):
        waited = random.uniform(60, 400)
        parts = [(random.uniform(0.2, 3), waited * random.uniform(0.05, 0.6)) for _ in range(2)]
        curve = decays(*parts)
        bound = approach_of(record(curve, waited, waited / 40, 0.01, seed), 0.0).bound()
        held += bound >= curve(waited)
        ratios.append(bound / (curve(waited) + 0.01))
    assert held >= 58
    assert sorted(ratios)[30] < 4


@pytest.mark.parametrize(
    "curve",
    [
        lambda t: 0.004 * t,
        lambda t: 3 * math.exp(-t / 20) + 0.004 * t,
        lambda t: 3 * math.exp(-t / 20) - 0.004 * t,
        lambda t: math.sin(t / 50),
        lambda t: float(t > 200),
    ],
    ids=["leak", "leak against the decay", "leak with it", "swing", "step"],
)
def test_what_has_no_end_is_not_taken_to_rest(curve):
    approach = approach_of(record(curve, 300, noise=0.01), 0.0)
    assert not approach.comes_to_rest
    assert approach.bound() > 1


def test_a_slow_bench_makes_a_short_quiet_record_prove_more():
    approach = approach_of(record(lambda t: 5.0, 30, 1, noise=0.01), 0.0)
    assert approach.shown() == pytest.approx(0, abs=0.01)
    assert approach.bound() < 0.05 < 0.2 < approach.bound(known=300)


def test_a_display_that_stays_on_one_digit_proves_no_more_than_that_digit():
    readings = record(lambda t: 7.0, 60)
    assert approach_of(readings, 0.0).bound() < 1e-9
    assert 0.03 < approach_of(readings, 0.1).bound() < 0.2


def test_too_few_readings_give_no_bound():
    assert approach_of([], 0.0) is None
    assert approach_of(record(decays((1, 5)), 25), 0.0) is None
    assert approach_of([(9.0, 1.0)] * 10, 0.0) is None


@settings(max_examples=15, derandomize=True, deadline=None)
@given(st.sampled_from([-1e7, -1.0, 1e-6, 3.0]), st.floats(-1e3, 1e3), st.integers(0, 99))
def test_the_bound_follows_the_unit_and_not_the_offset(factor, offset, seed):
    readings = record(decays((2, 30)), 120, noise=0.01, seed=seed)
    scaled = [(t, factor * (value + offset)) for t, value in readings]
    expected = abs(factor) * approach_of(readings, 0.0).bound()
    assert approach_of(scaled, 0.0).bound() == pytest.approx(expected, rel=0.05)


def test_movement_is_a_lines_change_over_the_window_and_sees_a_swing():
    assert movement([0.5 * n for n in range(40)]) == (pytest.approx(20), 0)
    assert movement([math.sin(math.tau * n / 40) for n in range(40)])[0] > 1.2
    random = Random(1)
    quiet = [movement([random.gauss(0, 1) for _ in range(40)]) for _ in range(100)]
    assert sum(change <= noise for change, noise in quiet) >= 70
