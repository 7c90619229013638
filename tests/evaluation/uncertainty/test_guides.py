"""The examples of JCGM 100 and JCGM 101."""

import math

import pytest
from GTC import get_correlation
from pytest import approx

from evaluation.uncertainty.budget import budget, combined, coverage_factor
from evaluation.uncertainty.inputs import Errors, Input, Inputs, UncertainInputs, rectangular
from evaluation.uncertainty.monte_carlo import DrawnInputs, check

ROOT3 = math.sqrt(3)


def end_gauge(x):
    standard = x(Input("ls", 50_000_623, 25, "nm", dof=18))
    difference = (
        x(Input("d0", 215, 5.8, "nm", "t", 24))
        + x(Input("d1", 0, 3.9, "nm", "t", 5))
        + x(Input("d2", 0, 6.7, "nm", dof=8))
    )
    alpha = x(rectangular("alpha_s", 2e-6, "1/K", value=11.5e-6))
    theta = x(Input("theta", -0.1, 0.2, "K")) + x(Input("Delta", 0, 0.5 / math.sqrt(2), "K"))
    d_alpha = x(Input("d_alpha", 0, 1e-6 / ROOT3, "1/K", "rectangular", 50))
    d_theta = x(Input("d_theta", 0, 0.05 / ROOT3, "K", "rectangular", 2))
    return standard + difference - standard * (d_alpha * theta + alpha * d_theta)


def test_h1_the_end_gauge():
    inputs = UncertainInputs()
    length = end_gauge(inputs)
    u, dof = combined(length)
    assert end_gauge(Inputs()) == 50_000_838
    assert (u, dof) == approx((31.664, 16.75), abs=0.005)
    assert coverage_factor(dof, 0.99) == approx(2.92, abs=0.005)
    assert coverage_factor(dof, 0.99) * u == approx(92.48, abs=0.005)
    lines = budget(length, inputs)
    assert {line.name: line.contribution for line in lines} == approx(
        {"ls": 25, "d_theta": 16.599, "d2": 6.7, "d0": 5.8, "d1": 3.9, "d_alpha": 2.8868}
        | {"alpha_s": 0, "theta": 0, "Delta": 0},
        abs=5e-4,
    )
    assert [(line.name, line.dof) for line in lines[:2]] == [("ls", 18), ("d_theta", 2)]
    assert lines[1].sensitivity == approx(-50_000_623 * 11.5e-6)


def test_h1_with_its_second_order_terms():
    def as_the_guide_takes_them(quantity):
        return draws(quantity._replace(distribution="normal"))

    draws = DrawnInputs(100_000)
    assert end_gauge(as_the_guide_takes_them).std() == approx(34, abs=0.5)


@pytest.mark.parametrize(("dof", "k"), [(1, 13.97), (2.9, 4.53), (10, 2.28), (50, 2.05), (None, 2)])
def test_table_g2(dof, k):
    assert coverage_factor(dof) == approx(k, abs=0.005)


@pytest.mark.parametrize(("distribution", "end"), [("normal", 3.92), ("rectangular", 3.8794)])
def test_9_2_sums_of_four_inputs(distribution, end):
    def total(x):
        return sum(x(Input(f"x{n}", 0, 1, "1", distribution)) for n in range(4))

    drawn = check(total, 0, 2, 3.92, 1_000_000, 0.95)
    assert drawn.u == approx(2, abs=0.005)
    assert (drawn.low, drawn.high) == approx((-end, end), abs=0.015)
    assert drawn.agrees


def test_9_3_a_mass_for_which_first_order_fails():
    def deviation(x):
        mass = x(Input("m", 100_000, 0.05, "mg")) + x(Input("dm", 1.234, 0.02, "mg"))
        air = x(rectangular("air", 0.1, "kg/m³", value=1.2))
        weight = x(rectangular("weight", 1000, "kg/m³", value=8000))
        reference = x(rectangular("reference", 50, "kg/m³", value=8000))
        return mass * (1 + (air - 1.2) * (1 / weight - 1 / reference)) - 100_000

    u, _ = combined(deviation(UncertainInputs()))
    assert (deviation(Inputs()), u) == approx((1.2340, 0.0539), abs=5e-5)
    drawn = check(deviation, 1.234, u, 1.96 * u, 1_000_000, 0.95)
    assert drawn.u == approx(0.0755, abs=3e-4)
    assert (drawn.low, drawn.high) == approx((1.0834, 1.3825), abs=0.004)
    assert not drawn.agrees


def test_a_widened_input_is_drawn_from_the_t_distribution_that_has_its_u():
    quantity = Input("mean of nine", 0, math.sqrt(8 / 6), "1", "t", 8, widened=True)
    drawn = check(lambda x: x(quantity), 0, quantity.u, 2 * quantity.u, 200_000)
    assert drawn.u == approx(quantity.u, rel=0.01)
    assert drawn.high == approx(2.37, abs=0.03)  # table G.2


def test_one_name_is_one_error_at_every_size_until_its_scope_differs():
    errors = Errors()
    low = UncertainInputs(errors)(Input("certificate", 1, 0.1, "Pa"))
    high = UncertainInputs(errors)(Input("certificate", 10, 0.5, "Pa"))
    other = UncertainInputs(errors)(Input("certificate", 10, 0.5, "Pa", scope="elsewhere"))
    assert get_correlation(low, high) == approx(1)
    assert get_correlation(high, other) == 0
    draws = DrawnInputs(1000)
    assert 5 * draws(Input("c", 0, 0.1, "Pa")) == approx(draws(Input("c", 0, 0.5, "Pa")))
