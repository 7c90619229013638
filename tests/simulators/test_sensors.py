"""The physics that an evaluation has to find or undo, against check values and separate sums."""

import math
import re
import statistics
from pathlib import Path

import pytest

from simulators.faults import KINDS
from simulators.gases import gas
from simulators.instruments import build, model_names
from simulators.instruments.sensors.probe import pt100
from simulators.place import SteadyPlace
from tests.simulators.wire import START, TORR, exact

HOUR = 3600.0
BALL = {"rotor_diameter": 4.762e-3, "rotor_density": 7715.0}
BALL_CONSTANT = 2730.268
"""Pa s, in nitrogen at 296.15 K."""


def step(instrument, pressure, time):
    instrument.moved(time)
    instrument.place.control(pressure, 1e15, time)


@pytest.mark.parametrize(
    ("pressure", "ratio"), [(0.1, 1.039366), (1, 1.032403), (10, 1.009781), (100, 1.000239)]
)
def test_a_heated_head_reads_high_as_in_euromet_m_p_k1a(pressure, ratio):
    head = exact("mks-670", SteadyPlace(pressure, 293.15), head_temperature=318.15)
    assert head.look(START) / pressure == pytest.approx(ratio, abs=5e-7)
    assert head.truth(START, pressure, None)["ratio"] == 1


def test_transpiration_ends_at_the_root_of_the_temperatures_and_goes_with_the_heater():
    head = exact("mks-670", 1e-9, head_temperature=318.15)
    assert head.look(START) / 1e-9 == pytest.approx(math.sqrt(318.15 / 296.15), rel=1e-5)
    head.by_hand("heater", False, START)
    assert head.look(START + 12 * HOUR) / 1e-9 == pytest.approx(1, rel=1e-9)


def test_the_zero_settles_exponentially_after_switching_on_and_drifts_steadily():
    cold = exact("mks-670", 0.0, simulation={"warm_up": 1e-3, "on_for": 0.0})
    assert cold.look(START + 1800) / cold.look(START) == pytest.approx(1 / math.e)
    drifting = exact("mks-670", 0.0, simulation={"zero_drift": 1e-5})
    assert drifting.look(START + 2 * HOUR) / drifting.look(START + HOUR) == pytest.approx(2)


def test_each_range_has_its_own_zero_and_a_finer_digit():
    head = exact("mks-270", 0.0, simulation={"range_zero": 1e-4})
    fine = exact("mks-270", 0.123456, resolution=0.01)
    zeros, readings = set(), []
    for factor in (1, 0.1, 0.01):
        for each in (head, fine):
            each.by_hand("range", factor, START)
        zeros.add(head.look(START))
        readings.append(fine.look(START))
    assert len(zeros) == 3
    assert readings == pytest.approx([0.12, 0.123, 0.1235])


def test_hidden_errors_and_noise_have_the_stated_standard_deviations():
    gains = [
        exact("manual", 1.0, seed=seed, simulation={"gain": 0.01, "gain_bias": -0.1}).look(START)
        for seed in range(400)
    ]
    assert statistics.mean(gains) == pytest.approx(0.9, abs=3 * 0.01 / 20)
    assert statistics.stdev(gains) == pytest.approx(0.01, rel=0.11)
    noisy = exact("manual", 100.0, full_scale=1e3, simulation={"noise": 3e-3, "noise_floor": 4e-4})
    assert statistics.stdev(noisy.look(START) for _ in range(400)) == pytest.approx(0.5, rel=0.11)


def test_the_seed_fixes_the_errors_however_many_readings_are_taken():
    def truth(seed, readings):
        head = build("A", {"model": "mks-670"}, SteadyPlace(10.0), seed, START)
        for n in range(readings):
            head.look(START + n)
        return head.truth(START, 10.0, "up")

    assert truth(1, 0) == truth(1, 20) != truth(2, 0)


