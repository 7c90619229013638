"""Each declared uncertainty is the spread of what the plant draws."""

import math
from statistics import fmean, pstdev

import pytest

from simulators.bench import SimulatedBench
from simulators.plant.hidden import Hidden
from simulators.plant.references import ReferenceGauge, TypedStandard
from tests.simulators.plant.benches import balance, certificate, exact, mounted, rig_of, weight

SEEDS = range(400)


def assert_spread(errors, u):
    """Within three standard errors of the mean and of the standard deviation."""
    assert abs(fmean(errors)) < 3 * u / math.sqrt(len(errors))
    assert pstdev(errors) == pytest.approx(u, rel=3 / math.sqrt(2 * len(errors)))


@pytest.mark.parametrize(
    ("declared", "u"),
    [({"u": 0.1}, 0.1), ({"U": 0.3, "k": 3.0}, 0.1), ({"half_width": 0.3}, 0.3 / math.sqrt(3))],
)
def test_a_declared_value(declared, u):
    errors = [Hidden(s).true_value({"x": {"value": 5.0, **declared}}, "x") - 5 for s in SEEDS]
    assert_spread(errors, u)
    assert max(map(abs, errors)) <= declared.get("half_width", math.inf)


def test_an_exact_certificate_undoes_a_reference_gauges_error():
    gauge = ReferenceGauge(certificate((10, 0.1, 0), (100, 0.4, 0)), Hidden(1))
    assert gauge.reading(55.25) == pytest.approx(55)
    assert gauge.pressure(55) == pytest.approx(55.25)
    assert gauge.reading(0) == 0


def test_a_reference_gauge_misses_by_its_certificate_and_its_drift():
    table = certificate((10, 0, 0.02), (100, 0, 0.2), drift={"relative": 3e-3})
    errors = [ReferenceGauge(table, Hidden(seed)).pressure(100) - 100 for seed in SEEDS]
    assert_spread(errors, 0.2)  # the root of 0.1² + 0.3²/3


def test_a_typed_standard_misses_by_what_it_states():
    table = {"U": {"absolute": 0.1, "relative": 1e-4}, "k": 2.0}
    assert_spread([TypedStandard(table, Hidden(s)).reading(1e3) - 1e3 for s in SEEDS], 0.1)


@pytest.mark.parametrize(
    ("key", "quantity"),
    [("u_temperature", "temperature"), ("u_pressure", "pressure"), ("u_humidity", "humidity")],
)
def test_a_probe_is_off_by_one_draw_for_the_whole_run(key, quantity):
    def error(seed, time):
        rig = rig_of(seed=seed, roles={"room_pressure": ("probe",)})
        off, right = mounted(rig, "probe", **{key: 0.02}), mounted(rig, "probe")
        return getattr(off, quantity)(time) - getattr(right, quantity)(time)

    assert_spread([error(seed, 0) for seed in SEEDS], 0.02)
    assert error(1, 0) == pytest.approx(error(1, 5e4))


@pytest.mark.parametrize(
    ("bench", "gauge", "u"),
    [({}, {"instability": 1e-3}, 100.0), ({"u_height": 0.1}, {}, 1.1379 * 9.80665 * 0.1)],
    ids=["instability", "height"],
)
def test_a_gauge_under_test(bench, gauge, u):
    def error(seed):
        rig = rig_of(seed=seed, roles={"gauges": ("g",)}, **bench)
        rig.control(lambda _: 1e5, 0, 0)
        return mounted(rig, "g", **gauge).pressure(99) - 1e5

    assert_spread([error(seed) for seed in SEEDS], u)


@pytest.mark.parametrize(("correlated", "u"), [(False, 5e-6), (True, 7e-6)])
def test_weights_miss_each_for_itself_or_all_together(correlated, u):
    weights = [weight("a", 1.0, u_mass=3e-6), weight("b", 1.0, u_mass=4e-6)]

    def error(seed):
        rig = rig_of(seed=seed, standards={"s": balance(weights, correlated=correlated)})
        rig.balances["s"].load("p", ["a", "b"], 0.0)
        return rig.balances["s"].stack.mass - 2

    assert_spread([error(seed) for seed in SEEDS], u)


def test_trim_misses_by_its_own_uncertainty():
    def error(seed):
        table = balance([weight("w", 1.0)], u_trim=1e-7)
        trimmed = rig_of(seed=seed, standards={"s": table}).balances["s"]
        trimmed.load("p", ["w"], 1e-3)
        return trimmed.true_trim - 1e-3

    assert_spread([error(seed) for seed in SEEDS], 1e-7)


def test_a_mercury_column_stands_760_mm_high_at_one_atmosphere_and_0_celsius():
    column = {
        "kind": "liquid-column",
        "instrument": "scale",
        "thermometer": "t",
        "density": exact(13545.85),
        "expansion": 1.8113e-4,
    }
    simulation = {"room_temperature": 273.15, "residual_pressure": 0.0}
    rig = rig_of(standards={"s": column}, simulation=simulation)
    rig.control(lambda _: 101325.0, 0, 0)
    warmer = mounted(rig, "t").temperature(99) - 273.15
    length = mounted(rig, "scale").pressure(99) / (1 + 1.81e-4 * warmer)
    assert length == pytest.approx(0.760, abs=2e-6)


def hand_bench(seed, **more):
    instruments = {"dial": {"model": "manual", "full_scale": 1e6}, **more}
    description = {"mode": "gauge", "roles": {"gauges": ("dial",)}, "instruments": instruments}
    return SimulatedBench(description, seed, 0.0)


def test_a_seed_fixes_the_truth_whatever_else_is_on_the_bench():
    truth = hand_bench(1).truth(0, 5e5, "up")
    assert hand_bench(1, other={"model": "manual"}).truth(0, 5e5, "up") == truth
    assert hand_bench(2).truth(0, 5e5, "up") != truth


def test_the_operator_sets_reads_and_works_a_valve():
    bench = hand_bench(1, valve={"model": "hand-valve"})
    assert bench.operate({"task": "set-pressure", "pressure": 5e5}, 0) == (None, 40)
    reading, _ = bench.operate({"task": "read", "instrument": "dial"}, 100)
    assert reading == pytest.approx(5e5, rel=5e-3)
    bench.operate({"task": "action", "instrument": "valve", "action": "open"}, 110)
    assert bench.state(120)["valve"] == {"open": True}


def test_a_voltage_that_is_no_number_is_refused_by_name():
    meter = {"model": "keysight-34401a", "simulation": {"voltage": "high"}}
    with pytest.raises(ValueError, match=r"instruments\.bias\.simulation\.voltage"):
        hand_bench(1, bias=meter)
