"""An instrument that is only a list of bytes: what it must be sent, and what it answers."""

from collections import deque
from contextlib import contextmanager

from drivers.catalog import driver_class
from drivers.clock import VirtualClock
from drivers.links import MemoryLink


class Script:
    """An exchange with nothing to send is output that comes unasked, a second later."""

    def __init__(self, exchanges=(), deaf=False):
        self.left, self._deaf = deque(exchanges), deaf
        self._heard = self._output = b""
        self._unasked_at = None

    def receive(self, data, time):
        if self._deaf:
            return
        self._heard += data
        while self._heard:
            assert self.left, f"{self._heard} was sent after the end of the script"
            expected, reply = self.left[0]
            assert self._heard.startswith(expected), f"{self._heard} was sent, not {expected}"
            self._heard = self._heard[len(expected) :]
            self._output += reply
            self.left.popleft()

    def transmit(self, time):
        if self._unasked_at is not None and time >= self._unasked_at:
            self._output += self.left.popleft()[1]
            self._unasked_at = None
        output, self._output = self._output, b""
        return output

    def next_due(self, time):
        if self._unasked_at is None and self.left and not self.left[0][0]:
            self._unasked_at = time + 1
        return time if self._output else self._unasked_at

    def connected(self, time):
        return True


@contextmanager
def scripted(model, exchanges, **options):
    """A driver on a script. A byte too many, or an exchange left over, fails the test."""
    kind, clock, script = driver_class(model), VirtualClock(1.8e9), Script(exchanges)
    yield kind(MemoryLink(script, clock), kind.Options(**options), clock)
    assert not script.left, f"never sent: {script.left[0][0]}"
