"""Mensor's CPT transducers, in the legacy command set or in that of the CPT6020 and CPT9000."""

import re
import struct
from dataclasses import replace
from functools import partial
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from drivers.driver import UNKNOWN, Identity, Settings
from drivers.errors import CommandError, IdentityError, ModeError, UnitError
from drivers.links.link import LineSettings
from drivers.options import PressureUnit, TextOptions
from drivers.reading import Mode, Reading, Status
from drivers.replies import NUMBER, TEXT, line_of, matched, words
from drivers.shared_line import OnSharedLine
from drivers.units import PASCALS, pressure_unit

_UNIT_CODES = {
    1: "psi", 2: "inHg", 10: "mTorr", 13: "atm", 14: "bar", 15: "mbar", 19: "mmHg", 21: "Torr",
    22: "kPa", 23: "Pa", 35: "hPa", 36: "MPa",
}  # fmt: skip
_MODES = {"A": "absolute", "G": "gauge"}
_MAKER = rb"((?=%s{0,40}?(?i:MENSOR|WIKA))%s{1,120}+)" % (TEXT, TEXT)
_WORDS = line_of(rb"(%s{1,40})" % TEXT)
_MASK = 33
"""With each reading come its unit, and whether an error is waiting."""
_READING = re.compile(
    rb"[\r\n]{0,2} *(%s) *, *([A-Za-z%%][\w/ ]{0,14}?) *, *([01]) *[\r\n]{1,2}"
    rb"(?:\n? *(\d\d?)[\r\n]{1,2})?" % NUMBER
)
_CALIBRATION_OVERDUE = b"9"
_ERRORS = {
    b"1": (Status.OVER_RANGE, "Above the transducer's limit."),
    b"2": (Status.UNDER_RANGE, "Below the transducer's limit."),
    b"3": (Status.FAULT, "The transducer is too hot."),
    b"4": (Status.FAULT, "The transducer is too cold."),
}
_Address = Annotated[str, Field(pattern=r"^[0-9A-Z*]$"), BeforeValidator(lambda a: str(a).upper())]


class CptOptions(TextOptions):
    syntax: Literal["legacy", "cpt6020", "cpt9000"] = "legacy"
    """The command set that it is set to."""
    bus_address: _Address | None = None
    """Its address: 1 in the legacy set unless stated. The others take one only on RS-485."""
    unit: PressureUnit | None = None
    """The unit that it must be found in. State it if the transducer does not tell its unit."""
    mode: Mode = "absolute"
    """The mode of pressure that it must be found in."""


