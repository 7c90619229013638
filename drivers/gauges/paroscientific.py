"""Paroscientific Digiquartz instruments, of which several can share a port."""

import re
from typing import Annotated, Literal

from pydantic import Field

from drivers.declarations import UNKNOWN, Action, Identity, Setting, Settings
from drivers.driver import Driver
from drivers.errors import CommandError, IdentityError, ReplyError
from drivers.gauges import quartz
from drivers.options import Dimension, TextOptions
from drivers.reading import Mode, Reading
from drivers.replies import NUMBER, TEXT, ill_formed, line_of, matched, words
from drivers.units import PASCALS, PSI, SI_UNIT, ZERO_CELSIUS, pressure_unit, to_si

_UNITS = ("user", "psi", "hPa", "bar", "kPa", "MPa", "inHg", "Torr", "mH2O")
_SAME_UNITS = {"mbar": "hPa", "mmHg": "Torr"}
_SUFFIXES = {
    name.lower() + letter: _SAME_UNITS.get(name, name)
    for name in (*_UNITS[1:], *_SAME_UNITS)
    for letter in ("", "a", "g", "d")
}
_VALUE = (
    rb"_?(?:[VP],[\d/]{8,10} [\d:.]{8,16}(?: ?[AP]M)?,_?)? *([-+]?\d{0,12}\.\d{1,16}|[-+]?\d{1,12})"
    rb"(T(?!orr))?_?([A-Za-z][A-Za-z2]{0,5})? *"
)
_ANY_UNIT = re.compile(rb"[\r\n]*\*\d{4}[ -~]*[\r\n]+")
_TARED = 2
_STREAMS = 2
"""The lowest power-up mode in which it sends unasked."""


class ParoscientificOptions(TextOptions):
    bus_address: Annotated[int, Field(ge=1, le=98)] = 1
    """Its address on the bus."""
    quantity: Literal["pressure", "temperature"] = "pressure"
    """What is read. The temperature is the sensor's, not the room's."""
    mode: Mode = "absolute"
    """Its mode of pressure, which it cannot report."""
    unit: Literal["psi", "hPa", "mbar", "bar", "kPa", "MPa", "inHg", "mmHg", "Torr"] | None = None
    """Its unit, which is written to it if it differs."""
    integration_time: Annotated[float | None, Field(ge=1e-3, le=290), Dimension("time")] = None
    """Its integration time, which is written to it if it differs."""
    from_periods: bool = False
    """The pressure is worked out here, from its periods and its coefficients."""


