"""A link to a simulator in the same process, on any clock."""

from typing import Protocol

from drivers.clock import Clock
from drivers.errors import LinkError
from drivers.links.link import Link

_TICK = 1e-6
"""The shortest sleep, s: one that a clock counting from 1970 can still tell from none."""


class Peer(Protocol):
    """The far end. Times are the clock's."""

    def receive(self, data: bytes, time: float) -> None: ...

    def transmit(self, time: float) -> bytes:
        """All that is due by then."""

    def next_due(self, time: float) -> float | None:
        """When to ask again, or None if nothing will come unasked."""

    def connected(self, time: float) -> bool:
        """Whether it has been plugged in ever since that time."""


class MemoryLink(Link):
    def __init__(self, peer: Peer, clock: Clock, address: str = "the simulator") -> None:
        super().__init__(address)
        self._peer = peer
        self._clock = clock
        self._opened = 0.0

    def now(self) -> float:
        return self._clock.now()

    def _open(self) -> None:
        self._opened = self._clock.now()
        if not self._peer.connected(self._opened):
            raise LinkError(f"Cannot open {self.address}: it is unplugged. Check the cable.")

    def _close(self) -> None:
        pass

    def _write(self, data: bytes) -> None:
        self._peer.receive(data, self._clock.now())

    def _read(self, seconds: float) -> bytes:
        peer, clock = self._peer, self._clock
        now = clock.now()
        deadline = now + seconds
        while True:
            if seconds:
                due = peer.next_due(now)
                wait = (deadline if due is None else min(due, deadline)) - now
                if wait > 0:
                    clock.sleep(max(wait, _TICK))
                    now = clock.now()
            data = peer.transmit(now)
            # Like a real port, it is dead after an unplugging, however short.
            if not peer.connected(self._opened):
                raise self._lost("unplugged")
            if data or now >= deadline:
                return data
            if wait <= 0:
                clock.sleep(_TICK)
                now = clock.now()
