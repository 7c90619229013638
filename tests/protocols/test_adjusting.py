"""As found, adjusted and as left in one run, for a job's gauges on a standing bench."""

import pytest
from pytest import approx

import daq
from daq.bench.load import parse_bench
from daq.protocol.load import parse_protocol
from daq.protocol.planning import plan
from daq.results.evaluate import evaluate_events
from daq.rig.control import RunControl
from evaluation.base.errors import InputError
from evaluation.setup.job import Job
from tests.evaluation.certificate.records import found, pages
from tests.protocols.runs import miss, of_kind, prompts

BENCH = parse_bench("""
mode = "gauge"
roles = { standard = "std", setter = "ref", room_temperature = "room" }
standards.std = { kind = "typed", instrument = "ref", U = { absolute = "20 Pa" } }
places.A = { address = "COM1", isolation = "valve" }
places.B.meter = { model = "keysight-34401a", address = "COM4", shunt = { value = "250 Ω", u = 0 } }
[instruments]
valve = { model = "hand-valve", safe = "leave" }
room = { model = "fluke-1529", address = "COM3", channel = 1 }
ref = { model = "mensor-cpc", address = "COM2", full_scale = "20 bar", safe = "vent" }
""")
POINTS = '{ do = "points", count = 3, direction = "up-down" }, { do = "set", pressure = "vent" }'
OFF = {"gain_bias": 0.01, "zero": 0.003}
DIGITAL = {
    "place": "A",
    "full_scale": "30 psi",
    "instrument": {"model": "keller", "simulation": OFF},
    "tolerance": {"of_full_scale": "0.5 %"},
}
LOOP = {
    "place": "B",
    "full_scale": "10 bar",
    "output": {"low": "4 mA", "high": "20 mA"},
    "instrument": {"simulation": OFF},
}


def protocol(by="zero-and-span", steps=None, method="dkd-r-6-1"):
    steps = steps or f'{POINTS}, {{ do = "adjust", by = "{by}" }}, {POINTS}'
    zero = ", subtract_zero = false" * (method == "dkd-r-6-1")
    return parse_protocol(
        f'name = "p"\nevaluation = {{ method = "{method}"{zero} }}\n'
        f'sampling = {{ samples = 1, log_interval = "1 h" }}\nsteps = [{steps}]'
    )


def run(gauges, by="zero-and-span", out=None, steer=lambda event, control: None):
    control, events = RunControl(), []
    listeners = [events.append, lambda event: steer(event, control)]
    keys = {"job": Job(gauges=gauges), "listeners": listeners, "control": control}
    daq.run_protocol(protocol(by), BENCH, out, simulate=True, seed=4, **keys)
    return events


def worst(gauge):
    return max(abs(point.value) for point in gauge.points) / gauge.span


def asks(event, part):
    return event.kind == "prompt" and event.data["task"].get("part") == part


def test_two_gauges_are_adjusted_each_in_its_own_range_and_unit():
    events = run({"low": DIGITAL, "loop": LOOP})
    result = evaluate_events(events)
    for before, after in zip(result.as_found, result.gauges, strict=True):
        assert worst(before) > 5e-3 > 3e-4 > worst(after)
        assert all(miss(p) < 1.5 * p.U for each in (before, after) for p in each.points[1:])
        assert [c.symbol for c in after.workings.columns][:2] == ["M1", "M2"]
    turns = [text for text in prompts(events) if "turn the span" in text]
    assert [(text.split(",")[0], text.split()[-1]) for text in turns] == [
        ("At 30 psi", "psi."),
        ("At 10 bar", "mA."),
    ]


def test_one_certificate_has_both_and_the_old_coefficients(tmp_path):
    out, pdf, dcc = (tmp_path / name for name in ("a.run", "a.pdf", "a.xml"))
    typed = {"PA": "0.02 psi", "PM": "1.002"}

    def type_them(event, control):
        for part in (part for part in typed if asks(event, part)):
            control.answer(event.seq, typed[part])

    events = run({"dut": {**DIGITAL, "serial": "7"}}, "PM*raw+PA", out, type_them)
    assert {event.source for event in of_kind(events, "command")} <= {"ref", "valve"}
    (issued,) = daq.issue_certificate(out, pdf=pdf, dcc=dcc).certificates
    assert issued.conformity == "pass"
    assert found(dcc.read_bytes(), "//dcc:status") == ["beforeAdjustment", "afterAdjustment"]
    text = " ".join(pages(pdf.read_bytes())).replace("\u00a0", " ")
    assert "PA from 0.02 psi to" in text and "fail" in text
    before = daq.evaluate_run(out).as_found[0].points
    slope = (before[-1].indication - before[0].indication) / before[-1].reference
    new_PM = float(text.partition("PM from 1.00200000 to ")[2].partition(",")[0])
    assert new_PM == approx(1.002 / slope, abs=5e-5)


def test_an_interruption_has_no_screw_turned_twice():
    paused = []

    def pause_at_the_span(event, control):
        if asks(event, "span") and not paused:
            paused.append(control.pause())
        elif event.kind == "paused":
            control.proceed()

    events = run({"dut": DIGITAL}, steer=pause_at_the_span)
    assert of_kind(events, "paused")
    assert [sum(asks(e, part) for e in events) for part in ("decide", "zero")] == [1, 1]
    assert worst(evaluate_events(events).gauges[0]) < 3e-4


def test_a_gauge_that_is_left_alone_says_so():
    events = run(
        {"dut": DIGITAL}, steer=lambda e, c: asks(e, "decide") and c.answer(e.seq, "leave")
    )
    (gauge,) = evaluate_events(events).gauges
    assert worst(gauge) > 5e-3
    assert "not-adjusted" in [each.code for each in gauge.findings]
    unfinished = evaluate_events(events[: next(e.seq for e in events if asks(e, "decide"))])
    assert "only-as-found" in [each.code for each in unfinished.gauges[0].findings]


@pytest.mark.parametrize(
    ("steps", "method", "said"),
    [
        ("A, P", "dkd-r-6-1", "nothing to adjust by"),
        ("P, A", "dkd-r-6-1", "nothing verifies"),
        ("P, A, P, A, P", "dkd-r-6-1", "one adjustment"),
        ("P, A, P", "cdg", "can be adjusted"),
    ],
)
def test_an_adjustment_out_of_place_is_refused(steps, method, said):
    points = '{ do = "points", pressures = ["1 bar", "2 bar"] }'
    typed = steps.replace("A", '{ do = "adjust" }').replace("P", points)
    with pytest.raises(InputError, match=said):
        plan(protocol(steps=typed, method=method))
