"""Built-in protocols on benches that a user has changed: other standards, setters and faults."""

import pytest

from daq.bench.load import parse_bench
from daq.results.evaluate import evaluate_events
from tests.protocols.runs import edited, measured_points, miss, of_kind, prompts, simulate
from tests.protocols.shortened import bench_of, shortened

ROOM = """
[instruments.t]
model = "manual"
quantity = "temperature"
u_temperature = "0.05 K"
[instruments.p]
model = "manual"
mode = "absolute"
u_pressure = "10 Pa"
[instruments.h]
model = "manual"
quantity = "humidity"
"""
BY_HAND = """
mode = "gauge"
gravity = {{ value = "9.81 m/s²", u = "1e-5 m/s²" }}
[roles]
gauges = "gauge"
standard = "standard"
room_temperature = "t"
room_pressure = "p"
room_humidity = "h"
[instruments.gauge]
model = "paroscientific"
address = "COM3"
full_scale = "{top}"
resolution = "0.001 Pa"
height = "0.5 m"
[standards.standard]
{standard}
"""
WATER_COLUMN = """
kind = "liquid-column"
instrument = "scale"
thermometer = "water"
density = { value = "998.2 kg/m³", u = "0.02 kg/m³" }
expansion = 2.1e-4
[instruments.scale]
model = "manual"
quantity = "length"
u_length = "5 µm"
[instruments.water]
model = "manual"
quantity = "temperature"
"""
TYPED_WITH_ITS_UNCERTAINTY = """
kind = "typed"
instrument = "fpg"
[instruments.fpg]
model = "manual"
"""
WATCHED_BALANCE = """
kind = "pressure-balance"
thermometer = "t2"
monitor = "pg"
weights = [
    { name = "piston", mass = "500 g", u_mass = "2 mg", density = "7800 kg/m³" },
    { name = "A", mass = "2 kg", u_mass = "5 mg", density = "7920 kg/m³" },
    { name = "B", mass = "2 kg", u_mass = "5 mg", density = "7920 kg/m³" },
    { name = "C", mass = "500 g", u_mass = "2 mg", density = "7920 kg/m³" },
]
[[standards.standard.pistons]]
name = "gas"
tare = ["piston"]
area = { value = "98.1 mm²", u = "0.001 mm²" }
expansion = { value = "9e-6 /K", u = "1e-6 /K" }
[instruments.t2]
model = "manual"
quantity = "temperature"
[instruments.pg]
model = "fluke-pg7000"
address = "COM4"
"""


def finish(name, bench, seed=1):
    events = simulate(shortened(name), bench, seed)
    assert events[-1].data["outcome"] == "complete"
    result = evaluate_events(events)
    points = measured_points(result)
    assert points
    assert all(miss(point) < 2 * point.U for _, point in points)
    return events, result


@pytest.mark.parametrize(
    ("standard", "top", "asked", "line"),
    [
        (WATER_COLUMN, "10 kPa", "Read scale", "density of the liquid"),
        (TYPED_WITH_ITS_UNCERTAINTY, "10 kPa", "Type the expanded uncertainty", "stated"),
        (WATCHED_BALANCE, "500 kPa", "Put on B", "area of standard"),
    ],
    ids=["water column", "typed value", "balance with a monitor"],
)
def test_a_gauge_against_a_standard_worked_by_hand(standard, top, asked, line):
    bench = parse_bench(BY_HAND.format(standard=standard, top=top) + ROOM)
    events, result = finish("dkd-r-6-1-b", bench)
    assert any(asked in text for text in prompts(events))
    assert not any("to float" in text for text in prompts(events))
    last = result.gauges[0].points[-1]
    assert any(line in each.name for each in last.budget)
    assert 1e-4 * last.nominal > last.U


def test_a_piston_may_take_longer_to_float_than_an_instrument_may_be_silent():
    bench = parse_bench(BY_HAND.format(standard=WATCHED_BALANCE, top="500 kPa") + ROOM)
    protocol = shortened("dkd-r-6-1-b")
    sampling = protocol.sampling.model_copy(update={"interval": 1.0, "patience": 5.0})
    events = simulate(protocol.model_copy(update={"sampling": sampling}), bench, seed=1)
    assert any(e.source == "pg" and e.status == "not ready" for e in events)
    assert events[-1].data["outcome"] == "complete"


def test_the_fit_finds_a_distortion():
    distorted = 'tare = ["piston"]\ndistortion = { value = "2e-10 /Pa", u = 0 }\n'
    bench = edited("pressure-balance-absolute", ('tare = ["piston"]  # always on\n', distorted))
    _, result = finish("pressure-balance-absolute", bench)
    found = {parameter.name: parameter for parameter in result.gauges[0].parameters}
    assert abs(found["distortion"].value - 2e-10) < 2 * found["distortion"].U
    assert found["distortion"].U < 5e-10


def test_cdg_with_the_pressure_set_by_hand():
    events, _ = finish("cdg", edited("cdg", ('setter = "dosing-valve"\n', "")))
    assert "Set the pressure to 10 Pa." in prompts(events)


def test_a_protocol_runs_on_the_bench_of_another():
    _, result = finish("cdg", bench_of("cdg-expansion"))
    assert [gauge.name for gauge in result.gauges] == ["s1", "s2", "s3"]


def test_an_overdue_reference_warns_and_is_still_used():
    bench = edited("dkd-r-6-1-b", ("\ncorrections", "\ndue = 2020-01-31\ncorrections"))
    _, result = finish("dkd-r-6-1-b", bench)
    assert any("was due on 2020-01-31" in warning for warning in result.warnings)


def test_srg_ion_goes_on_without_a_gauge_whose_filament_breaks():
    fault = 'channel = "IG1"\nsimulation = { faults = { kind = "filament-break", at = "90 min" } }'
    events, result = finish("srg-ion", edited("srg-ion", ('channel = "IG1"', fault)))
    assert [event.source for event in of_kind(events, "dropped")] == ["glass-ion"]
    counts = {gauge.name: len(gauge.points) for gauge in result.gauges}
    assert (counts["stabil-ion"], counts["rotor-1"]) == (2, 1)


@pytest.mark.parametrize("name", ["dkd-r-6-1-a", "dkd-r-6-1-c"])
def test_a_run_whose_thermometer_was_dropped_is_evaluated(name):
    table = "[instruments.room-thermometer]\n"
    fault = 'simulation = { faults = [{ kind = "no-reply", at = "1 min", duration = "10 h" }] }\n'
    _, result = finish(name, edited(name, (table, table + fault)))
    assert any("room-thermometer was dropped" in warning for warning in result.warnings)
