"""A pressure balance as the standard: the check value, and each correction on its own."""

import math

import pytest
from pytest import approx

from evaluation.setup.readings import Load
from tests.evaluation.readings import (
    AIR,
    AIR_DENSITY,
    ROOM,
    bench,
    evaluated,
    exactly,
    lines,
    only_point,
    taken,
)

OIL = {"density": exactly(912.6657)}
PLAIN = 50 * 9.81 / 4.903e-6
IN_AIR = PLAIN * (1 - AIR_DENSITY / 7920)
BUOYANT = {"room": 293.15, "baro": 100941.79, "hygro": 0.0}
"""Dry air of 1.2 kg/m³: 101325 Pa × 1.2/1.2045573, and 0.14 Pa more for its compressibility."""


def balance(piston=None, weights=None, **keys):
    plain = {"name": "P", "area": exactly(4.903e-6), "expansion": exactly(0.0)}
    return {
        "kind": "pressure-balance",
        "pistons": [{**plain, **(piston or {})}],
        "weights": weights or [{"name": "W", "mass": 50.0, "u_mass": 0.0, "density": 7920.0}],
        "thermometer": "tp",
        **keys,
    }


def generated(standard, readings=None, load=None, mode="gauge", **keys):
    keys = {"gravity": exactly(9.81), "roles": ROOM, **keys}
    read = {"dut": 1e8, "tp": 293.15, **AIR, **(readings or {})}
    sets = [taken(1, 1e8, read, direction="up", loads={"std": load or Load("P", ("W",))})]
    return only_point("hydraulic", bench(standard, mode=mode, **keys), sets)


def test_the_check_value_in_oil():
    piston = {"distortion": exactly(8e-13), "expansion": exactly(9.1e-6)}
    liquid = {**OIL, "surface_tension": exactly(0.0312)}
    point = generated(balance(piston), {"tp": 294.65, **BUOYANT}, liquid=liquid)
    assert point.reference == approx(100_016_315.66, abs=0.01)


def test_buoyancy_is_that_of_the_logged_room():
    assert generated(balance()).reference == approx(IN_AIR, rel=1e-11)
    thinner = generated(balance(), {"room": 296.15, "baro": 1e5, "hygro": 0.4})
    assert thinner.reference == approx(PLAIN * (1 - 1.1717329 / 7920), rel=1e-11)


def test_absolute_mode_has_no_buoyancy_and_adds_the_residual_pressure():
    standard = balance(residual_gauge="residual")
    instruments = {"residual": {"u_pressure": 0.1}}
    point = generated(standard, {"residual": 1.5}, mode="absolute", instruments=instruments)
    assert (point.reference, point.u) == approx((PLAIN + 1.5, 0.1), abs=1e-6)


def test_conventional_masses_become_true_masses():
    light = [{"name": "W", "mass": 50.0, "u_mass": 0.0, "density": 2700.0}]
    point = generated(balance(weights=light, masses="conventional"), BUOYANT)
    # In air of 1.2 kg/m³ a conventional mass weighs as much as steel, whatever it is made of.
    assert point.reference == approx(PLAIN * (1 - 1.2 / 8000), rel=1e-9)


def test_trim_masses_count():
    point = generated(balance(), load=Load("P", ("W",), trim=0.005))
    assert point.reference - IN_AIR == approx(PLAIN * 1e-4 * (1 - AIR_DENSITY / 8000), rel=1e-6)


@pytest.mark.parametrize(("name", "density"), [("sebacate", 972.883), ("other oil", 912.6657)])
def test_the_head_of_oil_at_the_pressure_of_the_point(name, density):
    point = generated(
        balance(height=0.3), liquid={**OIL, "name": name}, instruments={"dut": {"height": 0.1}}
    )
    assert point.reference - IN_AIR == approx((density - AIR_DENSITY) * 9.81 * 0.2, rel=2e-5)


def test_a_submerged_volume_lifts_the_piston():
    point = generated(balance({"submerged_volume": 1e-6}), liquid=OIL)
    lift = 1e-6 * (972.883 - AIR_DENSITY) * 9.81 / 4.903e-6
    assert IN_AIR - point.reference == approx(lift, rel=1e-5)


