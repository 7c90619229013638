"""Pressure switches by ramp: two of them in absolute mode, on another controller."""

import pytest
from pytest import approx

from daq.bench.layout import Layout
from daq.bench.load import parse_bench
from daq.protocol.load import parse_protocol
from daq.protocol.outlook import reach
from daq.protocol.planning import plan
from daq.results.evaluate import evaluate_events, evaluate_run
from daq.rig.control import RunControl
from daq.run.session import resume_run, run_protocol
from daq.safety.plumbing import Plumbing
from evaluation.base.errors import InputError
from evaluation.methods import evaluate_table, method_named
from tests.protocols.runs import of_kind, simulate
from tests.protocols.shortened import bench_of

BENCH = """
mode = "absolute"
roles = { gauges = ["low", "high"], standard = "reference", setter = "controller" }
[instruments]
controller = { model = "fluke-6270a", address = "COM1", full_scale = "200 kPa", safe = "hold" }
[instruments.low]
model = "modbus-input"
address = "COM2"
quantity = "switch"
channel = 1
limit = "150 kPa"
simulation = { closes_above = "48 kPa", dead_band = "3 kPa", lag = "0.4 s", normally_closed = true }
[instruments.high]
model = "modbus-input"
address = "COM2"
quantity = "switch"
channel = 2
simulation = { closes_above = "51 kPa", dead_band = "7 kPa", lag = "0.4 s", bounce = "1 s" }
[standards.reference]
kind = "reference-gauge"
instrument = "controller"
corrections = [
    { reading = "10 kPa", correction = "-300 Pa", U = "4 Pa" },
    { reading = "200 kPa", correction = "200 Pa", U = "8 Pa" },
]
"""
PROTOCOL = """
name = "own"
evaluation = { method = "pressure-switch", lag = "0.4 s", lag_within = "0.05 s" }
sampling = { interval = "5 s", log_interval = "1 h" }
[[steps]]
do = "switch"
rising = "50 kPa"
falling = "45 kPa"
low = "40 kPa"
high = "56 kPa"
rate = "0.5 kPa/s"
search_rate = "1 kPa/s"
poll = "0.25 s"
cycles = 2
"""
TRUE = {"low": [48e3, 45e3], "high": [51e3, 44e3]}


def files(old="", new=""):
    assert old in BENCH + PROTOCOL
    return parse_protocol(PROTOCOL.replace(old, new)), parse_bench(BENCH.replace(old, new))


def assert_true(evaluation):
    """The lag alone is 200 Pa, and the certificate's correction as much."""
    for gauge in evaluation.gauges:
        assert [p.value for p in gauge.points] == approx(TRUE[gauge.name], abs=90)
        assert [p.truth for p in gauge.points] == TRUE[gauge.name]
        upper, lower = TRUE[gauge.name]
        assert gauge.parameters[0].value == approx(upper - lower, abs=gauge.parameters[0].U)
    assert len(evaluation.gauges) == 2


def test_the_lag_is_taken_out_and_doubles_in_the_dead_band():
    """By hand: 602.033 − 2 · (0.05 + 0.15) kPa, and u from 0.15, s/√3, 0.2/√12 and 0.1/√3."""
    method = method_named("pressure-switch")
    settings = {**method.example, "resolution": "0"}
    (gauge,) = evaluate_table(method.template(), method.name, settings).gauges
    found = [x / 1e3 for each in (*gauge.points, *gauge.parameters) for x in (each.value, each.u)]
    assert found == approx([601.633, 0.289, 549.600, 0.243, 52.033, 0.323], abs=6e-4)
    assert [p.details["repeatability"] for p in gauge.points] == approx([800, 600])


def test_a_lag_that_is_not_stated_widens_the_dead_band_and_is_remarked_on():
    template = method_named("pressure-switch").template()
    settings = {"unit": "kPa", "rate": "2 kPa/s"}
    (gauge,) = evaluate_table(template, "pressure-switch", settings).gauges
    assert gauge.parameters[0].value == approx(52_833, abs=1)
    assert "would move a switching point by 200 Pa" in gauge.remarks[0]


def test_two_switches_share_the_ramps_whether_they_open_close_or_bounce():
    events = simulate(*files(), seed=1)
    result = evaluate_events(events)
    assert_true(result)
    said = [gauge.workings.equations[3][:18] for gauge in result.gauges]
    assert said == ["The contact opens ", "The contact closes"]
    sent = [e.data["value"] for e in of_kind(events, "command") if e.data["action"] == "pressure"]
    assert (min(sent), max(sent)) == (40e3, 56e3)


def test_one_that_does_not_switch_is_said_to_and_spoils_no_other():
    result = evaluate_events(simulate(*files('"51 kPa"', '"70 kPa"'), seed=1))
    assert [gauge.name for gauge in result.gauges] == ["low"]
    assert "high did not switch between 40 kPa and 56 kPa." in result.departures[0]


@pytest.mark.parametrize("how", ["pause", "repeat", "skip", "crash"])
def test_a_ramp_that_is_broken_off_costs_no_other(how, tmp_path):
    control, run, ramps = RunControl(), tmp_path / "switch.run", []
    acts = {"pause": control.pause, "crash": control.interrupt}
    acts |= {"repeat": lambda: control.repeat(1, "why"), "skip": lambda: control.skip(2, "why")}

    def steer(event):
        if event.kind == "paused":
            control.proceed()
        elif event.kind == "target" and not event.data.get("approach"):
            ramps.append(event)
            if len(ramps) == 4:  # the first slow one down
                acts[how]()

    run_protocol(*files(), run, simulate=True, listeners=[steer], control=control)
    if how == "crash":
        resume_run(run)
    result = evaluate_run(run)
    assert_true(result)
    assert result.gauges[0].points[1].steps == ((4,) if how == "skip" else (2, 4))


def test_the_outlook_names_the_end_of_the_ramp_and_not_the_switching_point():
    protocol, bench = files()
    assert reach(Plumbing(Layout(bench)), plan(protocol, bench)).highest == 56e3


@pytest.mark.parametrize(
    ("old", "new", "problem"),
    [
        ('high = "56 kPa"', 'high = "160 kPa"', "limit of low"),
        ('low = "40 kPa"', 'low = "2 kPa"', "certificate covers"),
        ('low = "40 kPa"', 'low = "47 kPa"', "not in order"),
        ('"0.5 kPa/s"', '"0.01 Pa/s"', "more than 200,000 readings"),
        ("fluke-6270a", "fluke-ppc4", "takes a rate"),
        ('name = "own"', 'name = "own"\nsetting = { rate = "0.6 kPa/s" }', "faster than"),
        ('"pressure-switch", lag = "0.4 s", lag_within = "0.05 s"', '"hydraulic"', "evaluates"),
    ],
)
def test_a_ramp_that_cannot_or_may_not_be_made_is_refused_beforehand(old, new, problem):
    with pytest.raises(InputError, match=problem):
        plan(*files(old, new))


def test_a_contact_is_not_read_as_a_pressure():
    points = parse_protocol('name = "own"\nsteps = [{ do = "points", pressures = ["2 bar"] }]')
    with pytest.raises(InputError, match="is a switch"):
        plan(points, bench_of("pressure-switch"))
