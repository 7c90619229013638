"""A run that goes well: what it sets, waits for, asks and records."""

import numpy as np
import pytest

from daq.protocol.sections import Stability
from daq.results.evaluate import evaluate_events
from daq.runfile.prompts import Prompt
from daq.runfile.state import RunState
from daq.sequencer.stability import Window
from evaluation.base.errors import InputError
from tests.daq.support import SAFE, Trial, bench, protocol
from tests.protocols.shortened import bench_of, shortened


def test_a_run_does_each_step_once_and_ends_safe(recorded):
    assert recorded.outcome.status == "complete"
    assert [event.data["step"] for event in recorded.of("step-done")] == list(range(1, 12))
    assert [event.seq for event in recorded.events] == list(range(1, len(recorded.events) + 1))
    assert recorded.valves() == SAFE


def test_each_point_is_set_to_within_two_per_cent_of_the_true_pressure():
    found = []

    def look(event, trial):
        if event.kind == "step-done" and event.data["step"] in (7, 8, 9, 10):
            found.append(trial.world._rig.chamber.pressure(event.time))

    Trial(react=look)
    assert found == pytest.approx([10, 300, 300, 10], rel=0.02)


def test_the_weak_head_is_shut_off_before_the_pressure_rises_and_never_sees_its_limit(recorded):
    rising = next(e.seq for e in recorded.of("step") if e.data["text"] == "300 Pa up")
    first = next(
        event for event in recorded.of("command") if event.seq > rising and event.source != "strong"
    )
    assert (first.source, first.data["action"]) == ("shutter", "close")
    assert max(event.value or 0 for event in recorded.of("reading", "weak")) < 133.4
    assert [action for action, _ in recorded.commands("shutter")] == [
        "open",
        "close",
        "open",
        "close",
    ]


def test_each_range_has_its_zero_and_the_270s_range_is_a_prompt(recorded):
    zeros = [e.data["ranges"] for e in recorded.of("set") if e.data["purpose"] == "zero"]
    assert zeros == [{"weak": 1.0, "strong": 1.0}, {"weak": 0.1, "strong": 0.1}]
    tasks = [event.data["task"] for event in recorded.of("prompt")]
    asked = [(t["instrument"], t["value"]) for t in tasks if t.get("action") == "range"]
    assert asked == [("strong", 1.0), ("strong", 0.1), ("strong", 1.0), ("strong", 0.1)]
    assert {e.data["verified"] for e in recorded.of("command", "strong")} == {False}


def test_what_an_instrument_cannot_report_is_confirmed_before_anything_moves(recorded):
    first = recorded.of("prompt")[0]
    assert "strong" in first.data["text"] and first.data["choices"] == ["confirm", "abort"]
    assert first.seq < recorded.of("command")[0].seq


def test_a_seed_fixes_the_result(recorded):
    def values(events):
        return [p.value for gauge in evaluate_events(events).gauges for p in gauge.points]

    assert values(Trial().events) == values(recorded.events)
    assert values(Trial(seed=2).events) != values(recorded.events)


def test_evaluation_never_uses_the_hidden_truth(recorded):
    blind = evaluate_events(event for event in recorded.events if event.kind != "truth")
    seeing = evaluate_events(recorded.events)
    for without, with_truth in zip(blind.gauges, seeing.gauges, strict=True):
        assert [(p.value, p.U, None) for p in with_truth.points] == [
            (p.value, p.U, p.truth) for p in without.points
        ]


def test_the_criterion_is_a_straight_line_fit():
    times, values = np.arange(0.0, 21, 2), 100 + np.random.default_rng(1).normal(0, 0.05, 11)
    window = Window(Stability(window=20, scatter=0.001, slope=0.002), scale=0, resolution=0)
    for time, value in zip(times, values, strict=True):
        assert window.steadiness() is None
        window.add(1.8e9 + time, value)
    line, (squares,), *_ = np.polyfit(times, values, 1, full=True)
    assert window.steadiness().scatter == pytest.approx(
        (squares / 9) ** 0.5 / (0.001 * values.mean())
    )
    assert window.steadiness().slope == pytest.approx(abs(line[0]) * 20 / (0.002 * values.mean()))


@pytest.mark.parametrize(
    ("fallback", "status", "outcome"),
    [
        ("accept", "complete", "done"),
        ("ask", "complete", "done"),
        ("skip", "complete", "skipped"),
        ("abort", "aborted", None),
    ],
)
def test_a_point_that_does_not_settle_takes_the_stated_fallback(fallback, status, outcome):
    never = {
        "window": "20 s",
        "scatter": 1e-9,
        "slope": 1e-9,
        "timeout": "1 min",
        "fallback": fallback,
    }
    trial = Trial(protocol({"stability": never}), bench({"instruments.head.resolution": 0}))
    assert (trial.outcome.status, RunState(trial.events).done.get(8)) == (status, outcome)
    assert any("did not settle" in text for text in trial.texts("prompt")) == (fallback == "ask")
    if outcome == "done":
        assert not any(e.data["settled"] for e in trial.of("set") if e.data["step"] == 8)


