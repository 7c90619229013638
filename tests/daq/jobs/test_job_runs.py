"""Whole runs of jobs, held to the simulator's hidden side."""

from itertools import groupby

import openpyxl
import pytest

import daq
from daq.results.evaluate import evaluate_events
from daq.results.records import read_records
from evaluation.certificate import Laboratory, compose, to_dcc
from evaluation.certificate.printed import page_data
from tests.daq.jobs.standing import BENCH, PROTOCOL, PSI, bench, dial, job, run, texts
from tests.daq.support import barobench, hidden_worlds

FLAWLESS = {"model": "additel-681", "simulation": {"ideal": True, "zero": 0, "warm_up": 0}}
JOB = """
order = "ORD-1"
customer = { name = "Aqua Works" }
[gauges.pump]
place = "left"
serial = "AQ-55"
full_scale = "150 psi"
resolution = "0.01 psi"
accuracy_class = 1
instrument = { simulation = { ideal = true, gain_bias = 0.02, zero = 0, noise_floor = 0 } }
[gauges.boiler]
place = "right"
serial = "ST-9"
full_scale = "25 bar"
output = { low = "1 V", high = "5 V" }
customer = { name = "Steam Ltd" }
"""


@pytest.fixture
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in (("bench", BENCH), ("short", PROTOCOL), ("job", JOB)):
        (tmp_path / f"{name}.toml").write_text(text, encoding="utf-8")
    return "--bench", "bench.toml", "--job", "job.toml"


def turning_points(events, name):
    """In bar, of what a flawless gauge has read all along."""
    values = (
        round(e.value / 1e5, 1) + 0 for e in events if e.kind == "reading" and e.source == name
    )
    course = [value for value, _ in groupby(values)]
    inner = (
        b for a, b, c in zip(course, course[1:], course[2:], strict=False) if (b > a) == (b > c)
    )
    return [course[0], *inner, course[-1]]


def three_ranges():
    places = {"low": ("left", "4 bar"), "mid": ("middle", "10 bar"), "high": ("top", "20 bar")}
    return job(
        **{
            n: {"place": p, "full_scale": top, "instrument": FLAWLESS}
            for n, (p, top) in places.items()
        }
    )


def test_each_gauge_feels_only_its_own_course():
    events = run(three_ranges())
    assert events[-1].data["outcome"] == "complete"
    for name, top in (("low", 4), ("mid", 10), ("high", 20)):
        assert turning_points(events, name) == [0, top, 0, top, 0]
    results = evaluate_events(events).gauges
    assert [[p.nominal / 1e5 for p in g.points] for g in results] == [
        [0, 2, 4],
        [0, 5, 10],
        [0, 10, 20],
    ]
    # 2 m of nitrogen at 4 bar are 90 Pa, so the place's height is in the result.
    assert all(abs(p.value - p.truth) <= p.U for g in results for p in g.points)
    assert results[0].points[-1].reference == pytest.approx(4e5 - 90, abs=10)


@pytest.mark.parametrize("at", ["2 bar down", "10 bar up"])
def test_after_a_pause_each_gauge_comes_from_its_own_top_again(at):
    paused = []

    def pause(event, control):
        if event.kind == "step" and event.data["text"] == at and not paused:
            paused.append(event.seq)
            control.pause()
        elif event.kind == "paused":
            control.proceed()

    after = [event for event in run(three_ranges(), react=pause) if event.seq > paused[0]]
    after = after[next(n for n, event in enumerate(after) if event.kind == "continued") :]
    assert turning_points(after, "low")[-2:] == [4, 0]
    assert turning_points(after, "mid")[-2:] == [10, 0]


