"""The safe state's order, what it holds back, and what is said of it."""

import pytest

from daq.bench.layout import Layout
from daq.results.observe import Observer
from daq.run.session import make_safe, resume_run
from daq.runfile.line_pressure import LineState, unsafe_after
from daq.runfile.reader import read_events
from daq.runfile.state import RunState
from daq.runfile.verify import verify_run
from daq.safety.plumbing import Plumbing
from daq.safety.safe_state import safe_moves
from tests.daq.safety import benches as b
from tests.daq.safety.benches import command, go, wait
from tests.daq.support import Trial, crashed, hidden_worlds


def order(tables, changes=None, tripped=False):
    return [str(move) for move in safe_moves(Plumbing(Layout(b.bench(tables, changes))), tripped)]


def test_filaments_go_out_then_sources_are_shut_then_heads_and_only_then_is_anything_opened():
    # In this file the dosing valve is listed after a valve that it feeds.
    tables = {**b.DOSED, "instruments": dict(reversed(b.DOSED["instruments"].items()))}
    assert order(tables) == [
        "hidden: filament off",
        *("doser: close", "vent: close", "hidden-valve: close", "shutter: close"),
        "pump: open",
    ]
    assert order(b.EXPANDED) == [
        "controller: hold",
        *("inlet-1: close", "expand-1: close", "inlet-2: close", "expand-2: close"),
        *("shutter: close", "pump: open"),
    ]


def test_what_a_vent_would_harm_is_shut_first_whatever_its_own_safe_state():
    assert order(b.ROUGH) == ["shutter: close", "middle-valve: close", "controller: vent"]
    assert order(b.PNEUMATIC) == ["shutter: close", "controller: vent", "spare-valve: open"]
    assert "bare: filament off" in order(b.DOSED, {"instruments.vent.safe": "open"})


def test_a_valve_that_should_open_stays_shut_under_a_pressure_that_is_held():
    trial = Trial(
        b.protocol(go("15 bar")), b.bench(b.PNEUMATIC, {"instruments.controller.safe": "hold"})
    )
    assert [event.source for event in trial.of("refused")] == ["spare-valve"]
    assert set(trial.of("safe")[0].data["outcomes"].values()) == {"verified"}
    assert b.highest(trial.world, "spare") < 4e5 and trial.outcome.message == ""


def lose(address, duration, then=lambda event, trial: None):
    def react(event, trial):
        if trial.first("step", 2):
            trial.world.port(address).inject("disconnect", event.time, duration=duration)
            trial.control.pause()
            trial.lost = event.time
        then(event, trial)

    return react


def test_the_vent_is_held_back_while_a_heads_valve_cannot_be_shut():
    leave = lose("COM9", 1e5, lambda event, trial: event.kind == "paused" and trial.control.abort())
    trial = Trial(b.protocol(go("100 Pa"), wait("1 h")), b.bench(b.ROUGH), leave)
    assert trial.of("safe")[-1].data["outcomes"] == {
        "shutter": "unverified",
        "middle-valve": "unverified",
        "controller": "held back",
    }
    assert trial.commands("controller")[1] == ("hold", None)
    assert b.highest(trial.world, "weak") < 200
    assert "not safe yet. 'controller: vent' is refused" in trial.outcome.message


def departures(trial):
    observer = Observer()
    for event in trial.events:
        observer(event)
    return observer.departures


def test_a_link_that_returns_during_the_alarm_is_made_safe_with_nobody_there(monkeypatch):
    monkeypatch.setattr("daq.rig.safe_state.LISTENING", 0.05)

    def wait_for_nobody(event, trial):
        trial.control.scripted = not trial.of("alarm") or bool(trial.of("paused"))
        if event.kind == "paused":
            trial.control.abort()

    trial = Trial(
        b.protocol(go("3 bar"), wait("1 h")),
        b.bench(b.PNEUMATIC),
        lose("COM4", 1.0, wait_for_nobody),
    )
    assert trial.of("answer")[-1].data["by"] is None
    assert trial.of("safe")[0].data["outcomes"]["controller"] == "verified"
    assert departures(trial)[0].startswith("Held in the safe state")


def test_a_link_that_returns_later_is_made_safe_at_once_and_no_safe_state_is_claimed_meanwhile():
    def patiently(event, trial):
        if event.kind == "safe" and event.data["outcomes"]["controller"] == "verified":
            trial.control.abort()

    def fail(event, trial):
        if trial.first("step", 2):
            trial.world.port("COM4").inject("disconnect", event.time, duration=55)
            trial.lost = event.time
        patiently(event, trial)

    protocol = b.protocol(go("3 bar"), {"do": "wait", "duration": "1 h", "interval": "20 s"})
    trial = Trial(protocol, b.bench(b.PNEUMATIC), fail)
    first, second = trial.of("safe")[:2]
    assert (first.data["outcomes"]["controller"], departures(trial)[0][:12]) == (
        "unverified",
        "Held at step",
    )
    assert (
        second.data["outcomes"]["controller"] == "verified" and second.time < trial.lost + 55 + 15
    )
    assert not [event for event in trial.of("continued") if event.seq < second.seq]


