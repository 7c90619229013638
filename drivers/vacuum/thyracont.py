"""Thyracont's Smartline and USB transmitters, in either of the maker's two protocols."""

import re
from functools import partial
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from drivers.driver import Action, Identity, Settings
from drivers.errors import CommandError, IdentityError, ReplyError, shown
from drivers.links.framing import ending_in
from drivers.links.link import LineSettings
from drivers.options import Dimension, WiredOptions
from drivers.reading import Reading, Status
from drivers.replies import NUMBER, ill_formed, words
from drivers.shared_line import OnSharedLine
from drivers.vacuum import wide_range
from drivers.vacuum.wide_range import is_set

_SENSORS = {
    "combined": "MV", "pirani": "M1", "piezo": "M2", "hot-cathode": "M3", "cold-cathode": "M4",
    "ambient": "M6", "relative": "M7",
}  # fmt: skip
_NEED_THE_CATHODE = ("combined", "hot-cathode", "cold-cathode")
_SWITCHES = {"ion_sensor": "CA", "degas": "DG"}
_DESCRIBING = {"range": "MR", "transition": "ST", "pirani_gas_factor": "C1"}
_NO_CATHODE = ("VSR", "VSP", "VSL")
_READ, _WRITE, _ERROR = 0, 2, 7
_NOT_ASCII = bytes((0, *range(0x80, 0x100)))
# The checksum runs up to DEL, which is not printable.
_FRAME = re.compile(rb"(\d{3})(\d)(\w\w)(\d\d)([ -~]*)[@-\x7f]")
_OLD_FRAME = re.compile(rb"(\d{3})([A-Za-z])([ -~]*)[@-\x7f]")
_NUMBER = re.compile(NUMBER)
_MBAR = 100.0
_SWITCHED_OFF = b"_SEDIS"
_REASONS = {
    b"NO_DEF": "this model lacks it",
    b"_LOGIC": "it is not allowed now",
    b"ERROR1": "the sensor is broken or unplugged",
    _SWITCHED_OFF: "the sensor is switched off",
    b"_CD_RE": "its calibration data cannot be read",
    b"_EP_RE": "its memory cannot be read",
}


class _RefusedError(CommandError):
    def __init__(self, command: str, code: bytes) -> None:
        super().__init__(f"The gauge refused {command}: {_REASONS.get(code, words(code))}.")
        self.code = code


class ThyracontOptions(WiredOptions):
    bus_address: Annotated[int, Field(ge=1, le=999)] = 1
    """Its address on the bus."""
    syntax: Literal["protocol-2", "protocol-1"] = "protocol-2"
    """The protocol that it speaks. Older gauges have protocol 1."""
    sensor: Literal[
        "combined", "pirani", "piezo", "hot-cathode", "cold-cathode", "ambient", "relative"
    ] = "combined"
    """Which of its sensors is read."""
    ion_gauge: bool = False
    """It is an ion gauge or has such a sensor, which the run is to switch."""
    pirani_floor: Annotated[float, Field(gt=0), Dimension("pressure")] = 0.01
    """With no ion sensor on, a reading below 1.1 times this counts as none."""

    @model_validator(mode="after")
    def _has_that_sensor(self) -> Self:
        if self.syntax == "protocol-1" and self.sensor != "combined":
            raise ValueError("protocol-1 cannot read one sensor alone: remove sensor")
        return self


