"""Requests to one Modbus unit, in RTU or TCP frames."""

import re
import struct
from functools import lru_cache
from typing import Annotated, Literal

from pydantic import Field

from drivers.crc import with_crc, without_crc
from drivers.driver import Identity, Settings
from drivers.errors import CommandError, DriverError, NoReplyError, ReplyError
from drivers.links.framing import ByLength
from drivers.options import WiredOptions
from drivers.replies import ill_formed
from drivers.shared_line import OnSharedLine

COILS, INPUTS, HOLDING_REGISTERS, INPUT_REGISTERS, WRITE_COIL = 1, 2, 3, 4, 5
Number = Annotated[int, Field(ge=1, le=65536)]
"""Of a relay, an input or a register, as boards label them: one more than its address."""
Request = tuple[int, int, int]
"""The function, the first address, and the count or the value."""

_REFUSED = 0x80
_TCP_HEADER = 6
_SILENCE = 3.5 * 11 / 4800
"""Seconds between two RTU frames: three and a half characters, at 4800 baud or more."""
_UNREACHED = (0x0A, 0x0B)
_REASONS = {
    0x01: "it lacks that function. Check the model, or the kind of register",
    0x02: "it has no such address. Check channel and the inputs, which count from 1",
    0x03: "the value is not allowed",
    0x04: "it has failed",
    0x05: "it needs more time",
    0x06: "it is busy",
    0x0A: "the gateway has no path to it. Check bus_address",
    0x0B: "the gateway got no answer from it. Check bus_address, and that the board is on",
}


class ModbusOptions(WiredOptions):
    bus_address: Annotated[int, Field(ge=1, le=255)] = 1
    """The board's unit number."""
    channel: Number = 1
    """The relay, input or register, counted from 1. A manual's address 0, 00001 or 30001 is channel
    1."""
    framing: Literal["rtu", "tcp"] | None = None
    """Unless stated, it is TCP on a socket, and otherwise RTU."""


def _data_length(request: Request) -> int:
    function, _, count = request
    return (count + 7) // 8 if function in (COILS, INPUTS) else 2 * count


def _reply_head(request: Request) -> tuple[bytes, int]:
    """How the body of a good reply begins, and its length."""
    if request[0] == WRITE_COIL:
        return struct.pack(">BHH", *request), 5
    length = _data_length(request)
    return bytes((request[0], length)), 2 + length


@lru_cache(256)
def _rtu(unit: int, request: Request) -> tuple[bytes, ByLength]:
    head, length = _reply_head(request)
    refusal = bytes((unit, request[0] | _REFUSED))
    either = re.compile(re.escape(bytes((unit,)) + head) + b"|" + re.escape(refusal))
    message = with_crc(struct.pack(">BBHH", unit, *request), "little")
    return message, ByLength(either, lambda found: 5 if found == refusal else length + 3)


_TCP_FRAME = ByLength(re.compile(rb"..\0\0\0.", re.DOTALL), lambda head: _TCP_HEADER + head[5])


