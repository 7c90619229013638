"""A scan of twelve slow instruments on twelve ports, beside one of them alone."""

import time
from statistics import median
from types import SimpleNamespace

from daq.bench.layout import Layout
from daq.bench.model import Bench
from daq.rig.control import RunControl
from daq.rig.rack import Rack
from daq.rig.wiring import wire_real
from daq.runfile.recorder import Recorder
from simulators.serve import Server
from tests.benchmarks.figure import Figure

REPLY_TIME = 0.3


class SlowInstrument:
    due = None

    def receive(self, data, time):
        self.due = time + REPLY_TIME

    def transmit(self, time):
        if self.due is None or time < self.due:
            return b""
        self.due = None
        return b"1.25\r\n"

    def next_due(self, time):
        return self.due

    def connected(self, time):
        return True


def _scan(rack, names):
    began = time.perf_counter()
    assert [event.value for event in rack.read(names).values()] == [1.25] * len(names)
    return time.perf_counter() - began


def measure(quick=False):
    with Server(time.perf_counter) as server:
        tables = {
            f"gauge-{n}": {
                "model": "generic",
                "unit": "Pa",
                "address": server.tcp(SlowInstrument()),
            }
            for n in range(12)
        }
        bench = Bench.model_validate({"mode": "absolute", "instruments": tables})
        ports = wire_real(bench).ports
        recorder = Recorder(ports.now)
        recorder.state.header = SimpleNamespace(highest=1e5)  # all that a rack asks of a run
        rack = Rack(Layout(bench), ports, recorder, RunControl())
        try:
            assert not rack.connect(tables)
            rounds = [
                (_scan(rack, list(tables)), _scan(rack, ["gauge-0"]))
                for _ in range(2 if quick else 9)
            ]
        finally:
            ports.close()
    twelve, one = map(median, zip(*rounds, strict=True))
    detail = f"{twelve * 1e3:.0f} ms and {one * 1e3:.0f} ms"
    return [
        Figure(
            "A scan of 12 ports",
            "one alone",
            twelve / one,
            "1.1 or less",
            twelve <= 1.1 * one,
            detail,
        )
    ]