class Paroscientific(Driver):
    title = "Paroscientific Digiquartz"
    Options = ParoscientificOptions
    options: ParoscientificOptions
    BAUDS = (115200, 57600, 19200, 38400, 4800, 2400, 1200)

    def setup(self) -> None:
        options = self.options
        self.unit = SI_UNIT[options.quantity]
        if options.quantity == "pressure" and not options.from_periods:
            self.actions = {"tare": Action(None, True), "clear-tare": Action(None, True)}
        self._to = f"*{options.bus_address:02d}00"
        self._from = b"*00%02d" % options.bus_address
        self._value = self._reply(_VALUE)
        self._periods = re.compile(2 * self._value.pattern)
        self._recorded: dict[str, Setting] = {}
        self._measuring = 0.0

    def ask(self, message: str, wait: float = 0.0) -> bytes:
        """A loop passes on the lines of other units, and our own to a unit that is absent."""
        link = self.link
        deadline = link.now() + self.timeout + wait
        with self.taking(wait):
            line = super().ask(self._to + message)
        while not line.lstrip().startswith(self._from) and _ANY_UNIT.fullmatch(line):
            if link.now() > deadline:
                raise ReplyError(f"Only other units answer at {link.address}. Check bus_address.")
            line = link.receive(self.end, max(deadline - link.now(), 0.0))
        return line

    def identify(self) -> Identity:
        # Any command ends a stream; the probe passes over what is left of it.
        serial = words(self.probe("SN", self._reply(rb"_?SN= *(\w+) *"))[1])
        version = self._reply(rb"_?VR=(%s+)" % TEXT)
        firmware = self.optional("VR", lambda: words(self.query("VR", version)[1]), silences=2)
        stated = {"mode": self.mode} if self.unit == "Pa" else {}
        return Identity(f"{self.title} {serial}, firmware {firmware}", serial, stated)

    def prepare(self) -> None:
        options = self.options
        if options.unit:
            self._write("UN", _UNITS.index(_SAME_UNITS.get(options.unit, options.unit)))
        if options.integration_time:
            self._write("PI", round(options.integration_time * 1000))
        self.prepare_to_ask()

    def prepare_to_ask(self) -> None:
        # Older firmware has PR and TR, in counts of unknown length, and is silent on PI.
        newer = self._describing("PI") != UNKNOWN
        names = (*quartz.COEFFICIENTS, "TC", "MD", *(("PI", "TI") if newer else ("PR", "TR")))
        self._recorded = recorded = {name: self._describing(name) for name in names}
        times = [recorded.get(name, UNKNOWN) for name in ("PI", "TI")]
        self._measuring = 10.0 if UNKNOWN in times else sum(map(float, times)) / 1000

    def ask_settings(self) -> Settings:
        settings = {**self._recorded, **self._unit()}
        settings["tared"] = self.optional("ZS", lambda: self._get("ZS") != 0)
        settings |= {name: self._describing(name) for name in ("PA", "PM")}
        if settings["tared"] is True:
            settings["ZV"] = self._describing("ZV")
        return {**settings, **self._temperature_unit()}

    def ask_scale(self) -> Settings:
        if self.options.from_periods:
            return {}
        return self._temperature_unit() or self._unit()

    def _unit(self) -> Settings:
        code = self._get("UN")
        if code not in range(len(_UNITS)):
            raise ill_formed(b"UN=%g" % code)
        unit = _UNITS[int(code)]
        if unit == "user":
            return {"unit": unit, "UF": self._get("UF")}
        return {"unit": pressure_unit(unit) if self.unit == "Pa" else unit}

    def _temperature_unit(self) -> Settings:
        return {"temperature_unit": "F" if self._get("TU") else "C"} if self.unit == "K" else {}

    def _describing(self, name: str) -> Setting:
        """A parameter that is only recorded, unless the pressure is calculated from it."""
        if self.options.from_periods and name in (*quartz.COEFFICIENTS, "PA", "PM"):
            return self._get(name)
        return self.optional(name, lambda: self._get(name))

    def fetch(self) -> bytes:
        # Asking again would restart the measurement, so the wait is sized from its length.
        if self.options.from_periods:
            raw = self.ask("Q1", self._measuring) + self.ask("P1", self._measuring)
        elif self.unit == "K":
            raw = self.ask("Q3", self._measuring)
        else:
            return self.ask("P3", self._measuring)
        # After a power cut it may stream pressures, and they look like any other number.
        streams = self._recorded["MD"] == UNKNOWN or float(self._recorded["MD"]) >= _STREAMS
        if streams and self.link.listen(self.end, 1.5 * self._measuring):
            raise ReplyError("The transducer has begun to stream. Check its power supply.")
        return raw

    def parse(self, raw: bytes) -> Reading:
        if self.options.from_periods:
            return self._from_periods(raw)
        number, tared, suffix = matched(self._value, raw).groups()
        value = float(number)
        if self.unit == "K":
            return self.with_value(
                to_si(value, "temperature", self.setting("temperature_unit")), raw
            )
        unit = self.setting("unit")
        if suffix and unit != "user" and _SUFFIXES.get(words(suffix).lower(), unit) != unit:
            raise IdentityError(f"The unit has changed from {unit} to {words(suffix)}.")
        if tared and self.setting("tared") is False:
            raise IdentityError("The transducer has been tared since its settings were read.")
        if unit != "user":
            return self.with_value(value * PASCALS[unit], raw)
        if not self.setting("UF"):
            raise IdentityError("The transducer's user unit has the factor 0. State another unit.")
        return self.with_value(value / self.setting("UF") * PSI, raw)

    def _from_periods(self, raw: bytes) -> Reading:
        found = matched(self._periods, raw)
        temperature_period, pressure_period = float(found[1]), float(found[4])
        if min(temperature_period, pressure_period) <= 0:
            raise ill_formed(raw)
        coefficients = {name: self.setting(name) for name in quartz.COEFFICIENTS}
        if self.unit == "K":
            return self.with_value(
                quartz.celsius(coefficients, temperature_period) + ZERO_CELSIUS, raw
            )
        if self.setting("PA"):
            raise IdentityError(
                "The transducer has an adder (PA), and how that enters the equation is "
                "unconfirmed. Read it without from_periods."
            )
        pressure = quartz.psi(coefficients, temperature_period, pressure_period)
        return self.with_value(self.setting("PM") * pressure * PSI, raw)

    def do_tare(self) -> None:
        self._write("ZS", 0)
        self._write("ZS", 1)
        # The next reading becomes the zero.
        matched(self._value, self.fetch())
        if self._get("ZS") != _TARED:
            raise CommandError("The transducer did not take the tare. It may be locked (ZL).")
        self.restore(self.ask_settings())

    def do_clear_tare(self) -> None:
        self._write("ZS", 0)
        self.restore(self.ask_settings())

    def _reply(self, body: bytes) -> re.Pattern[bytes]:
        return line_of(re.escape(self._from) + body)

    def _get(self, name: str, message: str = "") -> float:
        reply = self._reply(rb"_?%s= *(%s) *" % (name.encode(), NUMBER))
        return float(self.query(message or name, reply)[1])

    def _write(self, name: str, value: int) -> None:
        # Each write wears its memory.
        if self._get(name) != value and self._get(name, f"EW{self._to}{name}={value}") != value:
            raise CommandError(f"The transducer did not take {name}={value}.")
