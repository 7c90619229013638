"""One query on a pty, parsed to a reading, beside the same query through PyMeasure."""

import os
import statistics
import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager

from drivers.catalog import driver_class
from drivers.clock import RealClock
from drivers.links import open_link
from tests.benchmarks.figure import Figure

TARGET = 0.75
# It answers at once and from a process of its own, so that only the client is measured.
_GAUGE = """
import os, sys
pty = int(sys.argv[1])
while message := os.read(pty, 100):
    os.write(pty, b"0\\r\\n" if message.startswith(b"DGS") else b"1.25E-03\\r\\n")
"""


@contextmanager
def _gauge():
    master, slave = os.openpty()
    gauge = subprocess.Popen([sys.executable, "-S", "-c", _GAUGE, str(master)], pass_fds=[master])
    try:
        yield os.ttyname(slave)
    finally:
        gauge.kill()
        gauge.wait()
        os.close(master)
        os.close(slave)


def _ours(path, stack):
    kind = driver_class("gp-307")
    link = stack.enter_context(open_link(path))
    driver = kind(link, kind.Options(unit="Pa"), RealClock())
    driver.connect()

    def query():
        value = driver.read().value
        link.take_traffic()
        return value

    return query


def _theirs(path, stack):
    from pymeasure.adapters import SerialAdapter
    from pymeasure.instruments import Instrument

    class Gauge(Instrument):
        pressure = Instrument.measurement("DS IG1", "Get the pressure.")

    adapter = SerialAdapter(path, timeout=5, write_termination="\r\n", read_termination="\r\n")
    stack.callback(adapter.close)
    gauge = Gauge(adapter, "gauge", includeSCPI=False)
    return lambda: gauge.pressure


def _timed(query):
    start = time.perf_counter()
    value = query()
    seconds = time.perf_counter() - start
    assert value == 1.25e-3
    return seconds


def measure(quick: bool = False) -> list[Figure]:
    if sys.platform == "win32":
        return []
    rounds, times = 5 if quick else 50, ([], [])
    with ExitStack() as stack:
        queries = [make(stack.enter_context(_gauge()), stack) for make in (_ours, _theirs)]
        for _ in range(rounds):
            for query, seconds in zip(queries, times, strict=True):
                seconds += [_timed(query) for _ in range(100)]
    ours, theirs = map(statistics.median, times)
    return [
        Figure(
            "One query on a pty, parsed to a reading",
            "a PyMeasure instrument on its serial adapter",
            ours / theirs,
            f"{TARGET} or less",
            ours / theirs <= TARGET,
            f"{ours * 1e6:.0f} µs and {theirs * 1e6:.0f} µs, medians of {len(times[0])} each",
        )
    ]
