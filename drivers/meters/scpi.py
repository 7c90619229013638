"""SCPI multimeters and scanners: Keysight 34401A and 34970A, Keithley 2700."""

import re
from typing import Annotated, ClassVar, Literal

from pydantic import AfterValidator, Field

from drivers.declarations import UNKNOWN, Identity, Setting, Settings
from drivers.driver import Driver
from drivers.errors import CommandError, IdentityError, ReplyError
from drivers.links.link import LineSettings
from drivers.meters import platinum
from drivers.options import Dimension, TextOptions
from drivers.reading import Reading, Status
from drivers.replies import NUMBER, TEXT, ill_formed, line_of, matched, naming, scpi_serial, words
from drivers.units import SI_UNIT

_OVERLOAD = 9.9e37
_DIGITS = rb"[-+]\d\.\d{8}E[-+]\d\d"
_BARE = line_of(rb"(%s)" % _DIGITS)
_ERROR = line_of(rb'([-+]?\d{1,4}), ?"([ -~]*)"')
_FUNCTION = line_of(rb'"([A-Z:]+)"')
_TERMINALS = line_of(rb"(FRON|REAR)")
_SWITCH = line_of(rb"\+?([01])")


def _cycles(count: float) -> float:
    if count not in (0.02, 0.2, 1, 10, 100):
        raise ValueError("it must be 0.02, 0.2, 1, 10 or 100")
    return count


class MeterOptions(TextOptions):
    quantity: Literal["voltage", "resistance", "temperature"] = "voltage"
    """What is read. A temperature is that of a platinum resistor."""
    wires: Literal[2, 4] = 4
    """The wires to a resistor. With two, the resistance of the leads is part of the reading."""
    r0: Annotated[float, Field(gt=0), Dimension("resistance")] = 100.0
    """The platinum resistor's resistance at 0 °C."""
    a: Annotated[float, Field(ge=3.8e-3, le=4.1e-3)] = platinum.A
    """Its Callendar-Van Dusen coefficient A; that of IEC 60751 unless stated."""
    b: Annotated[float, Field(ge=-7e-7, le=-5e-7)] = platinum.B
    """Its coefficient B."""


class Meter(Driver):
    TERMINATOR = b"\n"
    TIMEOUT = 3.0
    IDENTITY: ClassVar[re.Pattern[bytes]]
    options: MeterOptions

    def setup(self) -> None:
        self.unit = SI_UNIT[self.options.quantity]
        ohms = "FRES" if self.options.wires == 4 else "RES"
        self.function = "VOLT:DC" if self.options.quantity == "voltage" else ohms

    def identify(self) -> Identity:
        text = words(self.probe("*IDN?", self.IDENTITY)[1])
        return Identity(text, scpi_serial(text))

    def measure(self, channel: int | None = None) -> bytes:
        """A reading by a query alone, with the meter's default set-up and in its own format."""
        return self.ask(f"MEAS:{self.function}?" + (f" (@{channel})" if channel else ""))

    def configure(self, *commands: str) -> None:
        """Settings have no reply, so the error queue is their only read-back."""
        found = self.query(self.joined("*CLS", *commands, "SYST:ERR?"), _ERROR)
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
    """Its interface; unless stated, its address tells."""
    cycles: Annotated[float, AfterValidator(_cycles)] = 10.0
    """The mains cycles over which a reading is integrated."""


