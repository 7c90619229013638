"""The gauges of an Edwards TIC. Its pumps stand still."""

import math
import re

from simulators.instruments.dialects.device import Device, Refusal, next_of, on
from simulators.instruments.instrument import SimulatedInstrument
from simulators.instruments.sensors.combination import Combination
from simulators.instruments.sensors.ion import IonGauge
from simulators.instruments.sensors.transducer import Pirani, Transducer

NOT_FOR_THIS_OBJECT, BAD_MESSAGE, OUT_OF_RANGE, BAD_SET_UP = 1, 2, 4, 9
ABSENT, ALERTED, OFF, STARTING, DEGASSING, ON = 0, 4, 5, 7, 10, 11
_CHANNELS = {"913": 1, "914": 2, "915": 3, "934": 4, "935": 5, "936": 6}
_GAUGE = f"({'|'.join(_CHANNELS)})"
_START = re.compile(r"[?!]([A-Z]\d{1,5})[^?!]*$")
_NO_READING = 9.9e9


class Tic(Device):
    message_end = re.compile(rb"\r")
    reply_end = "\r"
    LATENCY = 0.02

    def prepare(self) -> None:
        self._gauges = {int(n): each for n, each in self.channels(SimulatedInstrument).items()}
        self._size = 3 if max(self._gauges) <= 3 else 6
        self._display = 2

    def change_unit(self, time: float) -> bool:
        self._display = next_of((1, 2, 3), self._display)
        return True

    def answer(self, message: str) -> str | None:
        if not (found := _START.search(message)):
            return None
        try:
            data = self.dispatch(found[0].strip(), NOT_FOR_THIS_OBJECT)
        except Refusal as refusal:
            return f"*{found[1]} {refusal.code}"
        return f"*{found[1]} 0" if data is None else f"={found[1]} {data}"

    @on(r"\?S902")
    def _identity(self) -> str:
        return f"TIC100;D39700640S;{self.first.serial}\0;1.0"

    @on(r"\?V902")
    def _states(self) -> str:
        states = [self._condition(n + 1)[1] for n in range(self._size)]
        return ";".join(map(str, [0, 0, *states, *[0] * (5 if self._size == 3 else 6)]))

    @on(rf"\?V{_GAUGE}")
    def _value(self, number: str) -> str:
        pressure, state, alert = self._condition(self._channel(number))
        return f"{pressure:.4e};59;{state};{alert};{bool(alert):d}"

    @on(r"\?V940")
    def _values(self) -> str:
        return "".join(f"{n};{self._condition(n)[0]:.4e};" for n in sorted(self._gauges))

    @on(r"\?S929")
    def _display_unit(self) -> str:
        return str(self._display)

    @on(rf"\?S{_GAUGE} (\d{{1,3}})")
    def _set_up(self, number: str, which: str) -> str:
        gauge = self._gauges.get(self._channel(number))
        kinds: dict[type, int] = {Combination: 15, IonGauge: 20, Pirani: 8, SimulatedInstrument: 4}
        kind = next((code for each, code in kinds.items() if isinstance(gauge, each)), 1)
        if which not in ("5", "7"):
            raise Refusal(BAD_SET_UP)
        return f"5;{kind}" if which == "5" else "7;0;0"

    @on(rf"!C{_GAUGE} (\d{{1,3}})")
    def _command(self, number: str, code: str) -> None:
        gauge = self._gauges.get(self._channel(number))
        if code not in ("0", "1"):
            raise Refusal(OUT_OF_RANGE)
        if not isinstance(gauge, IonGauge):
            raise Refusal(NOT_FOR_THIS_OBJECT)
        gauge.by_hand("filament", code == "1", self.now)

    def _channel(self, number: str) -> int:
        if _CHANNELS[number] > self._size:
            raise Refusal(NOT_FOR_THIS_OBJECT)
        return _CHANNELS[number]

    def _condition(self, channel: int) -> tuple[float, int, int]:
        """The value, the state and the alert."""
        gauge = self._gauges.get(channel)
        if gauge is None:
            return _NO_READING, ABSENT, 0
        pressure = gauge.look(self.now)
        if isinstance(gauge, IonGauge):
            if gauge.broken:
                return _NO_READING, ALERTED, 15
            if math.isnan(pressure):
                return _NO_READING, STARTING if gauge.is_on(self.now) else OFF, 0
            if gauge.degassing(self.now):
                return pressure, DEGASSING, 0
        if isinstance(gauge, Pirani) and pressure < gauge.LOWEST:
            return gauge.LOWEST, ON, 4
        if isinstance(gauge, Transducer) and 0 < 1.05 * gauge.full_scale < pressure:
            return gauge.full_scale, ON, 3
        return pressure, ON, 0
