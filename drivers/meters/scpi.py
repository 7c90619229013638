"""SCPI multimeters and scanners: Keysight 34401A and 34970A, Keithley 2700."""

import re
from typing import Annotated, ClassVar, Literal

from pydantic import AfterValidator, Field

from drivers.driver import Driver, Identity, Settings
from drivers.errors import CommandError, IdentityError, ReplyError
from drivers.links.link import LineSettings
from drivers.meters import platinum
from drivers.options import Dimension, WiredOptions
from drivers.reading import Reading, Status
from drivers.replies import NUMBER, TEXT, ill_formed, line_of, matched, words
from drivers.units import SI_UNIT

_OVERLOAD = 9.9e37
_DIGITS = rb"[-+]\d\.\d{8}E[-+]\d\d"
_ERROR = line_of(rb'([-+]?\d{1,4}), ?"([ -~]*)"')
_FUNCTION = line_of(rb'"([A-Z:]+)"')
_TERMINALS = line_of(rb"(FRON|REAR)")
_SWITCH = line_of(rb"\+?([01])")


def _cycles(count: float) -> float:
    if count not in (0.02, 0.2, 1, 10, 100):
        raise ValueError("it must be 0.02, 0.2, 1, 10 or 100")
    return count


def _identity(model: bytes) -> re.Pattern[bytes]:
    field = rb"[-+ .\w/]*"
    return line_of(rb"(%s, ?(?:MODEL )?%s,(%s),%s)" % (field, model, field, field))


class MeterOptions(WiredOptions):
    quantity: Literal["voltage", "resistance", "temperature"] = "voltage"
    """A temperature is that of a platinum resistor, on four wires."""
    r0: Annotated[float, Field(gt=0), Dimension("resistance")] = 100.0
    a: Annotated[float, Field(ge=3.8e-3, le=4.1e-3)] = platinum.A
    b: Annotated[float, Field(ge=-7e-7, le=-5e-7)] = platinum.B


class Meter(Driver):
    TERMINATOR = b"\n"
    TIMEOUT = 3.0
    IDENTITY: ClassVar[re.Pattern[bytes]]
    options: MeterOptions

    def setup(self) -> None:
        self.unit = SI_UNIT[self.options.quantity]
        self.function = "VOLT:DC" if self.options.quantity == "voltage" else "FRES"

    def identify(self) -> Identity:
        found = self.probe("*IDN?", self.IDENTITY)
        serial = words(found[2])
        return Identity(words(found[1]), "" if serial == "0" else serial)

    def configure(self, *commands: str) -> None:
        """Settings have no reply, so the error queue is their only read-back."""
        found = self.query("\n".join(("*CLS", *commands, "SYST:ERR?")), _ERROR)
        if int(found[1]):
            raise CommandError(
                f"The {self.title} refused its set-up: {words(found[0])}. "
                "Check the channel and the card."
            )

    def measured(self, value: float, raw: bytes) -> Reading:
        if abs(value) >= _OVERLOAD:
            status = Status.OVER_RANGE if value > 0 else Status.UNDER_RANGE
            return self.without_value(status, raw, "The meter is overloaded, or its input is open.")
        options = self.options
        if options.quantity == "temperature":
            kelvin = platinum.temperature(value / options.r0, options.a, options.b)
            if kelvin is None:
                # As an error it has the meter set up again, in case it is back on volts.
                raise ReplyError(f"{value:g} Ω is no thermometer's resistance. Check its leads.")
            value = kelvin
        return self.with_value(value, raw)


class Options34401(MeterOptions):
    interface: Literal["rs232", "ieee488"] | None = None
    cycles: Annotated[float, AfterValidator(_cycles)] = 10.0
    """Of the mains, over which a reading is integrated."""


