"""Every way out of a run ends in the safe state, and faults do not reach the result."""

import pytest

from daq.results.evaluate import evaluate_events
from daq.runfile.state import RunState
from daq.sequencer.sets import Sets
from drivers.errors import DriverError
from tests.daq.support import SAFE, Trial, bench, protocol, with_fault
from tests.protocols.shortened import bench_of, shortened

STEPS = range(1, 12)
IN_THE_POINTS = "12.15 h"


def agrees_with_the_truth(trial):
    points = [point for gauge in evaluate_events(trial.events).gauges for point in gauge.points]
    return points and all(abs(point.value - point.truth) < 1.5 * point.U for point in points)


def in_mid_step(step, request):
    """Make the request once: at the step's last prompt or command, or else as it begins."""
    state, asked = RunState(), []

    def react(event, trial):
        state.apply(event)
        moving = event.kind == "prompt" and event.data["task"].get("task") == "read"
        due = moving if step in (6, 7, 8, 9, 10) else event.kind == "step"
        if due and state.step and state.step.number == step and not asked:
            asked.append(trial.valves())
            request(trial.control)
        if event.kind == "paused":
            trial.held = trial.valves()
            trial.control.proceed()

    return react, asked


@pytest.mark.parametrize("step", STEPS)
def test_a_pause_at_any_step_is_safe_and_the_run_goes_on(step):
    react, asked = in_mid_step(step, lambda control: control.pause())
    trial = Trial(react=react)
    assert asked[0]["doser"] == (step > 6)
    assert trial.held == SAFE
    assert [event.data["step"] for event in trial.of("step-done")] == list(STEPS)
    assert trial.outcome.status == "complete" and agrees_with_the_truth(trial)


@pytest.mark.parametrize("step", STEPS)
def test_an_abort_at_any_step_is_safe(step):
    trial = Trial(react=in_mid_step(step, lambda control: control.abort())[0])
    assert trial.outcome.status == "aborted"
    assert len(trial.of("step-done")) == step - 1
    assert trial.valves() == SAFE
    assert set(trial.of("safe")[0].data["outcomes"].values()) == {"verified"}


def test_a_point_on_the_way_down_is_approached_from_the_top_and_settled_again():
    trial = Trial(react=in_mid_step(10, lambda control: control.pause())[0])
    later = [event for event in trial.events if event.seq > trial.of("continued")[0].seq]
    assert [e.data["pressure"] for e in later if e.kind == "target"] == [300, 10]
    kinds = [event.kind for event in later]
    assert kinds.index("stability") < kinds.index("set")


@pytest.mark.parametrize("error", [ZeroDivisionError, KeyboardInterrupt])
def test_a_bug_or_ctrl_c_in_a_step_ends_in_the_safe_state(monkeypatch, error):
    def broken(*_):
        raise error

    monkeypatch.setattr(Sets, "_ask_uncertainty", broken)
    trial = Trial()
    assert trial.outcome.status == ("failed" if error is ZeroDivisionError else "interrupted")
    assert trial.valves() == SAFE


@pytest.mark.parametrize(("safe", "venting"), [("vent", True), ("hold", False)])
def test_the_bench_says_whether_a_controller_holds_or_vents(safe, venting):
    declared = bench_of("dkd-r-6-1-c")
    controller = declared.instruments["controller"].model_copy(update={"safe": safe})
    on = declared.model_copy(
        update={"instruments": {**declared.instruments, "controller": controller}}
    )
    trial = Trial(
        shortened("dkd-r-6-1-c"), on, lambda _, t: t.first("step", 6) and t.control.abort()
    )
    state = trial.world.state(trial.events[-1].time)["controller"]
    assert state == {"controlling": False, "venting": venting}


BY_HAND = {"instruments.shutter": {"model": "hand-valve", "safe": "close"}}


def test_a_hand_valve_raises_an_alarm_and_the_operators_word_is_unverified():
    trial = Trial(on=bench(BY_HAND), react=in_mid_step(7, lambda control: control.abort())[0])
    assert trial.of("prompt")[-1].data["alarm"] and trial.of("alarm", "shutter")
    assert trial.of("safe")[0].data["outcomes"] == {
        "doser": "verified",
        "pump": "verified",
        "shutter": "unverified",
    }
    assert trial.valves() == SAFE


def test_with_nobody_there_the_message_says_what_is_left_to_do_by_hand():
    def leave(control):
        control.scripted = False
        control.interrupt(attended=False)

    trial = Trial(on=bench(BY_HAND), react=in_mid_step(7, leave)[0])
    assert "not safe yet. Do this by hand: shutter: close" in trial.outcome.message


def test_a_valve_that_does_not_read_back_holds_the_run():
    trial = Trial(on=bench({"instruments.shutter.simulation": {"stuck": True, "open": True}}))
    assert trial.outcome.status == "aborted" and "shutter" in trial.outcome.message
    assert max(event.value or 0 for event in trial.of("reading", "head")) < 11


