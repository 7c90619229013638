"""The Crystal XP2i digital test gauge. It is never reset, which would take its zero away."""

import re

from drivers.driver import Identity, Settings
from drivers.errors import CommandError, IdentityError
from drivers.options import PressureUnit, TextOptions
from drivers.reading import Mode, Reading, Status
from drivers.replies import TEXT, ill_formed, line_of, matched, words
from drivers.shared_line import OnSharedLine
from drivers.units import PASCALS, pressure_unit

_REST = 0.05
"""Seconds that it needs after each reply."""
_VERDICT = line_of(rb"[ANX],\d *")
_MODEL = line_of(rb" *([-+]?\d[-\d./]* ?[A-Za-z]%s{1,20})" % TEXT)
_LINES = re.compile(rb"(?:%s|[\r\n]){1,80}" % TEXT)
# Each line is ten characters wide, so a lost or an added one shows.
_READING = re.compile(
    rb"(?=[^\r]{10}\r\n[^\r]{10}\r\n) *(BATT|[-+]? *\d*\.\d*)\r\n *(%s+)\r\n" % TEXT
)
_START_UP = re.compile(rb"[^\r\n]{8}=\r")
"""The end of the line that follows a reset. Its beginning may be garbled."""


class Xp2iOptions(TextOptions):
    unit: PressureUnit | None = None
    """The unit that it must be found in; any unless stated."""
    mode: Mode = "gauge"
    """Its mode of pressure, which the operator confirms."""


class CrystalXp2i(OnSharedLine):
    title = "Crystal XP2i digital test gauge"
    Options = Xp2iOptions
    options: Xp2iOptions
    TIMEOUT = 1.5
    TERMINATOR = b"\r"
    END = re.compile(rb"[^\r\n]\r\n")

    def setup(self) -> None:
        super().setup()
        self._heard, self._resets = b"", 0
        if self._link:
            self._link.overhear = self._look_for_a_reset

    def ask(self, message: str) -> bytes:
        self.clock.sleep(_REST)
        return super().ask(message)

    def recognise(self) -> Identity:
        if not self._identity:
            # A lone CR empties its input. Whatever that gets, the probe passes over.
            self.link.send(self.terminator)
            self.link.listen(self.end, self.timeout)
            self.link.allow_echo()
        model = self._prove()
        serial = self.if_told("serial", self._serial)
        return Identity(f"Crystal XP2i {model}", serial, {"mode": self.mode})

    def ask_settings(self) -> Settings:
        zero = self.optional("zero", self._zero)
        earlier, new, self._resets = self.settings.get("resets"), self._resets, 0
        return {"zero": zero, "resets": 0 if earlier is None else float(earlier) + new}

    def fetch(self) -> bytes:
        return self._two_lines("?P,U")

    def parse(self, raw: bytes) -> Reading:
        if (value := self._pascals(raw, self.options.unit)) is None:
            return self.without_value(Status.FAULT, raw, "The batteries are flat. Change them.")
        return self.with_value(value, raw)

    def _prove(self) -> str:
        return words(self.probe("?MOD", _MODEL)[1])

    def _serial(self) -> str:
        """How many lines it has is not certain."""
        reply = self._answer("?SN#") + self.link.drain(2 * _REST)
        return words(matched(_LINES, reply)[0])

    def _zero(self) -> str:
        try:
            return f"{self._pascals(self._two_lines('?Z,U')) or 0.0:.4g} Pa"
        except IdentityError:
            # Each reading says what is wrong with the unit.
            return str(self.settings.get("zero", "0 Pa"))

    def _answer(self, query: str) -> bytes:
        if _VERDICT.fullmatch(reply := self.ask(query)):
            raise CommandError(f"The gauge answered {query} with {words(reply)}. Check the cable.")
        return reply

    def _two_lines(self, query: str) -> bytes:
        return self._answer(query) + self.link.receive(self.end, self.timeout)

    def _pascals(self, raw: bytes, expected: str | None = None) -> float | None:
        """None if the batteries are flat."""
        number, unit = matched(_READING, raw).groups()
        if number == b"BATT":
            return None
        if not number.strip(b" .+-"):
            raise ill_formed(raw)
        return float(number.replace(b" ", b"")) * PASCALS[pressure_unit(words(unit), expected)]

    def _look_for_a_reset(self, data: bytes) -> None:
        self._heard = self._heard[-9:] + data
        if _START_UP.search(self._heard):
            self._resets += 1