def test_an_abort_at_the_top_leaves_no_gauge_under_pressure():
    def stop(event, control):
        if event.kind == "step" and event.data["text"] == "20 bar down":
            control.abort()

    with hidden_worlds() as worlds:
        events = run(three_ranges(), react=stop)
    state = worlds[0].state(events[-1].time)
    assert [state[valve]["open"] for valve in ("v1", "v2", "v3")] == [True, True, False]
    assert turning_points(events, "low")[:4] == [0, 4, 0, 4]
    assert max(turning_points(events, "low")) == 4


def test_the_room_is_typed_twice_and_a_rejected_value_does_not_count(tmp_path):
    rooms = iter(["2.1", "21", "21.6"])

    def operator(event, control):
        if event.kind == "prompt":
            prompt = daq.Prompt.from_event(event)
            answer = next(rooms) if prompt.dimension == "temperature" else prompt.suggested
            control.answer(prompt.id, prompt.parse(prompt.choices[0] if answer is None else answer))

    out = tmp_path / "a.run"
    events = run(job(g=dial("top", "100 psi")), out=out, react=operator, scripted=False)
    asked = texts(events, "prompt")
    assert [
        "room" if "room" in text else text.split()[1] for text in asked if text.startswith("Read")
    ] == [
        *("room", "room"),
        *["g"] * 6,
        "room",
    ]
    assert "Read g (top) at 50 psi down, and type its value." in asked
    (room,) = read_records(out).records["g"].conditions
    assert (room.low, room.high) == pytest.approx((294.15, 294.75))


def test_a_job_of_the_first_release_is_asked_for_the_room_as_it_was():
    manual = {"model": "manual", "quantity": "temperature"}
    held = {"places": None, "meters": None, "roles.gauges": "g", "roles.room_temperature": "t"}
    held |= {"instruments.t": manual, "instruments.g": {"model": "manual", "full_scale": "2.5 bar"}}
    asked = texts(run(job(g={"serial": "1"}), bench(held)), "prompt")
    assert asked == [f"Read {name}, and type its value." for name in "ttg"] * 6
    new = job().model_copy(update={"typed_room": "start-and-end"})
    asked = texts(run(new, bench(held)), "prompt")
    assert asked == [f"Read {name}, and type its value." for name in "tggggggt"]


def test_a_pointer_is_brought_onto_its_marks_from_the_right_side():
    """It reads 1.6 % high, so its 5 bar are 4.9213 bar."""
    hidden = {"ideal": True, "gain_bias": 0.016, "zero": 0, "noise_floor": 0, "warm_up": 0}
    gauge = dial("middle", "10 bar", on_marks=True, instrument={"simulation": hidden})
    events = run(job(g=gauge))
    _, middle, top = evaluate_events(events).gauges[0].points
    assert (middle.indication, top.indication) == pytest.approx((5e5, 1e6), abs=1)
    assert (middle.reference, top.reference) == pytest.approx((5e5 / 1.016, 1e6 / 1.016), abs=1e3)
    targets = [e.data["pressure"] for e in events if e.kind == "target"][2:]
    assert targets[:5] == sorted(targets[:5])
    assert targets[5:] == sorted(targets[5:], reverse=True)
    assert not [text for text in texts(events, "warning") if "outside" in text]


def test_without_a_setter_the_operator_is_sent_to_the_mark():
    events = run(job(g=dial("top", "100 psi", on_marks=True)), bench({"roles.setter": None}))
    words = "Set the pressure to 50 psi. Come from above, until the pointer of g is on that mark."
    assert words in texts(events, "prompt")


