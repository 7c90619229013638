"""Serial ports and serial device servers, through pyserial."""

import errno
import re
import socket
import sys
import time
from contextlib import suppress

import serial

from drivers.errors import LinkError
from drivers.links.adapters import device_of
from drivers.links.link import LONGEST_REPLY, LineSettings, Link

_SCHEMES = ("socket://", "rfc2217://")
_SLICE = 0.02
"""The port's own time-out, s. It stays fixed, because changing it reconfigures the port."""
_WRITE_TIMEOUT = 5.0
_WINDOWS_CODE = re.compile(r", None, (\d+)\)")
"""pyserial passes a Windows error on only as text."""
_DEAD_DEVICE = ("31", "121")
"""Windows: it is not functioning, or does not answer its driver."""


class SerialLink(Link):
    """It catches every Exception: a dead adapter also raises ``termios.error`` and TypeError."""

    def __init__(self, address: str, line: LineSettings) -> None:
        super().__init__(address)
        self.network = "://" in address
        self._socket = address.lower().startswith("socket://")
        self._line = line
        if self.network and not address.lower().startswith(_SCHEMES):
            raise LinkError(
                f"{address} is not an address. Give a port such as COM3, socket://HOST:PORT, "
                "rfc2217://HOST:PORT or a VISA address."
            )

    def _open(self) -> None:
        # Looked up at each opening, since an adapter that is plugged in again may move.
        device = device_of(self.address)
        try:
            line = self._line if self.network else self._line.on(device)
            # Only Windows has this handshake in its driver.
            self._awaits_dsr = line.flow == "dsrdtr" and not (
                self.network or sys.platform == "win32"
            )
            self._port = serial.serial_for_url(
                device,
                baudrate=line.baud,
                bytesize=line.bits,
                parity=line.parity,
                stopbits=line.stop,
                xonxoff=line.flow == "xonxoff",
                rtscts=line.flow == "rtscts",
                dsrdtr=line.flow == "dsrdtr",
                timeout=_SLICE,
                # pyserial's RFC 2217 client refuses a write time-out.
                write_timeout=None if self.network and not self._socket else _WRITE_TIMEOUT,
                exclusive=True,
            )
        except Exception as error:
            raise LinkError(f"Cannot open {self.address}: {self._remedy(error)}") from error
        if connection := getattr(self._port, "_socket", None):
            with suppress(OSError):
                connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                connection.setsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE, 1)

    def _remedy(self, error: Exception) -> str:
        code, text = getattr(error, "errno", None), str(error)
        if self.network:
            if isinstance(error.__context__, OSError):
                cause = error.__context__
                return f"no connection ({cause}). Check HOST:PORT, and that the device is on."
            if error.__context__ or self._socket:
                return "bad address. Write it with HOST:PORT."
            return f"{text}. If the server passes bytes on as they are, use socket://HOST:PORT."
        if (windows := _WINDOWS_CODE.search(text)) and windows[1] in _DEAD_DEVICE:
            return "its adapter is not functioning. Unplug it, and plug it in again."
        # Windows says that access is denied when a port is in use.
        if code in (errno.EAGAIN, errno.EBUSY) or "PermissionError" in text:
            return "it is busy, in use by another program. Close that program."
        if code == errno.EACCES:
            return "permission denied. Add your user to the port's group, usually dialout."
        if code == errno.ENOENT or "FileNotFoundError" in text:
            return "there is no such port. Check its name, and that the adapter is plugged in."
        return f"{text}. Check that it is a serial port, and the line settings."

    def _close(self) -> None:
        with suppress(Exception):
            self._port.close()

    def _write(self, data: bytes) -> None:
        try:
            deadline = time.perf_counter() + _WRITE_TIMEOUT
            while self._awaits_dsr and not self._port.dsr:
                if time.perf_counter() > deadline:
                    raise TimeoutError('DSR stays low, and the line has flow = "dsrdtr"')
                time.sleep(_SLICE)
            self._port.write(data)
        except Exception as error:
            raise self._lost(error) from error

    def _read(self, seconds: float) -> bytes:
        try:
            if not seconds:
                return self._arrived()
            deadline = time.perf_counter() + seconds
            while not (first := self._port.read(1)):
                if time.perf_counter() >= deadline:
                    return b""
            return first + self._arrived()
        except Exception as error:
            raise self._lost(error) from error

    def _arrived(self) -> bytes:
        port = self._port
        count = port.in_waiting
        if not (count and self._socket):
            return port.read(count) if count else b""
        # A socket only says whether bytes wait, not how many.
        port.timeout = 0
        data = port.read(LONGEST_REPLY)
        port.timeout = _SLICE
        return data
