"""Ports work in parallel, and instruments on one port take turns."""

import math
import threading
from itertools import pairwise

import pytest

from daq.rig.control import RunControl
from daq.rig.port import Port
from daq.rig.threaded import ThreadedPorts
from daq.rig.virtual import VirtualPorts
from daq.run.session import monitor_bench
from drivers.clock import RealClock, VirtualClock
from tests.daq.support import bench


class Reader:
    def __init__(self, read):
        self.read, self.settings = read, {}


def turns(ports, count):
    found = []
    while len(found) < count:
        if turn := ports.collect(math.inf, math.inf, lambda: None):
            found.append(turn)
    return found


def test_an_instrument_that_hangs_does_not_delay_another_port():
    clock, release = RealClock(), threading.Event()
    readers = {"slow": Reader(release.wait), "quick": Reader(lambda: 1)}
    ports = ThreadedPorts(
        [Port(None, {name: each}, clock) for name, each in readers.items()], clock
    )
    for name in readers:
        ports.schedule(name, 0.001, clock.now())
    try:
        assert {turn.name for turn in turns(ports, 20)} == {"quick"}
    finally:
        release.set()
        ports.close()


def test_on_virtual_time_too_and_those_on_one_port_take_turns():
    clock = VirtualClock()
    shared = {name: Reader(lambda: clock.sleep(3)) for name in ("one", "other")}
    ports = VirtualPorts(
        [Port(None, shared, clock), Port(None, {"quick": Reader(lambda: clock.sleep(0.1))}, clock)],
        clock,
    )
    for name in ("one", "other", "quick"):
        ports.schedule(name, 1.0, 0.0)
    done = turns(ports, 40)
    quick = [turn.began for turn in done if turn.name == "quick"]
    assert quick == pytest.approx(range(len(quick)))
    slow = [turn for turn in done if turn.name != "quick"]
    assert all(b.began - a.began == 3 and a.name != b.name for a, b in pairwise(slow))


def test_monitoring_reads_everything_and_commands_nothing():
    events, control = [], RunControl()

    def listen(event):
        events.append(event)
        control.abort()

    assert (
        monitor_bench(bench(), simulate=True, listeners=[listen], control=control).status
        == "complete"
    )
    read = {event.source for event in events if event.kind == "reading"}
    assert read == set(bench().instruments) - {"dial"}
    assert not {"command", "safe", "prompt"} & {event.kind for event in events}
