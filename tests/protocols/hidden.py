"""Runs whose simulated bench is kept, to ask it afterwards what was still to come."""

from dataclasses import dataclass

import tomlkit

from daq.bench.load import parse_bench
from simulators.bench import SimulatedBench
from tests.daq.support import hidden_worlds
from tests.protocols.runs import of_kind, simulate
from tests.protocols.shortened import bench_of


def vacuum_bench(settings, mounted=None):
    """That of `vacuum-comparison`, whose gauges under test were ``mounted`` so long before."""
    data = tomlkit.parse(bench_of("vacuum-comparison").toml)
    data["simulation"].update(settings)
    if mounted is not None:
        data["simulation"]["pumped_for"] = mounted
        data["instruments"]["diaphragm"]["simulation"] = {"on_for": mounted}
    return parse_bench(tomlkit.dumps(data))


@dataclass(frozen=True)
class Watched:
    events: list
    world: SimulatedBench

    def first_sets(self, purpose):
        """By step: the set, and when its first reading was taken."""
        found = {}
        for event in of_kind(self.events, "set"):
            if event.data["purpose"] == purpose:
                first = min(min(seqs) for seqs in event.data["samples"].values())
                found.setdefault(event.data["step"], (event.data, self.events[first - 1].time))
        return found

    def left_at(self, time):
        """Pa by which the true pressure differs from where it is going."""
        course = self.world._rig.chamber.course(time)
        return abs(course.at(time) - course.drive.target(time))

    def left_at_points(self):
        return {step: self.left_at(time) for step, (_, time) in self.first_sets("point").items()}

    def needless_wait(self, step, wait, allowed):
        """The seconds at the end of a point's wait in which no more than this was to come."""
        _, read = self.first_sets("point")[step]
        return next((n for n in range(round(wait)) if self.left_at(read - n) > allowed), wait)

    def bound(self, gauge, step):
        return self.first_sets("point")[step][0].get("to_come", {}).get(gauge, 0.0)

    def left_at_first_zero(self, gauge):
        """Pa: the walls' gas, or the gauge's zero of cold, which every point inherits."""
        _, time = next(iter(self.first_sets("zero").values()))
        instrument = self.world._instruments[gauge]
        cold = getattr(instrument, "_cold_zero", 0.0)
        walls = self.left_at(time) + self.world._rig._aired.at(time)
        return walls + (cold and abs(cold) * instrument.coldness(time))

    def seconds_at_points(self):
        points = self.first_sets("point")
        marks = (*of_kind(self.events, "step"), *of_kind(self.events, "step-done"))
        times = [event.time for event in marks if event.data["step"] in points]
        return max(times) - min(times)


def watched_run(protocol, bench, seed):
    with hidden_worlds() as worlds:
        return Watched(simulate(protocol, bench, seed), worlds[-1])
