"""Vacuum dials, ranges through zero and barometers, on benches unlike the built-in ones."""

import pytest
from pytest import approx

import daq
from daq.bench.load import parse_bench
from daq.bench.mounting import mount
from daq.protocol.load import load_protocol, parse_protocol
from daq.protocol.planning import plan
from daq.results.evaluate import evaluate_events
from evaluation.base.errors import InputError
from evaluation.methods import evaluate_table
from evaluation.setup.job import Job
from tests.evaluation.certificate.records import pages
from tests.evaluation.readings import bench, evaluated, taken, zero
from tests.protocols.runs import miss, simulate
from tests.protocols.shortened import shortened

BENCH = """
mode = "%s"
roles = { standard = "std", setter = "ref", room_temperature = "room" }
standards.std = { kind = "typed", instrument = "ref", U = { absolute = "20 Pa" } }
places.A = { address = "COM1" }
[instruments]
room = { model = "fluke-1529", address = "COM3", channel = 1 }
ref = { model = "mensor-cpc", address = "COM2", full_scale = "10 bar", safe = "vent" }
"""
VACUUM_DIAL = {
    "range_start": "-30 inHg",
    "full_scale": "0 inHg",
    "resolution": "0.1 inHg",
    "division": "1 inHg",
    "dial": True,
}
INCH = 3386.38864


def with_gauge(mode="gauge", **keys):
    job = Job(gauges={"dut": {"place": "A", **keys}})
    return mount(parse_bench(BENCH % mode), job), job


def pressures(protocol, mounted):
    return sorted({step.pressure for step in plan(protocol, mounted) if step.is_point})


def test_a_vacuum_dial_goes_from_its_deepest_mark_to_zero_and_is_certified(tmp_path):
    mounted, job = with_gauge(**VACUUM_DIAL, accuracy_class=1.6)
    marks = [p / INCH for p in pressures(load_protocol("compound"), mounted)]
    assert marks == approx(range(-26, 1, 2))  # -0.9 bar is -26.6 inHg
    run, pdf = tmp_path / "a.run", tmp_path / "a.pdf"
    daq.run_protocol(shortened("compound"), mounted, out=run, simulate=True, seed=2, job=job)
    (gauge,) = daq.evaluate_run(run).gauges
    assert gauge.span == approx(30 * INCH)
    assert all(miss(point) < point.U for point in gauge.points)
    daq.issue_certificate(run, pdf=pdf)
    page = pages(pdf.read_bytes())[0].replace("\u00a0", " ")
    assert "range −30 inHg to 0 inHg" in page
    assert "±0.48" in page  # 1.6 % of the span


def test_a_range_that_is_larger_below_zero_is_read_there_and_spared_above():
    keys = {"range_start": "-1 bar", "full_scale": "0.6 bar", "instrument": {"model": "keller"}}
    mounted, _ = with_gauge(**keys)
    (gauge,) = evaluate_events(simulate(shortened("compound"), mounted, seed=5)).gauges
    nominals = [point.nominal for point in gauge.points]
    assert (nominals[0], nominals[-1], 0.0 in nominals) == (-90e3, 60e3, True)
    assert all(miss(point) < 1.5 * point.U for point in gauge.points)
    preload = parse_protocol('name = "p"\nsteps = [{ do = "set", pressure = "0.8 bar" }]')
    with pytest.raises(InputError, match="above the full scale of dut"):
        plan(preload, mounted)
    assert plan(preload, with_gauge(**keys, limit="1 bar")[0])


def test_the_zero_is_the_vented_one_and_the_point_at_zero_keeps_its_hysteresis():
    setup = bench(mode="gauge", instruments={"dut": {"range_start": -1e5, "full_scale": 9e5}})
    errors = {"up": {-8e4: 10, 0.0: 30, 9e5: 100}, "down": {9e5: 100, 0.0: 90, -8e4: 14}}
    sets = [zero(1, {"dut": 20.0, "ref": 0.0})]
    for series, (direction, at) in enumerate(errors.items(), 1):
        for p, error in at.items():
            keys = {"direction": direction, "labels": {"series": series}}
            sets.append(taken(len(sets) + 1, p, {"dut": p + error, "ref": p}, **keys))
    sets.append(zero(8, {"dut": 26.0, "ref": 0.0}))
    (gauge,) = evaluated("compound", setup, sets, sequence="B").gauges
    assert [point.value for point in gauge.points] == approx([-8, 40, 80])
    details = gauge.points[1].details
    assert (details["hysteresis"], details["zero_deviation"]) == approx((60, 6))
    assert details["U_floor"] == approx(400)  # 0.04 % of the span of 10 bar
    assert gauge.points[1].u == approx(((60**2 + 6**2) / 12) ** 0.5)


def test_a_barometer_keeps_its_offset_and_is_never_pumped_below_its_range():
    wired = {"model": "keller", "simulation": {"zero": 2e-3}}
    mounted, _ = with_gauge(
        "absolute", range_start="22 inHg", full_scale="32 inHg", instrument=wired
    )
    steps = plan(load_protocol("barometer"), mounted)
    visited = [p for s in steps for p in (s.pressure, s.start_of_series) if p is not None]
    assert min(visited) == approx(22 * INCH)
    (gauge,) = evaluate_events(simulate(shortened("barometer"), mounted, seed=1)).gauges
    assert abs(gauge.points[0].value) > 3 * gauge.points[0].U
    assert all(miss(point) < 1.5 * point.U for point in gauge.points)


def test_a_barometers_return_to_its_lowest_point_stands_for_the_zero_deviation(tmp_path):
    table = tmp_path / "readings.csv"
    table.write_text(
        "reference,U_reference,M1,M2\n600,0.1,600.3,600.4\n780,0.1,780.5,780.7\n", "utf-8"
    )
    settings = {"unit": "hPa", "resolution": 0.1, "dial": False}
    result = evaluate_table(table, "barometer", settings)
    top = result.gauges[0].points[1]
    assert top.value == approx(60)
    assert top.u == approx((5**2 + (10**2 + 10**2 + 20**2) / 12) ** 0.5)
    assert [each.code for each in result.findings] == ["no-range-start"]


@pytest.mark.parametrize(("name", "mode"), [("compound", "absolute"), ("barometer", "gauge")])
def test_each_needs_its_mode(name, mode):
    with pytest.raises(InputError, match="mode"):
        evaluated(name, bench(mode=mode), [])


def test_a_range_that_ends_at_zero_must_start_below_it():
    with pytest.raises(InputError, match="range is empty"):
        parse_bench(BENCH % "gauge" + 'dut = { model = "manual", full_scale = "0 bar" }')
