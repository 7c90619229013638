"""The Druck PACE pressure controller: SCPI whose replies repeat the header."""

import functools
import re
from collections.abc import Mapping
from typing import ClassVar

from simulators.instruments.dialects.device import Refusal, next_of
from simulators.instruments.dialects.scpi import (
    ILLEGAL_VALUE,
    OUT_OF_RANGE,
    Between,
    Choice,
    Kept,
    ScpiDevice,
    expand,
    numeric,
    scpi,
    switch,
)
from simulators.instruments.instrument import SimulatedInstrument
from simulators.instruments.sensors.actuators import Controller
from simulators.instruments.units import PASCALS, unit_found

_UNITS = [name.upper() for name in PASCALS if name not in ("mtorr", "micron")]
_SUFFIX = re.compile(r"(?:^|(?<=;))(\s*:?(?:SENS|SOUR|OUTP|UNIT|INST|CAL)[A-Z]*)(\d?)", re.I)
_VENT_DONE, _IN_LIMITS = 1, 4

_PRESSURE = "SENSe[:PRESsure]"
_SOURCE = "SOURce[:PRESsure]"
_SET_POINT = f"{_SOURCE}[:LEVel][:IMMediate][:AMPLitude]"
_OUTPUT = "OUTPut[:STATe]"
_MODE = f"{_SOURCE}:SLEW:MODE"
_BAND = f"{_SOURCE}:INLimits"
_DWELL = f"{_SOURCE}:INLimits:TIME"


