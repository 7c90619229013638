"""The gate during a run, where nothing was foreseen. Each test looks at the hidden pressure."""

import pytest

from tests.daq.safety import benches as b
from tests.daq.safety.benches import command, go, points, wait
from tests.daq.support import Trial

LIGHT = command("hot", "filament", True)
HOLDING = {"instruments.controller.safe": "hold"}


@pytest.fixture(autouse=True)
def unforeseen(monkeypatch):
    """As for a run that an earlier release planned."""
    for check in (
        "planning.check_commands",
        "steps.binding.check_point",
        "planning.check_safe_state",
    ):
        monkeypatch.setattr(f"daq.protocol.{check}", lambda *_: None)


def run(tables, *steps, changes=None, react=None, **more):
    return Trial(b.protocol(*steps, **more), b.bench(tables, changes), react)


def sent(trial, step=None):
    """The commands, from the first attempt at a step on."""
    since = next(e.seq for e in trial.of("step") if step in (None, e.data["step"]))
    return [f"{e.source} {e.data['action']}" for e in trial.of("command") if e.seq > since]


def refusals(trial):
    return {(e.source, e.data["action"]): e.data["reason"] for e in trial.of("refused")}


@pytest.mark.parametrize(
    ("tables", "pressure", "head", "limit"),
    [
        (b.ROUGH, "210 Pa", "weak", 200),
        (b.PNEUMATIC, "-0.52 bar", "draught", 0.5e5),
        (b.DOSED, "500 Pa", "fine", 30),
        (b.EXPANDED, "400 Pa", "weak", 20),
        (b.WEIGHED, "60 bar", "narrow", 45e5),
    ],
)
def test_a_valve_is_not_opened_onto_a_pressure_above_its_heads_limit(tables, pressure, head, limit):
    trial = run(tables, go(pressure), command("shutter", "open"))
    assert head in refusals(trial)["shutter", "open"]
    assert trial.of("prompt")[-1].data["choices"] == ["retry", "skip", "abort"]
    assert trial.outcome.status == "aborted" and "is refused" in trial.outcome.message
    assert b.highest(trial.world, head) < limit


def test_a_valve_opens_within_the_margin():
    trial = run(b.ROUGH, go("204 Pa"), command("shutter", "open"), changes=HOLDING)
    assert (trial.outcome.status, trial.of("alarm")) == ("complete", [])
    assert b.highest(trial.world, "weak") == pytest.approx(204, abs=1)


def test_a_pressure_that_nothing_drives_any_more_is_read_before_a_valve_opens():
    steps = go("0.7 bar"), command("setter", "hold"), command("shutter", "open")
    trial = run(b.PNEUMATIC, *steps, changes=HOLDING)
    assert "not seen to be below 50 kPa" in refusals(trial)["shutter", "open"]
    assert b.highest(trial.world, "draught") < 0.5e5


def test_a_gauge_over_its_range_is_no_witness_of_a_low_pressure():
    changes = {"instruments.fine.limit": "3 kPa", "instruments.doser.safe": "leave"}
    steps = go("base"), command("vent", "open"), command("pump", "close"), command("vent", "close")
    trial = run(b.DOSED, *steps, command("shutter", "open"), changes=changes)
    assert {e.status for e in trial.of("reading", "coarse")} >= {"over range"}
    assert "not seen to be below 3 kPa" in refusals(trial)["shutter", "open"]
    assert not [text for text in trial.texts("prompt") if "No gauge shows" in text]


def test_the_heads_are_shut_off_and_the_filaments_put_out_before_a_vent():
    trial = run(b.DOSED, go("base"), LIGHT, go("0.02 Pa"), command("vent", "open"), wait("1 min"))
    ahead = sent(trial, 4)[: sent(trial, 4).index("vent open")]
    assert sorted(ahead) == [
        "bare filament",
        "hidden filament",
        "hidden-valve close",
        "shutter close",
    ]
    assert b.highest(trial.world, "strong") > 9e4 > 30 > b.highest(trial.world, "fine")


@pytest.mark.parametrize("step", [command("setter", "open"), command("pump", "close")])
def test_gas_is_not_let_in_without_a_bound(step):
    trial = run(b.DOSED, go("1 Pa"), step)
    (reason,) = refusals(trial).values()
    assert "nothing bounds" in reason and b.highest(trial.world, "strong") < 3


def test_the_pump_is_shut_once_no_gas_flows():
    trial = run(b.DOSED, go("1 Pa"), command("setter", "close"), command("pump", "close"))
    assert (trial.outcome.status, refusals(trial)) == ("complete", {})


def test_the_fill_side_is_not_joined_to_the_line():
    opening = [command(role, "open") for role in ("first", "last", "inlets")]
    trial = run(b.EXPANDED, go("400 Pa"), *opening)
    assert " kPa is above the limit of strong" in " ".join(refusals(trial).values())
    assert b.highest(trial.world, "strong") < 2000


def test_an_expansion_by_commands_is_judged_by_its_ratio_and_by_what_is_there_already():
    once = [command("last", "close"), command("inlets", "open"), command("inlets", "close")]
    trial = run(b.EXPANDED, go("400 Pa"), *[*once, command("last", "open")] * 5)
    # Each adds 400 Pa and takes 0.5 % back: the sixth would give 400 Pa · (1 − 0.995⁶) / 0.005.
    assert trial.of("refused")[0].data["reason"].startswith("2.37 kPa")
    assert 800 < b.highest(trial.world, "strong") < 2060


def test_a_head_is_shut_off_while_the_gas_between_the_stages_is_pumped_past_it():
    trial = run(b.EXPANDED, go("10 Pa"), go("base"))
    commands = sent(trial, 2)
    assert commands.index("shutter close") < commands.index("inlet-2 open")
    assert commands.index("inlet-2 open") < commands.index("shutter open")
    assert trial.outcome.status == "complete"


