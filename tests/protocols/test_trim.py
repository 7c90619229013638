"""Trim is small, may be taken off, and may lie on either balance."""

import pytest
from pytest import approx

from daq.bench.model import Bench
from daq.protocol.model import Protocol
from daq.results.evaluate import evaluate_events
from evaluation.base.errors import InputError
from evaluation.setup.readings import Load
from evaluation.standards.loads import plan_load
from tests.evaluation.readings import bench, evaluated, exactly, taken
from tests.protocols.runs import miss, of_kind, simulate

GRAVITY = 9.8


def balance(heavy=2.0004, **keys):
    """In a vacuum, one kilogram gives 100 kPa."""
    masses = {"piston": 0.5, "A": heavy, "B": heavy}
    piston = {"name": "P", "area": exactly(98e-6), "expansion": exactly(0.0), "tare": ["piston"]}
    weights = [
        {"name": n, "mass": m, "u_mass": 1e-6 * m, "density": 7900} for n, m in masses.items()
    ]
    parts = {"thermometer": "tp", "residual_gauge": "residual"}
    return {"pistons": [piston], "weights": weights, **parts, **keys}


STANDARD = balance(kind="pressure-balance", trim=1e-6, u_trim=1e-7)
ALONE = bench(STANDARD, gravity=exactly(GRAVITY))


@pytest.mark.parametrize(
    ("pressure", "weights", "trim"),
    [(250e3, ("A",), 0.0), (450e3, ("A", "B"), 0.0), (253e3, ("A",), 0.0296), (262e3, ("A",), 0.0)],
)
def test_a_weight_that_is_a_little_heavy_is_not_replaced_by_trim(pressure, weights, trim):
    load = plan_load(ALONE, "std", pressure)
    assert (load.weights, load.trim) == (("piston", *weights), approx(trim))


def test_a_point_that_would_take_a_kilogram_of_trim_is_refused():
    with pytest.raises(InputError, match="most_trim, 100 g"):
        plan_load(ALONE, "std", 150e3)


def test_kilograms_that_were_recorded_as_trim_are_as_uncertain_as_weights():
    read = {"dut": 25e4, "tp": 293.15, "residual": 0.0}
    sets = [taken(1, 25e4, read, loads={"std": Load("P", ("piston",), 2.0)})]
    evaluation = evaluated("hydraulic", ALONE, sets)
    assert evaluation.gauges[0].points[0].u == approx((0.2**2 + 0.05**2) ** 0.5)
    assert "2000 g as trim" in evaluation.warnings[0]


@pytest.mark.parametrize(
    ("own", "standard", "tested"), [({}, -4e-4, 0.0), ({"trim": 1e-6}, 0.0, 4e-4)]
)
def test_a_standard_that_is_too_heavy_is_balanced_on_either_side(own, standard, tested):
    setup = {
        "mode": "absolute",
        "gravity": exactly(GRAVITY),
        "roles": {"gauges": ["pg"], "standard": ["std"]},
        "standards": {"std": STANDARD},
        "piston_gauges": {"pg": balance(2.0, **own)},
        "instruments": {
            "tp": {"model": "manual", "quantity": "temperature"},
            "residual": {"model": "manual"},
        },
        "simulation": {"residual_pressure": 0.0},
    }
    steps = [{"do": "points", "pressures": [250e3]}]
    protocol = {"name": "float", "evaluation": {"method": "piston-gauge"}, "steps": steps}
    events = simulate(Protocol.model_validate(protocol), Bench.model_validate(setup), seed=1)
    loads = of_kind(events, "set")[-1].data["loads"]
    assert (loads["std"]["trim"], loads["pg"]["trim"]) == approx((standard, tested), abs=1e-5)
    (point,) = evaluate_events(events).gauges[0].points
    assert miss(point) < 2 * point.U < 1e-5 * point.value
