"""Mensor's CPC6000 and CPC6050 pressure controllers, in the Mensor command set.

Every reply begins with a space, or with E while its error queue is not empty.
"""

import re
from typing import Literal

from drivers.control.three_modes import (
    CONTROL,
    MEASURE,
    VENT,
    ControllerOptions,
    ThreeModeController,
)
from drivers.driver import UNKNOWN, Identity
from drivers.errors import IdentityError
from drivers.links.link import LineSettings
from drivers.reading import Reading, Status
from drivers.replies import NUMBER, TEXT, line_of, matched, naming, scpi_serial, words

_IDENTITY = naming(rb"MENSOR|WIKA")
_NUMBER = line_of(rb"[ E] *(%s) *" % NUMBER)
_WORDS = line_of(rb"([ E]) *(%s{1,120})" % TEXT)
_NAME = line_of(rb"[ E] *([A-Za-z%%]%s{0,30})" % TEXT)
# Whatever the output format, the pressure comes first.
_READING = re.compile(
    rb"[\r\n]{0,2}([ E]) *(%s)(?:,%s{1,80})?[\r\n]{1,2}"
    rb"([ E]) *(?i:(YES)|NO)[\r\n]{1,2}(?:([ E]%s{1,120})[\r\n]{1,2})?" % (NUMBER, TEXT, TEXT)
)
_MODE_NAMES = {MEASURE: "Measure", CONTROL: "Control", VENT: "Vent"}
_QUEUE_LENGTH = 10
_CHANNEL_FOUND = "the CPC's own active channel"


class CpcOptions(ControllerOptions):
    channel: Literal["A", "B"] = "A"
    """The channel that is used."""


class MensorCpc(ThreeModeController):
    title = "Mensor CPC pressure controller"
    Options = CpcOptions
    options: CpcOptions
    LINE = LineSettings(baud=57600)
    BAUDS = (9600, 19200, 38400, 115200)
    TERMINATOR, TERMINATORS = b"\r\n", (b"\r", b"\n")

    def identify(self) -> Identity:
        reply = self.probe("*IDN?", _IDENTITY)[1]
        # The error flag is no part of its name.
        text = words(reply.removeprefix(b"E"))
        return Identity(text, scpi_serial(text))

    def prepare(self) -> None:
        # Asking what a unit does not know leaves an error too, so that comes first.
        self.ask_settings()
        self._take_errors()

    prepare_to_ask = prepare

    def release(self) -> None:
        if found := self.link.shared.pop(_CHANNEL_FOUND, None):
            self.send(f"Chan {found}")

    def ask_unit(self) -> str:
        return self._name("Units?")

    def ask_pressure_type(self) -> str:
        return self._name("Ptype?")

    def fetch(self) -> bytes:
        if self.options.channel == "A":
            raw = self.ask("A?") + self.ask("AS?")
        else:
            self._select()
            raw = self.ask("?") + self.ask("Stable?")
        found = _READING.fullmatch(raw)
        if found and b"E" in (found[1], found[3]):
            # The first error stays with the reading, and the queue is emptied for the next.
            raw += b"".join(self._take_errors()[:1])
        return raw

    def numbers_in(self, raw: bytes) -> tuple[float, bool]:
        found = matched(_READING, raw)
        return float(found[2]), bool(found[4])

    def parse(self, raw: bytes) -> Reading:
        found = matched(_READING, raw)
        if b"E" in (found[1], found[3]):
            what = f"the error {words(found[5][1:])}" if found[5] else "an error. See its panel"
            return self.without_value(Status.FAULT, raw, f"The controller reports {what}.")
        return super().parse(raw)

    def switch_to(self, mode: str) -> None:
        self._select()
        self.send(f"Mode {_MODE_NAMES[mode]}")

    def ask_mode(self) -> str:
        return self._name("Mode?")

    def store_set_point(self, value: float) -> float:
        self._select()
        self.send(f"Setpt {value:.10g}")
        return float(self.query("Setpt?", _NUMBER)[1])

    def pending_errors(self) -> list[str]:
        return [words(reply[1:]) for reply in self._take_errors()]

    def _take_errors(self) -> list[bytes]:
        replies: list[bytes] = []

        def take() -> bool:
            replies.append(self.query("Error?", _WORDS)[0].lstrip(b"\r\n"))
            return True

        # Any query shows whether one is waiting.
        while len(replies) < _QUEUE_LENGTH and self.query("AS?", _WORDS)[1] == b"E":
            if self.optional("error_queue", take) == UNKNOWN:
                break
        return replies

    def _name(self, query: str) -> str:
        self._select()
        return words(self.query(query, _NAME)[1])

    def _select(self) -> None:
        """Most commands go to the active channel, which anybody can change at the panel."""
        wanted = self.options.channel

        def active() -> str:
            return words(self.query("Chan?", _NAME)[1]).upper()

        found = self.optional("active_channel", active)
        if found == wanted:
            return
        if found in ("A", "B"):
            self.link.shared.setdefault(_CHANNEL_FOUND, found)
        self.send(f"Chan {wanted}")
        if found != UNKNOWN and active() != wanted:
            raise IdentityError(f"The {self.title} has no channel {wanted}. Check channel.")
