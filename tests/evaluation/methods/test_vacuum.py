"""Rotors and ionization gauges after CCM.P-K3, and direct comparison."""

import math

import pytest
from pytest import approx

from evaluation.base.errors import InputError
from tests.evaluation.readings import TYPED, bench, evaluated, lines, only_point, taken, zero

VESSEL = {"thermometer": ["T"]}
ROTOR = bench(
    gas="Ar", roles=VESSEL, instruments={"dut": {"rotor_diameter": 4.762e-3, "rotor_density": 7715}}
)
ION = bench(gas="Ar", roles=VESSEL)
HEATED = bench(roles=VESSEL, instruments={"dut": {"head_temperature": 318.15}})
BY_GAS = 0.98 * 9e-4 / 2286.34
"""The deceleration by argon at 9e-4 Pa and 23 °C, for an accommodation coefficient of 0.98."""


def spinning(deceleration, speed=None):
    return 0.0, {"deceleration": deceleration, **({"rotor_speed": speed} if speed else {})}


def rotor_point(step, drag, speed=None, temperature=296.15, **keys):
    deceleration = BY_GAS * math.sqrt(296.15 / temperature) + drag
    read = {"dut": [spinning(deceleration, speed)], "ref": 9e-4, "T": temperature}
    return taken(step, 9e-4, read, **keys)


def test_the_residual_drag_is_taken_at_the_rotor_s_speed():
    errors = {430: 1e-10, 432: -1e-10, 438: -1e-10, 440: 1e-10}
    base = [spinning(2e-7 + 1e-9 * (f - 435) + error, f) for f, error in errors.items()]
    sets = [zero(1, {"dut": base[:2]}), rotor_point(2, 2.04e-7, 439), zero(3, {"dut": base[2:]})]
    point = only_point("srg-ion", ROTOR, sets)
    assert point.value == approx(0.98, rel=3e-6)
    drag = lines(point)["residual drag of dut"]
    u = math.sqrt(4e-20 / 2) * math.sqrt(1 / 4 + 16 / 68)
    assert (drag.value, drag.u, drag.dof) == approx((2.04e-7, u, 2), rel=1e-9, abs=0)
    assert drag.contribution / point.value == approx(u / BY_GAS, rel=1e-5)


def test_each_run_has_its_own_residual_drag():
    sets = []
    for run, drag in ((1, 2e-7), (2, 3e-7)):
        sets.append(zero(2 * run, {"dut": [spinning(drag, 435)] * 2}, labels={"run": run}))
        sets.append(rotor_point(2 * run + 1, drag, 435, labels={"run": run}))
    point = only_point("srg-ion", ROTOR, sets)
    assert (point.value, point.u) == approx((0.98, 0), abs=3e-6)


def test_half_the_day_s_drift_of_temperature_counts_by_its_square_root():
    sets = [zero(0, {"dut": [spinning(2e-7)]})]
    sets += [rotor_point(n, 2e-7, temperature=t) for n, t in ((1, 295.95), (2, 296.35))]
    point = only_point("srg-ion", ROTOR, sets)
    assert point.value == approx(0.98, rel=3e-6)
    assert lines(point)["temperature drift"].contribution == approx(
        point.value * 0.2 / (2 * 296.15)
    )


def test_a_rotor_needs_its_residual_drag_and_can_be_kept_from_low_points():
    sets = [rotor_point(1, 2e-7, 435)]
    assert "residual drag was not measured" in evaluated("srg-ion", ROTOR, sets).warnings[-1]
    sets.insert(0, zero(0, {"dut": [spinning(2e-7, 435)]}))
    assert not evaluated("srg-ion", ROTOR, sets, rotors_from="1e-3 Pa").gauges


def test_an_ion_gauge_loses_its_base_reading_and_is_referred_to_23_degrees():
    reading = 1.29 * 3e-6 * 296.15 / 299.15 + 4e-8
    sets = [zero(1, {"dut": 4e-8}), taken(1, 3e-6, {"dut": reading, "ref": 3e-6, "T": 299.15})]
    assert only_point("srg-ion", ION, sets).value == approx(1.29)
    at_20 = only_point("srg-ion", ION, sets, reference_temperature="20 °C")
    assert at_20.value == approx(1.29 * 296.15 / 293.15)


def test_an_ion_gauge_s_factor_is_moved_to_the_target_pressure():
    def factor(pressure):
        return 1.2 + 100 * pressure

    generated = {1e-4: 1.1e-4, 3e-4: 2.8e-4, 9e-4: 8.5e-4}
    sets = [
        taken(n, target, {"dut": factor(p) * p, "ref": p, "T": 296.15})
        for n, (target, p) in enumerate(generated.items())
    ]
    points = evaluated("srg-ion", ION, sets).gauges[0].points
    assert [point.value for point in points] == approx([factor(target) for target in generated])


