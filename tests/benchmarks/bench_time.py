"""Bench time of `vacuum-comparison`: its stability criterion beside one fixed wait for all points.

The error is the one that waiting removes: how far the true pressure still moves while a point is
read, at the worst point of a run. A flawless gauge, added to the bench, shows it. The time is that
of all points, with setting, settling and reading; the warm-up is the same either way.
"""

from collections import defaultdict
from dataclasses import dataclass
from statistics import fmean

from daq.bench.load import parse_bench
from daq.protocol.load import load_protocol
from daq.runfile.events import Kind
from tests.benchmarks.figure import Figure
from tests.protocols.runs import simulate
from tests.protocols.shortened import bench_of

NAME = "vacuum-comparison"
FLAWLESS = """
[instruments.flawless]
model = "generic"
address = "COM99"
unit = "Pa"
simulation = { ideal = true, noise = 0 }
"""
LONGEST, FINEST = 640.0, 5.0
"""Seconds: the range and the step of the search for the fixed wait."""


@dataclass(frozen=True)
class Cost:
    seconds: float
    error: float


def cost(protocol, bench, seeds) -> Cost:
    runs = [_cost_of(simulate(protocol, bench, seed)) for seed in seeds]
    return Cost(fmean(run.seconds for run in runs), fmean(run.error for run in runs))


def _cost_of(events) -> Cost:
    by_seq, seen = {event.seq: event for event in events}, defaultdict(list)
    for event in events:
        if event.kind == Kind.SET and event.data["purpose"] == "point":
            seen[event.data["step"]] += [by_seq[n].value for n in event.data["samples"]["flawless"]]
    times = [
        e.time for e in events if e.kind in (Kind.STEP, Kind.STEP_DONE) and e.data["step"] in seen
    ]
    return Cost(times[-1] - times[0], max(max(p) / min(p) - 1 for p in seen.values()))


def with_fixed_wait(protocol, wait):
    steps = tuple(
        step.model_copy(update={"wait": wait}) if step.do == "points" else step
        for step in protocol.steps
    )
    return protocol.model_copy(update={"stability": None, "steps": steps})


def measure(quick: bool = False) -> list[Figure]:
    protocol, seeds = load_protocol(NAME), range(2 if quick else 20)
    text = bench_of(NAME).toml.replace("\ngauges = [", '\ngauges = ["flawless", ')
    bench = parse_bench(text + FLAWLESS)
    criterion = cost(protocol, bench, seeds)
    too_short, enough = 0.0, LONGEST
    while enough - too_short > FINEST:
        wait = (too_short + enough) / 2
        if cost(with_fixed_wait(protocol, wait), bench, seeds).error <= criterion.error:
            enough = wait
        else:
            too_short = wait
    fixed = cost(with_fixed_wait(protocol, enough), bench, seeds)
    ratio = criterion.seconds / fixed.seconds
    detail = (
        f"{criterion.seconds / 60:.0f} min and {criterion.error:.3%}, beside "
        f"{fixed.seconds / 60:.0f} min and {fixed.error:.3%} with {enough:g} s a point; "
        f"means of {len(seeds)} seeds"
    )
    what, beside = f"Bench time for {NAME}", "the shortest fixed wait with the same error"
    return [Figure(what, beside, ratio, "0.7 or less", ratio <= 0.7, detail)]
