"""Opening, verifying and evaluating a run of ten times the usual size."""

import tempfile
import time
import tracemalloc
from pathlib import Path

from daq import evaluate_run, load_protocol, open_run, run_protocol, verify_run
from daq.protocol.steps.catalogue import RepeatTable
from tests.benchmarks.figure import Figure


def _work(path):
    open_run(path)
    assert verify_run(path).ok
    assert evaluate_run(path).gauges


def _seconds(path):
    began = time.process_time()
    _work(path)
    return time.process_time() - began


def _peak(path):
    tracemalloc.start()
    _work(path)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return peak / 1e6


def measure(quick=False):
    usual = load_protocol("cdg")
    tenfold = RepeatTable(do="repeat", times=10, counter="pass", steps=usual.steps)
    with tempfile.TemporaryDirectory() as folder:
        paths = Path(folder) / "usual.run", Path(folder) / "large.run"
        for protocol, path in zip(
            (usual, usual.model_copy(update={"steps": (tenfold,)})), paths, strict=True
        ):
            run_protocol(protocol, out=path, simulate=True)
        _work(paths[0])  # the imports
        sizes = " and ".join(f"{verify_run(path).last_seq:,}" for path in reversed(paths))
        rounds = [[_seconds(path) for path in paths] for _ in range(1 if quick else 5)]
        costs = {
            ("Time", "s"): map(min, zip(*rounds, strict=True)),
            ("Memory", "MB"): list(map(_peak, paths)),
        }
    return [
        Figure(
            f"{what} for a run ten times as large",
            "the cdg run",
            large / small,
            "12 or less",
            large <= 12 * small,
            f"{large:.3g} {unit} and {small:.3g} {unit}, for {sizes} records",
        )
        for (what, unit), (small, large) in costs.items()
    ]
