"""A simulated instrument whose bytes are altered on the way, as a manual or a log describes."""

import re
from collections import deque

from drivers.catalog import driver_class
from drivers.clock import VirtualClock
from drivers.links import MemoryLink
from simulators.single import single_port

START = 1.8e9


class Tampered:
    """``instead`` answers the messages that match its patterns; None is silence.

    ``edit`` alters the simulator's own replies, and ``sent`` holds all messages with their times.
    """

    def __init__(self, model, table=None, instead=(), edit=lambda reply: reply):
        table = dict(table or {})
        table["simulation"] = {"ideal": True, **table.get("simulation", {})}
        self.model, self.port = model, single_port(model, table, start=START)
        self.instrument, self.instead, self.edit = self.port.instruments[0], dict(instead), edit
        self.clock, self.sent, self.pending = VirtualClock(START), [], deque()

    def driver(self, **options):
        kind = driver_class(self.model)
        return kind(MemoryLink(self, self.clock, "COM7"), kind.Options(**options), self.clock)

    def count(self, pattern):
        return sum(bool(re.search(pattern, message)) for _, message in self.sent)

    def receive(self, data, time):
        self.sent.append((time, data))
        for pattern, reply in self.instead.items():
            if re.search(pattern, data):
                # Pairs of a delay and bytes, or bytes at once.
                parts = [(0.01, reply)] if isinstance(reply, bytes) else reply or []
                self.pending += [(time + delay, part) for delay, part in parts]
                return
        self.port.receive(data, time)

    def transmit(self, time):
        data = b""
        while self.pending and self.pending[0][0] <= time:
            data += self.pending.popleft()[1]
        own = b"" if self.pending else self.port.transmit(time)
        return data + (self.edit(own) if own else b"")

    def next_due(self, time):
        return max(self.pending[0][0], time) if self.pending else self.port.next_due(time)

    def connected(self, time):
        return True
