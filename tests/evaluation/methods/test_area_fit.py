"""The weighted fit of A0 and λ, against the normal equations written out with whole matrices."""

import numpy as np
import pytest
from pytest import approx

from evaluation.setup.readings import Load
from tests.evaluation.methods.test_area import AREAS, floated, piston_gauge, under_test
from tests.evaluation.readings import TYPED, bench, evaluated, exactly, only_point, taken

PRESSURES = np.repeat([5e3, 1e4, 4e4, 9e4, 2e5], 3)
AREA = 3.3e-4


def fitted(pressures, areas, standard=TYPED, keys=None, **options):
    loads = {
        f"{n}": (p * a / 9.81, 7900) for n, (p, a) in enumerate(zip(pressures, areas, strict=True))
    }
    sets = [floated(n, float(p), {"ref": float(p)}, f"{n}") for n, p in enumerate(pressures)]
    setup = under_test(piston_gauge(loads), standard, **(keys or {}))
    (gauge,) = evaluated("pressure-balance", setup, sets, **options).gauges
    return {each.name: each for each in gauge.parameters}, gauge


def solved(pressures, areas, covariance):
    design = np.column_stack([np.ones(len(areas)), pressures / 1e5])
    weights = np.linalg.inv(covariance)
    spread = np.linalg.inv(design.T @ weights @ design)
    line = spread @ design.T @ weights @ areas
    left = areas - design @ line
    return line, spread, left @ weights @ left / (len(areas) - 2)


@pytest.mark.parametrize("shape", [2e3 / PRESSURES, np.ones(15)], ids=["as 1/p", "even"])
def test_the_weights_follow_the_scatter(shape):
    areas = AREA * (1 + 4e-11 * PRESSURES + 1e-5 * shape * np.random.default_rng(3).normal(size=15))
    (a, b), spread, variance = solved(PRESSURES, areas, np.diag(shape**2))
    found, gauge = fitted(PRESSURES, areas)
    assert found["A0"].value == approx(a, rel=1e-11)
    assert found["distortion"].value == approx(b / a / 1e5, rel=1e-6, abs=0)
    assert found["A0"].u == approx((spread[0, 0] * variance) ** 0.5, rel=1e-6, abs=0)
    r = spread[0, 1] / (spread[0, 0] * spread[1, 1]) ** 0.5
    assert found["A0"].correlations == {"distortion": approx(r, abs=1e-4)}
    residual = areas[:3].mean() - a - b * 0.05
    assert gauge.points[0].details["fit_residual"] == approx(residual, rel=1e-4, abs=0)


def test_a_shared_error_of_pressure_moves_the_line():
    """Chi-squared is its degrees of freedom for the scatter that the fit assumes."""
    pressures, areas = np.array(list(AREAS)), np.array(list(AREAS.values())) * 1e-6
    shared = np.outer(areas * 200 / pressures, areas * 200 / pressures)
    variance = 1e-22
    for _ in range(200):
        (a, b), spread, ratio = solved(pressures, areas, variance * np.eye(5) + shared)
        variance *= ratio
    head = {"budget": [{"name": "head", "absolute": 200.0}]}
    found, _ = fitted(pressures, areas, keys=head, fit_weights="equal")
    assert found["A0"].value == approx(a, rel=1e-9, abs=0)
    assert abs(a / 4.9029955e-6 - 1) > 2e-6
    assert found["distortion"].value == approx(b / a / 1e5, rel=1e-4, abs=0)
    assert found["A0"].u == approx(spread[0, 0] ** 0.5, rel=1e-4, abs=0)


def test_a_constant_force_can_be_fitted():
    found, _ = fitted(PRESSURES, AREA * (1 + 4e-11 * PRESSURES - 0.13 / PRESSURES), fit_offset=True)
    values = [found[name].value for name in ("A0", "distortion", "pressure offset")]
    assert values == approx([AREA, 4e-11, -0.13], rel=1e-6, abs=0)


@pytest.mark.parametrize(("r", "share"), [(-0.9045, 1.58e-6), (0.0, 3.87e-6)])
def test_a_standard_takes_the_correlation_back(r, share):
    piston = {"name": "P", "area": exactly(4.9029955e-6, 1.049e-11), "expansion": exactly(0.0)}
    piston |= {"distortion": exactly(8.1073e-13, 3.225e-14), "correlation": r}
    balance = piston_gauge({"W": (49.983, 7900)}, kind="pressure-balance", pistons=[piston])
    read = {"dut": 1e8, "tp": 293.15, "residual": 0.0}
    sets = [taken(1, 1e8, read, loads={"std": Load("P", ("W",))})]
    point = only_point("hydraulic", bench(balance, gravity=exactly(9.81)), sets)
    assert point.u / point.reference == approx(share, abs=5e-9)
    assert sum(line.contribution**2 for line in point.budget) == approx(point.u**2)
