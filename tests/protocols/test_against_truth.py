"""The simulator and the evaluation share no formula, so each is the other's check."""

from statistics import fmean

import pytest

from daq.bench.model import Bench
from daq.results.evaluate import evaluate_events
from tests.benchmarks.coverage import cover
from tests.protocols.random_benches import FAMILIES
from tests.protocols.runs import measured_points, miss, of_kind, paused_at, simulate
from tests.protocols.shortened import NAMES, bench_of, shortened

SPREADS = ("u", "U", "half_width", "instability")


def certain(data, key=""):
    """A bench with standards ten thousand times better: only the gauges' noise is left."""
    if isinstance(data, dict):
        return {k: certain(v, k) for k, v in data.items() if k != "drift"}
    if isinstance(data, list | tuple):
        return [certain(each) for each in data]
    is_spread = isinstance(data, float) and (key in SPREADS or key.startswith("u_"))
    return data * 1e-4 if is_spread else data


@pytest.mark.parametrize(
    ("name", "sharpest"),
    [
        ("cdg", 1e-4),
        ("cdg-expansion", 1e-4),
        ("srg-ion", 1e-3),
        ("hydraulic", 2e-6),
        ("piston-gauge", 5e-6),
        ("pressure-balance-absolute", 1e-6),
        ("pressure-balance-gauge", 1e-6),
        ("dkd-r-6-1-a", 5e-6),
        ("vacuum-comparison", 2e-4),
    ],
)
def test_no_correction_can_hide_behind_the_standards_uncertainty(name, sharpest):
    bench = Bench.model_validate(certain(bench_of(name).model_dump()))
    result = evaluate_events(simulate(shortened(name), bench, seed=1))
    points = [point for _, point in measured_points(result)]
    assert all(miss(point) < 2 * point.U for point in points)
    unit = result.gauges[0].unit
    relative = [p.u / {"1": 1, "Pa": p.nominal, "m²": p.value}[unit] for p in points]
    assert min(relative) < sharpest


@pytest.mark.parametrize("name", NAMES)
def test_a_pause_halfway_changes_no_result(name):
    events = simulate(shortened(name), bench_of(name), seed=4)
    sets = [e for e in of_kind(events, "set") if e.data["purpose"] == "point"]
    paused = paused_at(name, 4, sets[len(sets) // 2].seq - 3)
    assert of_kind(paused, "continued")
    plain, resumed = (measured_points(evaluate_events(each)) for each in (events, paused))
    for (_, one), (_, other) in zip(plain, resumed, strict=True):
        assert abs(one.value - other.value) < one.U


def test_a_slice_of_the_coverage_benchmark():
    """Each protocol has seeds of its own, since one seed gives all standards the same luck.

    With 20 runs, 80 % is three standard errors below 95 %; the mean of all is held tighter.
    """
    found = {name: cover(name, range(20 * n, 20 * n + 20)) for n, name in enumerate(NAMES)}
    assert {name: each.within_U for name, each in found.items() if each.within_U < 0.8} == {}
    assert 0.92 <= fmean(each.within_U for each in found.values()) <= 0.99
    assert fmean(each.within_half_u for each in found.values()) <= 0.6


def test_cdg_intervals_are_neither_too_narrow_nor_too_wide():
    found = cover("cdg", range(500, 515))
    assert found.within_U >= 0.9
    assert found.within_half_u <= 0.6


def test_a_slice_of_the_random_benches():
    found = [cover(family, range(25)).within_U for family in FAMILIES]
    assert min(found) >= 0.8
    assert 0.92 <= fmean(found) <= 0.99
