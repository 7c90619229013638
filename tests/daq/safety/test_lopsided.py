"""A range that reaches farther below zero than above it is guarded at each end by itself."""

import pytest

from tests.daq.safety import benches as b
from tests.daq.safety.benches import go, points
from tests.daq.safety.test_watch import disturbed
from tests.daq.sequencer.test_by_hand import operate
from tests.daq.support import Trial


def lopsided(top, **more):
    vacuum = b.quartz("COM6", top, range_start="-1 bar", **more)
    return {"instruments.draught": vacuum, "roles.shutter": None} | (
        {} if more else {"instruments.shutter": None}
    )


@pytest.mark.parametrize(("top", "borne", "too_high"), [(0.6, 0.6, 0.7), (0, 0, 0.1)])
def test_by_hand_it_goes_to_both_ends_and_no_farther(top, borne, too_high):
    orders = [f"set {each} bar" for each in (-0.9, too_high, borne, -0.9, 0)]
    events, refused, _ = operate(b.bench(b.PNEUMATIC, lopsided(f"{top} bar")), *orders)
    assert list(refused) == [orders[1]] and "full scale of draught" in refused[orders[1]]
    assert not [event for event in events if event.kind == "alarm"]


@pytest.mark.parametrize(("pressure", "trips"), [(-0.95e5, False), (0.61e5, False), (0.7e5, True)])
def test_the_watch_holds_it_to_its_upper_end(pressure, trips):
    alarms = disturbed(b.PNEUMATIC, [go("0.1 bar")], pressure, lopsided("0.6 bar")).texts("alarm")
    assert ["full scale of draught, 60 kPa" in text for text in alarms] == [True] * trips


def test_its_valve_is_shut_above_its_range_and_opens_deep_below_zero():
    bench = b.bench(b.PNEUMATIC, lopsided("0.6 bar", isolation="shutter"))
    trial = Trial(b.protocol(points("0.8 bar", "-0.9 bar", "0.9 bar", "0.5 bar")), bench)
    assert trial.outcome.status == "complete" and not trial.of("alarm")
    assert ["draught" in each.data["samples"] for each in trial.of("set")] == [0, 1, 0, 1]
    place, end = trial.world._instruments["draught"].place, trial.events[-1].time
    times = (time for time, _ in b.true_pressures(trial.world, "draught", 0, end))
    assert max(map(place.pressure, times)) < 0.62e5


def test_it_is_not_opened_by_hand_to_what_it_bears_only_below_zero():
    bench = b.bench(b.PNEUMATIC, lopsided("0.6 bar", isolation="shutter"))
    _, refused, _ = operate(bench, "set 0.8 bar", "open shutter")
    assert "full scale of draught" in refused["open shutter"]
