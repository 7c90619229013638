"""Bench time of eight gauges in three ranges: one run beside eight, both at full length.

The time is the simulator's, from a run's first event to its last. It gives the operator 10 s for
each typed reading, and nothing for changing gauges between runs.
"""

from statistics import fmean

import daq
from daq.results.evaluate import evaluate_events
from evaluation.setup.job import Job
from tests.benchmarks.figure import Figure

RANGES = dict(zip("ABCDEFGH", (6, 6, 6, 25, 25, 25, 60, 60), strict=True))
"""Bar, by place."""


def gauge_at(place, wired):
    top = RANGES[place]
    if wired and place in "EF":
        return {"place": place, "full_scale": f"{top} bar", "output": {"high": "10 V"}}
    resolution = f"{top / 1e4:g} bar" if wired else f"{top / 500:g} bar"
    return {"place": place, "full_scale": f"{top} bar", "resolution": resolution, "dial": not wired}


def simulate(protocol, gauges, seed):
    events, job = [], Job(gauges=gauges)
    keys = {"simulate": True, "seed": seed, "job": job, "listeners": [events.append]}
    assert daq.run_protocol(protocol, "standing-bench", **keys).status == "complete"
    return events


def seconds(events):
    return events[-1].time - events[0].time


def measure(quick: bool = False) -> list[Figure]:
    figures, seeds = [], range(1, 4 if quick else 41)
    for protocol, wired in (("dkd-r-6-1-c", False), ("dkd-r-6-1-b", True)):
        gauges = {f"g{place}": gauge_at(place, wired) for place in RANGES}
        shared = [simulate(protocol, gauges, seed) for seed in seeds]
        apart = sum(seconds(simulate(protocol, {name: g}, 1)) for name, g in gauges.items())
        together = fmean(map(seconds, shared))
        held = fmean(
            abs(point.value - point.truth) <= point.U
            for events in shared
            for gauge in evaluate_events(events).gauges
            for point in gauge.points
            if point.nominal
        )
        detail = (
            f"{together / 60:.0f} min beside {apart / 60:.0f} min; the truth is within U at "
            f"{held:.1%} of the points of {len(seeds)} seeds"
        )
        what, ratio = f"Eight gauges in three ranges under {protocol}", together / apart
        met = ratio <= 0.4 and held >= 0.93
        figures.append(Figure(what, "eight runs", ratio, "0.4 or less", met, detail))
    return figures
