"""Leak tests: as a step before any protocol, by hand, and as a result."""

import numpy as np
import pytest
from pytest import approx

from daq import operate_bench
from daq.bench.layout import Layout
from daq.bench.load import load_bench, parse_bench
from daq.bench.mounting import mount
from daq.protocol.load import parse_protocol
from daq.protocol.outlook import reach
from daq.protocol.planning import plan
from daq.results.evaluate import evaluate_events, evaluate_run
from daq.rig.control import RunControl
from daq.run.session import resume_run, run_protocol
from daq.runfile.wording import describe
from daq.safety.plumbing import Plumbing
from evaluation.base.errors import InputError
from evaluation.methods import evaluate_table
from evaluation.setup.job import Job
from tests.protocols.runs import edited, of_kind, prompts, simulate
from tests.protocols.shortened import bench_of

SLOW = 'sampling = { samples = 1, interval = "5 s", log_interval = "1 h" }'
CHAMBER = parse_bench("""
mode = "absolute"
[simulation]
line_leak = "2e-9 /s"
line_volume = "3 L"
outgassing = 0
base_pressure = "0.01 Pa"
[roles]
gauges = "vessel"
standard = "reference"
setter = "doser"
pump = "gate"
thermometer = "wall"
[instruments]
vessel = { model = "manual" }
head = { model = "mks-670", address = "COM1", full_scale = "0.1 Torr", resolution = "1e-7 Torr" }
doser = { model = "vat-590", address = "COM2", safe = "close" }
gate = { model = "hand-valve", safe = "close" }
wall = { model = "fluke-1529", address = "COM3", channel = 1 }
[standards.reference]
kind = "reference-gauge"
instrument = "head"
corrections = [
    { reading = "0 Pa", correction = "0 Pa", U = "1e-4 Pa" },
    { reading = "13 Pa", correction = "0.01 Pa", U = "0.04 Pa" },
]
""")


def protocol(step, method="", then=""):
    evaluation = f"evaluation = {{ {method} }}" if method else ""
    steps = f'steps = [{{ do = "leak", {step} }}, {then}]'
    return parse_protocol(f'name = "own"\n{evaluation}\n{SLOW}\n{steps}')


def leaky(share, name="dkd-r-6-1-c"):
    return parse_bench(f'{bench_of(name).toml}\n[simulation]\nline_leak = "{share} /s"\n')


def table(tmp_path, text, **settings):
    (tmp_path / "log.csv").write_text(text, encoding="utf-8")
    return evaluate_table(tmp_path / "log.csv", "leak-test", settings)


def test_a_decay_is_corrected_for_temperature_on_absolute_pressures(tmp_path):
    """(V · T_ref / t) · (p2/T2 − p1/T1), with u of 5 Pa and 0.02 K at each end."""
    log = "time (s),reference,U_reference,temperature (K),air_pressure (Pa)\n"
    log += "0,1000000,0,295.15,100000\n300,999100,0,295.00,100000\n"
    settings = {"unit": "Pa", "volume": "0.25 L", "u_volume": "0.01 L"}
    settings |= {"resolution": str(5 * 12**0.5), "u_temperature_change": f"{0.02 * 2**0.5} K"}
    (point,) = table(tmp_path, log, **settings).gauges[0].points
    assert (point.value, point.u) == approx((-2.8235e-4, 0.882e-4), rel=1e-3)
    assert point.details["uncorrected"] == approx(-7.5e-4)


def test_a_rise_is_the_slope_of_a_line_and_says_that_it_is_not_corrected(tmp_path):
    rise = (0.0102, 0.0259, 0.0423, 0.0578, 0.0741, 0.0899)
    log = "time (min),reference (Pa),U_reference\n"
    log += "".join(f"{2 * n},{p},0\n" for n, p in enumerate(rise))
    (gauge,) = table(tmp_path, log, mode="absolute").gauges
    assert gauge.points[0].value == approx(1.33e-4, rel=1e-4)
    assert (gauge.unit, gauge.points[0].u) == ("Pa/s", approx(4.0e-7, rel=0.02))
    assert [each.code for each in gauge.findings] == ["leak-not-corrected"]


@pytest.mark.parametrize(
    ("limit", "codes"),
    [("12 Pa/s", []), ("10.2 Pa/s", ["leak-near-limit"]), ("9 Pa/s", ["leak-beyond-limit"])],
)
def test_only_a_rate_within_its_limit_by_all_of_U_passes(tmp_path, limit, codes):
    log = "time (s),reference (Pa),U_reference\n0,5000,0\n100,4000,0\n"  # U = 0.41 Pa/s
    found = table(tmp_path, log, mode="absolute", resolution="50", limit=limit)
    assert [each.code for each in found.gauges[0].points[0].findings] == codes


def test_a_rate_that_dies_away_is_not_taken_for_a_steady_leak(tmp_path):
    log = "time (s),reference (Pa),U_reference\n"
    log += "".join(f"{t},{2 - np.exp(-t / 300):.4f},0\n" for t in range(0, 600, 50))
    assert "leak-not-steady" in [f.code for f in table(tmp_path, log, mode="absolute").findings]


def test_a_log_out_of_order_is_refused(tmp_path):
    with pytest.raises(InputError, match="no later than the row before"):
        table(tmp_path, "time (s),reference (Pa),U_reference\n9,5,0\n3,4,0\n")