def test_a_pressure_above_a_limit_during_the_run_trips_the_interlock():
    def leak(event, trial):
        if trial.first("step", 4):
            trial.world.port("COM7").instruments[0].move(0.9, event.time)

    trial = Trial(react=leak)
    assert "above the limit of weak, 200 Pa" in trial.texts("alarm")[0]
    assert trial.of("safe")[0].seq < trial.of("paused")[0].seq
    assert trial.outcome.status == "complete"


def test_a_filament_is_out_above_its_limit_and_in_a_pause_and_is_lit_again():
    lit = {}

    def look(event, trial):
        if event.kind in ("paused", "step-done"):
            states = trial.world.state(event.time).values()
            pressure = trial.world._rig.chamber.pressure(event.time)
            lit[event.data.get("step", "paused")] = pressure, any(s.get("filament") for s in states)
        if event.kind == "paused":
            trial.control.proceed()
        if (
            event.kind == "step"
            and event.data["text"].startswith("0.005 Pa")
            and "paused" not in lit
        ):
            trial.control.pause()

    on = bench_of("vacuum-comparison")
    trial = Trial(shortened("vacuum-comparison"), on, look)
    limit = min(t.filament_limit for t in on.instruments.values() if t.filament_limit)
    assert not lit.pop("paused")[1]
    assert not any(burning for pressure, burning in lit.values() if pressure > limit)
    assert any(burning and pressure > 4e-3 for pressure, burning in lit.values())
    assert trial.outcome.status == "complete"


@pytest.mark.parametrize("kind", ["disconnect", "power-cycle", "late", "garbled"])
@pytest.mark.parametrize("instrument", ["weak", "head", "doser", "shutter"])
def test_a_passing_fault_costs_no_point_and_needs_nobody(instrument, kind):
    trial = Trial(on=with_fault(instrument, kind=kind, at=IN_THE_POINTS))
    assert trial.world.port(bench().instruments[instrument].address).log
    assert (trial.outcome.status, trial.of("paused")) == ("complete", [])
    assert agrees_with_the_truth(trial)


def test_a_unit_changed_at_the_panel_in_mid_point_makes_the_point_be_taken_again():
    def meddle(event, trial):
        if (
            event.kind == "prompt"
            and RunState(trial.events).done.keys() >= {6}
            and not trial.world.port("COM3").log
        ):
            trial.world.port("COM3").inject("unit-change", event.time)

    trial = Trial(react=meddle)
    assert any("weak has changed by itself" in text for text in trial.texts("warning"))
    assert [event.data["step"] for event in trial.of("step")].count(7) == 2
    assert agrees_with_the_truth(trial)


def test_a_tare_that_is_lost_makes_the_run_go_back_to_it():
    on = bench_of("hydraulic")

    def cut_the_power(event, trial):
        if trial.first("step", 12):
            trial.world.port(on.instruments["quartz"].address).inject("power-cycle", event.time)

    trial = Trial(shortened("hydraulic"), on, cut_the_power)
    assert "quartz has lost the tare of step 7" in trial.texts("alarm")[0]
    assert [event.data["step"] for event in trial.of("repeat")] == [7, 8, 9, 10, 11]
    assert trial.commands("quartz").count(("tare", None)) == 2
    assert trial.outcome.status == "complete"


def test_a_gauge_that_stays_lost_can_be_dropped_and_the_others_go_on():
    trial = Trial(on=with_fault("strong", kind="disconnect", at=IN_THE_POINTS, duration="9 h"))
    assert ["retry", "drop", "abort"] in [event.data["choices"] for event in trial.of("prompt")]
    assert (trial.outcome.status, list(RunState(trial.events).dropped)) == ("complete", ["strong"])
    steps = {
        g.name: sum(len(p.steps) for p in g.points) for g in evaluate_events(trial.events).gauges
    }
    assert steps["dial"] == 4 > steps.get("strong", 0)


def test_a_standard_that_stays_lost_cannot_be_dropped():
    trial = Trial(on=with_fault("head", kind="disconnect", at=IN_THE_POINTS, duration="9 h"))
    assert trial.of("prompt")[-1].data["choices"] == ["retry", "abort"]
    assert (trial.outcome.status, trial.valves()) == ("aborted", SAFE)


def test_a_retry_goes_on_once_the_instrument_is_back():
    trial = Trial(on=with_fault("head", kind="disconnect", at=IN_THE_POINTS, duration="45 s"))
    assert "retry" in [event.data["answer"] for event in trial.of("answer")]
    assert trial.outcome.status == "complete" and agrees_with_the_truth(trial)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        (
            {
                "instruments.head.simulation.faults": [
                    {"kind": "no-reply", "at": 0, "duration": "1 h"}
                ]
            },
            "COM5|memory|reply",
        ),
        ({"instruments.head.identity": "serial 77"}, "expects 'serial 77'"),
    ],
)
def test_a_silent_or_wrong_instrument_is_one_message_and_nothing_moves(tmp_path, changes, words):
    with pytest.raises(DriverError, match=rf"^bench.toml, instruments.head: .*({words})"):
        Trial(protocol(), bench(changes), out=tmp_path / "x.run")
    assert not list(tmp_path.iterdir())
