"""The Fluke 1529 thermometer, which measures by itself and gives out its latest readings."""

import datetime
import re

from simulators.instruments.dialects.device import Refusal, next_of
from simulators.instruments.dialects.scpi import ScpiDevice, keyword, numeric, scpi, switch
from simulators.instruments.sensors.probe import Probe
from simulators.instruments.units import in_scale

_PERIOD = 1.0
"""Seconds between two measurements of a channel."""


class Fluke1529(ScpiDevice):
    QUEUE_LENGTH = 10
    NO_ERROR = '0,"No error"'
    INTEGER = "d"
    message_end = re.compile(rb"\r\n|\r|\n")

    def prepare(self) -> None:
        self._probes = {int(channel): probe for channel, probe in self.channels(Probe).items()}
        self._latest: dict[int, tuple[float, float]] = {}

    def reset(self) -> None:
        super().reset()
        self._scale = "C"
        self._stamped = False

    def change_unit(self, time: float) -> bool:
        self._scale = next_of("CFK", self._scale)
        return True

    @scpi("*IDN?")
    def _identity(self, _: str) -> str:
        return f"HART,1529,{self.first.serial},1.11"

    @scpi("FETCh?")
    @scpi("MEASure?")
    @scpi("READ?")
    def _reading(self, text: str) -> str:
        channel = round(numeric(text, 1, 4)) if text else min(self._probes)
        if channel not in self._probes:
            raise Refusal(-230)
        measured = self.now - (self.now - self.first.start) % _PERIOD
        is_new = channel not in self._latest or abs(self._latest[channel][0] - measured) > 0.5
        if is_new:
            self._latest[channel] = measured, self._probes[channel].look(self.now)
        number, unit = self._shown(self._latest[channel][1], self._probes[channel].quantity)
        value = f"{number:.4f}"
        if not self._stamped:
            return value
        at = datetime.datetime.fromtimestamp(measured, datetime.UTC)
        stamp = f"{at.hour},{at.minute},{at.second},{at.year},{at.month},{at.day}"
        return f"{is_new:d},{channel},{value},{unit},{stamp}"

    def _shown(self, value: float, quantity: str) -> tuple[float, str]:
        if quantity == "temperature":
            return in_scale(value, self._scale), self._scale
        return (value, "O") if quantity == "resistance" else (value * 1e3, "mV")

    @scpi("FORMat:STAMp")
    def _set_stamp(self, text: str) -> None:
        self._stamped = switch(text)

    @scpi("FORMat:STAMp?")
    def _tell_stamp(self, _: str) -> str:
        return f"{self._stamped:d}"

    @scpi("UNIT:TEMPerature")
    def _set_scale(self, text: str) -> None:
        self._scale = keyword(text, ("C", "CEL", "F", "FAR", "K"))[0]

    @scpi("UNIT:TEMPerature?")
    def _tell_scale(self, _: str) -> str:
        return self._scale
