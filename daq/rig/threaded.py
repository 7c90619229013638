"""Ports on real time, each with a thread of its own, so that none waits for another."""

import queue
import threading
from collections.abc import Callable, Sequence

from daq.rig.port import ATTENTION, Port, Turn, Work
from drivers.clock import RealClock, Stalls


class ThreadedPorts:
    def __init__(self, ports: Sequence[Port], clock: RealClock) -> None:
        self._clock = clock
        self._finished: queue.SimpleQueue[Turn] = queue.SimpleQueue()
        self._closing = False
        self.speed: float | None = clock.speed
        self._stalls = Stalls()
        for port in ports:
            port.report = self._finished.put
        self._owners = [(port, threading.Condition()) for port in ports]
        self._owner_of = {name: owner for owner in self._owners for name in owner[0].drivers}
        self._threads = [
            threading.Thread(target=self._serve, args=owner, name="port", daemon=True)
            for owner in self._owners
        ]
        for thread in self._threads:
            thread.start()

    def now(self) -> float:
        return self._clock.now()

    def has(self, name: str) -> bool:
        return name in self._owner_of

    def take_gap(self) -> float:
        return self._stalls.since_last_look() * self._clock.speed

    def schedule(self, name: str, interval: float, first: float) -> None:
        port, changed = self._owner_of[name]
        with changed:
            port.schedule(name, interval, first)
            changed.notify()

    def submit(self, name: str, work: Work) -> None:
        port, changed = self._owner_of[name]
        with changed:
            port.submit(name, work, self.now())
            changed.notify()

    def collect(self, until: float, speed: float, idle: Callable[[], None]) -> Turn | None:
        if self._finished.empty():
            idle()
        try:
            return self._finished.get(timeout=min(self._real_seconds_to(until), ATTENTION))
        except queue.Empty:
            return None

    def close(self) -> None:
        """An exchange in progress is finished first, so that no instrument is left in mid-reply."""
        self._closing = True
        for _, changed in self._owners:
            with changed:
                changed.notify()
        for thread in self._threads:
            thread.join()

    def _serve(self, port: Port, changed: threading.Condition) -> None:
        try:
            while True:
                with changed:
                    while not self._closing and (wait := self._real_seconds_to(port.next_start)):
                        changed.wait(min(wait, 60.0))
                    if self._closing:
                        return
                    turn = port.pick()
                self._finished.put(port.take(turn))
        finally:
            if port.link:
                port.link.close()

    def _real_seconds_to(self, moment: float) -> float:
        return max(0.0, (moment - self._clock.now()) / self._clock.speed)
