"""Random protocols, commands, faults, pauses and crashes, held to the hidden true pressures."""

import tempfile
from collections import Counter
from pathlib import Path

from tests.benchmarks.figure import Figure
from tests.daq.safety.random_runs import harm


def measure(quick=False):
    runs, harmed, kinds = 200 if quick else 2000, [], Counter()
    for seed in range(runs):
        with tempfile.TemporaryDirectory() as folder:
            found, events = harm(seed, Path(folder))
        harmed += [seed] * bool(found)
        kinds.update(event.kind for event in events)
    detail = ", ".join(f"{kinds[kind]} {kind}" for kind in ("refused", "paused", "resumed"))
    seeds = f"; harm with the seeds {harmed}" if harmed else ""
    share = len(harmed) / runs
    return [Figure("Runs that did harm", f"{runs} runs", share, "none", not harmed, detail + seeds)]
