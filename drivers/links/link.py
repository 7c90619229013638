"""What all links share: one deadline and one length limit per exchange, and a record of bytes."""

import os
import re
import sys
import threading
import time
from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Literal, Self

from drivers.errors import LinkError, NoReplyError, ReplyError, shown
from drivers.links.echo import Echo
from drivers.links.framing import Framing

LONGEST_REPLY = 4096
"""Bytes."""
_LONGEST_BACKLOG = 1 << 22
_KEPT_TRAFFIC = 10_000
_CONTROL = bytes(byte for byte in range(32) if byte not in b"\t\r\n")


def _legible(data: bytes) -> str:
    """Text in quotes, and a binary frame in hexadecimal, as its manual prints it."""
    if sum(byte in _CONTROL for byte in data) > 1:
        return data[:20].hex(" ").upper() + " …" * (len(data) > 20)
    return shown(data.strip())


@dataclass(frozen=True)
class LineSettings:
    baud: int = 9600
    bits: Literal[7, 8] = 8
    parity: Literal["N", "E", "O"] = "N"
    stop: Literal[1, 2] = 1
    flow: Literal["none", "xonxoff", "rtscts", "dsrdtr"] = "none"

    def on(self, device: str) -> Self:
        """These settings, or 8N1 if the device is a pty, which takes nothing else."""
        # Resolving a port's name can fail on Windows, or touch the device.
        if sys.platform == "win32":
            return self
        if re.fullmatch(r"/dev/(pts/\d+|ttys\d{3,})", os.path.realpath(device)):
            return replace(self, bits=8, parity="N", stop=1, flow="none")
        return self