class MensorCpt(OnSharedLine):
    title = "Mensor CPT transducer"
    Options = CptOptions
    options: CptOptions
    ANY_UNIT = "*"
    BAUDS = (57600, 9600, 19200, 115200)
    TIMEOUT = 1.0

    @classmethod
    def line(cls, options: Any) -> LineSettings:
        return LineSettings(baud=9600 if options.syntax == "legacy" else 57600)

    def setup(self) -> None:
        super().setup()
        syntax, address = self.options.syntax, self.options.bus_address
        self._legacy = syntax == "legacy"
        self._mask_found: int | None = None
        self._prefix = f"#{address}{' ' * (syntax == 'cpt6020')}" if address else ""
        self._identity_reply = line_of(_MAKER)
        if self._legacy:
            self._prefix, self.terminator = f"#{address or 1}", b"\r"
            # The lone R that answers a setting has no line end, so it may lead the next reply.
            sender = rb"[0-9A-Z*]" if address == "*" else (address or "1").encode("ascii")
            self._sender = sender
            self._identity_reply = line_of(rb"R?%s +(?:ID +)?%s" % (sender, _MAKER))
            self._unit_reply = line_of(rb"%s +(?:U +)?(\d\d?) *" % sender)
            # A sign or a point tells it from the code of a unit.
            self._reading = line_of(rb"%s +(?=[-+]|\d+\.)(%s) *" % (sender, NUMBER))

    def ask(self, message: str) -> bytes:
        return super().ask(self._prefix + message)

    def send(self, message: str) -> None:
        super().send(self._prefix + message)

    def recognise(self) -> Identity:
        if self._legacy and self._proved_at != self.link.upsets:
            self._end_a_stream()
        text = self._prove()
        serial = re.search(r"\bS/?N:? *(\w+)", text) or re.match(r"[^,]*,[^,]*, *([^,]+),", text)
        identity = Identity(text, serial[1].strip() if serial else "")
        if self._legacy and not self.if_told("unit", self._unit_code):
            if not self.options.unit:
                raise UnitError(
                    "The transducer does not tell its unit. State it as unit, from its label."
                )
            return replace(identity, stated={"unit": self.options.unit})
        return identity

    def prepare(self) -> None:
        if not self._legacy:
            self._set_mask(_MASK)
            self._command("CERR")

    def prepare_to_ask(self) -> None:
        if not self._legacy:
            self._set_mask(_MASK)

    def release(self) -> None:
        if self._mask_found is not None:
            self._set_mask(self._mask_found)

    def ask_scale(self) -> Settings:
        if not self._legacy:
            return {}
        if not (code := self.if_told("unit", self._unit_code)):
            return {"unit": str(self.options.unit)}
        name = _UNIT_CODES.get(int(code), f"that of code {code}")
        return {"unit": pressure_unit(name, self.options.unit)}

    def ask_settings(self) -> Settings:
        if self._legacy:
            names = {"type": "T", "range": "B", "filter": "FL", "zero": "ZC", "span": "SC"}
        else:
            names = {"type": "TYPE", "filter": "FILTER", "filter_window": "WINDOW"}
        told = {key: self.optional(key, partial(self._get, name)) for key, name in names.items()}
        found = _MODES.get(str(told["type"]).upper()) if told["type"] != UNKNOWN else None
        if found and (found == "absolute") != (self.mode == "absolute"):
            raise ModeError(
                f"The transducer reads {found} pressure, and {self.mode} is expected. "
                f'Check the address, or state mode = "{found}".'
            )
        return {**self.ask_scale(), **told}

    def fetch(self) -> bytes:
        if self._legacy:
            return self.ask("?")
        raw = self.ask("PRESS?")
        if (found := _READING.fullmatch(raw)) and found[3] == b"1":
            if self.options.syntax == "cpt9000":
                raw += self.ask("ERR?")
            if not self.queries_only:
                self._command("CERR")
        return raw

    def parse(self, raw: bytes) -> Reading:
        if self._legacy:
            number = matched(self._reading, raw)[1]
            return self.with_value(float(number) * PASCALS[self.setting("unit")], raw)
        number, name, waiting, code = matched(_READING, raw).groups()
        if waiting == b"1" and code != _CALIBRATION_OVERDUE:
            other = f"The transducer reports {f'error {int(code)}' if code else 'an error'}."
            status, detail = _ERRORS.get(code, (Status.FAULT, other))
            return self.without_value(status, raw, detail)
        unit = pressure_unit(words(name), self.options.unit)
        return self.with_value(float(number) * PASCALS[unit], raw)

    def _prove(self) -> str:
        return words(self.probe("ID?", self._identity_reply)[1])

    def _unit_code(self) -> str:
        return words(self.query("U?", self._unit_reply)[1])

    def _get(self, name: str) -> str:
        if self._legacy:
            reply = line_of(rb"%s +%s +(%s{1,40})" % (self._sender, name.encode(), TEXT))
            return words(self.query(f"{name}?", reply)[1])
        text = words(self.query(f"{name}?", _WORDS)[1])
        if not re.fullmatch(r"[A-Za-z]|[-+\d.Ee]+", text):
            raise CommandError(f"The transducer answered {name}? with {text}.")
        return text

    def _command(self, message: str) -> None:
        """What a setting is answered with is not certain, so that reply is passed over."""
        self.send(message)
        self.link.listen(self.end, self.timeout)
        self._prove()

    def _mask(self) -> int:
        # Some masks put the address first.
        return int(self.query("OUTPUT_MASK?", line_of(rb"(?:\w[ ,:]+| *)(\d{1,3})"))[1])

    def _set_mask(self, mask: int) -> None:
        if (found := self._mask()) == mask:
            return
        if self._mask_found is None:
            self._mask_found = found
        self._command(f"OUTPUT_MASK {mask}")
        if self._mask() != mask:
            raise CommandError(f"The transducer did not take OUTPUT_MASK {mask}. Check syntax.")

    def _end_a_stream(self) -> None:
        data = self.link.listen(re.compile(rb".{14}", re.DOTALL), 0.1) or b""
        if not any(_is_streamed(data[at : at + 10]) for at in range(5)):
            return
        if self.queries_only:
            raise IdentityError(
                "The transducer streams binary readings (mode 6). barobench read ends that."
            )
        self.send("M 3")
        self.link.drain(0.1)
        self.link.allow_echo()


def _is_streamed(data: bytes) -> bool:
    """Two floats, each with the low byte of its sum."""
    frames = struct.iter_unpack("4sB", data) if len(data) == 10 else ()
    return bool(frames) and all(sum(value) % 256 == check for value, check in frames)
