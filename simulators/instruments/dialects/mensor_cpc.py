"""Mensor's CPC pressure controllers, with one or two channels."""

import re
from dataclasses import dataclass

from simulators.instruments.dialects.device import Device, Refusal, next_of, number, on, within
from simulators.instruments.dialects.mensor_cpt import UNIT_CODES
from simulators.instruments.sensors.actuators import Controller
from simulators.instruments.units import PASCALS, unit_found

SYNTAX, PARAMETER = "Syntax error", "Parameter error"
_STABLE_WITHIN, _STABLE_FOR = 1e-4, 2.0


@dataclass
class _Channel:
    controller: Controller
    unit: str

    def shown(self, pascals: float) -> str:
        return f"{pascals / PASCALS[self.unit.lower()]:+.5E}"

    def drive(self, time: float) -> None:
        self.controller.control(self.controller.fastest(time), time)

    def mode(self) -> str:
        controller = self.controller
        return "CONTROL" if controller.controlling else "VENT" if controller.venting else "MEASURE"

    def is_stable(self, time: float) -> bool:
        band = _STABLE_WITHIN * self.controller.full_scale
        if self.controller.controlling:
            return self.controller.at_target(band, _STABLE_FOR, time)
        return abs(self.controller.rate(time)) * _STABLE_FOR <= band


class Cpc(Device):
    message_end = re.compile(rb"[\r\n]")
    BAUD = 57600
    LATENCY = 0.02

    def prepare(self) -> None:
        self._channels = {
            name: _Channel(each, unit_found(each, UNIT_CODES, "kPa"))
            for name, each in self.channels(Controller, "A").items()
        }
        if "A" not in self._channels:
            # Every unit has a channel A. This one shares the port of the other.
            self._channels["A"] = _Channel(self._channels["B"].controller, "psi")

    def switch_on(self) -> None:
        self._active, self._format = "A", "1"
        self._errors: list[str] = []

    def change_unit(self, time: float) -> bool:
        for channel in self._channels.values():
            channel.unit = next_of(("kPa", "mbar", "psi"), channel.unit)
        return True

    def answer(self, message: str) -> str | None:
        if not (text := message.strip().upper()):
            return None
        try:
            reply = self.dispatch(text, SYNTAX)
        except Refusal as refusal:
            self._errors = [*self._errors, refusal.code][-10:]
            return None
        return None if reply is None else f"{'E' if self._errors else ' '}{reply}"

    def _channel(self, name: str | None = None) -> _Channel:
        if (name or self._active) not in self._channels:
            raise Refusal(PARAMETER)
        return self._channels[name or self._active]

    @on(r"(?:\*IDN|ID)\?")
    def _identity(self) -> str:
        return f"MENSOR, 600,{self.first.serial},0.1.5"

    @on(r"([AB])\?")
    def _pressure(self, name: str) -> str:
        channel = self._channel(name)
        return channel.shown(channel.controller.look(self.now))

    @on(r"\?")
    def _formatted(self) -> str:
        channel = self._channel()
        state = "stable" if channel.is_stable(self.now) else "slewing"
        more = {
            "1": (),
            "2": (channel.unit, channel.mode()),
            "6": (channel.shown(channel.controller.set_point), state),
        }
        return ", ".join((self._pressure(self._active), *more[self._format]))

    @on(r"([AB])R\?")
    def _rate(self, name: str) -> str:
        channel = self._channel(name)
        return channel.shown(channel.controller.rate(self.now))

    @on(r"(?:([AB])S|STABLE)\?")
    def _stable(self, name: str | None) -> str:
        return "YES" if self._channel(name).is_stable(self.now) else "NO"

    @on(r"CHAN(?:\?| +(\w))")
    def _choose(self, name: str | None) -> str | None:
        if name is None:
            return self._active
        self._channel(name)
        self._active = name
        return None

    @on(r"OUTFORM(?:\?| +([126]))")
    def _output_format(self, code: str | None) -> str | None:
        self._format = code or self._format
        return None if code else self._format

    @on(r"SETPT(?:\?| +(\S+))")
    def _set_point(self, text: str | None) -> str | None:
        channel = self._channel()
        controller = channel.controller
        if text is None:
            return channel.shown(controller.set_point)
        pascals = number(text, PARAMETER) * PASCALS[channel.unit.lower()]
        controller.set_point = within(pascals, controller.lowest, controller.highest, PARAMETER)
        if controller.controlling:
            channel.drive(self.now)
        return None

    @on(r"MODE(?:\?| +(STANDBY|MEASURE|CONTROL|VENT))")
    def _mode(self, name: str | None) -> str | None:
        channel = self._channel()
        if name is None:
            return channel.mode()
        if name == "CONTROL":
            channel.drive(self.now)
        elif name == "VENT":
            channel.controller.vent(self.now)
        else:
            channel.controller.hold(self.now)
        return None

    @on(r"UNITS(?:\?| +(\w+))")
    def _units(self, word: str | None) -> str | None:
        channel = self._channel()
        if word is None:
            return channel.unit
        names = [name for name, code in UNIT_CODES.items() if word in (name.upper(), str(code))]
        if not names:
            raise Refusal(PARAMETER)
        channel.unit = names[0]
        return None

    @on(r"PTYPE(?:\?| +([AG])\w*)")
    def _pressure_type(self, letter: str | None) -> str | None:
        kind = "ABSOLUTE" if self._channel().controller.absolute else "GAUGE"
        if letter and letter != kind[0]:
            raise Refusal(PARAMETER)
        return None if letter else kind

    @on(r"ERROR\?")
    def _next_error(self) -> str:
        return self._errors.pop(0) if self._errors else "NO ERRORS"

    @on(r"KEYLOCK +(?:YES|NO|ON|OFF|[01])")
    def _lock(self) -> None:
        """There are no keys to lock."""
