"""The MKS 670 on RS-232: numbered parameters, and a reply to every message."""

import re
from functools import partial

from drivers.driver import Identity, Settings
from drivers.errors import CommandError, IdentityError
from drivers.gauges.mks670 import (
    LONGEST_CALIBRATION,
    PRESSURE,
    RANGES,
    TO_ADJUST,
    TO_SET,
    ZERO,
    Mks670,
    range_code,
)
from drivers.reading import Reading, Status
from drivers.replies import NUMBER, TEXT, ill_formed, line_of, matched, words
from drivers.units import PASCALS, pressure_unit

_LINK_TEST = line_of(rb"@800\*U\*U\*U")
_REPLY = line_of(rb"([@>?=])(\d{3})(%s*)" % TEXT)
_NUMBER = re.compile(rb" *" + NUMBER)
_READING = line_of(rb'@020(?: +(%s)|([!"#])%s*)(?:[\r\n]+@803([012]))?' % (NUMBER, TEXT))
_FLAGS = {
    b"!": (Status.NOT_READY, "The 670 is adjusting itself."),
    b'"': (Status.UNDER_RANGE, "Below -105 % of the range."),
    b"#": (Status.OVER_RANGE, "Above 105 % of the range."),
}
_REFUSALS = {
    b">": "it has no such parameter or channel",
    b"?": "it does not take that value",
    b"=": "that is not possible now",
}
_UNITS = (
    "Torr", "mmHg", "mbar", "Pa", "kPa", "psi", "inHg", "inH2O", "cmH2O", "%FS", "ppm", "mTorr",
)  # fmt: skip
_SWITCHES = {"heater": 12, "zero_correction": 18}
_RECORDED = {"digits": 10, "filter": 11, "temperature_compensation": 14, "average": 16}
_AUTO = 3


class Mks670Serial(Mks670):
    title = "MKS 670 signal conditioner (RS-232)"
    TERMINATOR = b"\r"
    BAUDS = (4800, 2400, 1200, 300)
    FRAMES = ("7E1", "7O1", "8E1", "8O1", "7N1")

    def identify(self) -> Identity:
        self.probe("@800?", _LINK_TEST)
        return Identity(f"MKS 670, firmware {words(self._exchange('@801?'))}")

    def prepare(self) -> None:
        if self._get(1) != PRESSURE:
            self._choose(PRESSURE)
            self._let_average_fill()

    def ask_settings(self) -> Settings:
        if self._get(1) != PRESSURE:
            raise self._not_in_pressure_mode()
        if self.options.channel is None and self._get(0) != 0:
            raise IdentityError(
                "The 670 shows channel 2 or 3. State the channel in the bench file."
            )
        unit = self._unit()

        def is_on(parameter: int) -> bool:
            return bool(self._get(parameter))

        size = self.optional("full_scale", lambda: self._checked(self._get(15) * PASCALS[unit]))
        code = self._code(17, _AUTO + 1)
        return {
            "unit": unit,
            "full_scale": size,
            "range": "auto" if code == _AUTO else RANGES[code],
            **{key: self.optional(key, partial(is_on, n)) for key, n in _SWITCHES.items()},
            **{key: self.optional(key, partial(self._get, n)) for key, n in _RECORDED.items()},
        }

    def ask_scale(self) -> Settings:
        return {"unit": self._unit()}

    def fetch(self) -> bytes:
        if self.options.channel:
            self._select()
        raw = self.ask("@020?")
        return raw + self.ask("@803?") if self.settings["range"] == "auto" else raw

    def parse(self, raw: bytes) -> Reading:
        number, flag, code = matched(_READING, raw).groups()
        factor = RANGES[int(code)] if code else self.settings.get("range", "auto")
        extra = {} if factor == "auto" else {"range": float(factor)}
        if flag:
            status, detail = _FLAGS[flag]
            return self.without_value(status, raw, detail, **extra)
        return self.with_value(float(number) * PASCALS[self.setting("unit")], raw, **extra)

    def do_range(self, factor: float) -> None:
        code = range_code(factor)
        self._set(17, code)
        self.restore({**self.settings, "range": RANGES[code]})

    def do_heater(self, on: bool) -> None:
        self._set(12, int(on))
        self.restore({**self.settings, "heater": on})

    def _unit(self) -> str:
        return pressure_unit(_UNITS[self._code(13, len(_UNITS))], self.options.unit)

    def _select(self) -> None:
        if self.options.channel and self._get(0) != self.channel - 1:
            self._set(0, self.channel - 1)
            self._let_average_fill()

    def _choose(self, function: int) -> None:
        if function == ZERO:
            self._set(18, 1)
        self._set(1, function)

    def _run(self) -> None:
        with self.taking(LONGEST_CALIBRATION):
            self._exchange("@030", TO_ADJUST)

    def _finished(self) -> bool:
        with self.taking(LONGEST_CALIBRATION):
            return matched(_READING, self.ask("@020?"))[2] != b"!"

    def _head(self, parameter: int) -> str:
        return f"@{parameter:02d}{self.channel - 1 if parameter >= 10 else 0}"

    def _get(self, parameter: int) -> float:
        return float(matched(_NUMBER, self._exchange(self._head(parameter) + "?"))[0])

    def _code(self, parameter: int, count: int) -> int:
        code = self._get(parameter)
        if code not in range(count):
            raise ill_formed(f"{self._head(parameter)}{code:g}".encode())
        return int(code)

    def _set(self, parameter: int, value: int) -> None:
        message = f"{self._head(parameter)}{value}"
        self._exchange(message)
        if self._get(parameter) != value:
            raise CommandError(f"The 670 did not take {message}. Turn its key to REMOTE.")

    def _exchange(self, message: str, remedy: str = TO_SET) -> bytes:
        found = self.query(message, _REPLY)
        if found[2] != message[1:4].encode():
            raise ill_formed(found[0])
        if found[1] != b"@":
            raise CommandError(f"The 670 refused {message}: {_REFUSALS[found[1]]}. {remedy}")
        return found[3]
