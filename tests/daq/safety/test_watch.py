"""What no command did: every reading is held to the limits."""

import math

import pytest

from daq.bench.layout import Layout
from daq.runfile.events import Event
from daq.safety.plumbing import Plumbing
from simulators.plant.volume import steady
from tests.daq.safety import benches as b
from tests.daq.safety.benches import command, go, points, wait
from tests.daq.support import Trial

WATCHED = {"do": "wait", "duration": "1 min", "interval": "5 s"}


def disturbed(tables, before, pressure, changes=None):
    """Somebody brings the line to this pressure during the last step."""

    def meddle(event, trial):
        if trial.first("step", len(before) + 1):
            trial.world._rig.control(steady(pressure), math.inf, event.time + 1)
        elif event.kind == "paused":
            trial.held = trial.world.state(event.time)
            trial.control.abort()

    return Trial(b.protocol(*before, WATCHED), b.bench(tables, changes), meddle)


@pytest.mark.parametrize(
    ("pressure", "trips"), [(0.51e5, False), (0.52e5, True), (-0.51e5, False), (-0.52e5, True)]
)
def test_a_reading_more_than_three_per_cent_beyond_a_limit_holds_the_run(pressure, trips):
    trial = disturbed(
        b.PNEUMATIC, [go("0.1 bar")], pressure, {"instruments.draught.full_scale": "1 bar"}
    )
    assert ["limit of draught, 50 kPa" in text for text in trial.texts("alarm")] == [True] * trips


def test_a_full_scale_is_the_limit_where_none_is_stated_and_a_trip_shuts_every_valve():
    trial = disturbed(b.ROUGH, [go("1 kPa")], 15e3, {"instruments.controller.safe": "hold"})
    assert "above the full scale of middle" in trial.texts("alarm")[0]
    assert not trial.held["middle-valve"]["open"] and not trial.held["shutter"]["open"]


def test_a_head_that_is_shut_off_does_not_trip():
    assert disturbed(b.ROUGH, [go("1 kPa")], 5e3).of("alarm") == []


def test_a_filament_that_burns_is_watched_and_put_out_although_the_bench_says_to_leave_it():
    lit = [go("base"), command("hot", "filament", True)]
    trial = disturbed(b.DOSED, lit, 0.1)
    assert "above the filament limit of" in trial.texts("alarm")[0]
    assert not trial.held["bare"]["filament"]
    assert disturbed(b.DOSED, lit[:1], 0.1).of("alarm") == []


def test_a_gauge_over_its_range_trips_a_limit_within_that_range():
    changes = {"roles.standard": "high", "roles.monitor": [], "instruments.fine.isolation": None}
    trial = disturbed(b.DOSED, [go("10 Pa")], 5e3, changes)
    assert "reads over range, which is above the limit of fine" in trial.texts("alarm")[0]


def test_a_limit_that_is_passed_during_a_pause_still_shuts_the_heads_off():
    def meddle(event, trial):
        if trial.first("step", 2):
            trial.control.pause()
        elif event.kind == "paused":
            trial.world._rig.control(steady(1e3), math.inf, event.time)
        elif event.kind == "safe" and trial.of("paused") and not trial.of("ended"):
            trial.held = getattr(trial, "held", trial.world.state(event.time))
            trial.control.abort()

    protocol = b.protocol(go("100 Pa"), {**WATCHED, "interval": "0.2 s"})
    trial = Trial(protocol, b.bench(b.ROUGH, {"instruments.controller.safe": "hold"}), meddle)
    assert "limit of weak" in trial.texts("alarm")[0] and not trial.held["shutter"]["open"]


@pytest.mark.parametrize(
    ("tables", "name", "pressure", "gain", "trips"),
    [
        (b.PNEUMATIC, "draught", "0.4 bar", 0.06, False),
        (b.WEIGHED, "wide", "110 bar", 0.06, False),
        (b.WEIGHED, "wide", "110 bar", 0.5, True),
    ],
)
def test_a_gauge_under_test_may_read_high_at_its_full_scale(tables, name, pressure, gain, trips):
    def misadjust(event, trial):
        if event.kind == "started":
            place = trial.world._instruments[name].place
            place.sensed = lambda time, true=place.sensed: true(time) * (1 + gain)

    table = {**tables["instruments"][name], "full_scale": pressure}
    table.pop("limit", None)
    bench = b.bench(tables, {f"instruments.{name}": table})
    trial = Trial(b.protocol(points(pressure), wait("1 s")), bench, misadjust)
    assert any("full scale of" in text for text in trial.texts("alarm")) == trips


@pytest.mark.parametrize(
    ("tables", "name", "value", "bound", "verdict"),
    [
        (b.ROUGH, "middle", 104, 100, None),  # within the 2.7 Pa by which its zero may be off
        (b.ROUGH, "middle", 106, 100, True),
        (b.ROUGH, "middle", 100, 100, False),
        (b.ROUGH, "middle", -500, 100, False),
        (b.ROUGH, "middle", 14e3, 50e3, None),  # against its stop
        (b.ROUGH, "middle", 13e3, 50e3, False),
        (b.ROUGH, "middle", "over range", 13e3, True),
        (b.ROUGH, "middle", "over range", 14e3, None),
        (b.ROUGH, "middle", "under range", 100, False),
        (b.ROUGH, "middle", "under range", 1, None),
        (b.ROUGH, "middle", "fault", 100, None),
        (b.PNEUMATIC, "wide", "under range", 1e4, None),
        (b.PNEUMATIC, "wide", -2e4, 1e4, True),
    ],
)
def test_what_one_reading_can_tell(tables, name, value, bound, verdict):
    head = Plumbing(Layout(b.bench(tables))).heads[name]
    number, status = (None, value) if isinstance(value, str) else (value, "ok")
    assert head.reads_above(Event(1, 0, "reading", name, number, "Pa", status), bound) is verdict


@pytest.mark.parametrize(
    ("pressure", "again"),
    [
        ("1 Pa", command("monitor", "filament", False)),
        ("100 Pa", command("shutter", "close")),
    ],
)
def test_what_is_off_or_shut_raises_no_alarm_while_it_is_told_so_again(pressure, again):
    """The gauges are read so often that a reading comes in while a command is under way."""
    often = {"do": "repeat", "times": 30, "steps": [again]}
    protocol = b.protocol(go(pressure), often, sampling={"log_interval": "0.25 s"})
    trial = Trial(protocol, b.bench(b.DOSED))
    assert (trial.outcome.status, trial.texts("alarm")) == ("complete", [])


def test_a_filament_that_is_off_raises_no_alarm_after_its_gauge_is_tried_again():
    def retry(event, trial):
        if event.kind == "target" and trial.of("continued"):
            trial.control.abort()
        elif event.kind == "paused":
            trial.world._rig.control(steady(1.0), math.inf, event.time)

    changes = {"roles.gauges": ["strong", "bare"], "instruments.bare.full_scale": "10 Pa"}
    measure = {"do": "measure", "role": "monitor"}
    protocol = b.protocol(go("1 Pa"), measure, sampling={"log_interval": "0.25 s"})
    bench = b.bench(b.DOSED, changes | {"instruments.pump.safe": "close"})
    alarms = Trial(protocol, bench, retry).texts("alarm")
    assert [text.split(".")[0] for text in alarms] == ["bare gives no value: off"]