def test_the_budget_has_every_input_with_its_sensitivity():
    piston = {
        "area": {"value": 4.903e-6, "U": 4.903e-6 * 3e-5},
        "distortion": exactly(0.0, 1e-13),
        "expansion": {"value": 9e-6, "half_width": 1e-6},
    }
    weights = [{"name": "W", "mass": 50.0, "u_mass": 1e-4, "density": 7920.0, "u_density": 40.0}]
    point = generated(
        balance(piston, weights),
        {"tp": 295.15},
        gravity=exactly(9.81, 9.81e-6),
        liquid={**OIL, "surface_tension": exactly(0.03, 0.003)},
        u_height=0.002,
        instruments={
            "tp": {"u_temperature": 0.1},
            "room": {"u_temperature": 0.3},
            "baro": {"u_pressure": 100.0},
            "hygro": {"u_humidity": 0.02},
        },
    )
    buoyancy = AIR_DENSITY / 7920 * 1e8
    assert {line.name: line.contribution for line in point.budget} == approx(
        {
            "area of std": 1500,
            "distortion of std": 1000,
            "thermal expansion of std": 2e-6 / math.sqrt(3) * 1e8,
            "temperature by tp": 90,
            "mass of std, weight W": 200,
            "density of std, weight W": buoyancy * 40 / 7920,
            "gravity": 100,
            "surface tension": 0.003 * 2 * math.sqrt(math.pi / 4.903e-6),
            "height of the standard above dut": 972 * 9.81 * 0.002,
            "pressure by baro": buoyancy * 100 / 101325 * 1.004,
            "temperature by room": buoyancy * 0.3 * 3.69e-3,
            "humidity by hygro": (1.2045573 - AIR_DENSITY) / 0.5 * 0.02 / 7920 * 1e8,
            "air density formula": buoyancy * 22e-6,
        },
        rel=0.005,
    )
    assert lines(point)["area of std"].sensitivity > 0  # of reading less reference
    assert lines(point)["thermal expansion of std"].distribution == "rectangular"


@pytest.mark.parametrize(("correlated", "u_mass"), [(False, 5e-4), (True, 7e-4)])
def test_weights_from_one_calibration_add_up(correlated, u_mass):
    weights = [
        {"name": name, "mass": 25.0, "u_mass": u, "density": 7920.0}
        for name, u in (("A", 3e-4), ("B", 4e-4))
    ]
    point = generated(balance(None, weights, correlated=correlated), load=Load("P", ("A", "B")))
    assert point.u == approx(PLAIN * u_mass / 50, rel=1e-3)


def test_each_piston_has_its_own_area():
    standard = balance()
    standard["pistons"].append(
        {**standard["pistons"][0], "name": "Q", "area": exactly(9.806e-6, 1e-10)}
    )
    point = generated(standard, load=Load("Q", ("W",)))
    assert point.reference == approx(IN_AIR / 2, rel=1e-11)
    assert "area of std, piston Q" in lines(point)


@pytest.mark.parametrize(
    ("loads", "words"),
    [
        ({}, "no load of std was recorded"),
        ({"std": Load("X", ("W",))}, "std has no piston 'X'"),
        ({"std": Load("P", ("V",))}, "std has no weight 'V'"),
    ],
)
def test_a_load_that_the_bench_does_not_know_is_named(loads, words):
    setup = bench(balance(), mode="gauge", gravity=exactly(9.81), roles=ROOM)
    sets = [taken(1, 1e8, {"dut": 1e8, "tp": 293.15, **AIR}, loads=loads)]
    assert words in " ".join(evaluated("hydraulic", setup, sets).warnings)


def test_a_room_outside_the_air_formula_s_range_warns():
    setup = bench(balance(), mode="gauge", gravity=exactly(9.81), roles=ROOM)
    read = {"dut": 1e8, "tp": 293.15, **AIR, "room": 305.0}
    sets = [taken(1, 1e8, read, loads={"std": Load("P", ("W",))})]
    assert "15 to 27 °C" in evaluated("hydraulic", setup, sets).warnings[0]


@pytest.mark.parametrize(("trim", "share"), [(0.005, 1e-6 / 50), (0.0, 0.0)])
def test_trim_masses_bring_their_uncertainty_only_when_they_are_on(trim, share):
    point = generated(balance(u_trim=1e-6), load=Load("P", ("W",), trim=trim))
    line = lines(point).get("trim masses of std")
    assert (line.contribution if line else 0) == approx(PLAIN * share * (1 - AIR_DENSITY / 8000))


@pytest.mark.parametrize(("gravity", "warned"), [(9.18253, True), (9.77, False), (9.832, False)])
def test_a_gravity_that_is_found_nowhere_on_earth_is_named(gravity, warned):
    setup = bench(balance(), mode="gauge", roles=ROOM, gravity=exactly(gravity))
    assert ("on Earth" in " ".join(evaluated("hydraulic", setup, []).warnings)) == warned
