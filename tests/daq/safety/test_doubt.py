"""What the gate and the watch do with a silent instrument, shut-in gas, or no witness."""

import pytest

from daq.bench.layout import Layout
from daq.safety.moves import Move
from daq.safety.picture import Picture
from daq.safety.plumbing import Plumbing
from daq.safety.rules import is_in_the_dark
from tests.daq.safety import benches as b
from tests.daq.safety.benches import command, go, wait
from tests.daq.safety.test_gate import HOLDING, LIGHT, refusals, run, unforeseen  # noqa: F401

pytestmark = pytest.mark.usefixtures("heard_at_once")


def silenced(port, seconds, *steps, at=2, tables=b.PNEUMATIC, **more):
    """A port falls silent as a step begins."""

    def silence(event, trial):
        if trial.first("step", at):
            trial.world.port(port).inject("no-reply", event.time, duration=seconds)
            trial.since = event.time

    return run(tables, *steps, react=silence, changes=HOLDING, **more)


@pytest.mark.parametrize(
    ("interval", "silence", "alarm_after"),
    [
        (2, 15, None),
        (2, 60, (20, 30)),  # the patience is 20 s
        (30, 50, None),  # long enough, but only two readings
        (30, 200, (45, 75)),  # the third reading comes about 60 s after the first
    ],
)
def test_silence_is_an_alarm_after_the_patience_and_three_readings(interval, silence, alarm_after):
    watched = wait("3 min") | {"interval": f"{interval} s"}
    trial = silenced("COM2", silence, go("0.1 bar"), watched)
    if alarm_after is None:
        assert (trial.outcome.status, trial.of("alarm")) == ("complete", [])
    else:
        alarm = trial.of("alarm")[0]
        first = next(e for e in trial.of("reading", "wide") if e.status == "no reply")
        assert alarm.data["text"].startswith("wide does not answer. ")
        assert alarm_after[0] <= alarm.time - first.time < alarm_after[1]
        assert [event.source for event in trial.of("dropped")] == ["wide"]


def test_a_setter_has_less_time_while_it_moves_the_pressure():
    def freeze(event, trial):
        if event.kind == "command" and event.data["action"] == "pressure" and not trial.of("alarm"):
            trial.world.port("COM4").inject("no-reply", event.time, duration=600)
            trial.since = event.time

    trial = run(b.PNEUMATIC, go("15 bar"), react=freeze, sampling={"patience": "2 min"})
    alarm = trial.of("alarm")[0]
    assert alarm.data["text"].startswith("controller does not answer")
    assert 10 <= alarm.time - trial.since < 20


@pytest.mark.parametrize(("silence", "status"), [(14, "complete"), (600, "aborted")])
def test_a_command_is_tried_again_for_as_long_as_the_patience(silence, status):
    trial = silenced("COM4", silence, go("0.1 bar"), command("setter", "hold"))
    assert trial.outcome.status == status
    if status == "aborted":
        alarm = trial.of("alarm")[0]
        assert alarm.data["text"].startswith("controller") and alarm.time - trial.since >= 20


def test_a_command_is_tried_three_times_however_short_the_patience():
    steps = go("0.1 bar"), command("setter", "hold")
    trial = silenced("COM4", 600, *steps, sampling={"patience": "0.1 s"})
    alarm = trial.of("alarm")[0]
    tries = [e for e in trial.events[: alarm.seq] if e.data.get("error")]
    assert len([e for e in tries if e.kind in ("command", "connected")]) == 3


def test_gas_that_is_shut_in_with_a_head_does_not_speak_for_the_line():
    steps = go("10 Pa"), command("shutter", "close"), command("setter", "close"), wait("20 min")
    watched = wait("1 min") | {"interval": "0.5 s"}
    trial = run(b.DOSED, *steps, command("monitor", "filament", True), watched)
    assert trial.of("reading", "fine")[-5].value > 5
    assert (trial.outcome.status, trial.of("alarm")) == ("complete", [])


def test_a_filament_is_not_lit_behind_a_valve_that_is_shut():
    picture, light = Picture(Plumbing(Layout(b.bench(b.DOSED)))), Move("hidden", "filament", True)
    assert is_in_the_dark(picture, light)
    picture.confirm(Move("hidden-valve", "open"))
    assert not is_in_the_dark(picture, light)
    picture.confirm(Move("shutter", "open"))
    picture.forget("hidden-valve")
    assert is_in_the_dark(picture, light) and picture.is_open("shutter")
    assert not is_in_the_dark(picture, Move("hidden", "filament", False))


def test_a_valve_waits_for_its_heads_full_scale_and_not_only_for_the_limit():
    changes = {"instruments.fine.limit": "3 kPa"}
    trial = run(b.DOSED, go("500 Pa"), go("1 Pa"), changes=changes)
    opened = [e for e in trial.of("command", "shutter") if e.data["action"] == "open"][-1]
    assert trial.world._rig.chamber.pressure(opened.time) < 13.33 * 1.03
    assert opened.seq > trial.of("step")[-1].seq


def test_the_operators_word_on_a_pressure_is_taken_once():
    changes = {"roles.monitor": [], "instruments.strong": {"model": "manual"}}
    changes |= {"roles.standard": "low"}
    again = command("shutter", "close"), command("shutter", "open")
    trial = run(b.DOSED, go("base"), *again, changes=changes)
    asked = [text for text in trial.texts("prompt") if text.endswith("for the sake of fine.")]
    assert (trial.outcome.status, refusals(trial), len(asked)) == ("complete", {}, 1)
    assert trial.commands("shutter").count(("open", None)) == 2


def test_a_valve_that_its_wire_shows_shut_is_not_told_again():
    trial = run(b.ROUGH, go("1 kPa"), go("2 kPa"), go("3 kPa"), changes=HOLDING)
    steps = trial.of("step")
    assert not [e for e in trial.of("command", "shutter") if steps[1].seq < e.seq < steps[2].seq]


def test_the_safe_states_commands_are_recorded_as_read_back():
    trial = run(b.PNEUMATIC, go("0.1 bar"))
    after = [e for e in trial.of("command") if e.seq > trial.of("step-done")[-1].seq]
    assert after and all(event.data["verified"] for event in after)