def test_sets_of_one_generation_count_as_one_repeat():
    readings = {1: (1.00, 1.02), 2: (1.03, 1.05), 3: (1.06, 1.08)}
    sets = [
        taken(step, 1e-4, {"dut": x * 1e-4, "ref": 1e-4, "T": 296.15})
        for step, pair in readings.items()
        for x in pair
    ]
    point = only_point("srg-ion", ION, sets)
    assert (point.value, point.u, point.dof) == approx((1.04, 0.03 / math.sqrt(3), 2))


def test_ptb_s_example_of_a_direct_comparison():
    shown, standard = 1.30130587, 1.29539066
    drift = 8.722e-6 * shown * math.sqrt(3)
    setup = bench(
        {**TYPED, "U": {"relative": 2 * 2.03940e-4}},
        instruments={"dut": {"resolution": 2.2e-7 * shown / 0.29}},
    )
    sets = [
        zero(1, {"dut": -drift}),
        taken(2, 1.3, {"dut": shown, "ref": standard}),
        zero(3, {"dut": drift}),
    ]
    point = only_point("vacuum-comparison", setup, sets, repeatability=3.86476e-4)
    assert point.value == approx(4.5664e-3, abs=5e-8)
    # Here the zero's rounding is added to its drift, which raises u by 4e-9.
    assert point.u == approx(4.39067e-4, abs=5e-9)


def test_transpiration_stays_in_a_heated_gauge_s_error_unless_it_is_to_be_taken_out():
    sets = [taken(1, 1.0, {"dut": 1.032403, "ref": 1.0, "T": 293.15})]
    assert only_point("vacuum-comparison", HEATED, sets).value == approx(0.032403)
    corrected = only_point("vacuum-comparison", HEATED, sets, correct_transpiration=True)
    assert corrected.value == approx(0, abs=3e-5)


def test_a_heated_gauge_s_error_is_moved_to_the_reference_temperature():
    errors = {10.0: 0.01, 200.0: 0.001, 1000.0: 0.002}
    sets = [
        taken(n, p, {"dut": p * (1 + error), "ref": p, "T": 296.15})
        for n, (p, error) in enumerate(errors.items())
    ]
    moved = evaluated("vacuum-comparison", HEATED, sets, reference_temperature="20 °C")
    assert [p.value for p in moved.gauges[0].points] == approx([0.0113052, 0.001, 0.002], abs=5e-8)
    alone = evaluated("vacuum-comparison", HEATED, sets[:1], reference_temperature="20 °C")
    assert "takes a point above 100 Pa" in alone.warnings[0]


def test_transpiration_is_not_both_taken_out_and_moved():
    options = {"reference_temperature": "20 °C", "correct_transpiration": True}
    with pytest.raises(InputError, match="either"):
        evaluated("vacuum-comparison", HEATED, [], **options)


@pytest.mark.parametrize(
    ("unit", "digit", "of_zero"), [("Pa", 1, 1e-4), ("Torr", 0.133322, 1.33322e-4)]
)
def test_a_floating_display_s_digit_follows_its_reading(unit, digit, of_zero):
    setup = bench(instruments={"dut": {"significant_digits": 3, "display_unit": unit}})
    shown = [100.0] * 7 + [100.0 + digit]
    sets = [zero(0, {"dut": 0.05}), taken(1, 100.0, {"dut": shown, "ref": 100.0})]
    point = only_point("vacuum-comparison", setup, sets)
    widths = [lines(point)[f"{part} of dut"].u * math.sqrt(12) for part in ("resolution", "zero")]
    assert widths == approx([digit, of_zero], rel=1e-5)
    assert not point.flags


def test_ptb_s_sample_certificate_of_a_rotor_comes_back_with_its_viscosity_coefficient():
    setup = ROTOR.model_copy(update={"gas": "N2"})
    read = {"dut": [spinning(3e-4)], "ref": 0.869836, "T": 296.15}
    sets = [zero(1, {"dut": [spinning(2e-7)]}), taken(2, 0.9, read)]
    options = {"viscosity_coefficient": "0.01796 /Pa", "u_viscosity_coefficient": "0.0003 /Pa"}
    point = only_point("srg-ion", setup, sets, **options)
    assert point.value == approx(0.9555, abs=1e-6)
    assert point.u == approx(0.9555 * 0.0003 * 0.856656 / (1 + 2 * 0.01796 * 0.856656), rel=1e-5)
