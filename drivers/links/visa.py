"""VISA addresses, through the vendor's library if there is one, or else pyvisa-py."""

import time
from contextlib import suppress
from typing import Any

import pyvisa
from pyvisa import constants, rname

from drivers.errors import LinkError
from drivers.links.framing import Framing
from drivers.links.link import LONGEST_REPLY, LineSettings, Link

_POLL = 0.002
"""Seconds between looks at a stream. Waiting inside pyvisa-py spins once the peer has closed."""
_WRITE_TIMEOUT_MS = 5000
_PARITIES = {"N": constants.Parity.none, "E": constants.Parity.even, "O": constants.Parity.odd}
_FLOWS = {
    "none": constants.ControlFlow.none,
    "xonxoff": constants.ControlFlow.xon_xoff,
    "rtscts": constants.ControlFlow.rts_cts,
    "dsrdtr": constants.ControlFlow.dtr_dsr,
}


class VisaLink(Link):
    """It catches every Exception, since pyvisa-py lets those of its back ends through."""

    def __init__(self, address: str, line: LineSettings) -> None:
        super().__init__(address)
        try:
            name = rname.parse_resource_name(address)
        except (ValueError, IndexError) as error:
            raise LinkError(
                f"{address} is not a VISA address. Write it like GPIB0::8::INSTR or "
                "TCPIP::HOST::5025::SOCKET."
            ) from error
        self._serial = name.interface_type == "ASRL"
        self._line = line.on(str(getattr(name, "board", "")))
        self.network = name.interface_type == "TCPIP"
        self.bus = not self._serial and name.resource_class != "SOCKET"
        self._resource: Any = None
        self._awaited: Framing | None = None

    def listen(self, end: Framing, timeout: float) -> bytes | None:
        self._awaited = end
        return super().listen(end, timeout)

    def close(self) -> None:
        with self.lock:
            self.before_close = {self: self._go_to_local, **self.before_close}
            super().close()

    def _go_to_local(self) -> None:
        """Being addressed on a bus has locked its keys. Not every interface can undo that."""
        if self.bus:
            with suppress(Exception):
                self._resource.control_ren(constants.RENLineOperation.address_gtl)

    def clear(self) -> None:
        if self.bus:
            self.open()
            # Not every interface has a device clear; a dead one shows at the next write.
            with suppress(Exception):
                self._resource.clear()
        super().clear()

    def _open(self) -> None:
        try:
            self._resource = pyvisa.ResourceManager().open_resource(
                self.address,
                access_mode=constants.AccessModes.exclusive_lock,
                open_timeout=_WRITE_TIMEOUT_MS,
            )
            if self._serial:
                self._set_line()
            if self.bus:
                self._resource.read_termination = "\n"
                self._lock()
        except Exception as error:
            self._close()
            cause = " ".join(str(error).split())
            raise LinkError(
                f"Cannot open {self.address}: {cause}. Check the address, that no other program "
                "uses it, and that a VISA library for this interface is installed."
            ) from error

    def _lock(self) -> None:
        """pyvisa-py passes over the lock that is asked for on opening."""
        if hasattr(self._resource.visalib, "sessions"):
            try:
                self._resource.lock_excl(0)
            except pyvisa.VisaIOError as error:
                if error.error_code == constants.StatusCode.error_resource_locked:
                    raise OSError("it is busy, in use by another program") from error
            except NotImplementedError:
                pass

    def _set_line(self) -> None:
        port, line = self._resource, self._line
        port.baud_rate = line.baud
        port.data_bits = line.bits
        port.parity = _PARITIES[line.parity]
        port.stop_bits = constants.StopBits.two if line.stop == 2 else constants.StopBits.one
        port.flow_control = _FLOWS[line.flow]
        port.end_input = constants.SerialTermination.none
        # Once only: each change reconfigures the port, which spoils bytes that are on their way.
        port.timeout = _WRITE_TIMEOUT_MS
        # pyvisa-py takes no lock of its own.
        session = getattr(port.visalib, "sessions", {}).get(port.session)
        if session is not None:
            session.interface.exclusive = True

    def _close(self) -> None:
        with suppress(Exception):
            self._resource.close()

    def _write(self, data: bytes) -> None:
        try:
            if not self._serial:
                self._resource.timeout = _WRITE_TIMEOUT_MS
            self._resource.write_raw(data)
        except Exception as error:
            raise self._lost(error) from error

    def _read(self, seconds: float) -> bytes:
        try:
            if self.bus:
                self._resource.timeout = 1000 * seconds
                return self._message() if seconds else b""
            if not self._serial:
                self._resource.timeout = 0
            deadline = time.perf_counter() + seconds
            while not (data := self._arrived()) and time.perf_counter() < deadline:
                time.sleep(_POLL)
            return data
        except Exception as error:
            raise self._lost(error) from error

    def _arrived(self) -> bytes:
        if self._serial:
            count = min(self._resource.bytes_in_buffer, LONGEST_REPLY)
            return self._take(count)[0] if count else b""
        # Byte by byte: VISA ends a read on one character only, and drops a part at a time-out.
        data = b""
        while len(data) < LONGEST_REPLY and (more := self._take(1)[0]):
            data += more
        return data

    def _message(self) -> bytes:
        """Where only END closes it, the terminator that the driver awaits is put in its place."""
        data, ended = self._take(LONGEST_REPLY)
        if data and ended and self._awaited:
            for ending in (b"", b"\n", b"\r\n", b"\r", *(self._sent[-n:] for n in range(1, 5))):
                if self._awaited.search(self._buffer + data + ending):
                    return data + ending
        return data

    def _take(self, count: int) -> tuple[bytes, bool]:
        """The bytes, and whether the sender has marked them as the end of a message."""
        resource, codes = self._resource, constants.StatusCode
        try:
            with resource.ignore_warning(codes.success_max_count_read):
                data, status = resource.visalib.read(resource.session, count)
        except pyvisa.VisaIOError as error:
            if error.error_code == codes.error_timeout:
                return b"", False
            raise
        return bytes(data), status == codes.success