class Board(OnSharedLine):
    """A model sets ``requests``: the reads that make one reading."""

    options: ModbusOptions
    TIMEOUT = 1.0
    IDLE = b""
    BAUDS = (19200, 38400, 115200, 57600, 4800)
    FRAMES = ("8E1", "8N2", "8O1")
    requests: tuple[Request, ...]

    def recognise(self) -> Identity:
        """No identity is common to all boards, so a reply is all the proof that there is."""
        try:
            if self._framing() == "rtu" and self.link.upsets:
                self._get_in_step()
            self.fetch()
        except NoReplyError as error:
            if not self.link.network:
                raise
            other = "rtu" if self._framing() == "tcp" else "tcp"
            raise NoReplyError(f'{error} An Ethernet board may need framing = "{other}".') from None
        return Identity(f"Modbus unit {self.options.bus_address}")

    def ask_settings(self) -> Settings:
        return {"framing": self._framing()}

    def fetch(self) -> bytes:
        return b"".join(map(self.exchange, self.requests))

    def data_in(self, raw: bytes) -> list[bytes]:
        """What each of ``requests`` got."""
        framing, rest, found = self.setting("framing"), raw, []
        for request in self.requests:
            length = _reply_head(request)[1] + (3 if framing == "rtu" else _TCP_HEADER + 1)
            found.append(self._body(rest[:length], request, framing)[2:])
            rest = rest[length:]
        if rest:
            raise ill_formed(raw)
        return found

    def exchange(self, request: Request) -> bytes:
        """The whole frame of its reply, checked."""
        framing = self._framing()
        frame = self._by_rtu(request) if framing == "rtu" else self._by_tcp(request)
        self._body(frame, request, framing)
        return frame

    def _framing(self) -> str:
        address = self.link.address.lower()
        on_a_socket = address.startswith("socket://") or address.endswith("::socket")
        return self.options.framing or ("tcp" if on_a_socket else "rtu")

    def _by_rtu(self, request: Request) -> bytes:
        link = self.link
        message, framing = _rtu(self.options.bus_address, request)
        # Silence ends a frame, so the units must hear some after the last reply on the line.
        if (wait := link.shared.get("modbus silence ends", 0.0) - self.clock.now()) > 0:
            self.clock.sleep(min(wait, _SILENCE))
        try:
            return framing.frame(link.exchange(message, framing, self.timeout))
        finally:
            link.shared["modbus silence ends"] = self.clock.now() + _SILENCE

    def _by_tcp(self, request: Request) -> bytes:
        link = self.link
        number = link.shared["modbus transaction"] = (
            link.shared.get("modbus transaction", 0) + 1
        ) % 0x10000
        message = struct.pack(">HHHBBHH", number, 0, 6, self.options.bus_address, *request)
        deadline = link.now() + self.timeout
        frame = link.exchange(message, _TCP_FRAME, self.timeout)
        while not frame.startswith(message[:4]):
            frame = link.receive(_TCP_FRAME, max(deadline - link.now(), 0.0))
        # With no checksum, bytes to spare are the only sign that some have been put in.
        if spare := link.waiting():
            raise ill_formed(frame + spare)
        return frame

    def _body(self, frame: bytes, request: Request, framing: str) -> bytes:
        """The function and its data."""
        if framing == "rtu":
            addressed = without_crc(frame, "little")
        else:
            addressed = frame[_TCP_HEADER:]
            if frame[2:_TCP_HEADER] != len(addressed).to_bytes(4):
                raise ill_formed(frame)
        unit, body = self.options.bus_address, addressed[1:]
        if addressed[:2] == bytes((unit, request[0] | _REFUSED)) and len(body) == 2:
            raise self._refusal(request, body[1])
        head, length = _reply_head(request)
        if not (addressed.startswith(bytes((unit,)) + head) and len(body) == length):
            raise ill_formed(frame)
        return body

    def _refusal(self, request: Request, code: int) -> DriverError:
        kind = NoReplyError if code in _UNREACHED else CommandError
        return kind(
            f"Modbus unit {self.options.bus_address} refused function {request[0]} for number "
            f"{request[1] + 1}: {_REASONS.get(code, f'exception code {code}')}."
        )

    def _get_in_step(self) -> None:
        """An RTU reply does not say what was asked, so a late one could pass for any other.

        A read of a length that no reading has gets a reply, or a refusal, that none can be taken
        for. A board that ignores it is waited out.
        """
        link, key = self.link, ("modbus takes long reads", self.options.bus_address)
        function, first, _ = self.requests[0]
        if link.shared.get(key, True):
            try:
                self._by_rtu((function, first, 9 if function in (COILS, INPUTS) else 3))
            except (NoReplyError, ReplyError):
                if key in link.shared:
                    raise
            else:
                link.shared[key] = True
                return
        self.fetch()
        link.drain(self.timeout)
        link.shared[key] = False
