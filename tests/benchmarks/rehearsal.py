"""How much faster than on a bench each whole built-in protocol is rehearsed, into a run file."""

import tempfile
import time
from pathlib import Path

from daq.protocol.load import load_protocol
from daq.run.session import run_protocol
from daq.runfile.reader import read_events
from evaluation.base.units import format_duration
from tests.benchmarks.figure import Figure
from tests.protocols.shortened import NAMES


def rehearse(name: str, out: Path) -> tuple[float, float]:
    """Seconds on the bench, and seconds that it took here, loading its files included."""
    began = time.perf_counter()
    outcome = run_protocol(load_protocol(name), out=out, simulate=True)
    took = time.perf_counter() - began
    assert outcome.status == "complete", outcome.message
    first, *_, last = (event.time for event in read_events(out))
    return last - first, took


def measure(quick: bool = False) -> list[Figure]:
    figures = []
    with tempfile.TemporaryDirectory() as folder:
        for name in ("cdg", "dkd-r-6-1-c") if quick else NAMES:
            tries = [rehearse(name, Path(folder, f"{name}-{n}.run")) for n in range(3)]
            duration, took = sorted(tries, key=lambda each: each[1])[1]
            least = 10_000 if name == "cdg" else 1000
            figures.append(
                Figure(
                    f"Rehearsing {name}",
                    "its duration on a bench",
                    duration / took,
                    f"{least:,} times faster",
                    duration / took >= least,
                    f"{format_duration(duration)} in {took:.2f} s, the median of three",
                )
            )
    return figures
