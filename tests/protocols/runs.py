"""Simulated runs held in memory, and how their results stand to the hidden truth."""

from daq.bench.load import parse_bench
from daq.results.evaluate import evaluate_events
from daq.rig.control import RunControl
from daq.run.session import run_protocol
from tests.protocols.shortened import bench_of, shortened


def simulate(protocol, bench, seed):
    events = []
    run_protocol(protocol, bench, out=None, simulate=True, seed=seed, listeners=[events.append])
    return events


def short_result(name, seed):
    return evaluate_events(simulate(shortened(name), bench_of(name), seed))


def measured_points(evaluation):
    """Each gauge's points. At zero a deviation is nil by definition, so that one says nothing."""
    return [(g.name, point) for g in evaluation.gauges for point in g.points if point.nominal]


def miss(point):
    return abs(point.value - point.truth)


def of_kind(events, kind):
    return [event for event in events if event.kind == kind]


def prompts(events):
    return [event.data["text"] for event in of_kind(events, "prompt")]


def edited(name, *replacements):
    """A built-in bench, as a user would change its text."""
    text = bench_of(name).toml
    for old, new in replacements:
        assert old in text
        text = text.replace(old, new)
    return parse_bench(text)


def paused_at(name, seed, seq):
    """A shortened run that is paused at this event, goes to its safe state, and goes on."""
    control, events = RunControl(), []

    def steer(event):
        events.append(event)
        if event.seq == seq:
            control.pause()
        elif event.kind == "paused":
            control.proceed()

    protocol, bench = shortened(name), bench_of(name)
    run_protocol(protocol, bench, simulate=True, seed=seed, listeners=[steer], control=control)
    return events
