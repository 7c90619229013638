import math

import pytest
from hypothesis import given, strategies as st

from tests.simulators.plant.benches import SETTLED, exact, mounted, rig_of

PUMPED = {"pump": ("pump",)}


def dosed(**simulation):
    span = {"leak_lowest": 1e-3, "leak_highest": 1e3, "base_pressure": 1e-5}
    rig = rig_of(roles=PUMPED, simulation=span | simulation)
    rig.set_valve("pump", True, 0)
    return rig


def test_a_dosing_valve_spans_its_range_and_closes_to_base_pressure():
    rig = dosed()
    for n, (opening, pressure) in enumerate([(1e-9, 1.01e-3), (1, 1e3), (0, 1e-5)]):
        rig.set_leak(opening, n * SETTLED)
        assert rig.chamber.pressure((n + 1) * SETTLED) == pytest.approx(pressure, rel=1e-6)


@given(st.floats(0.001, 0.99), st.integers(0, 99))
def test_opening_further_raises_the_pressure(opening, seed):
    rig = rig_of(seed=seed)
    rig.set_leak(opening, 0)
    rig.set_leak(opening + 0.01, SETTLED)
    assert rig.chamber.pressure(2 * SETTLED) > rig.chamber.pressure(SETTLED)


def test_pressure_settles_exponentially_and_the_past_can_still_be_read():
    rig = dosed(wall_share=0.0, settling_time=5.0)
    rig.set_leak(1, 100)
    rig.set_leak(0, 200)
    assert rig.chamber.pressure(105) == pytest.approx(1e3 * (1 - 1 / math.e), rel=1e-6)
    assert rig.chamber.pressure(99) == pytest.approx(1e-5)


def test_walls_give_gas_back_slowly_after_pumping_down():
    rig = dosed()
    rig.set_leak(1, 0)
    rig.set_leak(0, SETTLED)
    # Full walls hold 5 % of 0.01 Pa, and lose it with a time constant of 40 s.
    left = rig.chamber.pressure(SETTLED + 120) - 1e-5
    assert left == pytest.approx(5e-4 * math.exp(-3), rel=2e-3)


def test_a_sealed_chamber_outgasses():
    rig = dosed(outgassing=2e-6)
    rig.set_valve("pump", False, SETTLED)
    assert rig.chamber.pressure(SETTLED + 500) == pytest.approx(1e-5 + 1e-3, rel=1e-3)


def test_an_isolated_gauge_keeps_its_pressure():
    rig = dosed()
    gauge = mounted(rig, "head", isolation="valve")
    rig.set_valve("valve", True, 0)
    rig.set_valve("valve", False, SETTLED)
    rig.set_leak(1, SETTLED)
    assert gauge.pressure(2 * SETTLED) == pytest.approx(1e-5)
    rig.set_valve("valve", True, 2 * SETTLED)
    assert gauge.pressure(2 * SETTLED + 60) == pytest.approx(1e3)


def test_a_controller_ramps_at_its_rate_holds_and_vents():
    rig = rig_of("gauge")
    rig.control(lambda _: 1e5, 1e3, 0)
    assert rig.chamber.pressure(30) == pytest.approx(3e4)
    rig.hold(40)
    assert rig.chamber.pressure(500) == pytest.approx(4e4)
    rig.vent(500)
    assert rig.chamber.pressure(560) == pytest.approx(0, abs=1e-9)


def expansion(*ratios, **more):
    stages = [{"ratio": exact(f), "inlet": f"i{n}", "valve": f"v{n}"} for n, f in enumerate(ratios)]
    standard = {"kind": "static-expansion", "stages": stages, **more}
    return rig_of(roles=PUMPED, standards={"s": standard}, simulation={"base_pressure": 1e-12})


def expand(rig, fill, moves):
    """The vessel's pressure, with the temperatures' ratio taken out."""
    rig.set_valve("pump", True, 0)
    rig.control(lambda _: fill, 0, 0)
    time = 0
    for time, move in enumerate(["-pump", *moves.split()], 1):
        rig.set_valve(move[1:], move[0] == "+", 100 * time)
    end = 100 * time + 100
    return rig.chamber.pressure(end) * rig.supply.temperature(end) / rig.chamber.temperature(end)


def test_an_expansion_gives_the_point_of_ptbs_simulated_calibration():
    rig = expansion(
        1.065553329e-3,
        start_volume=exact(209.03e-6),
        added_volume=exact(699.7476e-6),
        rise=exact(2.604e-6),
    )
    # PTB's 1.2953907 Pa, without its head factor and its two temperatures.
    expected = (1.2953907 - 2.604e-6) / 0.99998884 * 296.144785 / 296.058627 + 2.604e-6
    assert expand(rig, 1220.397205, "+i0 -i0 +v0") == pytest.approx(expected, rel=2e-6)


@pytest.mark.parametrize(
    ("moves", "ratio"),
    [("+i1 +i0 -i0 +v0 -i1 +v1", 2e-3 * 1e-3), ("+i0 +v0 +i1 -i1 +v1", 1e-3)],
    ids=["both stages", "the last alone"],
)
def test_stages_multiply_and_the_gas_is_real(moves, ratio):
    real_gas = 1 / (1 - 5.1e-6 * 1e5 / (8.314463 * 296.35))
    found = expand(expansion(2e-3, 1e-3), 1e5, moves)
    assert found == pytest.approx(1e5 * ratio * real_gas, rel=2e-6)


def flow(fill, **more):
    orifice = {"radius": exact(5e-3), "geometry_factor": exact(1.0), "inlet": "inlet"}
    standard = {"kind": "orifice-flow", "meter_conductance": exact(1e-6), **orifice, **more}
    rig = rig_of(standards={"s": standard}, simulation={"base_pressure": 1e-15})
    rig.control(lambda _: fill, 0, 0)
    assert rig.chamber.pressure(99) == pytest.approx(1e-15, rel=1e-6, abs=0)
    rig.set_valve("inlet", True, 100)
    return rig.chamber.pressure(SETTLED) * rig.supply.temperature(SETTLED) / 296.15


def test_an_orifice_has_the_conductance_of_kinetic_theory():
    assert flow(100) == pytest.approx(100 * 1e-6 / 9.28945e-3, rel=1e-6)


def test_the_share_the_geometry_and_gas_that_returns_scale_the_pressure():
    found = flow(100, share=exact(0.5), geometry_factor=exact(0.98), backstreaming=exact(0.03))
    assert found == pytest.approx(100 * 1e-6 / 9.28945e-3 * 0.5 / 0.98 / 0.97, rel=1e-6)


def test_rarefaction_raises_the_conductance_by_the_knudsen_number():
    found = flow(1000, rarefaction=0.1)
    free_path = math.sqrt(math.pi) * 17.7e-6 * math.sqrt(2 * 8.314463 * 296.15 / 0.0280134) / 2
    expected = 1000 * 1e-6 / 9.28945e-3 / (1 + 0.1 * 0.01 * found / free_path)
    assert found == pytest.approx(expected, rel=3e-5)