class Thyracont(OnSharedLine):
    title = "Thyracont vacuum transmitter"
    Options = ThyracontOptions
    options: ThyracontOptions
    LINE = LineSettings(baud=115200)
    BAUDS = (9600, 19200, 38400, 57600, 115200)
    TIMEOUT = 1.0
    TERMINATOR = b"\r"
    END = ending_in(b"\r")
    IDLE = b"\r\n\0\xff"

    @classmethod
    def line(cls, options: Any) -> LineSettings:
        return LineSettings() if options.syntax == "protocol-1" else cls.LINE

    def setup(self) -> None:
        super().setup()
        options = self.options
        self._old, self._type = options.syntax == "protocol-1", ""
        self._switches = {"ion_sensor": "I"} if self._old else _SWITCHES
        self.mode = "gauge" if options.sensor == "relative" else "absolute"
        if options.ion_gauge:
            switched = ("filament",) if self._old else ("filament", "degas")
            self.actions = dict.fromkeys(switched, Action("switch"))

    def recognise(self) -> Identity:
        self._type = self._prove()
        if self._old:
            return Identity(f"Thyracont {self._type}")
        name, serial = (
            self.if_told(command, partial(self._text, command)) for command in ("PN", "SD")
        )
        return Identity(f"Thyracont {name or self._type}", serial)

    def ask_settings(self) -> Settings:
        sensor = self.options.sensor
        lit = sensor in _NEED_THE_CATHODE and not self._type.startswith(_NO_CATHODE)
        settings: dict[str, str | float | bool] = {
            key: lit and self._has(command) for key, command in self._switches.items()
        }
        if self._old:
            return settings
        if sensor != "combined" and not self._has(_SENSORS[sensor], but=b"NO_DEF"):
            raise IdentityError(f"The {self._type} has no {sensor} sensor. Choose another sensor.")
        describing = dict(_DESCRIBING)
        if settings["ion_sensor"]:
            describing["ion_gas_factor"] = "C3" if settings["degas"] else "C4"
        for key, command in describing.items():
            settings[key] = self.optional(key, partial(self._text, command))
        return settings

    def fetch(self) -> bytes:
        return b"".join(self.ask(self._frame(command)) for command in self._commands())

    def parse(self, raw: bytes) -> Reading:
        commands = self._commands()
        *frames, rest = raw.split(b"\r")
        if rest or len(frames) != len(commands):
            raise ill_formed(raw)
        try:
            value, *flags = map(self._data, frames, commands)
        except _RefusedError as refusal:
            status = Status.OFF if refusal.code == _SWITCHED_OFF else Status.FAULT
            return self.without_value(status, raw, str(refusal))
        burning, degassing = (*map(is_set, flags), False, False)[:2]
        if degassing:
            return wide_range.degassing(self, raw)
        pressure = self._pressure(value)
        if flags and not burning and value != b"OR":
            alone = self.options.sensor != "combined"
            if alone or wide_range.is_at_floor(pressure or 0.0, self.options.pirani_floor):
                return wide_range.ion_sensor_off(self, raw)
        if pressure is None:
            return wide_range.out_of_range(self, raw, above=value in (b"OR", b"999999"))
        return self.with_value(pressure, raw)

    def do_filament(self, on: bool) -> None:
        allow, burning = ("I", "I") if self._old else ("CC", "CA")
        wide_range.switch_ion_sensor(
            self,
            on,
            partial(self._set, allow),
            # Off is only certain once it may not light by itself either.
            lambda: is_set(self._get(burning)) or (not on and is_set(self._get(allow))),
        )

    def do_degas(self, on: bool) -> None:
        if on or self._has("DG"):
            self._set("DG", on)
            wide_range.await_degas(self, on, lambda: is_set(self._get("DG")))

    def _commands(self) -> list[str]:
        flags = (command for key, command in self._switches.items() if self.setting(key))
        return ["M" if self._old else _SENSORS[self.options.sensor], *flags]

    def _pressure(self, data: bytes) -> float | None:
        """None where it is out of range."""
        if data in (b"OR", b"UR"):
            return None
        if not self._old and _NUMBER.fullmatch(data):
            return float(data) * _MBAR
        if not (self._old and len(data) == 6 and data.isdigit()):
            raise ill_formed(data)
        if data == b"999999" or data.startswith(b"0"):
            return None
        return float(f"{int(data[:4])}e{int(data[4:]) - 23}") * _MBAR

    def _prove(self) -> str:
        command, mark = ("T", b"T") if self._old else ("TD", b"1TD")
        head = b"%03d%s" % (self.options.bus_address, mark)
        reply = self.probe(self._frame(command), re.compile(rb"\W*%s[^\r]*\r" % head))[0]
        return words(self._data(reply[:-1], command))

    def _has(self, command: str, but: bytes | None = None) -> bool:
        """Whether it takes this command; with ``but``, any other refusal counts as taking it."""
        try:
            self._get(command)
        except _RefusedError as refusal:
            return but is not None and refusal.code != but
        return True

    def _frame(self, command: str, data: str | None = None) -> str:
        if self._old:
            body = command if data is None else command.lower() + data
        else:
            access = _READ if data is None else _WRITE
            body = f"{access}{command}{len(data or ''):02d}{data or ''}"
        text = f"{self.options.bus_address:03d}{body}"
        return text + chr(_checksum(text.encode("ascii")))

    def _get(self, command: str) -> bytes:
        return self._data(self.ask(self._frame(command))[:-1], command)

    def _text(self, command: str) -> str:
        return words(self._get(command))

    def _set(self, command: str, on: bool) -> None:
        self._data(self.ask(self._frame(command, f"{on:d}"))[:-1], command, _WRITE)

    def _data(self, frame: bytes, command: str, access: int = _READ) -> bytes:
        text = frame.translate(None, _NOT_ASCII).lstrip(b"\n")
        found = (_OLD_FRAME if self._old else _FRAME).fullmatch(text)
        if not found or not (self._old or int(found[4]) == len(found[5])):
            raise ill_formed(frame)
        if _checksum(text[:-1]) != text[-1]:
            raise ReplyError(f"The reply {shown(text)} has a bad checksum. Check the cable.")
        asked = command.encode("ascii")
        if self._old:
            refused, data = found[2] in b"NX", found[3]
            answers = refused or found[2] == (asked if access == _READ else asked.lower())
        else:
            refused, data = int(found[2]) == _ERROR, found[5]
            answers = found[3] == asked and (refused or int(found[2]) == access + 1)
        if not answers or int(found[1]) != self.options.bus_address:
            raise ReplyError(f"The reply {shown(text)} answers another question. Check the line.")
        if refused:
            raise _RefusedError(command, b"NO_DEF" if self._old else data)
        return data


def _checksum(text: bytes) -> int:
    return sum(text) % 64 + 64