def line_after(trial, kind, step=None):
    state = RunState()
    line = LineState(state)
    for event in trial.events:
        state.apply(event)
        line(event)
        if event.kind == kind and step in (None, event.data.get("step")):
            return line.now()
    raise AssertionError(kind)


@pytest.mark.parametrize(
    ("tables", "pressure", "word", "value", "at_the_end"),
    [
        (b.PNEUMATIC, "3 bar", "under pressure", 3e5, "vented"),
        (b.PNEUMATIC, "-0.8 bar", "pumped", -0.8e5, "vented"),
        (b.ROUGH, "100 Pa", "pumped", 100, "vented"),
        (b.ROUGH, "90 kPa", "pumped", 90e3, "vented"),
        (b.ROUGH, "125 kPa", "under pressure", 125e3, "vented"),
        (b.DOSED, "500 Pa", "pumped", 500, "pumped"),
        (b.WEIGHED, "60 bar", "under pressure", 60e5, "under pressure"),
    ],
)
def test_the_line_is_called_what_it_is(tables, pressure, word, value, at_the_end):
    trial = Trial(b.protocol(go(pressure), {**wait("30 s"), "interval": "10 s"}), b.bench(tables))
    found = line_after(trial, "step-done", 2)
    assert (found.word, found.pressure) == (word, pytest.approx(value, rel=0.03))
    assert line_after(trial, "ended").word == at_the_end


def test_with_no_gauge_on_a_wire_the_line_is_as_a_hand_was_asked_to_set_it():
    dial = {"model": "manual", "unit": "bar", "full_scale": "120 bar"}
    by_eye = b.bench(b.WEIGHED, {"instruments.wide": dial, "instruments.narrow": dial})
    trial = Trial(b.protocol(go("60 bar"), go("0 bar")), by_eye)
    assert line_after(trial, "started").word == "unknown"
    assert line_after(trial, "step", 2).words() == "under pressure, set to 6 MPa"
    trial.events = [
        e for e in trial.events if e.kind != "answer" or e.seq < trial.of("step")[1].seq
    ]
    assert line_after(trial, "ended").word == "under pressure"  # nobody has said that it is done


@pytest.mark.parametrize(
    ("safe", "vent", "left"), [("vent", 0, 0), ("hold", 0, 3e5), ("hold", 1, 0)]
)
def test_after_a_crash_the_last_pressure_is_named_and_the_bench_can_be_made_safe(
    cli, tmp_path, safe, vent, left
):
    bench = b.bench(b.PNEUMATIC, {"instruments.controller.safe": safe})
    run = crashed(b.protocol(go("3 bar"), wait("1 h")), bench, tmp_path, step=2)
    assert "last under pressure, at 29" in unsafe_after(run) or "at 300" in unsafe_after(run)
    assert "barobench safe" in cli("verify", run).err
    with hidden_worlds() as worlds:
        assert cli("safe", run, *["--vent"] * vent).status == 0
    end = RunState(read_events(run)).time
    assert worlds[0]._rig.chamber.pressure(end) == pytest.approx(left, abs=3e3)
    assert not worlds[0].state(end)["controller"]["controlling"]
    assert unsafe_after(run) == "" and verify_run(run).ok
    assert resume_run(run).status == "complete"


def test_a_vent_that_would_harm_is_refused_after_a_crash_too(tmp_path):
    changes = {"instruments.controller.safe": "hold", "instruments.middle.isolation": None}
    run = crashed(b.protocol(go("1 kPa"), wait("1 h")), b.bench(b.ROUGH, changes), tmp_path, step=2)
    outcome = make_safe(run, vent=True)
    assert outcome.status == "failed" and "full scale of middle" in outcome.message


def test_a_crashed_run_says_so_when_it_is_resumed_and_offers_to_make_safe(tmp_path):
    run, later = (
        crashed(b.protocol(go("3 bar"), wait("1 h")), b.bench(b.PNEUMATIC), tmp_path, step=2),
        [],
    )
    resume_run(run, listeners=[later.append])
    asked = next(event.data for event in later if "continue" in event.data.get("choices", ()))
    assert asked["choices"] == ["continue", "stop", "make safe"]
    assert "last under pressure" in asked["text"] and "first goes to 300 kPa" in asked["text"]


@pytest.mark.parametrize("in_the_pause", [False, True])
def test_a_repeat_that_waits_counts_in_what_a_pause_says_will_come(in_the_pause):
    def steer(event, trial):
        if trial.first("step", 2):
            trial.control.pause()
        if event.kind == "paused" if in_the_pause else trial.first("step", 2):
            trial.control.repeat(1, "Again.")
        if event.kind == "paused":
            trial.control.abort()

    trial = Trial(b.protocol(b.points("9 bar", "1 bar")), b.bench(b.PNEUMATIC), steer)
    assert trial.of("reach")[-1].data["highest"] == 9e5


def test_a_command_that_vented_the_line_is_not_undone_after_a_pause():
    def pause(event, trial):
        if trial.first("step", 3):
            trial.control.pause()
        elif event.kind == "paused":
            trial.control.proceed()

    steps = go("3 bar"), command("setter", "vent"), wait("1 min")
    trial = Trial(b.protocol(*steps), b.bench(b.PNEUMATIC), pause)
    assert [event.data["pressure"] for event in trial.of("target")] == [3e5]