def test_a_cycle_reads_the_truth_on_both_branches_of_its_hysteresis_loop():
    errors = {"gain": 1e-3, "nonlinearity": 1e-3, "hysteresis": 1e-3}
    gauge = exact("manual", 0.0, full_scale=1e6, simulation=errors)
    found = {}
    cycle = [(p, "up") for p in (25e4, 50e4, 100e4)] + [(p, "down") for p in (50e4, 25e4)]
    for n, (pressure, direction) in enumerate(cycle):
        step(gauge, pressure, START + 100 * n)
        found[pressure, direction] = gauge.look(START + 100 * n + 50) - pressure
    for (pressure, direction), deviation in found.items():
        assert deviation == pytest.approx(gauge.truth(START, pressure, direction)["deviation"])
    half, quarter = (found[p, "down"] - found[p, "up"] for p in (50e4, 25e4))
    assert half > 1
    assert quarter == pytest.approx(0.75 * half)


def test_creep_makes_up_a_step_exponentially():
    gauge = exact("manual", 0.0, simulation={"creep": 1e-3, "creep_time": 100.0})
    step(gauge, 1e6, START)
    early, late = (1e6 - gauge.look(START + seconds) for seconds in (10, 110))
    assert early > 1
    assert late == pytest.approx(early / math.e)


def test_a_controller_misses_its_set_point_by_its_own_gain_error():
    controller = exact("druck-pace", 0.0, simulation={"gain_bias": 1e-3})
    controller.set_point = 1e5
    controller.control(1e5, START)
    assert controller.look(START + 5) == pytest.approx(1e5)
    assert controller.place.pressure(START + 5) == pytest.approx(1e5 / 1.001)


@pytest.mark.parametrize("pressure", [1e-4, 1e-2, 0.869836])
def test_a_rotor_slows_by_its_accommodation_coefficient(pressure):
    rotor = exact("mks-srg3", pressure, **BALL, simulation={"gain_bias": -0.0445})
    rotor.advance(START + 10)
    indicated = rotor.deceleration * BALL_CONSTANT
    assert indicated / pressure == pytest.approx(
        rotor.truth(START, pressure, None)["accommodation coefficient"], rel=1e-6
    )
    # PTB's sample certificate: sigma0 = 0.9555 and k = 0.01796(60) per Pa.
    p_ind = indicated / 0.9555
    assert pressure == pytest.approx(p_ind * (1 + 0.01796 * p_ind), rel=1e-6 + 6e-4 * pressure)


def test_a_rotor_slows_with_the_root_of_molar_mass_over_temperature():
    def rate(formula, kelvin):
        rotor = exact("mks-srg3", SteadyPlace(1e-3, kelvin, formula))
        rotor.advance(START)
        return rotor.deceleration

    expected = math.sqrt(39.948 / 28.0134 * 296.15 / 320)
    assert rate("Ar", 320) / rate("N2", 296.15) == pytest.approx(expected)


def test_residual_drag_follows_the_speed_as_the_rotor_runs_down_its_window():
    rotor = exact("mks-srg3", 0.0, simulation={"residual_drag": 2e-6, "drag_slope": 0.01})
    speeds, drags = [], []
    for n in range(40):
        rotor.advance(START + 900 * n)
        speeds.append(rotor.speed)
        drags.append(rotor.deceleration)
    assert 430 <= min(speeds) < 432 < 438 < max(speeds) <= 440
    assert abs(statistics.correlation(speeds, drags)) > 0.999
    assert math.log(speeds[0] / speeds[1]) == pytest.approx(900 * drags[0], rel=0.02)


def test_a_rotor_averages_over_its_interval():
    rotor = exact("mks-srg3", 0.0, **BALL)
    step(rotor, 1e-3, START + 7.5)
    rotor.advance(START + 10)
    assert rotor.deceleration == pytest.approx(0.25e-3 / BALL_CONSTANT, rel=1e-4)


