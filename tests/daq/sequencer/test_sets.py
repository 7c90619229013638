"""What is read is what was meant: sets within their band, live readouts, and leak tests."""

import math

import pytest

from daq.results.evaluate import evaluate_events
from simulators.plant.volume import steady
from tests.daq.safety import benches as b
from tests.daq.safety.benches import go, points, wait
from tests.daq.support import Trial

pytestmark = pytest.mark.usefixtures("heard_at_once")

BY_HAND = {"roles.setter": None, "instruments.controller.safe": "leave"}
DEVIATION = {"evaluation": {"method": "dkd-r-6-1"}}


def spoiled(tables, step, pressure, changes=None, times=1, **more):
    """During the step's wait somebody brings the line to another pressure."""
    done = []

    def meddle(event, trial):
        if event.source != "thermometer" or not trial.of("target") or len(done) == times:
            return
        target = trial.of("target")[-1]
        if event.time > target.time + 200 and target not in done and "approach" not in target.data:
            done.append(target)
            trial.world._rig.empty(event.time)
            trial.world._rig.control(steady(pressure), math.inf, event.time)

    bench = b.bench(tables, {"instruments.thermometer": b.THERMOMETER, **(changes or {})})
    protocol = b.protocol({**step, "wait": "5 min"}, sampling={"log_interval": "1 min"}, **more)
    return Trial(protocol, bench, meddle)


def codes(trial):
    return [
        code
        for event in trial.of("warning")
        if (code := event.data.get("code")) in ("retaken", "off-target")
    ]


@pytest.mark.parametrize("pressure", [0.0, 2.9e5])
def test_a_point_that_has_left_its_band_is_set_and_read_again(pressure):
    trial = spoiled(b.PNEUMATIC, points("3 bar", direction="up"), pressure, **DEVIATION)
    assert codes(trial) == ["retaken"]
    assert [event.data["pressure"] for event in trial.of("target")] == [3e5, 0, 3e5]
    (point,) = evaluate_events(trial.events).gauges[0].points
    assert point.reference == pytest.approx(3e5, rel=1e-3) and not point.flags


def test_a_point_within_its_band_is_left_alone():
    assert codes(spoiled(b.PNEUMATIC, points("3 bar"), 2.95e5)) == []


def test_a_point_that_keeps_leaving_it_is_flagged():
    trial = spoiled(b.PNEUMATIC, points("3 bar"), 1e5, times=9, **DEVIATION)
    assert codes(trial) == ["retaken", "retaken", "off-target"]
    result = evaluate_events(trial.events)
    assert result.gauges[0].points[0].flags and "outside 300 kPa ± 6 kPa" in result.departures[0]


@pytest.mark.parametrize(
    ("tables", "changes", "point", "pressure"),
    [(b.PNEUMATIC, BY_HAND, "3 bar", 2.5e5), (b.WEIGHED, {}, "30 bar", 0.0)],
)
def test_a_point_that_a_hand_sets_is_flagged_with_no_new_question(tables, changes, point, pressure):
    trial, calm = (spoiled(tables, points(point), pressure, changes, n) for n in (1, 0))
    assert (codes(trial), codes(calm)) == (["off-target"], [])
    assert trial.texts("prompt") == calm.texts("prompt")
    assert trial.of("set")[-1].data["on_target"] is False


def test_a_zero_under_pressure_is_taken_again():
    trial = spoiled(b.PNEUMATIC, {"do": "zero"}, 0.3e5, {"roles.vent": None})
    assert codes(trial) == ["retaken"]


def test_readouts_are_live_in_a_wait_and_only_a_move_adds_to_the_record():
    seen = set()

    def look(event, trial):
        trial.control.watched, trial.control.speed = True, 2e3
        seen.update((name, each.time) for name, each in trial.control.readouts.items())
        if trial.first("step", 2):
            trial.began = event.time
            trial.world._rig.control(steady(0.3e5), 500, event.time + 30)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("daq.rig.readouts.PERIOD", 0.8 / 2e3)  # as if it ran in real time
        trial = Trial(b.protocol(go("0.1 bar"), wait("9 min")), b.bench(b.PNEUMATIC), look)
    stored = [e for e in trial.of("reading", "wide") if trial.began < e.time < trial.began + 530]
    moving = [e.time - trial.began for e in stored if 0.11e5 < e.value < 0.29e5]
    assert len(moving) > 20 and max(map(float.__sub__, moving[1:], moving)) < 2.5
    assert [e for e in stored if e.time > trial.began + 100] == []
    assert max(time for name, time in seen if name == "wide") > trial.began + 500


