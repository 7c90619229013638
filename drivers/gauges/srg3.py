"""MKS SRG-3 spinning rotor gauge. An argument precedes its command; a prompt ends a reply."""

import math
import re
from typing import Annotated, Literal

from pydantic import Field

from drivers.declarations import Action, Identity, Setting, Settings
from drivers.driver import Driver
from drivers.errors import CommandError, IdentityError
from drivers.options import Dimension, TextOptions
from drivers.reading import Reading, Status
from drivers.replies import TEXT, matched, words
from drivers.units import PASCALS, ZERO_CELSIUS, pressure_unit

_REAL = rb" *(-?\d\.\d{1,6}E[-+]\d\d) +"
_INTEGER = rb" *(\d{1,3}) +"
_STALE = rb"[>\r\n]*+"


def _output(*fields: bytes) -> bytes:
    return _STALE + b"".join(fields) + rb"\r\n>"


_IDENTITY = re.compile(rb".*?(SRG-3[ -=@-~]*?) *\r\n>", re.DOTALL)
_SERIAL = re.compile(r"(?:S/N|#) ?(\w+)")
_CODE = re.compile(_output(_INTEGER))
_STATE = re.compile(_output(_INTEGER, _INTEGER))
_MESSAGE = re.compile(_output(rb"(%s+)" % TEXT))
_SETTINGS = re.compile(_output(_INTEGER, _INTEGER, *[_REAL] * 7, rb"(\S%s*)" % TEXT))
_READING = re.compile(
    _STATE.pattern
    + b"(?:%s)?"
    % _output(
        _REAL, _REAL, rb"(?:([0-3]) +%s)?" % _REAL, rb"(?:%s(?:([01]) +%s)?)?" % (_REAL, _REAL)
    )
    + b"(?:%s)?" % _output(rb"(Err %s+|No message *)" % TEXT)
)

_UNITS = ("1/s", "Pa", "mbar", "Torr")
_GASES = {
    "air": 9, "ar": 10, "c2h2": 11, "cf4": 12, "ch4": 13, "co2": 14, "d2": 15, "h2": 16, "he": 17,
    "hf": 18, "n2": 19, "n2o": 20, "ne": 21, "o2": 22, "so2": 23, "sf6": 24, "xe": 25,
}  # fmt: skip
_PARAMETERS = {
    "rotor_diameter": ("dia", 1e-3),
    "rotor_density": ("den", 1e3),
    "accommodation": ("acc", 1.0),
    "gas_temperature": ("tmp", 1.0),
}
"""Each option's command, and the worth of the instrument's unit in SI."""
_FRESH, _MESSAGE_WAITS, _POWER_FAILED = 16, 32, 128
_STARTING, _MEASURING, _UNSTABLE = 5, 6, 64
_FIXED_TIMES, _THERMOMETER = (0, 2), 1
"""The speed controls that keep the measuring time; the input mode that overrides ``tmp``."""
_STATES = {
    1: (Status.FAULT, "There is no rotor."),
    4: (Status.NOT_READY, "The rotor is coasting."),
    _STARTING: (Status.NOT_READY, "The rotor is spinning up."),
    7: (Status.NOT_READY, "The rotor is braking."),
}


class Srg3Options(TextOptions):
    unit: Literal["1/s", "Pa", "mbar", "Torr"] | None = None
    """The unit that it must be found in. With 1/s the reading is the deceleration rate, whatever
    the display shows."""
    gas: str | None = None
    """The gas that it must be set to."""
    rotor_diameter: Annotated[float | None, Field(ge=1e-3, le=6e-3), Dimension("length")] = None
    """The rotor's diameter that it must be set to."""
    rotor_density: Annotated[float | None, Field(ge=6e3, le=1e4), Dimension("density")] = None
    """The rotor's density that it must be set to."""
    accommodation: Annotated[float | None, Field(ge=0.1, le=2)] = None
    """The accommodation factor that it must be set to."""
    gas_temperature: Annotated[float | None, Field(gt=0), Dimension("temperature")] = None
    """The gas temperature that it must be set to."""
    measuring_time: Annotated[float | None, Field(ge=5, le=60), Dimension("time")] = None
    """The time over which it measures one value."""


