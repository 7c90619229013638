"""Means, lines and outliers."""

import statistics

import pytest
from hypothesis import given, strategies as st
from pytest import approx
from scipy.stats import linregress

from evaluation.uncertainty.scatter import fit_line, outlier, standard_deviation

NUMBERS = st.integers(-(10**6), 10**6).map(lambda n: n / 1000)


@given(st.lists(NUMBERS, min_size=2, max_size=12))
def test_the_standard_deviation_is_that_of_the_standard_library(values):
    assert standard_deviation(values) == approx(statistics.stdev(values), abs=1e-9)


def test_a_line_is_that_of_scipy():
    xs, ys = [431.0, 433.5, 434.0, 437.2, 439.9], [2.01, 2.09, 2.07, 2.21, 2.26]
    line, other = fit_line(xs, ys), linregress(xs, ys)
    assert (line.slope, line.u_slope, line.dof) == approx((other.slope, other.stderr, 3))
    assert line.at(0) == approx((other.intercept, other.intercept_stderr))


def test_a_line_through_one_abscissa_is_the_mean():
    assert fit_line([5, 5, 5], [1, 2, 3]).at(9) == approx((2, 3**-0.5))


@given(st.lists(NUMBERS, min_size=10, max_size=10, unique=True), st.floats(1, 4))
def test_the_outlier_test_is_grubbs_s(values, stretch):
    values[0] *= stretch
    mean = statistics.fmean(values)
    grubbs = max(abs(x - mean) for x in values) / statistics.stdev(values)
    # The tabulated critical value for ten values, two-sided, at 5 %, is 2.290.
    if abs(grubbs - 2.290) > 0.001:
        assert (outlier(values, 0.05, 0.0) is not None) == (grubbs > 2.290)


@pytest.mark.parametrize(("odd", "found"), [(1.01, None), (1.5, 5)])
def test_one_digit_of_difference_is_no_outlier(odd, found):
    assert outlier([1.0] * 5 + [odd], 0.001, 0.01) == found
