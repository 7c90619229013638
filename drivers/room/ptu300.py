"""Vaisala PTU300. Its stored format is left alone, since another logger may depend on it."""

import re
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from drivers.driver import Driver, Identity, Settings
from drivers.errors import IdentityError
from drivers.links.link import LineSettings
from drivers.options import TextOptions
from drivers.reading import Reading, Status
from drivers.replies import TEXT, ill_formed, line_of, matched, words
from drivers.units import SCALES, SI_UNIT, pressure_unit, spelled, to_si

_NAME = line_of(rb">*+ *+(?=%s{0,60}?PT[UB]3\d\d)(%s{1,120}+)" % (TEXT, TEXT), re.IGNORECASE)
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
_COLUMN = re.compile(rb"-?\d{1,7}(?:\.\d{1,6})?|(\*[*.]*)")
_END_OF_LIST = 0.3
"""Seconds of silence that end the reply to ``?``, which has no end mark."""


class Ptu300Options(TextOptions):
    quantity: Literal["pressure", "temperature", "humidity"] = "pressure"
    """What is read."""
    bus_address: Annotated[int, Field(ge=0, le=255)] | None = None
    """Its address on the bus, only in POLL mode."""
    column: Annotated[int, Field(ge=1, le=20)] | None = None
    """Where the number stands, from 1, in a format without labels. It needs ``unit``."""
    unit: str | None = None
    """The unit of the number in ``column``."""

    @model_validator(mode="after")
    def _unit_fits(self) -> Self:
        if self.column and self.unit is None:
            raise ValueError("column needs unit: a bare number carries none")
        if self.unit is not None and self.unit not in SCALES[self.quantity]:
            spelled(self.unit, self.quantity if self.column else "pressure")
        return self


class Ptu300(Driver):
    title = "Vaisala PTU300"
    Options = Ptu300Options
    options: Ptu300Options
    LINE = LineSettings(baud=4800, bits=7, parity="E")
    BAUDS = (19200, 9600, 38400, 57600, 115200, 2400, 1200)
    FRAMES = ("8N1",)
    TIMEOUT = 3.0
    TERMINATOR = b"\r"
    END = re.compile(rb"[^\r\n>](?:\r\n?>?|\n>?|>)")
    IDLE = b"\r\n>"

    def setup(self) -> None:
        self.unit = SI_UNIT[self.options.quantity]
        address = self.options.bus_address
        self._send, self._list = ("SEND", "?") if address is None else (f"SEND {address}", "??")

    def identify(self) -> Identity:
        if self.options.bus_address is not None:
            self.link.allow_echo()
        # While it streams, it obeys S alone.
        self.send("S")
        self.link.drain(_END_OF_LIST)
        name = words(self.probe(self._list, _NAME)[1])
        serial = _SERIAL.search(b"\n" + self.link.drain(_END_OF_LIST))
        number = words(serial[1]) if serial else ""
        column, unit = self.options.column, self.options.unit
        stated = {f"column {column}": f"the {self.options.quantity} in {unit}"} if column else {}
        return Identity(f"{name} {number}".strip(), number, stated)

    def prepare(self) -> None:
        self.prepare_to_ask()

    def prepare_to_ask(self) -> None:
        if self.options.column:
            return
        line = matched(_LINE, self.fetch())[1]
        if not _FIELDS[self.options.quantity].search(line):
            raise IdentityError(
                f"The PTU300 sends {words(line)!r}, with no labelled {self.options.quantity} and "
                "unit on that line. If these are bare numbers, state the column and its unit."
            )

    def ask_settings(self) -> Settings:
        if not self.options.column:
            return {}
        line = matched(_LINE, self.fetch())[1]
        if len(columns := _columns(line)) < self.options.column:
            raise IdentityError(
                f"The PTU300 sends {words(line)!r}, which is not {self.options.column} or more "
                "bare numbers. Correct column, or leave it out if the line has labels."
            )
        # With their count, a line that has lost a separator or its beginning is no reading.
        return {"columns": len(columns)}

    def fetch(self) -> bytes:
        reply = self.ask(self._send)
        return self.link.receive(self.end, self.timeout) if _ECHO.fullmatch(reply) else reply

    def parse(self, raw: bytes) -> Reading:
        quantity = self.options.quantity
        if column := self.options.column:
            columns = _columns(matched(_LINE, raw)[1])
            if len(columns) != self.setting("columns"):
                raise ill_formed(raw)
            if columns[column - 1][1]:
                return self.without_value(Status.FAULT, raw, f"The PTU300 has no {quantity}.")
            stated = spelled(self.options.unit or "", quantity)
            return self.with_value(to_si(float(columns[column - 1][0]), quantity, stated), raw)
        fields = list(_FIELDS[quantity].finditer(matched(_LINE, raw)[1]))
        if len(fields) != 1:
            raise ill_formed(raw)
        found = fields[0]
        if found["number"] is None:
            return self.without_value(Status.FAULT, raw, f"The PTU300 has no {quantity}.")
        unit = words(found["unit"]).lstrip("'")
        if quantity == "pressure":
            unit = pressure_unit(unit, self.options.unit and spelled(self.options.unit))
        return self.with_value(to_si(float(found["number"]), quantity, unit), raw)


def _columns(line: bytes) -> list[re.Match[bytes]]:
    """Nothing, unless the line holds only numbers, or stars in place of one."""
    found = [_COLUMN.fullmatch(each) for each in re.split(rb"[ \t;,]+", line.strip(b" \t;,"))]
    return [each for each in found if each] if all(found) else []
