"""Vaisala PTU300. Its stored format is left alone, since another logger may depend on it."""

import re
from typing import Annotated, Literal

from pydantic import Field

from drivers.driver import Driver, Identity
from drivers.errors import IdentityError
from drivers.links.link import LineSettings
from drivers.options import PressureUnit, WiredOptions
from drivers.reading import Reading, Status
from drivers.replies import TEXT, ill_formed, line_of, matched, words
from drivers.units import SI_UNIT, pressure_unit, to_si

_NAME = line_of(rb">* *(PT[UB]3\d\d */ *[\d.]+) *")
_SERIAL = re.compile(rb"\nSerial number *: *(\w+) *\r", re.IGNORECASE)
_ECHO = line_of(rb">* *(?:send(?: \d+)?)?", re.IGNORECASE)
_LINE = re.compile(rb"[\r\n>]*+((?:(?!>)%s|\t)++)[\r\n>]+" % TEXT)
_FIELD = (
    rb"(?:^|[\s,;])%s *= *(?:(?P<number>-?\d{1,7}(?:\.\d{1,6})?)|\*[*.]*) *(?P<unit>%s)(?![\w'])"
)
_FIELDS = {
    "pressure": re.compile(_FIELD % (b"P", rb"[A-Za-z][A-Za-z2]{1,4}")),
    "temperature": re.compile(_FIELD % (b"T", rb"'[CF]")),
    "humidity": re.compile(_FIELD % (b"RH", rb"%RH")),
}
_END_OF_LIST = 0.3
"""Seconds of silence that end the reply to ``?``, which has no end mark."""


class Ptu300Options(WiredOptions):
    quantity: Literal["pressure", "temperature", "humidity"] = "pressure"
    bus_address: Annotated[int, Field(ge=0, le=255)] | None = None
    """Only in POLL mode."""
    unit: PressureUnit | None = None


class Ptu300(Driver):
    title = "Vaisala PTU300"
    Options = Ptu300Options
    options: Ptu300Options
    LINE = LineSettings(baud=4800, bits=7, parity="E")
    TIMEOUT = 3.0
    TERMINATOR = b"\r"
    END = re.compile(rb"[^\r\n>](?:\r\n?>?|\n>?|>)")
    IDLE = b"\r\n>"

    def setup(self) -> None:
        self.unit = SI_UNIT[self.options.quantity]
        address = self.options.bus_address
        self._send, self._list = ("SEND", "?") if address is None else (f"SEND {address}", "??")

    def identify(self) -> Identity:
        # While it streams, it obeys S alone.
        self.send("S")
        self.link.drain(_END_OF_LIST)
        name = words(self.probe(self._list, _NAME)[1])
        serial = _SERIAL.search(b"\n" + self.link.drain(_END_OF_LIST))
        number = words(serial[1]) if serial else ""
        return Identity(f"{name} {number}".strip(), number)

    def prepare(self) -> None:
        line = matched(_LINE, self.fetch())[1]
        if not _FIELDS[self.options.quantity].search(line):
            raise IdentityError(
                f"The PTU300 sends {words(line)!r}, with no labelled {self.options.quantity} and "
                "unit on that line. The command FORM / restores its default format."
            )

    def fetch(self) -> bytes:
        reply = self.ask(self._send)
        return self.link.receive(self.end, self.timeout) if _ECHO.fullmatch(reply) else reply

    def parse(self, raw: bytes) -> Reading:
        quantity = self.options.quantity
        fields = list(_FIELDS[quantity].finditer(matched(_LINE, raw)[1]))
        if len(fields) != 1:
            raise ill_formed(raw)
        found = fields[0]
        if found["number"] is None:
            return self.without_value(Status.FAULT, raw, f"The PTU300 has no {quantity}.")
        unit = words(found["unit"]).lstrip("'")
        if quantity == "pressure":
            unit = pressure_unit(unit, self.options.unit)
        return self.with_value(to_si(float(found["number"]), quantity, unit), raw)
