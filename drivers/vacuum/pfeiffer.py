"""Pfeiffer Vacuum's DigiLine gauges, and the display units that take the same telegrams."""

import re
from functools import partial
from typing import Annotated

from pydantic import Field

from drivers.driver import Action, Identity, Settings
from drivers.errors import CommandError, ReplyError, shown
from drivers.links.framing import ending_in
from drivers.options import Dimension, WiredOptions
from drivers.reading import Reading, Status
from drivers.replies import ill_formed, words
from drivers.shared_line import OnSharedLine
from drivers.vacuum import wide_range
from drivers.vacuum.wide_range import is_set

_PRESSURE, _ERROR, _FIRMWARE, _TYPE, _ION_SENSOR, _DEGAS = 740, 303, 312, 349, 41, 40
_GAS_FACTORS = {"pirani_gas_factor": 742, "ion_gas_factor": 743}
_SWITCHES = {"ion_sensor": _ION_SENSOR, "degas": _DEGAS}
_NOT_ASCII = bytes((0, *range(0x80, 0x100)))
_TELEGRAM = re.compile(rb"(\d{3})10(\d{3})(\d\d)([ -~]*)(\d{3})")
_SERIES_100 = {"A1": "CPT", "A2": "RPT", "A3": "PPT", "A4": "HPT", "A5": "MPT"}
_NO_ION_SENSOR = ("CPT", "RPT", "PPT")
_REFUSALS = {
    b"NO_DEF": "it has no such parameter",
    b"_RANGE": "the value is out of range",
    b"_LOGIC": "it is not allowed now",
}
_FAILURES = {
    b"Err001": "that it is defective",
    b"Err002": "that its memory is defective",
    b"Err003": "that filament 1 is broken",
    b"Err004": "that filament 2 is broken",
    b"Err005": "that both filaments are broken",
}
_NO_ERROR, _ON_SECOND_FILAMENT = b"000000", b"Wrn001"


class PfeifferOptions(WiredOptions):
    bus_address: Annotated[int, Field(ge=1, le=255)] = 1
    """Its address on the bus."""
    ion_gauge: bool = False
    """It is an ion gauge or has such a sensor, which the run is to switch."""
    pirani_floor: Annotated[float, Field(gt=0), Dimension("pressure")] = 0.1
    """With no ion sensor on, a reading below 1.1 times this counts as none."""


