"""Orders by hand: with no protocol, in a pause, and on the command line."""

import pytest

import daq
from daq.results.evaluate import evaluate_events
from tests.daq.safety import benches as b
from tests.daq.safety.benches import command, go, points, wait
from tests.daq.support import Trial, barobench, hidden_worlds
from tests.protocols.shortened import bench_of


def operate(bench, *orders, react=lambda event, control: None):
    control, events = daq.RunControl(), []
    for order in orders:
        control.order(order)
    control.finish()
    listeners = [events.append, lambda event: react(event, control)]
    with hidden_worlds() as worlds:
        outcome = daq.operate_bench(bench, simulate=True, control=control, listeners=listeners)
    assert outcome.status == "complete", outcome.message
    refused = {e.data["order"]: e.data["refusal"] for e in events if e.data.get("refusal")}
    return events, refused, worlds[0]


def test_points_taken_by_hand_are_evaluated_with_their_directions():
    bench = b.bench(b.PNEUMATIC, {"roles.gauges": ["wide"], "instruments.wide.resolution": "1 Pa"})
    pressures = ("0 bar", "4 bar", "9 bar", "4 bar", "0 bar")
    orders = [order for p in pressures for order in (f"set {p}", "wait 1 min", "take")]
    events, refused, _ = operate(bench, *orders, "set 2 bar", "jog -0.5 bar", "wait 1 min", "take")
    taken = [e.data["step"] for e in events if e.data.get("step") and e.kind == "step-added"]
    sides = [(s["pressure"], s["direction"], s["labels"]["series"]) for s in taken if "labels" in s]
    assert refused == {}
    assert sides == [
        *((p, "up", 1) for p in (0, 4e5, 9e5)),
        *((p, "down", 2) for p in (4e5, 0, 1.5e5)),
    ]
    result = evaluate_events(events)
    assert [point.nominal for point in result.gauges[0].points] == [0, 1.5e5, 4e5, 9e5]
    assert all(p.reference == pytest.approx(p.nominal, abs=200) for p in result.gauges[0].points)
    assert not result.partial


@pytest.mark.parametrize(
    ("name", "pressure", "method"),
    [
        ("cdg-expansion", "10 Pa", "vacuum-comparison"),
        ("hydraulic", "30 MPa", "dkd-r-6-1"),
        ("piston-gauge", "1000 Pa", "pressure-balance"),
    ],
)
def test_a_point_is_taken_against_any_kind_of_standard(name, pressure, method):
    zero = ["zero"] * (method != "pressure-balance")
    events, refused, _ = operate(bench_of(name), *zero, f"set {pressure}", "wait 5 min", "take")
    result = evaluate_events(events)
    point = result.gauges[0].points[-1]
    assert (refused, result.method) == ({}, method)
    assert point.reference == pytest.approx(point.nominal, rel=0.03)


@pytest.mark.parametrize(
    ("tables", "orders", "words"),
    [
        (b.PNEUMATIC, ["set 3 bar", "open shutter"], "limit of draught"),
        (b.PNEUMATIC, ["set 25 bar"], "no standard covers"),
        (b.PNEUMATIC, ["set 19 bar", "jog 2 bar"], "no standard covers"),
        (b.PNEUMATIC, ["set 3 bar", "safe", "take"], "no pressure has been set"),
        (b.PNEUMATIC, ["set 3 bar", "open vent", "jog 1 bar"], "no pressure has been set"),
        (b.PNEUMATIC, ["open shuter"], "'shutter'"),
        (b.PNEUMATIC, ["set 3"], "no unit"),
        (b.PNEUMATIC, ["wait -1 s"], "no time to wait"),
        (b.PNEUMATIC, ["vent now"], "does not belong"),
        (b.PNEUMATIC, ["explode"], "no order"),
        (b.DOSED, ["set 1 Pa", "filament bare on"], "filament limit of bare"),
        (b.DOSED, ["set 1 Pa", "hold", "filament bare on"], "not seen to be below 0.04 Pa"),
        (b.DOSED, ["open doser"], "nothing bounds"),
        (b.EXPANDED, ["vent"], "limit of strong"),
    ],
)
def test_an_order_that_is_refused_is_recorded_and_the_next_is_taken(tables, orders, words):
    events, refused, _ = operate(b.bench(tables), *orders, "wait 1 s")
    assert list(refused) == orders[-1:] and words in refused[orders[-1]]
    answered = [event.time for event in events if event.kind in ("started", "order")]
    assert answered[-2] - answered[-3] < 60
    assert [e.data for e in events if e.kind == "order"][-1] == {"order": "wait 1 s", "refusal": ""}
    assert [event.kind for event in events if event.kind != "reading"][-2:] == ["safe", "ended"]


def test_a_vacuum_system_is_vented_with_its_filaments_out_and_its_heads_shut_off():
    orders = "set 0.02 Pa", "filament bare on", "vent", "wait 1 min"
    events, refused, world = operate(b.bench(b.DOSED), *orders)
    assert refused == {} and b.highest(world, "strong") > 9e4 > 30 > b.highest(world, "fine")
    ((start, end),) = b.burning(events, "bare")
    assert b.highest(world, "bare", start, end) < 0.04


def test_making_safe_breaks_off_what_is_in_hand_and_drops_what_waits():
    def panic(event, control):
        if event.kind == "step" and event.data["text"] == "Wait 9 h":
            control.make_safe()

    events, refused, _ = operate(
        b.bench(b.PNEUMATIC), "set 3 bar", "wait 9 h", "set 5 bar", react=panic
    )
    assert list(refused) == ["set 5 bar", "wait 9 h"]
    assert events[-1].time - events[0].time < 600


def test_orders_are_taken_in_a_pause_and_the_protocol_then_has_its_own_way():
    def steer(event, trial):
        if trial.first("step", 3):
            trial.control.order("set 1 Pa")
            trial.control.pause()
            for order in ("set 0.02 Pa", "filament hidden off", "set 10 Pa", "take"):
                trial.control.order(order)
        elif event.kind == "order" and event.data["order"] == "take":
            trial.control.proceed()

    steps = go("base"), command("hot", "filament", True), points("0.02 Pa"), wait("1 s")
    trial = Trial(b.protocol(*steps), b.bench(b.DOSED), steer)
    refusals = [event.data["refusal"] for event in trial.of("order")]
    assert refusals == ["The run must be paused first.", "", "", "", ""]
    continued = trial.of("continued")[0].seq
    assert [e.data["value"] for e in trial.of("command", "hidden") if e.seq > continued] == [
        True,
        False,
    ]
    assert [e.data["step"] for e in trial.of("step-done")] == [1, 2, 5, 6, 7, 8, 3, 4]


def test_the_command_takes_its_orders_from_standard_input(tmp_path):
    typed = "# a comment\nset 20 bar\n\nwait 10 s\ntake\nopen door\nnote Tapped.\nvent\n"
    arguments = "--bench", "dkd-r-6-1-c-bench", "--simulate", "--out", tmp_path / "a.run"
    done = barobench("operate", *arguments, typed=typed)
    assert done.returncode == 1 and "Refused: open door." in done.stderr
    assert daq.verify_run(tmp_path / "a.run").complete
    (point,) = daq.evaluate_run(tmp_path / "a.run").gauges[0].points
    assert point.nominal == 20e5
    daq.issue_certificate(tmp_path / "a.run", pdf=tmp_path / "a.pdf")
    assert (tmp_path / "a.pdf").stat().st_size > 1000
