"""Druck PACE 5000 and 6000 pressure controllers. A reply repeats the header, in its full form."""

import math
import re
from dataclasses import replace
from typing import Annotated

from pydantic import Field

from drivers.driver import UNKNOWN, Action, Driver, Identity, Settings
from drivers.errors import CommandError, ModeError
from drivers.options import PressureUnit, TextOptions
from drivers.reading import Mode, Reading
from drivers.replies import NUMBER, TEXT, line_of, matched, scpi_serial, words
from drivers.units import PASCALS, pressure_unit

# NULs are passed over before a header only: before a bare number one may stand for a digit.
_IDENTITY = line_of(rb"(?:\0*+\*IDN )?(?=%s{0,120}?PACE)(%s{1,200}+)" % (TEXT, TEXT), re.I)
_READING = line_of(rb"(?:\0*+:SENS[12]?:PRES:INL )?(%s), ?([01])" % NUMBER)
_ERROR = line_of(rb"(?:\0*+:SYST:ERR )?([-+]?\d+), ?(%s*)" % TEXT)
_SERVICE_REQUEST = line_of(rb"\0*+:SRQ \d+")
_CONTROL_RANGE, _ANY_RANGE = rb'"([\w. ]+[ag])"', rb'"([-\w. ]+)"'
_MODES: dict[str, Mode] = {"a": "absolute", "g": "gauge"}

_VENTING, _LAST_GOOD_STATE = 1, 2
"""0 and 2 each mean "done" on one model and not on another. Higher states never do."""
_LONGEST_VENT = 300.0
_VENT_SETTLES, _OLD_STATE_LASTS = 30.0, 5.0
_VENTED = 2e-3
"""The share of the control range within which a vented port reads the room's pressure."""
_LEAST_SLACK = {"gauge": 10.0, "absolute": 500.0}
"""Pa. A logged unit differed from its own barometer by 230 Pa."""
_ATMOSPHERES = (60e3, 110e3)
_ROUGHLY = {"MMH2O": 9.8, "CMH2O": 98.0, "MH2O": 9.8e3, "INH2O": 249.0, "FTH2O": 2.99e3,
            "KG/M2": 9.8, "KG/CM2": 9.8e4, "LB/FT2": 47.9}  # fmt: skip
"""Pa. No reading is taken in these units, but a vent must be provable in them too."""


class PaceOptions(TextOptions):
    module: Annotated[int, Field(ge=1, le=2)] = 1
    """The control module that is used."""
    mode: Mode | None = None
    """The mode of pressure that it must be found in."""
    unit: PressureUnit | None = None
    """The unit that it must be found in; any unless stated."""


