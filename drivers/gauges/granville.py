"""Granville-Phillips ion gauge controllers: 370 and 360 Stabil-Ion, 307 and 350."""

import math
import re
from dataclasses import replace
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import BeforeValidator, Field, field_validator, model_validator

from drivers.driver import UNKNOWN, Action, Driver, Identity, Settings
from drivers.errors import CommandError
from drivers.links.link import LineSettings
from drivers.options import PressureUnit, TextOptions
from drivers.reading import Reading, Status
from drivers.replies import MARKER, line_of, matched, words
from drivers.units import PASCALS

# The manuals print the off value with a one-digit exponent too. No pressure may look like that.
_NUMBER = rb" *(\d\.\d\dE[-+]\d\d|9\.9[09]E\+9) *"
_PRESSURE = line_of(_NUMBER)
_DEGAS = line_of(rb" *([01]) *")
_TAKEN = line_of(rb" *(OK|INVALID) *")
_PANEL = line_of(rb" *((?:[01], ?){9}[01]) *|SYNTAX ERROR")
_HASH_PRESSURE = line_of(rb"\* " + _NUMBER)
_HASH_DEGAS = line_of(rb"\* +([01])DG O(?:N|FF) *")
_HASH_TAKEN = line_of(rb"\* +[01](?:IG[12]|DG) O(?:N|FF) *|\? +INVALID *")
_HASH_CHANNELS = {"IG1": "RD1", "IG2": "RD2", "CG1": "RDA", "CG2": "RDB"}
_EMISSIONS = {"L": 4e-3, "H": 1e-4}
"""A, by range."""
_STARTING = 30.0
_REFUSAL = line_of(rb" *SYNTAX ERROR *")
_LINE_FEED = re.compile(rb"\A\n")
_LINE_FEED_COMES = 0.5
"""Seconds. At 75 baud, the slowest rate, a character takes 0.13 s."""
_SLOW_LINE = LineSettings(baud=300, bits=7, stop=2)


def _two_digits(address: object) -> str:
    return str(address).zfill(2).upper()


class GranvilleOptions(TextOptions):
    unit: PressureUnit
    """The unit on its panel, which it cannot report."""
    channel: Literal["IG1", "IG2", "CG1", "CG2"] = "IG1"
    """Which of its gauges is read."""
    interface: Literal["rs232", "rs485", "ieee488"] = "rs232"
    """The interface that it is fitted with."""
    bus_address: Annotated[str, Field(pattern="^[0-9A-F]{2}$"), BeforeValidator(_two_digits)] = "01"
    """Its address on RS-485, in hexadecimal."""

    @field_validator("unit")
    @classmethod
    def _on_the_panel(cls, unit: str) -> str:
        if unit not in ("Torr", "mbar", "Pa"):
            raise ValueError("the unit must be the one on its panel: Torr, mbar or Pa")
        return unit


class Granville(Driver):
    Options = GranvilleOptions
    options: GranvilleOptions
    UNREPORTED: ClassVar = {"unit": "Torr"}
    BAUDS = (9600, 4800, 2400, 1200, 600, 300)
    FRAMES = ("8N1", "7E1", "7N2")

    def setup(self) -> None:
        self.gauge: str = self.options.channel
        self.prefix = ""
        if self.options.interface == "rs485":
            self.prefix, self.terminator = f"#{self.options.bus_address}", b"\r"
        self.reading_query, self.reading_reply = f"DS {self.gauge}", _PRESSURE
        self.degas_reply = _DEGAS
        self.holds_off = self.options.interface == "rs232"
        """It takes no message until the LF of its reply has left."""
        if self.gauge.startswith("IG"):
            self.actions = {"filament": Action("switch"), "degas": Action("switch")}

    def ask(self, message: str) -> bytes:
        reply = super().ask(self.prefix + message)
        if self.holds_off and reply.endswith(b"\r"):
            reply += self.link.listen(_LINE_FEED, _LINE_FEED_COMES) or b""
        return reply

    def identify(self) -> Identity:
        if self.options.interface == "rs485":
            self.link.allow_echo()
        self.probe("DGS", self.degas_reply)
        return Identity(self.title, stated={"model": self.title, "unit": self.options.unit})

    def fetch(self) -> bytes:
        return self.ask(self.reading_query)

    def parse(self, raw: bytes) -> Reading:
        value = float(matched(self.reading_reply, raw)[1])
        if value >= MARKER:
            return self.without_value(Status.OFF, raw, "The gauge is off, starting or absent.")
        return self.with_value(value * PASCALS[self.options.unit], raw)

    def do_filament(self, on: bool) -> None:
        # INVALID only says that it was so already, and OK only that the request was passed on.
        self._request(self.gauge, on)
        wanted = Status.OK if on else Status.OFF
        if self.wait_until(lambda: self.parse(self.fetch()).status is wanted, _STARTING, 0.5):
            return
        if not on:
            raise CommandError("The filament is still on. Switch it off at the panel.")
        self._request(self.gauge, False)
        raise CommandError("The filament did not light. Check the pressure, the cable and itself.")

    def do_degas(self, on: bool) -> None:
        self._request("DG", on)
        state = b"1" if on else b"0"
        if not self.wait_until(lambda: self.query("DGS", self.degas_reply)[1] == state, 5, 0.5):
            raise CommandError(
                "Degassing did not start. It needs a burning filament and less than 5e-5 Torr."
                if on
                else "Degassing did not stop. Switch it off at the panel."
            )

    def _request(self, what: str, on: bool) -> None:
        self.query(f"{what} {'ON' if on else 'OFF'}", _TAKEN)


