"""How near the foreseen U and the foreseen duration come to those of whole simulated runs.

The forecast knows only the bench file, whose gauges state what is typical of their kind. Each seed
draws other gauges. Where that misses, each bench is also foreseen from an earlier run of its own.
"""

import sys
from dataclasses import dataclass
from statistics import fmean

from daq.bench.layout import Layout
from daq.builtin import BENCHES
from daq.protocol.forecast.verdicts import foresee
from daq.protocol.load import load_protocol
from daq.protocol.planning import plan
from daq.results.behaviour import behaviour
from daq.results.evaluate import evaluate_observed
from daq.results.observe import Observer
from daq.run.jobs import load_job, mounted
from daq.run.session import run_protocol
from evaluation.setup.job import Job
from tests.benchmarks.figure import Figure
from tests.protocols.shortened import NAMES, bench_of

WITHIN, SHARE, ON_TIME = 0.25, 0.9, 0.1
JOB = "standing-job"


@dataclass(frozen=True)
class Foresight:
    near: float
    """The share of all points whose foreseen U is within 25 % of the obtained."""
    same_line: float
    duration: float
    """Foreseen over obtained."""
    without_waits: float


def case(name):
    if name != JOB:
        return load_protocol(name), bench_of(name), Job()
    job = load_job(BENCHES.with_name("standing-job.toml"))
    return load_protocol("dkd-r-6-1-c"), mounted("standing-bench", job), job


def observed(protocol, bench, job, seed):
    observer, times = Observer(), []
    listeners = [observer, lambda event: times.append(event.time)]
    run_protocol(protocol, bench, simulate=True, seed=seed, job=job, listeners=listeners)
    return observer, times[-1] - times[0]


def earlier(protocol, bench, job, seed):
    """The same hidden errors. With another log, every reading draws another noise."""
    logged = protocol.sampling.model_copy(update={"log_interval": 47.0})
    return behaviour(
        observed(protocol.model_copy(update={"sampling": logged}), bench, job, seed)[0]
    )


def compare(protocol, bench, job, seeds, from_own_run=False):
    layout, steps = Layout(bench), plan(protocol, bench)
    forecast, pairs, seconds = foresee(protocol, layout, steps, job), [], []
    for seed in seeds:
        if from_own_run:
            forecast = foresee(
                protocol, layout, steps, job, known=earlier(protocol, bench, job, seed)
            )
        observer, took = observed(protocol, bench, job, seed)
        foreseen = {(p["gauge"], p["nominal"], p["direction"]): p for p in forecast.as_data()}
        for gauge in evaluate_observed(observer).gauges:
            pairs += [(foreseen[gauge.name, p.nominal, p.direction], p) for p in gauge.points]
        seconds.append(took)
    planned, waits = sum(step.seconds for step in steps), sum(step.wait for step in steps)
    return Foresight(
        fmean(abs(ahead["U"] - point.U) <= WITHIN * point.U for ahead, point in pairs),
        fmean(ahead["largest"] == point.budget[0].name for ahead, point in pairs),
        planned / fmean(seconds),
        (planned - waits) / (fmean(seconds) - waits),
    )


def figures(name, runs):
    seeds, beside = range(100, 100 + runs), f"{runs} whole runs"

    def of_U(what, found):
        detail = f"the same largest line at {found.same_line:.2f}"
        return Figure(what, beside, found.near, f"{SHARE} or more", found.near >= SHARE, detail)

    found = compare(*case(name), seeds)
    listed = [of_U(f"Points with U foreseen within 25 %: {name}", found)]
    if not listed[0].met:
        again = compare(*case(name), seeds, from_own_run=True)
        listed.append(of_U(f"The same, from an earlier run of the same gauges: {name}", again))
    met, detail = (
        abs(found.duration - 1) <= ON_TIME,
        f"{found.without_waits:.2f} without fixed waits",
    )
    what = f"Foreseen duration: {name}"
    return [*listed, Figure(what, beside, found.duration, "0.9 to 1.1", met, detail)]


def measure(quick=False):
    return [figure for name in (*NAMES, JOB) for figure in figures(name, 3 if quick else 30)]


if __name__ == "__main__":
    for chosen in sys.argv[1:] or (*NAMES, JOB):
        print(*figures(chosen, 30), sep="\n", flush=True)
