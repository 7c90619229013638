"""VISA addresses, through the vendor's library if there is one, or else pyvisa-py."""

import time
from contextlib import suppress
from typing import Any

import pyvisa
from pyvisa import constants, rname

from drivers.errors import LinkError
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
        except Exception as error:
            self._close()
            cause = " ".join(str(error).split())
            raise LinkError(
                f"Cannot open {self.address}: {cause}. Check the address, that no other program "
                "uses it, and that a VISA library for this interface is installed."
            ) from error

    def _set_line(self) -> None:
        port, line = self._resource, self._line
        port.baud_rate = line.baud
        port.data_bits = line.bits
        port.parity = _PARITIES[line.parity]
        port.stop_bits = constants.StopBits.two if line.stop == 2 else constants.StopBits.one
        port.flow_control = _FLOWS[line.flow]
        # pyvisa-py takes no lock of its own.
        session = getattr(port.visalib, "sessions", {}).get(port.session)
        if session is not None:
            session.interface.exclusive = True

    def _close(self) -> None:
        with suppress(Exception):
            self._resource.close()

    def _write(self, data: bytes) -> None:
        try:
            self._resource.timeout = _WRITE_TIMEOUT_MS
            self._resource.write_raw(data)
        except Exception as error:
            raise self._lost(error) from error

    def _read(self, seconds: float) -> bytes:
        try:
            if self.bus:
                self._resource.timeout = 1000 * seconds
                return self._take(LONGEST_REPLY) if seconds else b""
            self._resource.timeout = 1 if self._serial else 0
            deadline = time.perf_counter() + seconds
            while not (data := self._take(1)) and time.perf_counter() < deadline:
                time.sleep(_POLL)
            # Byte by byte: VISA ends a read on one character only, and drops a part at a time-out.
            while 0 < len(data) < LONGEST_REPLY and (more := self._take(1)):
                data += more
            return data
        except Exception as error:
            raise self._lost(error) from error

    def _take(self, count: int) -> bytes:
        try:
            return bytes(self._resource.read_bytes(count, break_on_termchar=True))
        except pyvisa.VisaIOError as error:
            if error.error_code == constants.StatusCode.error_timeout:
                return b""
            raise