def test_a_filament_is_not_lit_in_a_pressure_that_is_held_too_high():
    trial = run(b.DOSED, go("0.05 Pa"), LIGHT)
    assert "filament limit of bare" in refusals(trial)["bare", "filament"]
    assert ("filament", True) not in trial.commands("bare")


def test_a_filament_waits_for_the_pressure_to_fall():
    trial = run(b.DOSED, go("10 Pa"), command("setter", "close"), LIGHT)
    assert trial.outcome.status == "complete"
    for name in ("bare", "hidden"):
        ((start, end),) = b.burning(trial.events, name)
        assert b.highest(trial.world, name, start, end) < 0.0412


def test_a_filament_goes_out_above_its_limit_and_is_lit_again_below_it():
    trial = run(b.DOSED, go("base"), LIGHT, go("1 Pa"), go("10 Pa"), go("0.02 Pa"))
    assert [on for _, on in trial.commands("hidden")] == [True, False, True, False]
    for start, end in b.burning(trial.events, "hidden"):
        assert b.highest(trial.world, "hidden", start, end) < 0.0412


def test_a_wrong_load_is_not_asked_for():
    slip = {"standards.balance.loads": [{"nominal": "60 bar", "weights": ["A", "C"]}]}
    trial = run(b.WEIGHED, points("60 bar"), changes=slip)
    assert "makes 8 MPa" in refusals(trial)["the operator", "load"]
    assert not [e for e in trial.of("prompt") if e.data["task"].get("task") == "load"]


@pytest.mark.parametrize("by_hand", [False, True])
def test_no_hand_is_asked_for_a_pressure_above_a_limit(by_hand):
    trial = run(b.WEIGHED, go("160 bar", by_hand=by_hand))
    assert "full scale of wide" in " ".join(refusals(trial).values())
    assert b.highest(trial.world, "wide") < 1e5


def test_a_controller_gives_way_to_a_hand():
    trial = run(b.PNEUMATIC, go("3 bar"), go("0.2 bar", by_hand=True))
    assert sent(trial, 2)[0] == "controller hold" and trial.outcome.status == "complete"


def test_a_valve_that_was_opened_at_its_panel_is_shut_again_before_the_pressure_rises():
    def meddle(event, trial):
        if trial.first("step", 2):
            trial.world._instruments["shutter"].switch(True, event.time)

    trial = run(b.ROUGH, go("150 Pa"), wait("1 s"), go("10 kPa"), react=meddle)
    assert b.highest(trial.world, "weak") < 200 and trial.of("alarm") == []


def test_a_filament_that_was_lit_at_its_panel_is_put_out_before_the_pressure_rises():
    def meddle(event, trial):
        if trial.first("step", 2):
            trial.world._instruments["bare"].by_hand("filament", True, event.time)

    trial = run(b.DOSED, go("0.02 Pa"), wait("1 min"), go("1 Pa"), react=meddle)
    assert sent(trial, 3)[0] == "bare filament"


def test_a_gauge_that_is_dropped_has_its_filament_put_out_by_hand():
    lost = {
        "instruments.hidden.simulation.faults": [{"kind": "disconnect", "at": 200, "duration": 9e4}]
    }
    steps = go("base"), LIGHT, wait("5 min"), command("hot", "degas", False), go("1 Pa")
    trial = run(b.DOSED, *steps, changes=lost)
    assert [event.source for event in trial.of("dropped")] == ["hidden"]
    asked = [e.data["task"] for e in trial.of("prompt") if e.seq > trial.of("dropped")[0].seq]
    assert asked == [
        {"task": "action", "instrument": "hidden", "action": "filament", "value": False}
    ]
    assert trial.outcome.status == "complete"


def test_where_no_gauge_can_tell_the_operator_is_asked():
    changes = {
        "roles.monitor": [],
        "instruments.strong": {"model": "manual"},
        "roles.standard": "low",
    }
    trial = run(b.DOSED, go("base"), changes=changes)
    assert any(text.startswith("No gauge shows the pressure") for text in trial.texts("prompt"))


def test_a_zero_indicator_with_a_limit_is_bypassed_before_a_vent():
    indicator = {"model": "zero-indicator", "address": "COM6", "full_scale": "100 Pa"}
    changes = {
        "instruments.indicator": {**indicator, "volts_per_pascal": 0.05, "limit": "5 kPa"},
        "instruments.bypass": b.valve(5, "leave"),
        "roles.zero_indicator": "indicator",
        "roles.bypass": "bypass",
    }
    parted = command("bypass", "close"), command("setter", "vent")
    high, low = (run(b.PNEUMATIC, go(p), *parted, changes=changes) for p in ("6 kPa", "4 kPa"))
    assert sent(high, 3)[:2] == ["bypass open", "controller vent"]
    assert sent(low, 3)[0] == "controller vent"


def test_a_stated_rate_is_kept_up_and_down_and_after_a_power_cut():
    def cut_the_power(event, trial):
        if trial.first("step", 2):
            trial.world.port("COM4").inject("power-cycle", event.time)

    steps = go("0.1 bar"), wait("20 s"), go("0.35 bar"), go("0 bar")
    setting = {"rate": "50 Pa/s", "timeout": "2 min"}
    trial = run(b.PNEUMATIC, *steps, setting=setting, changes=HOLDING, react=cut_the_power)
    assert (trial.outcome.status, trial.of("alarm")) == ("complete", [])
    start, end = trial.events[0].time, trial.events[-1].time
    line = trial.world._rig.chamber.pressure
    moves = [abs(line(start + t + 4) - line(start + t)) / 4 for t in range(int(end - start))]
    assert 45 < max(moves) < 51