class Link(ABC):
    """A byte stream to the instruments at one address. Once lost, it reopens at its next use."""

    bus = False
    """It carries whole messages, as IEEE-488 does: nothing arrives until it is asked for."""
    network = False

    def __init__(self, address: str) -> None:
        self.address = address
        self.lock = threading.RLock()
        """Held by a driver for a whole reading or action, so that instruments take turns."""
        self.upsets = 0
        """Counts the moments after which replies may be out of step, or from another source."""
        self.selected: object = None
        """For the channels of one scanner, to note which of them it was last switched to."""
        self.shared: dict[object, Any] = {}
        """What the drivers on one line must know of each other, under keys of their own."""
        self.before_close: dict[object, Callable[[], None]] = {}
        """By driver: what it has to say before the port is closed."""
        self.overhear: Callable[[bytes], None] | None = None
        """Is given all that arrives, even what is then thrown away."""
        self._echo: Echo | None = None
        self._is_open = False
        self._closed = False
        self._silences = 0
        self._buffer = self._sent = b""
        self._traffic: deque[tuple[bool, bytes]] = deque(maxlen=_KEPT_TRAFFIC)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def open(self) -> None:
        if self._closed:
            raise LinkError(f"{self.address} has been closed.")
        if not self._is_open:
            self._open()
            self._is_open = True

    def close(self) -> None:
        with self.lock:
            while self._is_open and self.before_close:
                self.before_close.popitem()[1]()
            self._closed = True
            self._drop()

    def take_traffic(self) -> list[tuple[bool, bytes]]:
        """The bytes since the last call, in order, each marked True if it was sent."""
        traffic = self._traffic
        return [traffic.popleft() for _ in range(len(traffic))]

    def now(self) -> float:
        """The time by which deadlines run, in seconds from any origin."""
        return time.perf_counter()

    def allow_echo(self) -> None:
        """Find out from the next message whether the line returns it, and pass over such echoes.

        Call it before a query whose reply cannot begin with the query itself.
        """
        self._echo = None if self.bus else Echo()

    def send(self, message: bytes) -> None:
        if not self._is_open:
            self.open()
        try:
            self._write(message)
        except LinkError:
            self._drop()
            raise
        self._sent = message
        if self._echo:
            self._echo.sent(message)
        self._traffic.append((True, message))

    def exchange(self, message: bytes, end: Framing, timeout: float) -> bytes:
        """Send, and return the reply up to and including the first match of ``end``."""
        self._buffer = b""
        self.send(message)
        return self.receive(end, timeout)

    def receive(self, end: Framing, timeout: float) -> bytes:
        """The next whole reply. Part of one is an error, since it may still read as a number."""
        reply = self.listen(end, timeout)
        if reply is not None:
            return reply
        part, self._buffer = self._buffer, b""
        self.upsets += 1
        self._silences += 1
        if self.network and self._silences > 1:
            # A dead connection looks like a silent instrument.
            self._drop()
        what = f"Only part of a reply ({_legible(part)})" if part.strip() else "No reply"
        if self._echo:
            if self._echo.passed and not part.strip():
                what = "No reply but the adapter's echo"
            self._echo.forget()
        since = f" of {_legible(self._sent)}" if self._sent else ""
        raise NoReplyError(
            f"{what} came from {self.address} within {round(timeout, 1):g} s{since}. Check that "
            "the instrument is on, and its cable, address and line settings."
        )

    def listen(self, end: Framing, timeout: float) -> bytes | None:
        """The next whole reply, or None if none is complete by then."""
        found = end.search(self._buffer) if self._buffer else None
        if not found:
            deadline = self.now() + timeout
            left = timeout
            while True:
                self._buffer += self._pull(left)
                found = end.search(self._buffer, 0, LONGEST_REPLY)
                if found:
                    break
                if len(self._buffer) > LONGEST_REPLY:
                    self._buffer = b""
                    self.upsets += 1
                    raise ReplyError(
                        f"{self.address} sent more than {LONGEST_REPLY} bytes with no end of "
                        "reply. Check the model and the line settings."
                    )
                # The last look is taken after the deadline, in case this thread was held up.
                if left <= 0:
                    return None
                left = max(deadline - self.now(), 0.0)
        self._silences = 0
        reply, self._buffer = self._buffer[: found.end()], self._buffer[found.end() :]
        return reply

    def waiting(self) -> bytes:
        """Take all that has arrived, without waiting."""
        data, self._buffer = self._buffer, b""
        if self.bus or not (chunk := self._pull(0.0)):
            return data
        backlog = bytearray(data + chunk)
        while len(backlog) < _LONGEST_BACKLOG and (chunk := self._pull(0.0)):
            backlog += chunk
        return bytes(backlog)

    def drain(self, quiet: float) -> bytes:
        """Take what arrives until the line has been quiet so long, or for 20 times as long."""
        data = self.waiting()
        deadline = self.now() + 20 * quiet
        while not self.bus and self.now() < deadline and (chunk := self._pull(quiet)):
            data = data[-LONGEST_REPLY:] + chunk
        return data

    def clear(self) -> None:
        """Be rid of replies to earlier messages."""
        self.waiting()

    def _pull(self, seconds: float) -> bytes:
        if not self._is_open:
            self.open()
        try:
            data = self._read(seconds)
        except LinkError:
            self._drop()
            raise
        if not data:
            return data
        self._traffic.append((False, data))
        if self.overhear:
            self.overhear(data)
        if self._echo:
            data = self._echo.removed(data)
            if self._echo.present is False:
                self._echo = None
        return data

    def _drop(self) -> None:
        self.upsets += 1
        self._buffer = b""
        if self._echo:
            self._echo.forget()
        if self._is_open:
            self._is_open = False
            self._close()

    def _lost(self, cause: object) -> LinkError:
        return LinkError(
            f"The link to {self.address} was lost ({cause}). Check the cable and the adapter."
        )

    @abstractmethod
    def _open(self) -> None: ...

    @abstractmethod
    def _close(self) -> None:
        """Never raises."""

    @abstractmethod
    def _write(self, data: bytes) -> None: ...

    @abstractmethod
    def _read(self, seconds: float) -> bytes:
        """Whatever arrives first within this time, or nothing."""
