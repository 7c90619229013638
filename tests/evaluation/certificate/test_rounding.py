from decimal import Decimal

import pytest
from hypothesis import given, strategies as st

from evaluation.certificate.rounding import round_uncertainty, to_match


@pytest.mark.parametrize(
    ("value", "U", "stated"),
    [
        (10.05762, 0.027, "10.058 0.027"),  # JCGM 100, 7.2.6
        (0.13, 0.1291, "0.13 0.13"),
        (1.23456, 0.0996, "1.23 0.10"),
        (1.23456, 0.1, "1.23 0.10"),
        (-652.6, 319.8, "-650 320"),
        (-0.004, 0.5, "0.00 0.50"),
        (4.908276e-4, 1.0953e-7, "0.00049083 0.00000011"),
        (12.5, 0.0, "12.5 0"),
    ],
)
def test_U_has_two_digits_and_the_value_ends_with_it(value, U, stated):
    rounded = round_uncertainty(U)
    assert f"{to_match(value, rounded):f} {rounded:f}" == stated


def test_rounding_up_is_not_set_off_by_the_last_bit():
    assert round_uncertainty(0.1201, up=True) == Decimal("0.13")
    assert round_uncertainty(0.1 + 0.2, up=True) == Decimal("0.30")


def test_rounding_does_not_take_U_below_its_floor():
    assert round_uncertainty(0.1245, floor=0.124) == Decimal("0.13")
    assert round_uncertainty(0.1245, floor=0.12) == Decimal("0.12")


@given(st.floats(1e-15, 1e9), st.floats(0, 1e9), st.floats(-1e9, 1e9), st.booleans())
def test_any_result_keeps_the_rules(U, floor, value, up):
    rounded = round_uncertainty(U, up=up, floor=floor)
    digits = rounded.as_tuple()
    assert len(digits.digits) == 2
    assert float(rounded) >= max(floor, U if up else 0.95 * U) * (1 - 1e-11)
    assert float(rounded) <= 1.1 * max(U, floor)
    assert to_match(value, rounded).as_tuple().exponent == digits.exponent
    miss = abs(float(to_match(value, rounded)) - value)
    assert miss <= 0.5 * 10.0**digits.exponent + 1e-13 * abs(value)
