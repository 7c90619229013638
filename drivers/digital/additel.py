"""The Additel ADT681 digital gauge. Its replies end in NUL, and each reading has its unit."""

import re
from functools import partial
from typing import Annotated

from pydantic import Field

from drivers.driver import Identity
from drivers.errors import CommandError
from drivers.links.framing import ending_in
from drivers.links.link import LineSettings
from drivers.options import PressureUnit, TextOptions
from drivers.reading import Mode, Reading
from drivers.replies import NUMBER, TEXT, matched, words
from drivers.shared_line import OnSharedLine
from drivers.units import PASCALS, pressure_unit

_PRESSURE = re.compile(rb" *(%s) *: *([A-Za-z][\w/]*) *:?" % NUMBER)


class AdditelOptions(TextOptions):
    bus_address: Annotated[int, Field(ge=1, le=255)] = 255
    """Its address on the bus."""
    unit: PressureUnit | None = None
    """The unit that it must be found in; any unless stated."""
    mode: Mode = "absolute"
    """Its mode of pressure, which the operator confirms."""


class Additel681(OnSharedLine):
    title = "Additel 681 digital gauge"
    Options = AdditelOptions
    options: AdditelOptions
    ANY_UNIT = 255
    LINE = LineSettings(stop=2)
    BAUDS = (4800, 2400)
    TERMINATORS = (b"\0",)
    END = ending_in(b"\0")
    IDLE = b"\0\r\n"

    def setup(self) -> None:
        super().setup()
        address = self.options.bus_address
        # It gives its own address, in digits or as one byte.
        own = b"0{0,2}%d|%s" % (address, re.escape(bytes((address,))))
        sender = rb"\d{1,3}|[\x01-\x70]" if address == self.ANY_UNIT else own
        self._replies = {
            command: re.compile(
                rb"[\0\r\n]{0,8}(?:%s):([FE]):%s:(%s{0,60})\0" % (sender, command.encode(), TEXT)
            )
            for command in ("MRMD", "OCODE", "OTYPE")
        }

    def recognise(self) -> Identity:
        verdict, serial = self._prove().groups()
        kind = self.if_told("type", partial(self._text, "OTYPE"))
        return Identity(
            f"Additel {kind}" if kind else self.title,
            words(serial).rstrip(":") if verdict == b"F" else "",
            {"mode": self.mode},
        )

    def fetch(self) -> bytes:
        return self.ask(self._message("MRMD"))

    def parse(self, raw: bytes) -> Reading:
        number, name = matched(_PRESSURE, self._fields(raw, "MRMD")).groups()
        unit = pressure_unit(words(name), self.options.unit)
        return self.with_value(float(number) * PASCALS[unit], raw)

    def _prove(self) -> re.Match[bytes]:
        """Even a refusal names the command."""
        return self.probe(self._message("OCODE"), self._replies["OCODE"])

    def _message(self, command: str) -> str:
        return f"{self.options.bus_address:03d}:R:{command}:1"

    def _text(self, command: str) -> str:
        return words(self._fields(self.ask(self._message(command)), command)).rstrip(":")

    def _fields(self, reply: bytes, command: str) -> bytes:
        verdict, fields = matched(self._replies[command], reply).groups()
        if verdict == b"E":
            raise CommandError(f"The gauge refused {command} with the error {words(fields)}.")
        return fields