def test_a_stored_job_is_resumed_evaluated_and_certified_for_each_customer_alone(cli, files):
    def stop(event, control):
        if event.kind == "step" and event.data["text"] == "50 psi down":
            control.abort()

    run(daq.load_job("job.toml"), out="a.run", react=stop)
    assert daq.resume_run("a.run", bench="bench.toml").status == "complete"
    pump, boiler = daq.evaluate_run("a.run").gauges
    assert [p.value / PSI for p in pump.points] == pytest.approx([0, 1, 2, 3], abs=0.04)
    assert all(abs(p.value - p.truth) <= 1.5 * p.U for p in boiler.points)

    # 2 mV of a span of 4 V are 1250 Pa of 25 bar.
    corrected = daq.evaluate_run("a.run", standards=bench({"meters.dmm.absolute": "2 mV"}))
    (line,) = (line for line in corrected.gauges[1].points[1].budget if line.kind == "meter")
    assert line.contribution == pytest.approx(1250 / 3**0.5)
    assert not corrected.warnings

    daq.exclude_steps("a.run", [pump.points[0].steps[-1]], who="A", reason="Steam Ltd rang.")
    for name, own, foreign in (
        ("pump", ("Aqua Works", "ORD-1", "psi"), ("Steam", "ST-9", "boiler", " bar", "34401")),
        ("boiler", ("Steam Ltd", "bar"), ("Aqua", "AQ-55", "pump", "psi", "ORD-1")),
    ):
        certificate = compose(read_records("a.run").records[name], Laboratory())
        page, dcc = str(page_data(certificate, certificate.results())), to_dcc(certificate).decode()
        assert [word for word in own if word not in page] == []
        said = page.replace("error bars", "") + dcc
        assert [word for word in foreign if word in said] == []
    assert [each.serial for each in daq.gauge_histories(".").gauges] == ["AQ-55", "ST-9"]

    assert "Deviation (psi)" in cli("evaluate", "a.run", "--out", "a.xlsx")[1]
    book = openpyxl.load_workbook("a.xlsx")
    assert [row[0] for row in book["Gauge pump"].values] == ["Nominal (psi)", 0, 50, 100, 150]
    row = list(book["As stated"].values)[4]
    assert row[:6] + row[-3:] == (
        "pump",
        "Aqua Works",
        "ORD-1",
        "AQ-55",
        150,
        "psi",
        1.5,
        "psi",
        "fail",
    )


def test_the_command_line_names_the_job_and_runs_it_in_sequence(cli, files, tmp_path):
    (tmp_path / "job.toml").write_text(JOB.replace('"left"', '"top"'), encoding="utf-8")
    rest = ("short.toml", *files)
    for command in (("check",), ("run", "--simulate", "--out", "a.run")):
        status, _, error = cli(*command, *rest)
        assert (status, error[:38]) == (2, "job.toml, gauges: pump ends at 150 psi")
    assert cli("run", *rest, "--simulate", "--out", "a.run", "--in-sequence")[0] == 0
    found = [[g.name for g in daq.evaluate_run(name).gauges] for name in ("a.run", "a-2.run")]
    assert found == [["boiler"], ["pump"]]


def test_by_hand_a_job_is_mounted_and_told_what_does_not_fit(tmp_path):
    control, events = daq.RunControl(), []
    for order in ("open v2", "set 100 psi", "take", "set 200 psi", "take", "room"):
        control.order(order)
    control.finish()
    work = job(g=dial("left", "1000 psi", tolerance={"absolute": "0.1 psi"}))
    daq.operate_bench(bench(), simulate=True, job=work, control=control, listeners=[events.append])
    codes = [e.data.get("code") for e in events if e.kind == "warning"]
    assert codes == ["range-not-reached", "tolerance-below-U"]
    (refusal,) = (e.data["refusal"] for e in events if e.data.get("refusal"))
    assert "no gauge is behind it" in refusal
    assert texts(events, "prompt").count("Read the room's temperature, and type its value.") == 2
    assert [p.nominal / PSI for p in evaluate_events(events).gauges[0].points] == pytest.approx(
        [100, 200]
    )


def test_operate_takes_its_orders_once_the_job_is_mounted(files):
    said = barobench("operate", *files, "--simulate", "--out", "a.run", typed="set 5 bar\ntake\n")
    assert said.returncode == 0
    assert "Typed for pump: 73.9" in said.stdout  # 5 bar are 72.52 psi, and it reads 2 % high