class Keysight34401(Meter):
    title = "Keysight 34401A multimeter"
    Options = Options34401
    options: Options34401
    LINE = LineSettings(stop=2)
    IDENTITY = _identity(rb"344[06]1A")
    READING = line_of(rb"(%s)" % _DIGITS)

    def setup(self) -> None:
        super().setup()
        # Autozero doubles the integration time, which is longest on 50 Hz mains.
        self.timeout = self.options.timeout or self.TIMEOUT + self.options.cycles / 25

    def prepare(self) -> None:
        if (self.options.interface or ("ieee488" if self.link.bus else "rs232")) == "rs232":
            self.send("SYST:REM")
        commands = [f"CONF:{self.function}", f"{self.function}:NPLC {self.options.cycles:g}"]
        if self.unit == "V":
            # After CONF, which puts the input back to 10 MΩ.
            commands.append("INP:IMP:AUTO ON")
        self.configure(*commands, "ZERO:AUTO ON", "CALC:STAT OFF")

    def ask_settings(self) -> Settings:
        function = words(self.query("FUNC?", _FUNCTION)[1])
        if (
            function not in (self.function, self.function[:4])
            or self.query("CALC:STAT?", _SWITCH)[1] == b"1"
            or (self.unit == "V" and self.query("INP:IMP:AUTO?", _SWITCH)[1] == b"0")
        ):
            raise IdentityError(
                f"The {self.title} has lost its set-up. Leave its panel alone in a run, "
                "and give it one input only."
            )
        return {"terminals": words(self.query("ROUT:TERM?", _TERMINALS)[1])}

    def fetch(self) -> bytes:
        return self.ask("READ?")

    def parse(self, raw: bytes) -> Reading:
        return self.measured(float(matched(self.READING, raw)[1]), raw)


class Options34970(MeterOptions):
    channel: Annotated[int, Field(ge=101, le=399)] = 101


class Keysight34970(Meter):
    """Each reading sets its channel up anew, so channels and power cuts leave no state behind."""

    title = "Keysight 34970A scanner"
    Options = Options34970
    options: Options34970
    LINE = LineSettings(baud=57600, flow="xonxoff")
    IDENTITY = _identity(rb"3497[02]A")
    READING = line_of(rb"([-+]?\d\.\d{8}E[-+]\d\d) ?(VDC|OHM),\+?(\d{3})")

    def setup(self) -> None:
        super().setup()
        channel = f"(@{self.options.channel})"
        # In this order, since CONF replaces the scan list and turns the extra fields off.
        self._commands = (
            f"CONF:{self.function} AUTO,{channel}",
            f"ROUT:SCAN {channel}",
            "FORM:READ:UNIT ON",
            "FORM:READ:CHAN ON",
        )

    def prepare(self) -> None:
        self.configure(*self._commands)

    def fetch(self) -> bytes:
        return self.ask("\n".join((*self._commands, "READ?")))

    def parse(self, raw: bytes) -> Reading:
        number, unit, channel = matched(self.READING, raw).groups()
        if int(channel) != self.options.channel or (unit == b"VDC") != (self.unit == "V"):
            raise ill_formed(raw)
        return self.measured(float(number), raw)


class Options2700(MeterOptions):
    channel: Annotated[int, Field(ge=101, le=299)] | None = None
    """The front input, unless stated."""


class Keithley2700(Meter):
    title = "Keithley 2700 multimeter"
    Options = Options2700
    options: Options2700
    IDENTITY = _identity(rb"27(?:00|01|50)")
    READING = line_of(
        rb"(?:(?P<number>%s) ?(?P<unit>VDC|OHM4W)|(?P<overflow>[-+]9\.90*E\+?37)%s{0,5}?)"
        rb"(?:, ?%sSECS)?(?:, ?\+?\d+RDNG#?)?(?:, ?(?P<channel>\d{3})(?:INTCHAN)?)?"
        % (_DIGITS, TEXT, NUMBER)
    )

    def setup(self) -> None:
        super().setup()
        channel = self.options.channel
        # ROUT:CLOS picks one channel; ROUT:MULT:CLOS could join a bias voltage to a sensor.
        self._commands = (
            "ROUT:OPEN:ALL",
            f"FUNC '{self.function}'",
            *([f"ROUT:CLOS (@{channel})"] if channel else []),
            "INIT:CONT OFF",
            "FORM:ELEM READ,UNIT,CHAN",
        )

    def prepare(self) -> None:
        self.configure(*self._commands, "TRIG:COUN 1", "SAMP:COUN 1")
        self.link.selected = self._commands

    def fetch(self) -> bytes:
        # Relays wear, so they are moved only when another channel was read last.
        if self.link.selected == self._commands:
            return self.ask("READ?")
        self.link.selected = self._commands
        return self.ask("\n".join((*self._commands, "READ?")))

    def parse(self, raw: bytes) -> Reading:
        found = matched(self.READING, raw)
        if found["overflow"]:
            return self.measured(float(found["overflow"]), raw)
        channel = int(found["channel"] or 0) or None
        if channel != self.options.channel or (found["unit"] == b"VDC") != (self.unit == "V"):
            raise ill_formed(raw)
        return self.measured(float(found["number"]), raw)