class Pace(ScpiDevice):
    """One control module. The two of a PACE6000 each take the messages with their own suffix."""

    KEPT: ClassVar[Mapping[str, Kept]] = {
        _MODE: Choice(("MAXimum", "LINear")),
        f"{_SOURCE}:SLEW:OVERshoot[:STATe]": True,
        _BAND: Between(0.01, 0.0001, 10),
        _DWELL: Between(2, 2, 999),
        f"{_PRESSURE}:CORRection:OFFSet:STATe": False,
        f"{_PRESSURE}:CORRection:HEAD:STATe": False,
        f"{_PRESSURE}:FILTer[:LPASs][:STATe]": False,
        "OUTPut:ISOLation[:STATe]": True,
    }
    QUEUE_LENGTH = 5
    NO_ERROR = "0, No error"
    INTEGER = "d"
    LATENCY = 0.06
    message_end = re.compile(rb"\r\n|\r|\n")
    reply_end = "\n"

    @classmethod
    def bus_address(cls, instrument: SimulatedInstrument) -> object:
        return int(instrument.option("module", 1))

    def prepare(self) -> None:
        self.controller = self.only(Controller)
        self._module = int(self.first.option("module", 1))

    def switch_on(self) -> None:
        super().switch_on()
        self._unit = unit_found(self.first, _UNITS, "MBAR")
        self._rate = self.controller.full_scale / 50
        self._reported = 0

    def change_unit(self, time: float) -> bool:
        self._unit = next_of(("MBAR", "KPA", "PSI"), self._unit)
        return True

    def answer(self, message: str) -> str | None:
        found = _SUFFIX.search(message)
        if found and int(found[2] or 1) == self._module:
            return super().answer(_SUFFIX.sub(r"\1", message))
        if found:
            if not any(each.bus_address(each.first) == int(found[2] or 1) for each in self.on_port):
                self.report(-114)
            return None
        return super().answer(message) if self is self.on_port[0] else None

    def labelled(self, header: str, reply: str) -> str:
        label = _label(header.removesuffix("?"))
        if self._module > 1 and _SUFFIX.match(label):
            label = f"{label[:5]}{self._module}{label[5:]}"
        return f"{label} {reply}"

    def real(self, value: float) -> str:
        return f"{value:.7f}" if value else "0.0"

    def _shown(self, pascals: float) -> str:
        return self.real(pascals / PASCALS[self._unit.lower()])

    def _taken(self, text: str, lowest: float, highest: float) -> float:
        pascals = PASCALS[self._unit.lower()]
        return numeric(text, lowest / pascals, highest / pascals) * pascals

    def _drive(self) -> None:
        fastest = self.controller.fastest(self.now)
        linear = self.setting(_MODE) == "LIN"
        self.controller.control(min(self._rate, fastest) if linear else fastest, self.now)
        self._reported = 0

    def _in_limits(self) -> bool:
        band = self.setting(_BAND) / 100 * self.controller.full_scale
        return self.controller.at_target(band, self.setting(_DWELL), self.now)

    @scpi("*IDN?")
    def _identity(self, _: str) -> str:
        model = "Pace6000" if self._module > 1 or len(self.on_port) > 1 else "Pace5000"
        return f"GE Druck,{model} User Interface,{self.first.serial},02.00.07"

    @scpi(f"{_PRESSURE}?")
    def _pressure(self, _: str) -> str:
        return self._shown(self.controller.look(self.now))

    @scpi(f"{_PRESSURE}:INLimits?")
    def _pressure_and_readiness(self, _: str) -> str:
        return f"{self._pressure('')}, {self._in_limits():d}"

    @scpi(f"{_PRESSURE}:BARometer?")
    def _barometer(self, _: str) -> str:
        return self._shown(self.controller.barometer(self.now))

    @scpi(f"{_PRESSURE}:SLEW?")
    def _measured_rate(self, _: str) -> str:
        return self._shown(self.controller.rate(self.now))

    @scpi(_SET_POINT)
    def _set(self, text: str) -> None:
        controller = self.controller
        controller.set_point = self._taken(text, controller.lowest, controller.highest)
        if controller.controlling:
            self._drive()

    @scpi(f"{_SET_POINT}?")
    def _set_point(self, _: str) -> str:
        return self._shown(self.controller.set_point)

    @scpi(_OUTPUT)
    def _switch_output(self, text: str) -> None:
        if switch(text):
            self._drive()
        elif self.controller.controlling:
            self.controller.hold(self.now)

    @scpi(f"{_OUTPUT}?")
    def _output(self, _: str) -> str:
        return f"{self.controller.controlling:d}"

    @scpi(f"{_SET_POINT}:VENT")
    def _vent(self, text: str) -> None:
        if switch(text):
            self.controller.vent(self.now)
            self._reported = 0
        elif self.controller.venting:
            self.controller.hold(self.now)

    @scpi(f"{_SET_POINT}:VENT?")
    def _vent_state(self, _: str) -> str:
        return str(self.controller.venting + self.controller.vented(self.now))

    @scpi(f"{_SOURCE}:SLEW")
    def _set_rate(self, text: str) -> None:
        rate = self._taken(text, 0, 1e9)
        if not rate:
            raise Refusal(OUT_OF_RANGE)
        self._rate = rate

    @scpi(f"{_SOURCE}:SLEW?")
    def _tell_rate(self, _: str) -> str:
        return self._shown(self._rate)

    @scpi(f"{_SOURCE}:EFFort?")
    def _effort(self, _: str) -> str:
        return self.real(100 * self.controller.rate(self.now) / self.controller.fastest(self.now))

    @scpi(f"{_SOURCE}:COMPensate(1|2|)?")
    def _supply(self, _: str, which: str) -> str:
        return self._shown(self.controller.lowest if which == "2" else self.controller.highest)

    @scpi(f"{_PRESSURE}:RANGe?")
    @scpi(f"{_SOURCE}:RANGe?")
    @scpi("INSTrument:CATalog[:ALL]?")
    def _range(self, _: str) -> str:
        controller = self.controller
        return f'"{controller.full_scale / 1e5:.2f}bar{"a" if controller.absolute else "g"}"'

    @scpi("INSTrument:LIMits?")
    def _limits(self, _: str) -> str:
        limits = (1.05 * self.controller.full_scale, self.controller.lowest)
        return ", ".join((self._range(""), *map(self._shown, limits)))

    @scpi("INSTrument:SENSor[1]:FULLscale?")
    def _full_scale(self, _: str) -> str:
        """In bar, as in the manual's example and the range's name."""
        return self.real(self.controller.full_scale / 1e5)

    @scpi("UNIT[:PRESsure]")
    def _set_unit(self, text: str) -> None:
        if text.upper() not in _UNITS:
            raise Refusal(ILLEGAL_VALUE)
        self._unit = text.upper()

    @scpi("UNIT[:PRESsure]?")
    def _tell_unit(self, _: str) -> str:
        return self._unit

    @scpi("STATus:OPERation:PRESsure:EVENt?")
    def _pressure_events(self, _: str) -> str:
        present = _VENT_DONE * self.controller.vented(self.now) + _IN_LIMITS * self._in_limits()
        new, self._reported = present & ~self._reported, present
        return str(new)

    @scpi("LOCal")
    @scpi("GTL")
    def _to_local(self, _: str) -> None:
        """There are no keys to give back."""


_LONG_FORMS = (
    *Pace.KEPT,
    *(f"{_PRESSURE}{tail}" for tail in ("", ":INLimits", ":BARometer", ":SLEW", ":RANGe")),
    *(f"{_SOURCE}:{tail}" for tail in ("SLEW", "EFFort", "COMPensate", "COMPensate2", "RANGe")),
    _SET_POINT,
    f"{_SET_POINT}:VENT",
    _OUTPUT,
    "INSTrument:CATalog[:ALL]",
    "INSTrument:LIMits",
    "INSTrument:SENSor:FULLscale",
    "UNIT[:PRESsure]",
    "STATus:OPERation:PRESsure:EVENt",
    "SYSTem:ERRor",
)


@functools.lru_cache(maxsize=128)
def _label(header: str) -> str:
    """The full short form of a header, with every optional keyword and without a suffix 1."""
    if header.startswith("*"):
        return header
    header = header.removesuffix("1").replace("1:FULL", ":FULL")
    form = next((form for form in _LONG_FORMS if re.fullmatch(expand(form), header)), header)
    return ":" + re.sub(r"[a-z\[\]]", "", form)
