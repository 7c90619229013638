"""Druck PACE 5000 and 6000 pressure controllers. A reply repeats the header, in its full form."""

import math
import re
from typing import Annotated

from pydantic import Field

from drivers.driver import Action, Driver, Identity, Settings
from drivers.errors import CommandError, IdentityError
from drivers.options import PressureUnit, WiredOptions
from drivers.reading import Mode, Reading
from drivers.replies import NUMBER, TEXT, line_of, matched, words
from drivers.units import PASCALS, pressure_unit

_IDENTITY = line_of(rb"(?:\*IDN )?([\w ]+, ?PACE[\w ]+, ?(\w+),[\w. ]+)", re.IGNORECASE)
_READING = line_of(rb"(?::SENS[12]?:PRES:INL )?(%s), ?([01])" % NUMBER)
_ERROR = line_of(rb"(?::SYST:ERR )?([-+]?\d+), ?(%s*)" % TEXT)
_SERVICE_REQUEST = line_of(rb":SRQ \d+")
_RANGE = rb'"([\w. ]+[ag])"'
_MODES: dict[str, Mode] = {"a": "absolute", "g": "gauge"}
_VENTING = 1
_LONGEST_VENT = 300.0


class PaceOptions(WiredOptions):
    module: Annotated[int, Field(ge=1, le=2)] = 1
    mode: Mode | None = None
    unit: PressureUnit | None = None


class Pace(Driver):
    title = "Druck PACE pressure controller"
    Options = PaceOptions
    options: PaceOptions
    TERMINATOR = b"\n"

    def setup(self) -> None:
        self.actions = {
            "pressure": Action("pressure"),
            "rate": Action("pressure rate"),
            "hold": Action(),
            "vent": Action(),
        }

    def ask(self, message: str) -> bytes:
        reply = super().ask(message)
        return self.link.receive(self.end, self.timeout) if _SERVICE_REQUEST.match(reply) else reply

    def identify(self) -> Identity:
        found = self.probe("*IDN?", _IDENTITY)
        return Identity(words(found[1]), words(found[2]))

    def ask_settings(self) -> Settings:
        sense, control = self._get("SENS:PRES:RANG", _RANGE), self._get("SOUR:PRES:RANG", _RANGE)
        mode = _MODES[control[-1]]
        # One logged unit gave gauge and absolute numbers for the same pressure.
        if sense[-1] != control[-1] or self.options.mode not in (None, mode):
            raise IdentityError(
                f"The PACE senses on {sense} and controls on {control}. "
                f"Choose {self.options.mode or mode} ranges for both on its panel."
            )
        return {
            "unit": pressure_unit(self._get("UNIT:PRES", rb"([\w/]+)"), self.options.unit),
            "mode": mode,
            "sense_range": sense,
            "control_range": control,
            "offset_correction": bool(self._number("SENS:PRES:CORR:OFFS:STAT")),
            "head_correction": bool(self._number("SENS:PRES:CORR:HEAD:STAT")),
        }

    def restore(self, settings: Settings) -> None:
        super().restore(settings)
        self.mode = _MODES.get(str(settings.get("mode"))[0], self.mode)

    def fetch(self) -> bytes:
        return self.ask(self._header("SENS:PRES:INL") + "?")

    def parse(self, raw: bytes) -> Reading:
        number, in_limits = matched(_READING, raw).groups()
        value = float(number) * PASCALS[self.setting("unit")]
        return self.with_value(value, raw, ready=float(in_limits))

    def do_pressure(self, target: float) -> None:
        # Control drives to whatever is stored, so it starts only when all has been read back.
        self._set("SOUR:PRES", self._in_its_unit(target))
        self._set("SOUR:PRES:SLEW:OVER", 0)
        self._set("OUTP:STAT", 1)

    def do_rate(self, rate: float) -> None:
        if rate <= 0:
            raise CommandError(f"A rate must be above zero, not {rate:g} Pa/s.")
        self._set("SOUR:PRES:SLEW", self._in_its_unit(rate))
        self._command("SOUR:PRES:SLEW:MODE", "LIN")
        if self._get("SOUR:PRES:SLEW:MODE", rb"([A-Z]+)") != "LIN":
            raise CommandError("The PACE stays at its full speed. Choose a linear rate on it.")

    def do_hold(self) -> None:
        if self._number("SOUR:VENT") == _VENTING:
            self._command("SOUR:VENT", "0")
        self._set("OUTP:STAT", 0)

    def do_vent(self) -> None:
        self._command("SOUR:VENT", "1")
        if not self.wait_until(lambda: self._number("SOUR:VENT") > _VENTING, _LONGEST_VENT, 0.5):
            raise CommandError("The PACE did not finish venting. Check its vent port.")

    def _in_its_unit(self, pascals: float) -> float:
        self.restore(self.ask_settings())
        return pascals / PASCALS[self.setting("unit")]

    def _header(self, path: str) -> str:
        return ":" + (path.replace(":", "2:", 1) if self.options.module == 2 else path)

    def _get(self, path: str, value: bytes) -> str:
        reply = line_of(rb"(?::%s[12]?:[A-Z:]+ )?%s" % (path[:4].encode(), value))
        return words(self.query(self._header(path) + "?", reply)[1])

    def _number(self, path: str) -> float:
        return float(self._get(path, b"(%s)" % NUMBER))

    def _command(self, path: str, value: str) -> None:
        message = f"{self._header(path)} {value}"
        error = self.query(f"*CLS\n{message}\n:SYST:ERR?", _ERROR)
        if int(error[1]):
            raise CommandError(f"The PACE refused {message}: {words(error[2])}.")

    def _set(self, path: str, value: float) -> None:
        self._command(path, f"{value:.10g}")
        found = self._number(path)
        if not math.isclose(found, value, rel_tol=1e-6, abs_tol=1e-7):
            raise CommandError(
                f"The PACE has {found:g} for {path}, not {value:g}. Check its range."
            )