def test_a_changed_unit_is_named_at_once_and_gives_no_wrong_reading():
    def meddle(event, trial):
        if trial.first("step", 2):
            trial.world.port("COM4").inject("unit-change", event.time + 25)

    steps = go("3 bar"), {**wait("2 min"), "interval": "10 s"}
    trial = Trial(b.protocol(*steps), b.bench(b.PNEUMATIC), meddle)
    start, end = trial.of("step")[1], trial.of("step-done")[1]
    values = [e.value for e in trial.of("reading", "controller") if start.seq < e.seq < end.seq]
    assert values == pytest.approx([3e5] * len(values), rel=0.01) and len(values) > 10
    warning = next(e for e in trial.of("warning", "controller") if "unit from" in e.data["text"])
    assert warning.time < start.time + 45


LEAK_CHECK = {"do": "check", "role": "standard", "max_change": "30 mbar", "fallback": "abort"}
SEALED = {"do": "command", "role": "setter", "action": "hold"}


def leak_test(*before, leak_to=None, pause=False):
    def meddle(event, trial):
        if event.kind == "step" and event.data["text"] == "Wait 5 min":
            if leak_to is not None:
                trial.world._rig.control(steady(leak_to), math.inf, event.time + 100)
            if pause and not trial.of("paused"):
                trial.control.pause()
        elif event.kind == "paused":
            trial.control.proceed()

    steps = (*before, wait("1 min"), LEAK_CHECK, wait("5 min"), LEAK_CHECK)
    return Trial(b.protocol(*steps), b.bench(b.PNEUMATIC), meddle)


@pytest.mark.parametrize(
    "before", [[go("3 bar")], [points("0 bar", "3 bar")], [go("1 bar"), LEAK_CHECK, go("3 bar")]]
)
def test_two_checks_are_compared_with_each_other(before):
    assert leak_test(*before).outcome.status == "complete"
    leaking = leak_test(*before, leak_to=2.96e5).outcome
    assert (
        leaking.status == "aborted"
        and "more than 30 mbar since an earlier check" in leaking.message
    )


@pytest.mark.parametrize("before", [go("3 bar"), points("3 bar")])
def test_a_pause_between_two_checks_starts_the_test_anew(before):
    trial = leak_test(before, pause=True)
    assert [event.data["step"] for event in trial.of("repeat")] == [3, 4]
    assert trial.outcome.status == "complete"
    assert leak_test(before, leak_to=2.96e5, pause=True).outcome.status == "aborted"


def test_a_line_that_was_sealed_for_the_test_is_sealed_again_after_a_pause():
    trial = leak_test(go("3 bar"), SEALED, pause=True)
    actions = [action for action, _ in trial.commands("controller")]
    assert actions[actions.index("vent") :][:3] == ["vent", "pressure", "hold"]
    assert actions[-2:] == ["hold", "vent"]


def test_a_max_change_with_nothing_to_compare_with_is_named():
    trial = Trial(b.protocol(go("1 bar"), LEAK_CHECK), b.bench(b.PNEUMATIC))
    assert any("steps[2].max_change has no effect" in text for text in trial.texts("warning"))


def test_a_points_instruction_is_shown_without_a_balance():
    dial = {"instruments.wide": {"model": "manual", "unit": "bar", "full_scale": "16 bar"}}
    trial = Trial(b.protocol(points("3 bar", instruction="Tap it.")), b.bench(b.PNEUMATIC, dial))
    assert "Tap it. Read wide, and type its value." in trial.texts("prompt")
    assert trial.of("target")[0].data["instruction"] == "Tap it."