class Gp370(Granville):
    title = "Granville-Phillips 370 Stabil-Ion"

    def setup(self) -> None:
        super().setup()
        if self.actions:
            self.actions = {**self.actions, "emission": Action("current")}

    def ask_settings(self) -> Settings:
        def ask() -> str:
            panel = self.query("FPS", _PANEL)[1]
            return words(panel) if panel else UNKNOWN

        # The 360 is not known to have this query.
        if (panel := self.optional("panel", ask)) == UNKNOWN:
            keys = ("gas",) if self.gauge.startswith("CG") else ("gas", "emission", "filament")
            return dict.fromkeys(keys, UNKNOWN)
        flags = [digit == "1" for digit in re.findall("[01]", str(panel))]
        number = int(self.gauge[2]) - 1
        if self.gauge.startswith("CG"):
            return {"gas": "b" if flags[8 + number] else "a"}
        gas_b, high, both, second = flags[4 * number : 4 * number + 4]
        return {
            "gas": "b" if gas_b else "a",
            "emission": _EMISSIONS["H" if high else "L"],
            "filament": "both" if both else "2" if second else "1",
        }

    def do_emission(self, current: float) -> None:
        letters = [key for key, known in _EMISSIONS.items() if math.isclose(known, current)]
        if not letters:
            raise CommandError(f"The emission must be 0.1 mA or 4 mA, not {current * 1e3:g} mA.")
        self.query(f"PR{self.gauge[2]} {letters[0]}", _TAKEN)
        self.restore(self.ask_settings())
        if self.settings.get("emission") != _EMISSIONS[letters[0]]:
            raise CommandError("The emission range does not read back. Set it at the panel.")


class Gp360(Gp370):
    title = "Granville-Phillips 360 Stabil-Ion"


class Options307(GranvilleOptions):
    interface: Literal["rs232", "ieee488"] = "rs232"
    """The interface that it is fitted with."""


class Gp307(Granville):
    title = "Granville-Phillips 307"
    Options = Options307
    LINE = _SLOW_LINE


class Options350(GranvilleOptions):
    dialect: Literal["words", "hash"] = "words"
    """The command set of its interface module."""

    @model_validator(mode="after")
    def _known_together(self) -> Self:
        if self.dialect == "words" and self.interface == "rs485":
            raise ValueError('a 350 on RS-485 needs dialect = "hash"')
        return self


class Gp350(Granville):
    title = "Granville-Phillips 350"
    Options = Options350
    options: Options350

    @classmethod
    def line(cls, options: Any) -> LineSettings:
        return LineSettings() if options.dialect == "hash" else _SLOW_LINE

    def setup(self) -> None:
        super().setup()
        if self.options.dialect == "hash":
            self.prefix, self.terminator = self.prefix or "#", b"\r"
            self.reading_query, self.reading_reply = _HASH_CHANNELS[self.gauge], _HASH_PRESSURE
            self.degas_reply, self.holds_off = _HASH_DEGAS, False

    def identify(self) -> Identity:
        found = super().identify()
        if self._identity is None and self.reading_query.startswith("DS IG"):
            # Twice, since a message that was spoilt on its way is refused too.
            refused = all(_REFUSAL.fullmatch(self.ask(f"DS {self.gauge}")) for _ in range(2))
            self.reading_query = "DS IG" if refused else f"DS {self.gauge}"
        if self.reading_query != "DS IG":
            return found
        # That query gives whichever filament burns.
        return replace(found, stated={**found.stated, "filament in use": self.gauge})

    def _request(self, what: str, on: bool) -> None:
        if self.options.dialect == "hash":
            self.query(f"{what.replace('IG', 'F')} {on:d}", _HASH_TAKEN)
        else:
            super()._request(what, on)