class Srg3(Driver):
    title = "MKS SRG-3 spinning rotor gauge"
    Options = Srg3Options
    options: Srg3Options
    TERMINATOR = b"\r"
    BAUDS = (19200, 4800, 2400, 1200)
    END = re.compile(rb"\r\n>|\?")
    IDLE = b"\r\n>"
    INTERMITTENT = True
    ROTOR = True

    def setup(self) -> None:
        self.unit = "1/s" if self.options.unit == "1/s" else "Pa"
        self.actions = {"spin-up": Action(), "stop": Action(), "parameters": Action(None, True)}

    def identify(self) -> Identity:
        # ESC ends a repeating line. It may be found with its prompts off, or changed.
        text = words(self.probe("\x1b1 pro idy", _IDENTITY)[1])
        return Identity(text, serial[1] if (serial := _SERIAL.search(text)) else "")

    def prepare(self) -> None:
        self.prepare_to_ask()
        seconds = self.options.measuring_time
        if seconds and self.ask_settings().get("measuring_time") != seconds:
            self._command(f"{seconds:g} mti rcs sts", _STATE)

    def prepare_to_ask(self) -> None:
        # Reading the status and the message clears them of what happened before.
        self._command("0 msg 6 fmt rcs sts", _STATE)
        self._command("msg", _MESSAGE)

    def release(self) -> None:
        self.send("rtl")
        self.link.listen(re.compile(rb"[>?]"), self.timeout)

    def ask_settings(self) -> Settings:
        control = self.optional("spc", lambda: int(self._command("spc", _CODE)[1]))
        measured = self.optional("am1", lambda: int(self._command("am1", _CODE)[1]) == _THERMOMETER)
        *fields, gas = self._command("unt tsc dia den acc tmp mti amu ofs glb", _SETTINGS).groups()
        unit, celsius, diameter, density, acc, temperature, seconds, amu, offset = map(
            float, fields
        )
        settings: dict[str, Setting] = {
            "unit": _UNITS[int(unit) % len(_UNITS)],
            "gas": words(gas),
            "molar_mass": amu * 1e-3,
            "rotor_diameter": diameter * 1e-3,
            "rotor_density": density * 1e3,
            "accommodation": acc,
            "unused_offset": offset,
            "speed_control": control,
            "measures_temperature": measured,
        }
        # What varies in use is no setting, and goes with each reading.
        if measured is not True:
            settings["gas_temperature"] = temperature + (ZERO_CELSIUS if celsius else 0.0)
        if control in _FIXED_TIMES:
            settings["measuring_time"] = seconds
        return settings

    def ask_scale(self) -> Settings:
        return self.ask_settings() if self.unit == "Pa" else {}

    def fetch(self) -> bytes:
        state = self._command("rcs sts", _STATE)
        raw, status = state[0], int(state[2])
        if status & _POWER_FAILED:
            raise IdentityError("The SRG-3 has been without power. Check its rotor and settings.")
        if status & _FRESH:
            pressure = " unt prs" if self.unit == "Pa" else ""
            temperature = "" if "gas_temperature" in self.settings else " tsc tmp"
            raw += self.ask(f"dcr rsp{pressure} mti{temperature}")
        return raw + self.ask("msg") if status & _MESSAGE_WAITS else raw

    def parse(self, raw: bytes) -> Reading:
        control, _, rate, speed, code, pressure, *live, message = matched(_READING, raw).groups()
        state = int(control) & 15
        if message and message.startswith(b"Err"):
            return self.without_value(Status.FAULT, raw, f"The SRG-3 says {words(message)}.")
        if state != _MEASURING:
            status, detail = _STATES.get(state, (Status.OFF, "The rotor is at rest."))
            return self.without_value(status, raw, detail)
        # It shows exactly zero before its first reading.
        if rate is None or float(rate) == 0 or int(control) & _UNSTABLE:
            return self.without_value(Status.NOT_READY, raw, "There is no fresh, steady value yet.")
        extra = {"deceleration": float(rate), "rotor_speed": float(speed)}
        seconds, celsius, temperature = live
        if seconds:
            extra["measuring_time"] = float(seconds)
        if temperature:
            extra["gas_temperature"] = float(temperature) + int(celsius) * ZERO_CELSIUS
        if self.unit == "1/s":
            return self.with_value(float(rate), raw, **extra)
        if not int(code or 0):
            raise IdentityError('The SRG-3 shows 1/s. Choose Pa on it, or state unit = "1/s".')
        if differences := self._differences():
            raise IdentityError(
                f"The SRG-3 is set to {differences}. Set it at the panel, or with the action "
                "parameters."
            )
        unit = pressure_unit(_UNITS[int(code)], self.options.unit)
        return self.with_value(float(pressure) * PASCALS[unit], raw, **extra)

    def do_spin_up(self) -> None:
        if not self._spinning():
            self._command("sta rcs sts", _STATE)
        if not self.wait_until(self._spinning, 30, 1.0):
            raise CommandError(f"The rotor did not start: {self._message()}.")

    def do_stop(self) -> None:
        self._command("stp rcs sts", _STATE)
        if not self.wait_until(lambda: not self._spinning(), 30, 1.0):
            raise CommandError(f"The rotor did not begin to brake: {self._message()}.")

    def do_parameters(self) -> None:
        """Write the bench file's gas and rotor."""
        commands = ["0 tsc"] if self.options.gas_temperature else []
        if gas := self.options.gas:
            if gas.lower() not in _GASES:
                raise CommandError(f"The SRG-3 has no gas {gas}. Enter it as a user's gas.")
            commands.append(f"{_GASES[gas.lower()]} gas")
        for key, (command, worth) in _PARAMETERS.items():
            if value := getattr(self.options, key):
                commands.append(f"{value / worth:.6f} {command}")
        self._command(" ".join((*commands, "rcs sts")), _STATE)
        self.restore(self.ask_settings())
        if differences := self._differences():
            raise CommandError(f"The SRG-3 is still set to {differences}.")

    def _differences(self) -> str:
        found, gas = [], self.options.gas
        if gas and gas.lower() in _GASES and self.setting("gas").lower() != gas.lower():
            found.append(f"gas {self.setting('gas')}, not {gas}")
        for key in _PARAMETERS:
            stated = getattr(self.options, key)
            if key == "gas_temperature" and self.settings.get("measures_temperature") is True:
                continue
            if stated and not math.isclose(self.setting(key), stated, rel_tol=1e-4):
                found.append(f"{key} {self.setting(key):g}, not {stated:g}")
        return "; ".join(found)

    def _spinning(self) -> bool:
        return int(self._command("rcs sts", _STATE)[1]) & 15 in (_STARTING, _MEASURING)

    def _message(self) -> str:
        return words(self.query("msg", _MESSAGE)[1])

    def _command(self, line: str, reply: re.Pattern[bytes]) -> re.Match[bytes]:
        """Every line ends in a query: with no output, its prompt would pass for a stale one."""
        answer = self.ask(line)
        if answer.endswith(b"?"):
            raise CommandError(f"The SRG-3 refused {line!r}: {self._message()}.")
        return matched(reply, answer)
