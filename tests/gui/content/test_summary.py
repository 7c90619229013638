import math
import tracemalloc

import numpy as np
from hypothesis import given, strategies as st

from gui.content.summary import Summary

START = 1.8e9


def filled(values, interval=1.0, kept=None):
    summary = Summary(kept)
    for n, value in enumerate(values):
        summary.add(START + n * interval, value)
    return summary


@given(
    st.lists(st.none() | st.floats(-1e6, 1e6), min_size=1, max_size=300),
    st.sampled_from([0.01, 1.0, 37.0]),
    st.integers(2, 40),
    st.sampled_from([None, 40]),
)
def test_the_outline_has_the_extremes_and_invents_nothing(values, interval, pixels, kept):
    times, drawn = filled(values, interval, kept).outline(
        START, START + len(values) * interval, pixels
    )
    there = [value for value in values if value is not None]
    drawn = [value for value in drawn if not math.isnan(value)]
    assert set(drawn) <= set(there)
    assert (min(drawn, default=None), max(drawn, default=None)) == (
        min(there, default=None),
        max(there, default=None),
    )
    assert len(times) <= 2 * (pixels + 2) and (np.diff(times) >= 0).all()


def test_a_spike_between_missing_readings_stays_where_it_was():
    values = [1.0] * 100_000
    values[70_000:70_003] = None, 50.0, None
    times, drawn = filled(values, kept=1000).outline(START, START + 100_000, 500)
    assert abs(times[np.nanargmax(drawn)] - (START + 70_001)) <= 2 * 100_000 / 500 + 512
    assert np.nanmax(drawn) == 50


def test_a_close_look_gives_the_readings_themselves():
    times, drawn = filled(range(50_000)).outline(START + 100, START + 110, 500)
    assert list(drawn) == list(times - START) == list(range(99, 111))


def test_a_long_silence_is_a_gap():
    _, drawn = filled([1.0] * 5000 + [None] * 5000 + [1.0] * 5000).outline(
        START, START + 15_000, 150
    )
    assert 0.3 < np.isnan(drawn).mean() < 0.36


def test_a_clock_that_is_set_back_does_not_fold_the_curve():
    summary = filled(range(100))
    summary.add(START - 3600, 7.0)
    times, drawn = summary.outline(START, START + 100, 500)
    assert (np.diff(times) >= 0).all() and drawn[-1] == 7


def test_memory_does_not_grow_with_the_readings():
    summary = filled(range(20_000), kept=100)
    tracemalloc.start()
    for n in range(20_000, 40_000):
        summary.add(START + n, float(n))
    held = tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    assert held < 20_000 * 16 / 10
