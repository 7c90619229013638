import math

import pytest

from simulators.operator import Operator
from tests.simulators.plant.benches import balance, exact, mounted, rig_of, weight

G = exact(9.81)


def with_air(rig, density=1.2):
    rig.room.air_density = lambda _: density
    return rig


def floated(rig, name, *weights, time=0, trim=0.0):
    operator = Operator(rig, {}, {})
    load = {"task": "load", "balance": name, "piston": "p", "weights": weights, "trim": trim}
    operator.operate(load, time)
    operator.operate({"task": "float", "balance": name}, time + 60)
    return rig.side_of(name).pressure(time + 200)


def test_an_oil_balance_at_100_mpa():
    piston = {"distortion": exact(8e-13), "expansion": exact(9.1e-6)}
    rig = rig_of(
        "gauge",
        gravity=G,
        liquid={"density": exact(912.3), "surface_tension": exact(0.0312)},
        standards={"b": balance([weight("w", 50.0)], piston=piston)},
    )
    rig.balances["b"].temperature = lambda _: 273.15 + 21.5
    assert floated(with_air(rig), "b", "w") == pytest.approx(100_016_315.66, abs=0.01)


def test_a_submerged_volume_is_buoyed_by_the_oil():
    table = balance([weight("w", 1.0, 8000.0)], 1e-5, {"submerged_volume": 1e-6})
    liquid = {"name": "oil", "density": exact(901.2)}
    rig = with_air(rig_of("gauge", gravity=G, liquid=liquid, standards={"b": table}))
    assert floated(rig, "b", "w") == pytest.approx(9.81 * (1 - 1.5e-4 - 9e-4) / 1e-5, abs=1e-4)


def test_under_a_bell_jar_there_is_no_buoyancy_and_the_residual_pressure_adds():
    table = balance([weight("w", 1.0)], 1e-4, residual_gauge="pirani")
    rig = rig_of(gravity=G, standards={"b": table})
    residual = mounted(rig, "pirani").pressure(0)
    assert 1.2 <= residual <= 1.8
    assert floated(rig, "b", "w") == pytest.approx(98_100 + residual, abs=1e-6)


@pytest.mark.parametrize("density", [2650.0, 8000.0])
def test_in_conventional_air_a_conventional_mass_weighs_the_same_at_any_density(density):
    table = balance([weight("w", 1.0, density)], 1e-4, masses="conventional")
    rig = with_air(rig_of("gauge", gravity=G, standards={"b": table}))
    assert floated(rig, "b", "w") == pytest.approx(98_100 * (1 - 1.2 / 8000), abs=1e-6)


def test_an_empty_load_vents_and_a_monitored_piston_floats_unasked():
    table = balance([weight("w", 1.0)], 1e-4, monitor="m")
    rig = rig_of("gauge", gravity=G, standards={"b": table})
    monitor, operator = mounted(rig, "m"), Operator(rig, {}, {})
    load = {"task": "load", "balance": "b", "piston": "p"}
    operator.operate({**load, "weights": ["w"]}, 0)
    assert (monitor.floating(70), monitor.floating(90)) == (False, True)
    operator.operate({**load, "weights": []}, 100)
    assert not monitor.floating(200)
    assert rig.chamber.pressure(200) == pytest.approx(0, abs=1e-9)


@pytest.fixture
def cross_float():
    rig = rig_of(
        "gauge",
        gravity=G,
        roles={"zero_indicator": ("z",), "bypass": ("bypass",)},
        standards={"standard": balance([weight("w", 0.199, 8000.0)], 2e-4, trim=1e-6)},
        piston_gauges={"tested": balance([weight("w", 0.1, 8000.0)], 1e-4)},
    )
    floated(with_air(rig), "standard", "w")
    floated(rig, "tested", "w")
    return rig, mounted(rig, "z"), Operator(rig, {}, {})


def test_the_indicator_reads_piston_gauge_minus_standard_until_it_is_bypassed(cross_float):
    rig, indicator, _ = cross_float
    assert indicator.pressure(300) == pytest.approx(9.81 * 1e-3 * (1 - 1.5e-4) / 2e-4)
    rig.set_valve("bypass", True, 300)
    assert indicator.pressure(301) == 0


def test_the_operator_nulls_with_the_missing_gram(cross_float):
    _, indicator, operator = cross_float
    trim, _ = operator.operate({"task": "null", "standard": "standard"}, 300)
    assert trim == pytest.approx(1e-3)
    assert indicator.pressure(400) == pytest.approx(0, abs=1e-6)


def test_another_standard_takes_over_from_a_floating_balance(cross_float):
    rig, indicator, operator = cross_float
    operator.operate({"task": "set-pressure", "pressure": 9800.0}, 300)
    assert rig.chamber.pressure(400) == pytest.approx(9800, rel=3e-3)
    operator.operate({"task": "null", "standard": "bell"}, 400)
    assert abs(indicator.pressure(500)) < 0.03


def test_the_truth_is_the_area_of_the_piston_for_that_pressure():
    table = balance([weight("w", 1.0)], 8e-6, {"up_to": 6e7})
    table["pistons"].append({"name": "q", "area": exact(4e-6), "distortion": exact(1e-12)})
    tested = rig_of("gauge", piston_gauges={"b": table}).balances["b"]
    assert tested.truth(6e7)["effective area"] == 8e-6
    assert math.isclose(tested.truth(1e8)["effective area"], 4.0004e-6)
