"""The Fluke 6270A pressure controller: SCPI with bare replies."""

import re

from simulators.instruments.dialects.device import Refusal, next_of
from simulators.instruments.dialects.scpi import (
    CONFLICT,
    ILLEGAL_VALUE,
    OUT_OF_RANGE,
    ScpiDevice,
    keyword,
    numeric,
    scpi,
)
from simulators.instruments.sensors.actuators import Controller
from simulators.instruments.units import PASCALS, unit_found

_UNITS = ("KPA", "PA", "HPA", "MPA", "MBAR", "BAR", "PSI", "TORR", "MTORR", "ATM")
_SET_POINT = "SOURce[:PRESsure][:LEVel][:IMMediate][:AMPLitude]"
_MODE = "OUTPut[:PRESsure]:MODE"
_SETTLING, _MEASURING = 2, 16
_STABLE_WITHIN, _STABLE_FOR = 1e-4, 2.0


class Fluke6270(ScpiDevice):
    message_end = re.compile(rb"\r\n|\r|\n")
    NO_ERROR = '0,"No error"'
    INTEGER = "d"
    LATENCY = 0.02

    def prepare(self) -> None:
        self.controller = self.only(Controller)
        self._unit = unit_found(self.first, _UNITS, "KPA")

    def switch_on(self) -> None:
        super().switch_on()
        self._rate: float | None = None

    def change_unit(self, time: float) -> bool:
        self._unit = next_of(("KPA", "MBAR", "PSI"), self._unit)
        return True

    def _shown(self, pascals: float) -> str:
        return self.real(pascals / PASCALS[self._unit.lower()])

    def _taken(self, text: str, lowest: float, highest: float) -> float:
        worth = PASCALS[self._unit.lower()]
        return numeric(text, lowest / worth, highest / worth) * worth

    def _drive(self) -> None:
        fastest = self.controller.fastest(self.now)
        self.controller.control(min(self._rate or fastest, fastest), self.now)

    @scpi("*IDN?")
    def _identity(self, _: str) -> str:
        return f"FLUKE,6270A,{self.first.serial},1.00"

    @scpi("MEASure[:PRESsure]?")
    def _pressure(self, _: str) -> str:
        return self._shown(self.controller.look(self.now))

    @scpi("MEASure:PRESsure:UNCertainty?")
    def _uncertainty(self, _: str) -> str:
        return self._shown(1e-4 * self.controller.full_scale)

    @scpi("UNIT[:PRESsure]")
    def _set_unit(self, text: str) -> None:
        if text.upper() not in _UNITS:
            raise Refusal(ILLEGAL_VALUE)
        self._unit = text.upper()

    @scpi("UNIT[:PRESsure]?")
    def _tell_unit(self, _: str) -> str:
        return self._unit

    @scpi(_SET_POINT)
    def _set(self, text: str) -> None:
        controller = self.controller
        controller.set_point = self._taken(text, controller.lowest, controller.highest)
        if controller.controlling:
            self._drive()

    @scpi(f"{_SET_POINT}?")
    def _set_point(self, _: str) -> str:
        return self._shown(self.controller.set_point)

    @scpi("SOURce[:PRESsure]:SLEW")
    def _set_rate(self, text: str) -> None:
        if not (rate := self._taken(text, 0, 1e9)):
            raise Refusal(OUT_OF_RANGE)
        self._rate = rate

    @scpi("SOURce[:PRESsure]:SLEW?")
    def _tell_rate(self, _: str) -> str:
        return self._shown(self._rate or self.controller.fastest(self.now))

    @scpi(_MODE)
    def _set_mode(self, text: str) -> None:
        mode = keyword(text, ("MEASure", "CONTrol", "VENT"))
        if mode == "CONT":
            self._drive()
        elif mode == "VENT":
            self.controller.vent(self.now)
        else:
            self.controller.hold(self.now)

    @scpi(f"{_MODE}?")
    def _mode(self, _: str) -> str:
        controller = self.controller
        return "CONTROL" if controller.controlling else "VENT" if controller.venting else "MEASURE"

    @scpi("STATus:OPERation:CONDition?")
    def _condition(self, _: str) -> str:
        controller = self.controller
        there = controller.at_target(_STABLE_WITHIN * controller.full_scale, _STABLE_FOR, self.now)
        return str(_MEASURING + _SETTLING * (controller.controlling and not there))

    @scpi("SENSe[:PRESsure]:MODE")
    def _set_kind(self, text: str) -> None:
        if (keyword(text, ("ABSolute", "GAUGe")) == "ABS") != self.controller.absolute:
            raise Refusal(CONFLICT)

    @scpi("SENSe[:PRESsure]:MODE?")
    def _kind(self, _: str) -> str:
        return "ABSOLUTE" if self.controller.absolute else "GAUGE"

    @scpi("SENSe[:PRESsure]:MODule")
    def _choose_module(self, text: str) -> None:
        keyword(text, ("AUTO",))

    @scpi("SENSe[:PRESsure]:MODule1:NAME?")
    def _module_name(self, _: str) -> str:
        return f"{self.controller.full_scale / 1e3:g} kPa"