class Pace(Driver):
    title = "Druck PACE pressure controller"
    Options = PaceOptions
    options: PaceOptions
    BAUDS = (115200, 57600, 38400, 19200, 4800, 2400)
    TERMINATOR, TERMINATORS = b"\n", (b"\r", b"\r\n")
    IDLE = b"\r\n\0"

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

    def connect(self) -> Identity:
        found = super().connect()
        unasked = "control_range" in found.unknown
        return replace(found, stated={"mode": self.mode}) if unasked else found

    def identify(self) -> Identity:
        text = words(self.probe("*IDN?", _IDENTITY)[1])
        return Identity(text, scpi_serial(text))

    def release(self) -> None:
        self.send(":LOC")

    def ask_settings(self) -> Settings:
        def is_on(path: str) -> bool:
            return bool(self._number(f"SENS:PRES:CORR:{path}:STAT"))

        sense = self.optional("sense_range", lambda: self._get("SENS:PRES:RANG", _ANY_RANGE))
        return {
            **self.ask_scale(),
            "sense_range": sense,
            "offset_correction": self.optional("offset_correction", lambda: is_on("OFFS")),
            "head_correction": self.optional("head_correction", lambda: is_on("HEAD")),
        }

    def ask_scale(self) -> Settings:
        # In one unit's log the reading followed the control range, and not the sense range.
        control = self._control_range()
        mode = self.options.mode if control == UNKNOWN else _MODES[control[-1]]
        if mode is None:
            raise ModeError("The PACE does not tell its control range. State its mode.")
        if self.options.mode not in (None, mode):
            raise ModeError(
                f"The PACE controls on {control}, which is not in {self.options.mode} mode. "
                "Choose another range on its panel."
            )
        unit = pressure_unit(self._unit(), self.options.unit)
        return {"unit": unit, "mode": mode, "control_range": control}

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
        venting = self.clock.now()

        def vented() -> bool:
            nonlocal venting
            state, now = self._number("SOUR:VENT"), self.clock.now()
            if state == _VENTING:
                venting = now
            elif state > _LAST_GOOD_STATE:
                if now - venting > _OLD_STATE_LASTS:
                    raise CommandError(
                        f"The PACE gives the vent state {state:g}: pressure may be trapped, or "
                        "the vent aborted. Look at its panel, and vent it there."
                    )
            elif not (left := self._pressure_left()):
                return True
            elif now - venting > _VENT_SETTLES:
                raise CommandError(f"The PACE has stopped venting at {left}. Check its vent port.")
            return False

        if not self.wait_until(vented, _LONGEST_VENT, 0.5):
            raise CommandError("The PACE did not finish venting. Check its vent port.")

    def _pressure_left(self) -> str:
        """What it reads, unless that is the room's pressure. It needs no proved settings."""
        label, control = self._unit(), self._control_range()
        rough = [worth for name, worth in _ROUGHLY.items() if label.upper().startswith(name)]
        worth = rough[0] if rough else PASCALS[pressure_unit(label)]
        number = float(matched(_READING, self.fetch())[1])
        mode = self.mode if control == UNKNOWN else _MODES[control[-1]]
        bars = re.match(r"(\d+\.?\d*) ?bar", control)
        slack = max(_VENTED * 1e5 * float(bars[1]) if bars else 0.0, _LEAST_SLACK[mode])
        lowest = highest = 0.0
        if mode == "absolute":
            room = self.optional("barometer", lambda: self._number("SENS:PRES:BAR"))
            lowest, highest = _ATMOSPHERES
            # The barometer is an option, and what is answered without it is not known.
            if room != UNKNOWN and lowest < float(room) * worth < highest:
                lowest = highest = float(room) * worth
        return "" if lowest - slack <= number * worth <= highest + slack else f"{number:g} {label}"

    def _unit(self) -> str:
        return self._get("UNIT:PRES", rb"([\w/]+)")

    def _control_range(self) -> str:
        path = "SOUR:PRES:RANG"
        return str(self.optional("control_range", lambda: self._get(path, _CONTROL_RANGE)))

    def _in_its_unit(self, pascals: float) -> float:
        self.restore(self.ask_settings())
        return pascals / PASCALS[self.setting("unit")]

    def _header(self, path: str) -> str:
        return ":" + (path.replace(":", "2:", 1) if self.options.module == 2 else path)

    def _get(self, path: str, value: bytes) -> str:
        reply = line_of(rb"(?:\0*+:%s[12]?:[A-Z:]+ )?%s" % (path[:4].encode(), value))
        return words(self.query(self._header(path) + "?", reply)[1])

    def _number(self, path: str) -> float:
        return float(self._get(path, b"(%s)" % NUMBER))

    def _command(self, path: str, value: str) -> None:
        message = f"{self._header(path)} {value}"
        error = self.query(self.joined("*CLS", message, ":SYST:ERR?"), _ERROR)
        if int(error[1]):
            raise CommandError(f"The PACE refused {message}: {words(error[2])}.")

    def _set(self, path: str, value: float) -> None:
        self._command(path, f"{value:.10g}")
        found = self._number(path)
        if not math.isclose(found, value, rel_tol=1e-6, abs_tol=1e-7):
            raise CommandError(
                f"The PACE has {found:g} for {path}, not {value:g}. Check its range."
            )
