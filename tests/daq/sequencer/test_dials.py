"""Several typed gauges at one point, on a line that sinks while they are read."""

import math

import pytest

from daq.results.evaluate import evaluate_events
from simulators.plant.volume import steady
from tests.daq.safety import benches as b
from tests.daq.support import Trial

DIALS = ["left", "middle", "right"]
SAG = 1000.0
"""Pa, from each gauge to the next."""


def read(samples, interval):
    dial = {"model": "manual", "full_scale": "10 bar", "resolution": "1 mbar"}
    changes = {f"instruments.{name}": dial for name in DIALS}
    changes |= {"roles.gauges": [*DIALS, "wide"], "instruments.wide.resolution": "1 Pa"}
    protocol = b.protocol(
        b.points("4 bar", "8 bar", direction="up"),
        sampling={"samples": samples, "interval": interval},
        setting={"tolerance": "1 %"},
        evaluation={"method": "dkd-r-6-1"},
    )

    def operator(event, trial):
        """The line sinks on the way to each gauge."""
        if event.kind == "prompt" and (name := event.data["task"].get("instrument")) in DIALS:
            line = trial.of("target")[-1].data["pressure"] - SAG * DIALS.index(name)
            trial.world._rig.control(steady(line), math.inf, event.time + 5)

    return Trial(protocol, b.bench(b.PNEUMATIC, changes), operator)


def test_each_typed_gauge_is_compared_with_the_standard_of_its_own_moment():
    trial = read(2, "1 s")
    gauges = evaluate_events(trial.events).gauges
    assert len(gauges) == 4
    for gauge in gauges:
        sunk = SAG * DIALS.index("right" if gauge.name == "wide" else gauge.name)
        references = [point.reference for point in gauge.points]
        assert references == pytest.approx([4e5 - sunk, 8e5 - sunk], abs=100)


@pytest.mark.parametrize(("samples", "interval"), [(1, "1 s"), (4, "8 s")])
def test_the_standard_is_read_at_each_entry_and_the_next_prompt_does_not_wait(samples, interval):
    trial = read(samples, interval)
    times = {event.seq: event.time for event in trial.events}
    sets = [event.data["samples"] for event in trial.of("set")]
    assert [[n for n in (*DIALS, "wide") if n in each] for each in sets[:3]] == [
        ["left"],
        ["middle"],
        ["right", "wide"],
    ]
    for each in sets:
        (typed,) = (each[name][0] for name in DIALS if name in each)
        assert len(set(each["controller"])) == samples
        assert 0 <= times[each["controller"][0]] - times[typed] < 1
    assert trial.of("prompt")[-1].time == trial.of("answer")[-2].time