class Keysight34401(Meter):
    title = "Keysight 34401A multimeter"
    Options = Options34401
    options: Options34401
    LINE = LineSettings(stop=2)
    BAUDS = (4800, 2400, 1200, 600, 300)
    FRAMES = ("7E2", "7O2")
    IDENTITY = naming(rb"344[06]1A")

    def setup(self) -> None:
        super().setup()
        # Autozero doubles the integration time, which is longest on 50 Hz mains.
        self.timeout = self.options.timeout or self.TIMEOUT + self.options.cycles / 25
        self._remote = False

    def prepare(self) -> None:
        self.prepare_to_ask()
        commands = [f"CONF:{self.function}", f"{self.function}:NPLC {self.options.cycles:g}"]
        if self.unit == "V":
            # After CONF, which puts the input back to 10 MΩ.
            commands.append("INP:IMP:AUTO ON")
        self.configure(*commands, "ZERO:AUTO ON", "CALC:STAT OFF")

    def prepare_to_ask(self) -> None:
        # On RS-232 it takes no reading in local mode.
        if (self.options.interface or ("ieee488" if self.link.bus else "rs232")) == "rs232":
            self.send("SYST:REM")
            self._remote = True

    def release(self) -> None:
        if self._remote:
            self.send("SYST:LOC")

    def ask_settings(self) -> Settings:
        settings = {"function": self._function()}
        if not self.queries_only:
            settings["math"] = self._switch("math", "CALC:STAT?", b"0")
            if self.unit == "V":
                settings["high_impedance"] = self._switch("high_impedance", "INP:IMP:AUTO?", b"1")
        terminals = self.optional(
            "terminals", lambda: words(self.query("ROUT:TERM?", _TERMINALS)[1])
        )
        # The others are as they were set, or it would have been an error.
        return {"terminals": terminals, **{k: v for k, v in settings.items() if v == UNKNOWN}}

    def ask_scale(self) -> Settings:
        self._function()
        return {}

    def _function(self) -> Setting:
        found = self.optional("function", lambda: words(self.query("FUNC?", _FUNCTION)[1]))
        if found not in (self.function, self.function[:4], UNKNOWN) and not self.queries_only:
            raise self._set_up_lost()
        return found

    def _switch(self, key: str, query: str, wanted: bytes) -> Setting:
        found = self.optional(key, lambda: self.query(query, _SWITCH)[1] == wanted)
        if found is False:
            raise self._set_up_lost()
        return found

    def _set_up_lost(self) -> IdentityError:
        return IdentityError(
            f"The {self.title} has lost its set-up. Leave its panel alone in a run, "
            "and give it one input only."
        )

    def fetch(self) -> bytes:
        return self.measure() if self.queries_only else self.ask("READ?")

    def parse(self, raw: bytes) -> Reading:
        return self.measured(float(matched(_BARE, raw)[1]), raw)


class Options34970(MeterOptions):
    channel: Annotated[int, Field(ge=101, le=399)] = 101
    """The channel that is read."""


class Keysight34970(Meter):
    """Each reading sets its channel up anew, so channels and power cuts leave no state behind."""

    title = "Keysight 34970A scanner"
    Options = Options34970
    options: Options34970
    LINE = LineSettings(baud=57600, flow="xonxoff")
    BAUDS = (9600, 115200, 38400, 19200, 4800, 2400, 1200)
    IDENTITY = naming(rb"3497[02]A")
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
        if self.queries_only:
            return self.measure(self.options.channel)
        return self.ask(self.joined(*self._commands, "READ?"))

    def parse(self, raw: bytes) -> Reading:
        if self.queries_only:
            return self.measured(float(matched(_BARE, raw)[1]), raw)
        number, unit, channel = matched(self.READING, raw).groups()
        if int(channel) != self.options.channel or (unit == b"VDC") != (self.unit == "V"):
            raise ill_formed(raw)
        return self.measured(float(number), raw)


class Options2700(MeterOptions):
    channel: Annotated[int, Field(ge=101, le=299)] | None = None
    """The channel that is read; the front input unless stated."""


class Keithley2700(Meter):
    title = "Keithley 2700 multimeter"
    Options = Options2700
    options: Options2700
    BAUDS = (4800, 19200, 2400, 1200, 600, 300)
    TERMINATORS = (b"\r", b"\n")
    IDENTITY = naming(rb"(?:MODEL|KEITHLEY\W*|,) ?27(?:00|01|50)\b")
    READING = line_of(
        rb"(?:(?P<number>%s) ?(?P<unit>VDC|OHM4W|OHM)?|(?P<overflow>[-+]9\.90*E\+?37)%s{0,5}?)"
        rb"(?:, ?%sSECS)?(?:, ?\+?\d+RDNG#?)?(?:, ?(?P<channel>\d{3})(?:INTCHAN)?)?"
        % (_DIGITS, TEXT, NUMBER)
    )

    def setup(self) -> None:
        super().setup()
        channel, link = self.options.channel, self._link
        # On RS-232 it acts on a message when CR arrives. A 2701 on VISA's Ethernet takes LF.
        if not (link and (link.bus or link.address.upper().startswith("TCPIP"))):
            self.terminator = b"\r"
        self._suffix = {"VOLT:DC": b"VDC", "FRES": b"OHM4W", "RES": b"OHM"}[self.function]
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
        if self.queries_only:
            return self.measure(self.options.channel)
        # Relays wear, so they are moved only when another channel was read last.
        if self.link.selected == self._commands:
            return self.ask("READ?")
        self.link.selected = self._commands
        return self.ask(self.joined(*self._commands, "READ?"))

    def parse(self, raw: bytes) -> Reading:
        found = matched(self.READING, raw)
        if found["overflow"]:
            return self.measured(float(found["overflow"]), raw)
        channel, suffix = int(found["channel"] or 0) or None, found["unit"]
        if self.queries_only:
            channel, suffix = channel or self.options.channel, suffix or self._suffix
        if (channel, suffix) != (self.options.channel, self._suffix):
            raise ill_formed(raw)
        return self.measured(float(found["number"]), raw)
