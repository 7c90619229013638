"""Simulated ports for any client: on loopback TCP, or on a pseudo-terminal."""

import contextlib
import os
import selectors
import socket
import sys
import threading
from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

from simulators.port import Peer

_LONGEST_WAIT = 0.2
"""Real seconds. A fault that another thread injects is noticed within this time."""


@dataclass
class _Outlet:
    """A peer, and the way to its client: a listening socket or a pty's two ends."""

    peer: Peer
    listener: socket.socket | None = None
    client: socket.socket | None = None
    pty: tuple[int, int] | None = None


class Server:
    """Serves peers from one background thread, on a clock that runs ``speed`` times as fast.

    Hold ``lock`` to touch the peers, or the bench behind them, from another thread.
    """

    def __init__(self, clock_now: Callable[[], float], speed: float = 1.0) -> None:
        self.lock = threading.RLock()
        self._now = clock_now
        self._speed = speed
        self._outlets: list[_Outlet] = []
        self._closed = False
        # select() keeps time in microseconds, where epoll() would round each wait up to 1 ms.
        self._selector = selectors.SelectSelector()
        self._bell, self._ringer = socket.socketpair()
        self._selector.register(self._bell, selectors.EVENT_READ)
        self._thread = threading.Thread(target=self._serve, name="simulators", daemon=True)
        self._thread.start()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def tcp(self, peer: Peer, port: int = 0) -> str:
        """Its address. As on a serial device server, a new client takes over from the last."""
        listener = socket.create_server(("127.0.0.1", port))
        listener.setblocking(False)
        self._add(_Outlet(peer, listener=listener), listener)
        return f"socket://127.0.0.1:{listener.getsockname()[1]}"

    def pty(self, peer: Peer) -> str:
        """Its path. It takes only 8N1, and a disconnection shows on it as silence."""
        if sys.platform == "win32":
            raise OSError("Windows has no pseudo-terminals: serve over TCP")
        import tty

        # The client's end stays open here too, or reading would fail between two clients.
        ours, theirs = os.openpty()
        tty.setraw(theirs)
        os.set_blocking(ours, False)
        self._add(_Outlet(peer, pty=(ours, theirs)), ours)
        return os.ttyname(theirs)

    def close(self) -> None:
        if self._closed:
            return
        self._closed = True
        self._ringer.send(b"!")
        self._thread.join()
        for outlet in self._outlets:
            self._hang_up(outlet)
            if outlet.listener:
                outlet.listener.close()
            for end in outlet.pty or ():
                os.close(end)
        for each in (self._selector, self._bell, self._ringer):
            each.close()

    def _add(self, outlet: _Outlet, source: socket.socket | int) -> None:
        with self.lock:
            self._outlets.append(outlet)
            self._selector.register(source, selectors.EVENT_READ, outlet)
        self._ringer.send(b"!")

    def _serve(self) -> None:
        wait = 0.0
        while not self._closed:
            ready = self._selector.select(wait)
            with self.lock:
                for key, _ in ready:
                    if key.fileobj is self._bell:
                        self._bell.recv(256)
                    else:
                        self._attend(key.data, key.fileobj)
                wait = min(map(self._write, self._outlets), default=_LONGEST_WAIT)

    def _attend(self, outlet: _Outlet, source: object) -> None:
        if outlet.listener and source is outlet.listener:
            self._accept(outlet, outlet.listener)
        else:
            self._read(outlet)

    def _accept(self, outlet: _Outlet, listener: socket.socket) -> None:
        try:
            client, _ = listener.accept()
        except OSError:
            return
        self._read(outlet)
        self._hang_up(outlet)
        # What was sent while nobody listened is gone.
        outlet.peer.transmit(self._now())
        client.setblocking(False)
        client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        outlet.client = client
        self._selector.register(client, selectors.EVENT_READ, outlet)

    def _read(self, outlet: _Outlet) -> None:
        data = b""
        try:
            if outlet.pty:
                data = os.read(outlet.pty[0], 4096)
            elif outlet.client:
                data = outlet.client.recv(4096)
        except BlockingIOError:
            return
        except OSError:
            pass
        if data:
            outlet.peer.receive(data, self._now())
        else:
            self._hang_up(outlet)

    def _write(self, outlet: _Outlet) -> float:
        """Send what is due, and give the real time until more will be."""
        if not (outlet.client or outlet.pty):
            return _LONGEST_WAIT
        now = self._now()
        if not outlet.peer.connected(now):
            self._hang_up(outlet)
        if data := outlet.peer.transmit(now):
            # A client that does not read loses bytes, as it would to a full buffer.
            with contextlib.suppress(OSError):
                if outlet.pty:
                    os.write(outlet.pty[0], data)
                elif outlet.client:
                    outlet.client.send(data)
        due = outlet.peer.next_due(now)
        if due is None:
            return _LONGEST_WAIT
        # On a fast clock a stream is always due, and must not take a whole core.
        return min(max((due - now) / self._speed, 2e-4 if data else 0.0), _LONGEST_WAIT)

    def _hang_up(self, outlet: _Outlet) -> None:
        if outlet.client:
            self._selector.unregister(outlet.client)
            outlet.client.close()
            outlet.client = None
