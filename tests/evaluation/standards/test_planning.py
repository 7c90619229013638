"""What is asked of the standards before a run."""

import pytest
from hypothesis import given, strategies as st
from pytest import approx

from evaluation.base.errors import InputError
from evaluation.methods import check_setup
from evaluation.standards.loads import plan_load
from evaluation.standards.planning import (
    choose_standard,
    instruments_of,
    plan_fill,
)
from tests.evaluation.readings import ROOM, TYPED, bench, certified, exactly

MASSES = {"piston": 0.5, "a": 0.5, "b": 1, "c": 2, "d": 2, "e": 5, "f": 10, "g": 10}
AREA = 9.81 * (1 - 1.2 / 8000) * 1e-6
"""One kilogram gives one megapascal."""
VESSEL = {"thermometer": ["T"]}
EXPANSION = {
    "kind": "static-expansion",
    "fill": "gauge",
    "fill_thermometer": "Tf",
    "stages": [{"ratio": exactly(r), "inlet": "in", "valve": "out"} for r in (0.001, 0.01)],
}
FILL = {"gauge": certified("fill", [(100, 0, 0.1), (1e5, 0, 10)])}


def balanced(mode="gauge", roles=ROOM, gravity=9.81, **keys):
    piston = {"name": "P", "area": exactly(AREA), "expansion": exactly(9e-6), "tare": ["piston"]}
    balance = {
        "kind": "pressure-balance",
        "pistons": [{**piston, "up_to": 31e6}, {**piston, "name": "Q", "area": exactly(AREA / 4)}],
        "weights": [
            {"name": n, "mass": m, "u_mass": 0, "density": 8000} for n, m in MASSES.items()
        ],
        "thermometer": "tp",
        **keys,
    }
    return bench(balance, mode=mode, roles=roles, gravity=gravity and exactly(gravity))


PLAIN, TRIMMED = balanced(), balanced(trim=1e-5, most_trim=0.5)


@given(st.integers(1, 62))
def test_every_step_of_the_weight_set_is_reached_with_the_tare_on(halves):
    load = plan_load(PLAIN, "std", halves * 0.5e6)
    assert load.weights[0] == "piston"
    assert len(set(load.weights)) == len(load.weights)
    assert sum(MASSES[name] for name in load.weights) == halves / 2


@given(st.floats(0.5, 31))
def test_trim_bridges_the_steps(megapascals):
    load = plan_load(TRIMMED, "std", megapascals * 1e6)
    over = sum(MASSES[name] for name in load.weights) + load.trim - megapascals
    assert -1e-5 <= over <= (1e-5 if load.trim else 1e-3 * megapascals + 1e-5)


@pytest.mark.parametrize(("pressure", "weights"), [(2.5e6, ("b",)), (4.5e6, ("b", "c"))])
def test_an_exact_load_is_found_in_a_coarse_set(pressure, weights):
    masses = {"piston": 0.5, "a": 2.5, "b": 2, "c": 2}
    coarse = [{"name": n, "mass": m, "u_mass": 0, "density": 8000} for n, m in masses.items()]
    assert plan_load(balanced(weights=coarse), "std", pressure).weights == ("piston", *weights)


def test_the_piston_changes_where_the_bench_says():
    assert [plan_load(PLAIN, "std", p).piston for p in (31e6, 40e6)] == ["P", "Q"]
    assert plan_load(PLAIN, "std", 0).weights == ()


def test_a_load_that_is_laid_down_is_used():
    setup = balanced(loads=[{"nominal": 2.5e6, "weights": ["d"]}])
    assert plan_load(setup, "std", 2.5e6).weights == ("piston", "d")


@pytest.mark.parametrize(("pressure", "nearest"), [(0.1e6, "500 kPa"), (200e6, "124 MPa")])
def test_a_pressure_that_the_weights_cannot_make_is_refused(pressure, nearest):
    with pytest.raises(InputError, match=f"the nearest is {nearest}"):
        plan_load(PLAIN, "std", pressure)


def test_a_point_goes_to_the_first_standard_that_covers_it():
    low, high = (certified("ref", [(a, 0, 0), (b, 0, 0)]) for a, b in ((1, 100), (10, 1000)))
    setup = bench(low, others={"high": high}, roles={"standard": ["std", "high"]})
    assert [choose_standard(setup, p) for p in (0, 50, 500)] == ["std", "std", "high"]
    with pytest.raises(InputError, match="high: its certificate covers 10 Pa to 1 kPa"):
        choose_standard(setup, 2000)


def test_an_expansion_takes_as_few_stages_as_its_fill_gauge_allows():
    setup = bench(EXPANSION, others=FILL, roles=VESSEL)
    assert plan_fill(setup, "std", 10) == approx((1000, 1))
    assert plan_fill(setup, "std", 0.1) == approx((10_000, 2))
    assert instruments_of(setup, "std") == ("fill", "Tf")
    with pytest.raises(InputError, match="needs a fill pressure"):
        plan_fill(setup, "std", 1e-4)


def test_steering_allows_for_the_certificate_and_a_heated_head():
    standard = certified("ref", [(0.05, 0.002, 0), (200, 0.002, 0)])
    setup = bench(standard, instruments={"ref": {"head_temperature": 318.15}})
    assert setup.standards["std"].vessel_pressure(setup, 0.1019366, 293.15, None) == approx(
        0.1, rel=3e-5
    )
    assert setup.standards["std"].vessel_pressure(setup, 0.0, 293.15, None) == 0


@pytest.mark.parametrize(
    ("setup", "method", "place"),
    [
        (balanced(gravity=None), "hydraulic", "gravity"),
        (balanced(roles={}), "hydraulic", "roles.room_pressure"),
        (balanced(mode="absolute"), "hydraulic", "standards.std.residual_gauge"),
        (balanced(thermometer="pt"), "hydraulic", "standards.std.thermometer"),
        (bench(mode="gauge"), "cdg", "mode"),
        (bench(), "srg-ion", "roles.thermometer"),
        (bench(), "piston-gauge", "roles.gauges"),
        (bench(), "cgd", "evaluation.method"),
        (bench(instruments={"dut": {"mode": "gauge"}}), "cdg", "instruments.dut.mode"),
        (bench(instruments={"dut": {"head_temperature": 318}}), "cdg", "roles.thermometer"),
        (bench(instruments={"dut": {"rotor_density": 7715}}), "cdg", "instruments.dut"),
        (bench(EXPANSION, others={"gauge": TYPED}, roles=VESSEL), "cdg", "standards.std.fill"),
        (
            bench(gas="air", roles=VESSEL, instruments={"dut": {"head_temperature": 318}}),
            "cdg",
            "instruments.dut.head_temperature",
        ),
    ],
)
def test_what_evaluation_would_miss_is_found_before_the_run(setup, method, place):
    with pytest.raises(InputError) as refusal:
        check_setup(setup, method, {})
    assert refusal.value.place == place
    assert refusal.value.remedy