def test_a_rate_of_rise_in_a_chamber_is_what_the_room_presses_in():
    rising = protocol(
        'pressure = "base", wait = "1 min", duration = "10 min"',
        'method = "leak-test", volume = "3 L"',
    )
    events = simulate(rising, CHAMBER, seed=3)
    (point,) = evaluate_events(events).gauges[0].points
    assert point.value == approx(2e-9 * 100_500 * 3e-3, rel=0.015)
    assert abs(point.value - point.truth) < 1.5 * point.U < 0.03 * point.value
    moves = [(e.source, e.data["action"]) for e in of_kind(events, "command")]
    assert moves[:3] == [("gate", "open"), ("gate", "close"), ("gate", "open")]


@pytest.mark.parametrize(("share", "verdict"), [(1e-7, "pass"), (2e-5, "fail")])
def test_any_protocol_can_begin_with_it(share, verdict):
    step = 'pressure = "100 %", duration = "5 min", limit = "20 mbar/min"'
    first = protocol(step, 'method = "dkd-r-6-1"', '{ do = "points", count = 2 }')
    events = simulate(first, leaky(share), seed=1)
    (found,) = of_kind(events, "leak")
    assert found.data["rate"] == approx(-share * 60e5, abs=found.data["U"])
    assert describe(found).endswith(f"/s: {verdict}.")
    result = evaluate_events(events)
    assert [point.nominal for point in result.gauges[0].points] == [0, 60e5]
    assert any("beyond the limit" in text for text in result.departures) == (verdict == "fail")


def test_each_range_of_a_job_is_tested_at_its_own_top_with_its_valve_open():
    tops = {"A": 689475.729316836, "B": 4e5}  # 100 psi, whose twelve digits lie above it
    gauges = {
        at.lower(): {"place": at, "full_scale": p, "resolution": 1e3} for at, p in tops.items()
    }
    bench = mount(load_bench("standing-bench"), Job(gauges=gauges))
    steps = plan(protocol('pressure = "100 %", duration = "1 min"'), bench)
    assert [step.pressure for step in steps if step.kind == "leak"] == sorted(tops.values())


def test_a_leak_can_end_the_run():
    step = 'pressure = "50 bar", duration = "1 min", limit = "1 mbar/min", fallback = "abort"'
    events = simulate(protocol(step), leaky(1e-4), seed=1)
    assert events[-1].data["outcome"] == "aborted"
    assert of_kind(events, "command")[-1].data["action"] == "vent"


def test_a_balance_is_not_left_to_make_up_for_the_leak():
    step = protocol('pressure = "50 MPa", duration = "1 min", sets = 3')
    events = simulate(step, leaky(1e-5, "hydraulic"), seed=1)
    assert [text[:13] for text in prompts(events)[1:3]] == ["Set the press", "Seal the line"]
    (found,) = of_kind(events, "leak")
    assert (found.data["rate"], found.data["corrected"]) == (approx(-500, rel=0.05), False)


@pytest.mark.parametrize(
    ("bench", "step", "method", "problem"),
    [
        ("dkd-r-6-1-c", 'pressure = "69 bar"', "", "limit of gauge"),
        ("dkd-r-6-1-c", 'pressure = "vent"', "", "shows no leak"),
        ("pressure-balance-gauge", 'pressure = "1 bar"', "", "floating piston"),
        ("leak-test", 'pressure = "12 bar"', 'method = "leak-test"', "beyond the range of item"),
    ],
)
def test_what_would_harm_or_show_nothing_is_refused_beforehand(bench, step, method, problem):
    with pytest.raises(InputError, match=problem):
        plan(protocol(f'{step}, duration = "1 min"', method), bench_of(bench))


def test_points_are_not_taken_for_a_leak_and_the_outlook_knows_the_pressure():
    step, bench = 'pressure = "7 bar", duration = "1 min"', bench_of("leak-test")
    assert reach(Plumbing(Layout(bench)), plan(protocol(step), bench)).highest == 7e5
    with pytest.raises(InputError, match="evaluates leak results"):
        plan(protocol(step, 'method = "leak-test"', '{ do = "points", count = 2 }'), bench)


@pytest.mark.parametrize("how", ["pause", "repeat", "crash"])
def test_an_interrupted_test_is_made_anew(how, tmp_path):
    bench = edited("leak-test", ("8e-7 /s", "1e-5 /s"))
    own = protocol('pressure = "5 bar", duration = "3 min", sets = 4', 'method = "leak-test"')
    control, sets, run = RunControl(), [], tmp_path / "leak.run"

    def steer(event):
        if event.kind == "paused":
            control.proceed()
        elif event.kind == "set" and (sets.append(event) or len(sets) == 2):
            acts = {"pause": control.pause, "crash": control.interrupt}
            acts.get(how, lambda: control.repeat(1, "why"))()

    run_protocol(own, bench, run, simulate=True, listeners=[steer], control=control)
    if how == "crash":
        resume_run(run, listeners=[steer])
    (point,) = evaluate_run(run).gauges[0].points
    assert len(sets) == 6
    assert point.value == approx(-5.0, abs=point.U)


def test_by_hand_the_line_is_tested_as_it_stands(tmp_path):
    control, events = RunControl(), []
    for order in ("set 40 bar", "leak 2 min within 1 mbar/s", "leak 0 s"):
        control.order(order)
    control.finish()
    run = tmp_path / "hand.run"
    operate_bench(leaky(1e-5), run, simulate=True, listeners=[events.append], control=control)
    (found,) = of_kind(events, "leak")
    assert (found.data["rate"], found.data["verdict"]) == (approx(-40, abs=found.data["U"]), "pass")
    assert [bool(e.data["refusal"]) for e in of_kind(events, "order")] == [False, False, True]
