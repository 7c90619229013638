"""Ports on virtual time. One thread plays them all, as if they worked in parallel."""

import heapq
import math
from collections.abc import Callable, Sequence

from daq.rig.port import ATTENTION, Port, Turn, Work
from drivers.clock import RealClock, VirtualClock


class VirtualPorts:
    """A turn is played from its own start, and handed over when time reaches its end."""

    def __init__(self, ports: Sequence[Port], clock: VirtualClock) -> None:
        self._ports, self._clock = ports, clock
        self._index = {name: n for n, port in enumerate(ports) for name in port.drivers}
        self._now = clock.now()
        self._starts = [math.inf] * (len(ports) + 1)
        self._free = [self._now] * len(ports)
        self._finished: list[tuple[float, int, Turn]] = []
        self._turns = 0
        self._pace: RealClock | None = None
        self.speed: float | None = None
        for port in ports:
            port.report = self._finish

    def has(self, name: str) -> bool:
        return name in self._index

    def take_gap(self) -> float:
        return 0.0  # the simulated bench stands still with the PC

    def now(self) -> float:
        return self._now

    def schedule(self, name: str, interval: float, first: float) -> None:
        self._ports[self._index[name]].schedule(name, interval, first)
        self._plan(self._index[name])

    def submit(self, name: str, work: Work) -> None:
        self._ports[self._index[name]].submit(name, work, self._now)
        self._plan(self._index[name])

    def collect(self, until: float, speed: float, idle: Callable[[], None]) -> Turn | None:
        starts, finished = self._starts, self._finished
        while True:
            start, end = min(starts), finished[0][0] if finished else math.inf
            moment = min(start, end, until)
            if not self._keep_pace(moment, speed, idle):
                return None
            self._now = max(self._now, moment)
            if end == moment:
                return heapq.heappop(finished)[2]
            if start > moment:
                return None
            self._play(starts.index(start), start)

    def close(self) -> None:
        for port in self._ports:
            if port.link:
                port.link.close()

    def _play(self, index: int, start: float) -> None:
        port = self._ports[index]
        self._clock.move_to(start)
        self._finish(port.take(port.pick()))
        self._free[index] = self._clock.now()
        self._plan(index)

    def _finish(self, turn: Turn) -> None:
        self._turns += 1
        heapq.heappush(self._finished, (self._clock.now(), self._turns, turn))

    def _plan(self, index: int) -> None:
        self._starts[index] = max(self._ports[index].next_start, self._free[index], self._now)

    def _keep_pace(self, moment: float, speed: float, idle: Callable[[], None]) -> bool:
        """Hold virtual time to ``speed`` times real time. False if the moment is not there yet."""
        if speed == math.inf:
            self._pace = None
            return True
        pace = self._pace
        # A PC that has fallen behind goes on from here, and does not race to catch up.
        if pace is None or pace.speed != speed or pace.now() - self._now > speed:
            pace = self._pace = RealClock(speed, self._now)
        ahead = moment - pace.now()
        if ahead <= 0.01 * speed:
            return True
        idle()
        pace.sleep(min(ahead, ATTENTION * speed))
        self._now = max(self._now, min(moment, pace.now()))
        return pace.now() >= moment