class PfeifferRs485(OnSharedLine):
    """It never writes 740 or 741, which would adjust the gauge."""

    title = "Pfeiffer DigiLine gauge on RS-485"
    Options = PfeifferOptions
    options: PfeifferOptions
    TIMEOUT = 1.0
    TERMINATOR = b"\r"
    END = ending_in(b"\r")
    IDLE = b"\r\n\0\xff"

    def setup(self) -> None:
        super().setup()
        self._type = ""
        if self.options.ion_gauge:
            self.actions = {"filament": Action("switch"), "degas": Action("switch")}

    def recognise(self) -> Identity:
        self._type = self._prove()
        firmware = self.if_told("firmware", lambda: words(self._get(_FIRMWARE)))
        return Identity(f"Pfeiffer {self._type}" + (f", firmware {firmware}" if firmware else ""))

    def ask_settings(self) -> Settings:
        plain = self._type.startswith(_NO_ION_SENSOR)
        settings: dict[str, str | float | bool] = {
            key: not plain and self._has(parameter) for key, parameter in _SWITCHES.items()
        }
        for key, parameter in _GAS_FACTORS.items():
            if settings["ion_sensor"] if key.startswith("ion") else "CPT" not in self._type:
                settings[key] = self.optional(key, partial(self._hundredths, parameter))
        return settings

    def fetch(self) -> bytes:
        # A pressure carries no status, so what could spoil it is asked for after it.
        return b"".join(map(self._ask_for, self._parameters()))

    def parse(self, raw: bytes) -> Reading:
        parameters = self._parameters()
        *telegrams, rest = raw.split(b"\r")
        if rest or len(telegrams) != len(parameters):
            raise ill_formed(raw)
        data = {
            p: self._data(telegram, p) for p, telegram in zip(parameters, telegrams, strict=True)
        }
        digits, error = data[_PRESSURE], data[_ERROR]
        if error not in (_NO_ERROR, _ON_SECOND_FILAMENT):
            detail = f"The gauge reports {_FAILURES.get(error, words(error))}."
            return self.without_value(Status.FAULT, raw, detail)
        if not (len(digits) == 6 and digits.isdigit()):
            raise ill_formed(raw)
        if is_set(data.get(_DEGAS, b"0")):
            return wide_range.degassing(self, raw)
        if digits == b"999999":
            return wide_range.out_of_range(self, raw, above=True)
        mantissa, exponent = int(digits[:4]), int(digits[4:])
        # a.aaa × 10^(bb − 20) hPa
        pressure = float(f"{mantissa}e{exponent - 21}") if mantissa >= 1000 else 0.0
        dark = not is_set(data.get(_ION_SENSOR, b"1"))
        if dark and wide_range.is_at_floor(pressure, self.options.pirani_floor):
            return wide_range.ion_sensor_off(self, raw)
        if not pressure:
            return wide_range.out_of_range(self, raw, above=False)
        extra = {"filament": 2.0} if error == _ON_SECOND_FILAMENT else {}
        return self.with_value(pressure, raw, **extra)

    def do_filament(self, on: bool) -> None:
        def is_on() -> bool:
            return is_set(self._get(_ION_SENSOR)) and not (on and self._get(_ERROR) in _FAILURES)

        wide_range.switch_ion_sensor(self, on, lambda on: self._set(_ION_SENSOR, on), is_on)

    def do_degas(self, on: bool) -> None:
        if on or self._has(_DEGAS):
            self._set(_DEGAS, on)
            wide_range.await_degas(self, on, lambda: is_set(self._get(_DEGAS)))

    def _parameters(self) -> list[int]:
        return [_PRESSURE, _ERROR, *(p for key, p in _SWITCHES.items() if self.setting(key))]

    def _prove(self) -> str:
        head = b"%03d10%03d" % (self.options.bus_address, _TYPE)
        reply = self.probe(self._telegram(_TYPE), re.compile(rb"\W*%s[^\r]*\r" % head))[0]
        name = words(self._data(reply[:-1], _TYPE))
        return f"{_SERIES_100[name]} 100" if name in _SERIES_100 else name

    def _has(self, parameter: int) -> bool:
        try:
            self._get(parameter)
        except CommandError:
            return False
        return True

    def _telegram(self, parameter: int, data: str | None = None) -> str:
        action, data = ("00", "=?") if data is None else ("10", data)
        text = f"{self.options.bus_address:03d}{action}{parameter:03d}{len(data):02d}{data}"
        return f"{text}{sum(text.encode('ascii')) % 256:03d}"

    def _ask_for(self, parameter: int) -> bytes:
        return self.ask(self._telegram(parameter))

    def _get(self, parameter: int) -> bytes:
        return self._data(self._ask_for(parameter)[:-1], parameter)

    def _hundredths(self, parameter: int) -> float:
        if not (data := self._get(parameter)).isdigit():
            raise ill_formed(data)
        return int(data) / 100

    def _set(self, parameter: int, on: bool) -> None:
        self._data(self.ask(self._telegram(parameter, f"{on:d}"))[:-1], parameter)

    def _data(self, telegram: bytes, parameter: int) -> bytes:
        text = telegram.translate(None, _NOT_ASCII).lstrip(b"\n")
        found = _TELEGRAM.fullmatch(text)
        if not found or int(found[3]) != len(found[4]):
            raise ill_formed(telegram)
        if sum(text[:-3]) % 256 != int(found[5]):
            raise ReplyError(f"The reply {shown(text)} has a bad checksum. Check the cable.")
        if (int(found[1]), int(found[2])) != (self.options.bus_address, parameter):
            raise ReplyError(f"The reply {shown(text)} answers another question. Check the line.")
        if reason := _REFUSALS.get(found[4]):
            raise CommandError(f"The gauge refused parameter {parameter:03d}: {reason}.")
        return found[4]
