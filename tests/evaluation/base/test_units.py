"""Numbers and units as people type them."""

import math

import pytest
from hypothesis import given, strategies as st
from pytest import approx

from evaluation.base.errors import InputError
from evaluation.base.units import (
    convert_from_si,
    convert_to_si,
    dimension_of,
    format_duration,
    format_pressure,
    parse_quantity,
)

NUMBERS = st.floats(-1e12, 1e12).filter(lambda x: x == 0 or abs(x) > 1e-30)
UNITS = st.sampled_from(["Pa", "µPa", "mPa", "hPa", "kPa", "MPa", "mbar", "bar", "Torr", "mTorr"])


@pytest.mark.parametrize(
    ("text", "dimension", "value"),
    [
        ("760 Torr", "pressure", 101325),
        ("0,02 mbar", "pressure", 2),
        ("3×10^-6 Pa", "pressure", 3e-6),
        ("3 \u03bcPa", "pressure", 3e-6),
        ("101\u202f325Pa", "pressure", 101325),
        ("\u22121 bar", "pressure", -1e5),
        ("1 psi", "pressure", 6894.757293),
        ("45 °C", "temperature", 318.15),
        ("68 degF", "temperature", 293.15),
        ("0.2 °C", "temperature difference", 0.2),
        ("22e-6 1/K", "inverse temperature", 22e-6),
        ("80.64 mm2", "area", 80.64e-6),
        ("7.92 g/cm^3", "density", 7920),
        ("2 %", "fraction", 0.02),
        ("48 h", "time", 172800),
        ("900 mb", "pressure", 9e4),
        ("50 micron", "pressure", 6.666118421),
        ("2 kg/cm²", "pressure", 196133),
        ("1 kp/cm2 g", "pressure", 98066.5),
        ("1 PSIG", "pressure", 6894.757293),
        ("1 bar (abs)", "pressure", 1e5),
        ("1 in. W.C.", "pressure", 249.08891),
        ("1 mm WS", "pressure", 9.80665),
        ("1 inH₂O @ 68 °F", "pressure", 998.2067 * 0.24908891),
        ("1 inH2O_60F", "pressure", 999.001 * 0.24908891),
        ("1 inHg", "pressure", 3386.38864),
        ("760 Torr/min", "pressure rate", 101325 / 60),
        ("3 ppm/bar", "inverse pressure", 3e-11),
        ("101325 /Torr", "inverse pressure", 760),
        ("24600 rpm", "frequency", 410),
        ("1 deg K", "temperature difference", 1),
        ("68 deg F", "temperature", 293.15),
        ("5 micron", "length", 5e-6),
    ],
)
def test_what_people_type(text, dimension, value):
    assert parse_quantity(text, dimension) == approx(value, rel=1e-9)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("100", "has no unit"),
        ("1,013 mbar", "may group thousands"),
        ("1.2.3 Pa", "not a number"),
        ("nan Pa", "not a number"),
        ("1e999 Pa", "too large"),
        ("1 Mbar", "Did you mean mbar"),
        ("1 kg", "not a unit of pressure"),
        ("1 Pa**9**9**9", "not a unit of pressure"),
        ("1" * 100, "at most 80"),
    ],
)
def test_what_is_refused(text, words):
    with pytest.raises(InputError, match=words):
        parse_quantity(text, "pressure")


@pytest.mark.parametrize(
    ("text", "dimension"),
    [
        ("1 gr", "mass"),
        ("1 mb", "area"),
        ("1 Mbar/s", "pressure rate"),
        ("1 inHg vacuum", "pressure"),
        ("1 inH2O@25C", "pressure"),
    ],
)
def test_a_unit_of_another_field_is_refused(text, dimension):
    with pytest.raises(InputError, match="is not a unit of"):
        parse_quantity(text, dimension)


def test_an_answer_keeps_to_the_mode_of_its_dial():
    assert parse_quantity("1 barg", "pressure", "psig") == 1e5
    with pytest.raises(InputError, match="absolute pressure, but gauge"):
        parse_quantity("1 bara", "pressure", "psig")


@given(NUMBERS, UNITS, st.sampled_from(".,"))
def test_a_typed_number_comes_back_in_its_unit_with_either_decimal_mark(number, unit, mark):
    pressure = parse_quantity(f"{number:.16e} {unit}".replace(".", mark), "pressure")
    assert convert_from_si(pressure, unit, "pressure") == approx(number, rel=1e-14, abs=0)


@given(st.integers(1, 10**6))
def test_one_pressure_is_one_float_in_every_decimal_unit(n):
    assert (
        convert_to_si(n / 1000, "kPa", "pressure")
        == convert_to_si(n / 100, "mbar", "pressure")
        == n
    )


@given(st.text("0123456789.,eE+- ×^Pakbr/*", max_size=12))
def test_any_text_gives_a_finite_number_or_a_message(text):
    try:
        assert math.isfinite(parse_quantity(text, "pressure", "Pa"))
    except InputError as refusal:
        assert str(refusal).endswith(".")


@given(NUMBERS)
def test_a_pressure_in_a_message_can_be_typed_back(pressure):
    assert parse_quantity(format_pressure(pressure), "pressure") == approx(pressure, rel=1e-5)


def test_dimensions_and_durations():
    found = [dimension_of(unit) for unit in ("mbar", "degC", "mm2", "apples")]
    assert found == ["pressure", "temperature", "area", None]
    assert [format_duration(s) for s in (0, 59.6, 3700, 198_000)] == [
        "0 s",
        "1 min",
        "1 h 1 min",
        "2 d 7 h",
    ]