def lit(place, **simulation):
    return exact("gp-370", place, simulation={"filament": True, **simulation})


@pytest.mark.parametrize(("formula", "sensitivity"), [("N2", 1), ("Ar", 1.29), ("He", 0.18)])
def test_an_ion_gauge_counts_molecules_with_the_sensitivity_of_the_gas(formula, sensitivity):
    gauge = lit(SteadyPlace(1e-4, 310.0, formula))
    assert gauge.look(START) == pytest.approx(1e-4 * sensitivity * 296.15 / 310)
    assert gauge.truth(START, 1e-4, None)["ion gauge factor"] == pytest.approx(sensitivity)


def test_an_ion_gauges_sensitivity_changes_by_the_decade_above_its_x_ray_limit():
    low, middle, high = (lit(p, nonlinearity=0.01).look(START) / p for p in (1e-6, 1e-4, 1e-2))
    assert high - middle == pytest.approx(middle - low)
    assert abs(high - middle) > 1e-4
    floor = lit(0.0, x_ray=4e-9).look(START)
    assert 2e-9 <= floor <= 6e-9
    assert lit(1e-8, x_ray=4e-9).look(START) == pytest.approx(floor + 1e-8, rel=1e-9, abs=0)


@pytest.mark.parametrize(
    ("pressure", "stays_on", "survives"),
    [(1.9e-2 * TORR, True, True), (2.1e-2 * TORR, False, True), (1e3, False, False)],
)
def test_a_filament_trips_or_breaks_in_a_burst_that_nobody_reads(pressure, stays_on, survives):
    gauge = lit(1e-5)
    step(gauge, pressure, START + 1)
    step(gauge, 1e-5, START + 2)
    assert gauge.state(START + 3)["filament"] == stays_on
    gauge.by_hand("filament", True, START + 4)
    assert math.isfinite(gauge.look(START + 10)) == survives


def test_a_filament_survives_a_slow_rise_however_late_it_is_looked_at():
    gauge = lit(1e-5)
    gauge.place.control(1e5, 100.0, START)
    assert gauge.state(START + HOUR) == {"filament": False, "degas": False, "broken": False}


@pytest.mark.parametrize(
    ("celsius", "ohms"), [(-100, 60.26), (0, 100), (20, 107.79), (100, 138.51)]
)
def test_pt100_follows_the_table_of_iec_60751(celsius, ohms):
    assert pt100(273.15 + celsius) == pytest.approx(ohms, abs=0.005)


def test_gases():
    assert gas("n2").mean_speed(296.15) == pytest.approx(473.108, abs=5e-4)
    with pytest.raises(ValueError, match="'SF6' cannot be simulated; use one of N2"):
        gas("SF6")


@pytest.mark.parametrize(
    ("simulation", "message"),
    [
        ({"gian": 0.1}, r"simulation\.gian is not a key of this mks-670; it has .*gain"),
        ({"gain": "much"}, r"simulation\.gain must be a number"),
        ({"noise": -1}, r"simulation\.noise must be zero or more"),
        ({"warm_up_time": 0}, r"simulation\.warm_up_time must be above zero"),
        ({"ideal": 1}, r"simulation\.ideal must be true or false"),
        ({"sensor": "ion"}, r"simulation\.sensor must be one of"),
    ],
)
def test_a_bad_key_is_named(simulation, message):
    with pytest.raises(ValueError, match=rf"instruments\.A\.{message}"):
        build("A", {"model": "mks-670", "simulation": simulation}, SteadyPlace(0), 0, START)


def test_the_manual_names_every_hidden_key_and_fault():
    page = Path(__file__).parents[2] / "docs/reference/simulated-instruments.md"
    named = set(re.findall(r"`([\w-]+)`", page.read_text(encoding="utf-8")))
    assert {*KINDS, *(key for model in model_names() for key in exact(model, 0.0).hidden)} <= named
