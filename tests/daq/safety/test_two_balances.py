"""No differential gauge gets the line pressure on one port. The hidden pressures tell."""

import pytest

from daq.bench.layout import Layout
from daq.protocol.planning import plan
from daq.runfile.line_pressure import LineState
from daq.runfile.state import RunState
from daq.safety.foresight import suppose
from daq.safety.moves import OPERATOR, Move
from daq.safety.picture import Picture
from daq.safety.plumbing import Plumbing
from daq.safety.rules import hazards
from evaluation.base.errors import InputError
from tests.daq.safety import benches as b
from tests.daq.safety.benches import command, go, points
from tests.daq.safety.test_gate import refusals, run, sent


@pytest.fixture
def unforeseen(monkeypatch):
    for check in ("planning.check_commands", "steps.binding.check_point"):
        monkeypatch.setattr(f"daq.protocol.{check}", lambda *_: None)


def within_limits(trial):
    return b.highest(trial.world, "wide") < 3000 and b.highest(trial.world, "narrow") < 250


def test_each_gauge_sees_only_the_differences_that_it_bears():
    trial = run(b.PAIRED, points("100 Pa", "2 kPa", "-500 Pa", null="1 Pa"), go("vent"))
    assert trial.outcome.status == "complete" and within_limits(trial)
    assert b.highest(trial.world, "wide") == pytest.approx(2000, rel=0.01)
    assert b.highest(trial.world, "narrow") == pytest.approx(100, rel=0.02)


@pytest.mark.usefixtures("unforeseen")
def test_the_bypass_opens_before_one_side_is_vented():
    trial = run(b.PAIRED, points("100 Pa"), command("vent", "open"))
    assert sent(trial, 2)[:2] == ["bypass open", "vent open"] and within_limits(trial)


def test_a_protocol_that_vents_one_side_is_refused():
    with pytest.raises(InputError, match=r"above the limit of wide.*'bypass: open'"):
        plan(b.protocol(points("100 Pa"), command("vent", "open")), b.bench(b.PAIRED))


@pytest.mark.usefixtures("unforeseen")
@pytest.mark.parametrize("before", [[], [go("2 kPa")]], ids=["unknown", "unequal"])
def test_the_bypass_is_not_shut_between_such_loads(before):
    changes = {"instruments.wide.limit": "1 kPa"}
    trial = run(b.PAIRED, *before, command("bypass", "close"), changes=changes)
    assert "limit of wide" in refusals(trial)["bypass", "close"]
    assert b.highest(trial.world, "wide") < 1000


def test_the_gate_knows_the_load_of_each_balance():
    plumbing = Plumbing(Layout(b.bench(b.PAIRED)))
    picture = Picture(plumbing)

    def load(balance, pressure):
        return Move(OPERATOR, "load", pressure, {plumbing.side_of(balance): pressure})

    for move in (Move("bypass", "open"), load("left", 2e5), load("right", 2e5 + 40)):
        assert not hazards(picture, move)
        suppose(picture, move)
    assert not hazards(picture, Move("bypass", "close"))
    suppose(picture, Move("bypass", "close"))
    assert not hazards(picture, load("right", 2e5 + 200))
    assert [(h.head.name, h.pressure) for h in hazards(picture, load("right", 2e5 + 300))] == [
        ("narrow", 300)
    ]
    assert {str(h.guard) for h in hazards(picture, load("left", 0.0))} == {"bypass: open"}


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"instruments.wide.line_limit": "1 bar"}, "above the line limit of wide"),
        ({"instruments.wide.limit": "1 kPa"}, "2 kPa is above the limit of wide"),
        ({"standards.left.pistons.0.area.value": "97.5 mm²"}, "differ at the line pressure"),
        ({"standards.left.weights.6.mass": "5 kg"}, "cannot add 2 kPa"),
        ({"instruments.bypass.safe": "leave"}, "one piston sinks"),
        ({"roles.bypass": None}, "no role 'bypass'"),
    ],
)
def test_what_would_harm_is_refused_before_the_run(changes, said):
    with pytest.raises(InputError, match=said):
        plan(b.protocol(points("2 kPa")), b.bench(b.PAIRED, changes))


def test_the_operator_is_told_the_lines_pressure_and_not_the_difference():
    trial = run(b.PAIRED, points("-500 Pa"), changes={"instruments.vent.safe": "leave"})
    state = RunState()
    line = LineState(state)
    for event in trial.events:
        state.apply(event)
        line(event)
    assert line.now().words() == "under pressure, set to 200.5 kPa"


@pytest.mark.usefixtures("unforeseen")
def test_the_bypass_is_not_shut_on_a_line_that_is_still_venting():
    trial = run(b.PAIRED, points("100 Pa"), command("vent", "open"), command("bypass", "close"))
    assert ("bypass", "close") in refusals(trial) and within_limits(trial)
