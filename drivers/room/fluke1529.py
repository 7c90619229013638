"""Fluke (Hart) 1529 four-channel thermometer."""

from typing import Annotated, Literal

from pydantic import Field

from drivers.driver import Driver, Identity
from drivers.errors import IdentityError
from drivers.options import TextOptions
from drivers.reading import Reading, Status
from drivers.replies import NUMBER, ill_formed, line_of, matched, naming, scpi_serial, words
from drivers.units import SCALES, SI_UNIT, to_si

_IDENTITY = naming(rb"\b1529\b")
_STAMPED = line_of(rb"([01]),([1-4]),(%s),([A-Za-z]{1,5})(?:,\d{1,4}){6}" % NUMBER)
_OHMS = {"O": "Ω", "OHM": "Ω", "OHMS": "Ω"}
_LONGEST_WAIT = 5.0


class Fluke1529Options(TextOptions):
    channel: Annotated[int, Field(ge=1, le=4)] = 1
    """The channel that is read."""
    quantity: Literal["temperature", "resistance", "voltage"] = "temperature"
    """What that channel gives."""


class Fluke1529(Driver):
    title = "Fluke 1529 thermometer"
    Options = Fluke1529Options
    options: Fluke1529Options
    BAUDS = (19200, 4800, 2400, 1200)

    def setup(self) -> None:
        self.unit = SI_UNIT[self.options.quantity]

    def ask(self, message: str) -> bytes:
        reply = super().ask(message)
        # In full duplex a command comes back on a line of its own.
        for _ in range(2):
            if words(reply).upper() in (message, "FORM:STAM ON"):
                reply = self.link.receive(self.end, self.timeout)
        return reply

    def identify(self) -> Identity:
        text = words(self.probe("*IDN?", _IDENTITY)[1])
        return Identity(text, scpi_serial(text))

    def prepare(self) -> None:
        self.prepare_to_ask()

    def prepare_to_ask(self) -> None:
        # A bare number shows neither its unit nor its channel, nor whether it is new.
        self.send("FORM:STAM ON")

    def fetch(self) -> bytes:
        replies = []

        def is_new() -> bool:
            replies.append(self.ask(f"FETC? {self.options.channel}"))
            return not replies[-1].lstrip().startswith(b"0,")

        self.wait_until(is_new, _LONGEST_WAIT, 0.25)
        return replies[-1]

    def parse(self, raw: bytes) -> Reading:
        new, channel, number, label = matched(_STAMPED, raw).groups()
        if int(channel) != self.options.channel:
            raise ill_formed(raw)
        if new == b"0":
            return self.without_value(Status.NOT_READY, raw, "The channel has no new reading.")
        quantity, unit = self.options.quantity, _OHMS.get(words(label).upper(), words(label))
        if unit not in SCALES[quantity]:
            raise IdentityError(
                f"Channel {int(channel)} of the 1529 reads in {unit}, which is no {quantity}. "
                "Check its conversion."
            )
        return self.with_value(to_si(float(number), quantity, unit), raw)