@pytest.mark.parametrize(("fallback", "status"), [("warn", "complete"), ("abort", "aborted")])
def test_a_condition_on_the_room_is_checked_before_each_point(fallback, status):
    trial = Trial(
        protocol({"conditions": [{"role": "thermometer", "max": "10 °C", "fallback": fallback}]})
    )
    said = [*trial.texts("warning"), trial.outcome.message]
    assert trial.outcome.status == status
    assert sum("above 10 °C" in text for text in said) == (4 if fallback == "warn" else 1)


def test_a_room_that_changes_too_much_is_noticed():
    steady = {"role": "thermometer", "max_change": "1 mK", "fallback": "warn"}
    trial = Trial(protocol({"conditions": [steady]}), bench({"simulation.room_swing": "5 K"}))
    assert any("changed by more than 1 mK" in text for text in trial.texts("warning"))


def test_an_adjustment_that_the_operator_does_not_confirm_is_not_sent():
    null = {"do": "command", "role": "standard", "action": "null", "confirm": True}

    def decline(event, trial):
        if event.kind == "prompt":
            trial.control.answer(event.seq - 1, "send")  # a stale answer counts for nothing
            trial.control.answer(
                event.seq, "skip" if "skip" in event.data["choices"] else "confirm"
            )

    trial = Trial(protocol({"steps": [null]}), react=decline, scripted=False)
    assert (trial.commands("head"), RunState(trial.events).done) == ([], {1: "skipped"})
    assert Trial(protocol({"steps": [null]})).commands("head") == [("null", None)]


def test_a_typed_answer_is_checked():
    prompt = Prompt("Read it.", dimension="pressure", unit="mbar", highest=1000)
    assert (prompt.parse("0,02"), prompt.parse("1 Torr")) == (2, pytest.approx(133.3224))
    for wrong in ("", "abc", "5 kg", "11", "1,000", float("nan")):
        with pytest.raises(InputError):
            prompt.parse(wrong)
    with pytest.raises(InputError, match="accept or abort"):
        Prompt("Well?", choices=("accept", "abort")).parse("a")


def test_a_skipped_point_is_left_out_and_a_repeated_one_counts_once():
    def steer(event, trial):
        if trial.first("step", 7):
            trial.control.skip(9, "Not wanted.")
        if trial.first("step", 11):
            trial.control.repeat(8, "The door was open.")

    trial = Trial(react=steer)
    assert [e.data["step"] for e in trial.of("step-done")][6:] == [7, 8, 9, 10, 8, 11]
    dial = evaluate_events(trial.events).gauges[-1]
    assert sorted(n for point in dial.points for n in point.steps) == [7, 8, 10]
    repeated = trial.of("repeat")[0].seq
    assert [e.data["pressure"] for e in trial.of("target") if e.seq > repeated] == [0, 300]


def test_a_balances_prompt_names_the_weights_to_put_on_and_take_off():
    trial, standing = Trial(shortened("hydraulic"), bench_of("hydraulic")), {}
    loads = [event.data for event in trial.of("prompt") if event.data["task"].get("task") == "load"]
    for prompt in loads:
        task = prompt["task"]
        before = standing.get(task["piston"], set())
        assert (before - set(task["take_off"])) | set(task["put_on"]) == set(task["weights"])
        assert all(weight in prompt["text"] for weight in task["put_on"])
        standing = {task["piston"]: set(task["weights"])}
    assert len({prompt["task"]["piston"] for prompt in loads}) == 2


def test_the_zero_indicator_is_read_quickly_while_a_person_steers_by_it():
    on, steering = bench_of("piston-gauge"), []
    indicator = on.role("zero_indicator")

    def operator(event, trial):
        if event.kind == "prompt" and event.data["task"].get("task") == "float":
            steering.append(event)
        elif event.kind == "prompt" and not steering:
            prompt = Prompt.from_event(event)
            answer = prompt.suggested if prompt.dimension else prompt.choices[0]
            trial.control.answer(prompt.id, answer)
        elif steering and event.kind == "reading" and event.source == indicator:
            steering.append(event)
            if len(steering) == 4:
                trial.control.scripted = True

    Trial(shortened("piston-gauge"), on, operator, scripted=False)
    assert steering[3].time - steering[0].time < 3  # the log's interval is 30 s


def test_a_display_that_fails_does_not_end_the_run():
    trial = Trial(react=lambda event, _: 1 / (event.seq - 50))
    assert len(trial.events) == 50
    assert trial.outcome.status == "complete"
