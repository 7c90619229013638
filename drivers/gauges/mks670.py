"""MKS Type 670B signal conditioner. Its RS-232 and IEEE-488 versions speak different languages."""

import math
import re
from contextlib import suppress
from typing import Annotated

from pydantic import Field

from drivers.driver import Action, Driver, Identity, Settings
from drivers.errors import CommandError, DriverError, IdentityError
from drivers.options import OptionalPressure, PressureUnit, WiredOptions
from drivers.reading import Mode, Reading, Status
from drivers.replies import NUMBER, TEXT, ill_formed, line_of, matched, words
from drivers.units import PASCALS, pressure_unit

RANGES = (1.0, 0.1, 0.01)
OVER_RANGE = 1.05
"""Of the range in use."""
_PRESSURE, _ZERO, _NULL, _FULL_SCALE = range(4)
_TO_SET = "Its key must be at REMOTE."
_TO_ADJUST = f"{_TO_SET} A zero needs the head within 2 % of full scale of zero."
_LONGEST_CALIBRATION = 90.0
_AVERAGING = 10.5
"""Seconds in which the longest moving average, of 100 points, fills with new ones."""


def range_code(factor: float) -> int:
    for code, known in enumerate(RANGES):
        if math.isclose(factor, known):
            return code
    raise CommandError(f"The range must be 1, 0.1 or 0.01, not {factor:g}.")


class Mks670Options(WiredOptions):
    channel: Annotated[int, Field(ge=1, le=3)] | None = None
    """Only with a Type 274 multiplexer."""
    full_scale: OptionalPressure = None
    mode: Mode = "absolute"
    unit: PressureUnit | None = None


class Mks670(Driver):
    """What the two languages share: the order of the adjustments."""

    Options = Mks670Options
    options: Mks670Options

    def setup(self) -> None:
        self.channel = self.options.channel or 1
        self.actions = {
            "range": Action("number"),
            "heater": Action("switch"),
            "null": Action(calibrates=True),
            "full-scale": Action(calibrates=True),
            "zero": Action(calibrates=True),
        }

    def do_null(self) -> None:
        self._calibrate(_NULL)

    def do_full_scale(self) -> None:
        self._calibrate(_FULL_SCALE)

    def do_zero(self) -> None:
        self._calibrate(_ZERO)
        left = self.parse(self.fetch()).value
        full_scale = self.options.full_scale or float(self.settings.get("full_scale", math.inf))
        if left is None or abs(left) > 1e-3 * full_scale:
            raise CommandError(
                "The 670 does not read zero after zeroing. It can remove at most 2 % of full "
                "scale: pump down, or adjust the head's coarse zero."
            )

    def _calibrate(self, function: int) -> None:
        self._select()
        try:
            self._choose(function)
            self._run()
            self.clock.sleep(1.0)
            if not self.wait_until(self._finished, _LONGEST_CALIBRATION, 1.0):
                raise CommandError("The 670 did not finish its adjustment. Check its display.")
        except BaseException:
            with suppress(DriverError):
                self._choose(_PRESSURE)
            raise
        self._choose(_PRESSURE)
        self._let_average_fill()
        self.restore(self.ask_settings())

    def _let_average_fill(self) -> None:
        points = self.settings.get("average")
        self.clock.sleep(float(points) / 10 + 0.5 if points else _AVERAGING)

    def _not_in_pressure_mode(self) -> IdentityError:
        return IdentityError("The 670 is not in its pressure mode. Leave its panel alone in a run.")

    def _select(self) -> None:
        """Make this head's channel the active one."""
        raise NotImplementedError

    def _choose(self, function: int) -> None:
        raise NotImplementedError

    def _run(self) -> None:
        raise NotImplementedError

    def _finished(self) -> bool:
        raise NotImplementedError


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
_RECORDED = {"digits": 10, "filter": 11, "temperature_compensation": 14, "average": 16}
_AUTO = 3


class Mks670Serial(Mks670):
    title = "MKS 670 signal conditioner (RS-232)"
    TERMINATOR = b"\r"

    def identify(self) -> Identity:
        self.probe("@800?", _LINK_TEST)
        return Identity(f"MKS 670, firmware {words(self._exchange('@801?'))}")

    def prepare(self) -> None:
        if self._get(1) != _PRESSURE:
            self._choose(_PRESSURE)
            self._let_average_fill()

    def ask_settings(self) -> Settings:
        if self._get(1) != _PRESSURE:
            raise self._not_in_pressure_mode()
        if self.options.channel is None and self._get(0) != 0:
            raise IdentityError(
                "The 670 shows channel 2 or 3. State the channel in the bench file."
            )
        unit = pressure_unit(_UNITS[self._code(13, len(_UNITS))], self.options.unit)
        full_scale, stated = self._get(15) * PASCALS[unit], self.options.full_scale
        # It has no serial number to ask for: the head's size is all that tells two apart.
        if stated and not math.isclose(full_scale, stated, rel_tol=0.02):
            raise IdentityError(
                f"The 670 at {self.link.address} is set up for a head of {full_scale:.5g} Pa, but "
                f"the bench file says {stated:.5g} Pa. Check the address and its sensor range."
            )
        code = self._code(17, _AUTO + 1)
        return {
            "unit": unit,
            "full_scale": full_scale,
            "range": "auto" if code == _AUTO else RANGES[code],
            "heater": bool(self._get(12)),
            "zero_correction": bool(self._get(18)),
            **{name: self._get(parameter) for name, parameter in _RECORDED.items()},
        }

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

    def _select(self) -> None:
        if self.options.channel and self._get(0) != self.channel - 1:
            self._set(0, self.channel - 1)
            self._let_average_fill()

    def _choose(self, function: int) -> None:
        if function == _ZERO:
            self._set(18, 1)
        self._set(1, function)

    def _run(self) -> None:
        self._exchange("@030", _TO_ADJUST)

    def _finished(self) -> bool:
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

    def _exchange(self, message: str, remedy: str = _TO_SET) -> bytes:
        found = self.query(message, _REPLY)
        if found[2] != message[1:4].encode():
            raise ill_formed(found[0])
        if found[1] != b"@":
            raise CommandError(f"The 670 refused {message}: {_REFUSALS[found[1]]}. {remedy}")
        return found[3]


