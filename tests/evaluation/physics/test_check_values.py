"""The formulas against published values, and against values computed apart from this code."""

import math

import pytest
from hypothesis import given, strategies as st
from pytest import approx

from evaluation.physics import air, fluids, piston, vacuum
from evaluation.physics.gases import GASES
from evaluation.physics.transpiration import HeatedHead, error_at_temperature

N2 = GASES["N2"]


@pytest.mark.parametrize(
    ("celsius", "pressure", "humidity", "density"),
    [
        (20, 101325, 0.5, 1.1993139),  # MSL's program
        (23, 100000, 0.4, 1.1717329),  # MSL's program
        (20, 101325, 0.0, 1.2045573),
        (10, 97325.33, 0.4, 1.1956948),
        (40, 101325, 0.4, 1.1150351),
    ],
)
def test_cipm_2007(celsius, pressure, humidity, density):
    assert air.air_density(pressure, celsius + 273.15, humidity) == approx(density, abs=5e-8)


def test_cipm_2007_step_by_step():
    assert air.saturation_pressure(293.15) == approx(2339.163, abs=5e-4)
    assert air.enhancement_factor(101325, 293.15) == approx(1.0040256, abs=5e-8)
    vapour = 0.5 * 1.0040256 * 2339.163 / 101325
    assert air.compressibility(101325, 293.15, vapour) == approx(0.9996148, abs=5e-8)


def test_gravity_at_45_degrees():
    assert piston.sea_level_gravity(45) == approx(9.8061992026, abs=1e-10)


@pytest.mark.parametrize(
    ("pressure", "celsius", "density", "digit"),
    [(100e6, 20, 972.883, 1e-3), (100e6, 23, 970.607, 1e-3), (0.1e6, 20, 912.74, 1e-2)],
)
def test_sebacate(pressure, celsius, density, digit):
    assert fluids.sebacate_density(pressure, celsius + 273.15) == approx(density, abs=digit / 2)


def test_sebacate_is_near_the_value_of_the_pilot_of_euramet_m_p_s13():
    assert fluids.sebacate_density(0.1e6, 293.15) == approx(912.30, rel=1e-3)


@pytest.mark.parametrize(
    ("reading", "ratio"), [(0.1, 1.034468), (1, 1.028591), (10, 1.008882), (100, 1.000221)]
)
def test_takaishi_and_sensui_from_the_head_s_pressure(reading, ratio):
    head = HeatedHead(N2.transpiration, 318.15, 4.6e-3, "head")
    assert reading / head.vessel_pressure(reading, 296.15) == approx(ratio, abs=5e-7)


def test_the_two_forms_of_transpiration_differ_by_1_6e_4_at_most():
    one, other = (HeatedHead(N2.transpiration, 318.15, 4.6e-3, form) for form in ("head", "vessel"))
    pressures = [10 ** (n / 10) for n in range(-20, 30)]
    gaps = [
        abs(one.head_pressure(p, 296.15) / other.head_pressure(p, 296.15) - 1) for p in pressures
    ]
    assert max(gaps) == approx(1.6e-4, abs=5e-6)


@given(
    st.sampled_from([gas for gas in GASES.values() if gas.transpiration]),
    st.floats(-6, 5),
    st.floats(300, 473),
    st.sampled_from(["head", "vessel"]),
)
def test_transpiration_can_be_undone_and_stays_between_its_limits(gas, decade, heated, form):
    head, pressure = HeatedHead(gas.transpiration, heated, 4.6e-3, form), 10**decade
    inside = head.head_pressure(pressure, 293.15)
    assert 1 <= inside / pressure <= math.sqrt(heated / 293.15)
    assert head.vessel_pressure(inside, 293.15) == approx(pressure, rel=1e-9)


def test_an_error_moved_to_another_gas_temperature():
    assert error_at_temperature(0.01, 0.001, 318.15, 296.15, 293.15) == approx(0.0113052, abs=5e-8)


def test_rotor_factors():
    assert vacuum.rotor_factor(GASES["Ar"], 4.762e-3, 7715, 296.15) == approx(2286.34, abs=5e-3)
    assert vacuum.rotor_factor(N2, 4.762e-3, 7715, 296.15) == approx(2730.268, abs=5e-4)


def test_a_rotor_with_ptb_s_sample_certificate():
    indicated = vacuum.rotor_factor(N2, 4.762e-3, 7715, 296.15) / 0.9555 * (3e-4 - 2e-7)
    assert indicated == approx(0.856656, abs=5e-7)
    assert vacuum.without_viscosity(0.869836, 0.01796) == approx(0.856656, abs=5e-7)


def test_the_factors_of_ptb_s_expansion():
    ratio = vacuum.ratio_with_added_volume(1.065553329e-3, 699.7476, 209.03)
    assert ratio == approx(1.06176597e-3, abs=5e-12)
    assert vacuum.real_gas_factor(N2, 1220.397205, 296.15) == approx(1.00000253, abs=5e-9)


def test_an_orifice():
    assert N2.mean_speed(296.15) == approx(473.108, abs=5e-4)
    assert vacuum.orifice_conductance(N2, 5e-3, 296.15) == approx(9.28945e-3, abs=5e-9)


@given(st.floats(1, 1e9), st.floats(-1e-11, 1e-11))
def test_the_distorted_pressure_solves_its_equation(undistorted, distortion):
    pressure = piston.self_limited(undistorted, distortion)
    assert pressure * (1 + distortion * pressure) == approx(undistorted, rel=1e-14)
