"""The MKS 670 on IEEE-488: messages like SCPI's, and no reply to a setting."""

import re
from collections.abc import Callable

from drivers.declarations import UNKNOWN, Identity, Setting, Settings
from drivers.errors import CommandError
from drivers.gauges.mks670 import (
    FULL_SCALE,
    NULL,
    OVER_RANGE,
    PRESSURE,
    RANGES,
    TO_ADJUST,
    TO_SET,
    ZERO,
    Mks670,
    range_code,
)
from drivers.reading import Reading, Status
from drivers.replies import NUMBER, ill_formed, line_of, matched, naming, words
from drivers.units import PASCALS, pressure_unit

_IDENTITY = naming(rb"MKS ?670|\b670[AB]")
_WORD = line_of(rb" *([A-Za-z][A-Za-z0-9]*) *")
_NUMBER = line_of(rb" *(%s) *" % NUMBER)
_GAIN = line_of(rb" *(X1|X0?\.0?1|AUTO) *", re.IGNORECASE)
_SWITCH = line_of(rb" *(ON|OFF|0|1) *", re.IGNORECASE)
_REGISTER = line_of(rb" *\+?(\d{1,3}) *")
_MEASUREMENT = line_of(rb" *([A-Za-z]+(?: [A-Za-z]+)?)(?: +(%s))? *" % NUMBER)
_UNIT_WORDS = {"MTOR": "mTorr"}
_FUNCTIONS = ("pres", "zero", "null", "fuls")
_REFUSAL_BITS = {32: "it does not know it", 16: "that is not possible now", 8: "bad data"}
# Seconds that the manual gives for the longest average. No status word for this is known.
_CALIBRATION_TIMES = {ZERO: 60.0, NULL: 49.0, FULL_SCALE: 24.0}
_MARGIN = 15.0


class Mks670Gpib(Mks670):
    title = "MKS 670 signal conditioner (IEEE-488)"
    TERMINATOR = b"\n"
    TERMINATORS = (b"\r\n",)
    _function, _adjusted_by = PRESSURE, 0.0

    def setup(self) -> None:
        super().setup()
        self._commanded: dict[str, Setting] = {}
        """What it has accepted. That stands in where it does not answer the query."""

    def identify(self) -> Identity:
        return Identity(words(self.probe("*IDN?", _IDENTITY)[1]))

    def prepare(self) -> None:
        self.query("*ESR?", _REGISTER)
        if self._in_pressure_mode() is not True:
            self._choose(PRESSURE)
            self._let_average_fill()

    def ask_settings(self) -> Settings:
        if self._in_pressure_mode() is False:
            raise self._not_in_pressure_mode()
        unit = self._unit()

        def gain() -> Setting:
            word = self._get(":sens:scan(@%d):gain?", _GAIN)
            return "auto" if word == "AUTO" else float(word[1:])

        def number(query: str) -> float:
            return float(self._get(query, _NUMBER))

        # The manual gives these queries, but not the words of their replies.
        asks: dict[str, Callable[[], Setting]] = {
            "full_scale": lambda: self._checked(number(":sens:scan(@%d):rang?") * PASCALS[unit]),
            "range": gain,
            "heater": lambda: self._get(":rout:cont:heat(@%d)?", _SWITCH) in ("ON", "1"),
            "zero_correction": lambda: self._get(":sens:scan(@%d):zero?", _SWITCH) in ("ON", "1"),
            "temperature_compensation": lambda: number(":calc:scan(@%d):temc?"),
            "average": lambda: number(":calc:scan(@%d):aver?"),
        }
        settings: dict[str, Setting] = {"unit": unit}
        for key, ask in asks.items():
            found = self.optional(key, ask)
            settings[key] = self._commanded.get(key, found) if found == UNKNOWN else found
        return settings

    def ask_scale(self) -> Settings:
        return {"unit": self._unit()}

    def fetch(self) -> bytes:
        self._select()
        return self.ask(":meas:func")

    def parse(self, raw: bytes) -> Reading:
        found = matched(_MEASUREMENT, raw)
        word = words(found[1]).upper()
        factor = self.setting("range")
        extra = {} if factor in ("auto", UNKNOWN) else {"range": factor}
        if word != "MEASURING":
            beyond = Status.OVER_RANGE if "OVER" in word else Status.UNDER_RANGE
            status = beyond if "OVER" in word or "UNDER" in word else Status.NOT_READY
            return self.without_value(status, raw, f"The 670 says {word}.", **extra)
        if found[2] is None:
            raise ill_formed(raw)
        value = float(found[2]) * PASCALS[self.setting("unit")]
        full_scale = self._full_scale()
        if full_scale and abs(value) > OVER_RANGE * full_scale * extra.get("range", 1):
            status = Status.OVER_RANGE if value > 0 else Status.UNDER_RANGE
            return self.without_value(status, raw, "Beyond 105 % of the range.", **extra)
        return self.with_value(value, raw, **extra)

    def do_range(self, factor: float) -> None:
        factor = RANGES[range_code(factor)]
        self._set(f":sens:scan(@{self.channel}):gain X{factor:g}")
        self._read_back("range", factor)

    def do_heater(self, on: bool) -> None:
        self._set(f":rout:cont:heat(@{self.channel}) {'ON' if on else 'OFF'}")
        self._read_back("heater", on)

    def _read_back(self, key: str, value: float) -> None:
        self._commanded[key] = value
        self.restore(self.ask_settings())
        if self.settings[key] != value:
            raise CommandError(f"The 670 did not take its new {key} setting. {TO_SET}")

    def _get(self, query: str, reply: re.Pattern[bytes]) -> str:
        return words(self.query(query % self.channel, reply)[1]).upper()

    def _unit(self) -> str:
        word = self._get(":sens:scan(@%d):puni?", _WORD)
        return pressure_unit(_UNIT_WORDS.get(word, word), self.options.unit)

    def _in_pressure_mode(self) -> Setting:
        return self.optional(
            "function", lambda: self.query(":sens:func?", _WORD)[1].lower().startswith(b"pres")
        )

    def _select(self) -> None:
        # The reply that names the active channel is not known, so it is chosen each time.
        if self.options.channel:
            self._set(f":rout:clos(@{self.channel})")
            self._let_average_fill()

    def _choose(self, function: int) -> None:
        if function == ZERO:
            self._set(f":sens:scan(@{self.channel}):zero ON")
        self._set(f":sens:func {_FUNCTIONS[function]}")
        self._function = function

    def _run(self) -> None:
        seconds = _CALIBRATION_TIMES[self._function]
        self._adjusted_by = self.clock.now() + seconds
        # It does one thing at a time, so the next reply may wait for the adjustment.
        self.send(":cali:func")
        with self.taking(seconds + _MARGIN):
            _accepted(":cali:func", self.probe("*ESR?", _REGISTER), TO_ADJUST)

    def _finished(self) -> bool:
        self.clock.sleep(self._adjusted_by - self.clock.now())
        # The end of an adjustment leaves something to be read; the manual does not say what.
        self.probe("*IDN?", _IDENTITY)
        return True

    def _set(self, message: str) -> None:
        self.send(message)
        _accepted(message, self.query("*ESR?", _REGISTER), TO_SET)


def _accepted(message: str, register: re.Match[bytes], remedy: str) -> None:
    for bit, reason in _REFUSAL_BITS.items():
        if int(register[1]) & bit:
            raise CommandError(f"The 670 refused {message}: {reason}. {remedy}")