_IDENTITY = line_of(rb"(MKS Instruments +MKS670%s*)" % TEXT, re.IGNORECASE)
_WORD = line_of(rb" *([A-Za-z][A-Za-z0-9]*) *")
_REGISTER = line_of(rb" *\+?(\d{1,3}) *")
_MEASUREMENT = line_of(rb" *([A-Za-z]+(?: [A-Za-z]+)?)(?: +(%s))? *" % NUMBER)
_UNIT_WORDS = {"MTOR": "mTorr"}
_FUNCTIONS = ("pres", "zero", "null", "fuls")
_REFUSAL_BITS = {32: "it does not know it", 16: "that is not possible now", 8: "bad data"}
# Seconds that the manual gives for the longest average. No status word for this is known.
_CALIBRATION_TIMES = {_ZERO: 60.0, _NULL: 49.0, _FULL_SCALE: 24.0}


class Mks670Gpib(Mks670):
    title = "MKS 670 signal conditioner (IEEE-488)"
    TERMINATOR = b"\n"
    _function = _PRESSURE

    def identify(self) -> Identity:
        return Identity(words(self.probe("*IDN?", _IDENTITY)[1]))

    def prepare(self) -> None:
        self.query("*ESR?", _REGISTER)
        if not self._in_pressure_mode():
            self._choose(_PRESSURE)
            self._let_average_fill()

    def ask_settings(self) -> Settings:
        if not self._in_pressure_mode():
            raise self._not_in_pressure_mode()
        word = words(self.query(f":sens:scan(@{self.channel}):puni?", _WORD)[1]).upper()
        unit = pressure_unit(_UNIT_WORDS.get(word, word), self.options.unit)
        return {**self.settings, "unit": unit}

    def fetch(self) -> bytes:
        self._select()
        return self.ask(":meas:func")

    def parse(self, raw: bytes) -> Reading:
        found = matched(_MEASUREMENT, raw)
        word = words(found[1]).upper()
        extra = {"range": float(self.settings["range"])} if "range" in self.settings else {}
        if word != "MEASURING":
            beyond = Status.OVER_RANGE if "OVER" in word else Status.UNDER_RANGE
            status = beyond if "OVER" in word or "UNDER" in word else Status.NOT_READY
            return self.without_value(status, raw, f"The 670 says {word}.", **extra)
        if found[2] is None:
            raise ill_formed(raw)
        value = float(found[2]) * PASCALS[self.setting("unit")]
        if abs(value) > OVER_RANGE * (self.options.full_scale or math.inf) * extra.get("range", 1):
            status = Status.OVER_RANGE if value > 0 else Status.UNDER_RANGE
            return self.without_value(status, raw, "Beyond 105 % of the range.", **extra)
        return self.with_value(value, raw, **extra)

    def do_range(self, factor: float) -> None:
        factor = RANGES[range_code(factor)]
        self._set(f":sens:scan(@{self.channel}):gain X{factor:g}")
        self.restore({**self.settings, "range": factor})

    def do_heater(self, on: bool) -> None:
        self._set(f":rout:cont:heat(@{self.channel}) {'ON' if on else 'OFF'}")
        self.restore({**self.settings, "heater": on})

    def _in_pressure_mode(self) -> bool:
        return self.query(":sens:func?", _WORD)[1].lower().startswith(b"pres")

    def _select(self) -> None:
        # The active channel cannot be asked for, so it is chosen anew each time.
        if self.options.channel:
            self._set(f":rout:clos(@{self.channel})")
            self._let_average_fill()

    def _choose(self, function: int) -> None:
        if function == _ZERO:
            self._set(f":sens:scan(@{self.channel}):zero ON")
        self._set(f":sens:func {_FUNCTIONS[function]}")
        self._function = function

    def _run(self) -> None:
        self._set(":cali:func", _TO_ADJUST)

    def _finished(self) -> bool:
        self.clock.sleep(_CALIBRATION_TIMES[self._function])
        return True

    def _set(self, message: str, remedy: str = _TO_SET) -> None:
        self.send(message)
        register = int(self.query("*ESR?", _REGISTER)[1])
        for bit, reason in _REFUSAL_BITS.items():
            if register & bit:
                raise CommandError(f"The 670 refused {message}: {reason}. {remedy}")
