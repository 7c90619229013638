"""Granville-Phillips ion gauge controllers: the 307, the 350, and the Stabil-Ion 360 and 370."""

import math
import re
from typing import ClassVar

from simulators.instruments.dialects.device import Device, Refusal, next_of, on
from simulators.instruments.instrument import SimulatedInstrument
from simulators.instruments.sensors.ion import IonGauge
from simulators.instruments.sensors.transducer import Pirani
from simulators.instruments.units import PASCALS, unit_found

SYNTAX, INVALID = "SYNTAX ERROR", "INVALID"
NO_READING = "9.90E+09"
_UNITS = ("Torr", "mbar", "Pa")
_GAP = "[ ,]*"


class Gp307(Device):
    """The words that all models share. Whatever follows a complete command is ignored."""

    BAUD = 300
    ION_GAUGES: ClassVar[tuple[str, ...]] = ("IG1", "IG2")

    @classmethod
    def bus_address(cls, instrument: SimulatedInstrument) -> object:
        return str(instrument.option("bus_address", "01")).upper().zfill(2)

    def prepare(self) -> None:
        self._gauges = {_connector(each): each for each in self.instruments}
        self._unit = unit_found(self.first, _UNITS, "Torr")
        self.prefix = ""
        if self.interface == "rs485":
            self.prefix = f"#{self.bus_address(self.first)}"
            self.message_end, self.reply_end = re.compile(rb"\r"), "\r"

    def switch_on(self) -> None:
        if self.first.hidden.get("streaming"):
            self.start_stream(5.0)

    def change_unit(self, time: float) -> bool:
        self._unit = next_of(_UNITS, self._unit)
        return True

    def frame(self, time: float) -> bytes:
        fitted = ("IG", "CG1", "CG2") if {"CG1", "CG2"} & set(self._gauges) else ("IG",)
        return (",".join(self.pressure(name, time) for name in fitted) + "\r\n").encode("ascii")

    def answer(self, message: str) -> str | None:
        message = message.lstrip(" \n").upper()
        if not message.startswith(self.prefix):
            return None
        if len(message) >= self.LONGEST_MESSAGE:
            return "OVERRUN ERROR"
        try:
            return self.obey(message.removeprefix(self.prefix).lstrip(" "))
        except Refusal as refusal:
            return self.refused(refusal.code)

    def obey(self, command: str) -> str:
        return self.dispatch(command, SYNTAX) or "OK"

    def refused(self, code: str) -> str:
        return code

    def ion_gauge(self, name: str) -> IonGauge | None:
        gauge = self._gauges.get(name)
        return gauge if isinstance(gauge, IonGauge) else None

    def burning(self, time: float) -> IonGauge | None:
        gauges = map(self.ion_gauge, self.ION_GAUGES)
        return next((gauge for gauge in gauges if gauge and gauge.is_on(time)), None)

    def pressure(self, name: str, time: float) -> str:
        gauge = self.burning(time) if name == "IG" else self._gauges.get(name)
        value = gauge.look(time) if gauge else math.nan
        if math.isnan(value):
            return NO_READING
        return f"{max(value, 0.0) / PASCALS[self._unit.lower()]:.2E}"

    def switch_filament(self, name: str, on: bool) -> None:
        """It runs one ion gauge at a time."""
        gauge, burning = self.ion_gauge(name), self.burning(self.now)
        if on and burning and burning is not gauge:
            burning.switch(False, self.now)
        if gauge:
            gauge.switch(on, self.now)

    @on(f"DS{_GAP}(IG[12]?|CG[12]).*")
    def _display(self, name: str) -> str:
        return self.pressure(name, self.now)

    @on(f"(IG[12]){_GAP}(ON|OFF).*")
    def _filament(self, name: str, state: str) -> None:
        gauge = self.ion_gauge(name)
        if (state == "ON") == bool(gauge and gauge.is_on(self.now)):
            raise Refusal(INVALID)
        self.switch_filament(name, state == "ON")

    @on("DGS.*")
    def degas_state(self) -> str:
        gauge = self.burning(self.now)
        return "1" if gauge and gauge.degassing(self.now) else "0"

    @on(f"DG{_GAP}(ON|OFF).*")
    def degas(self, state: str) -> None:
        gauge = self.burning(self.now)
        if gauge is None:
            raise Refusal(INVALID)
        gauge.degas(state == "ON", self.now)

    @on(f"PCS{_GAP}([1-6B]?).*")
    def _relays(self, which: str) -> str:
        return {"": "0,0,0,0,0,0", "B": "@"}.get(which, "0")


def _connector(instrument: SimulatedInstrument) -> str:
    name = str(instrument.option("channel", "IG1")).upper()
    if isinstance(instrument, Pirani):
        return {"CGA": "CG1", "CGB": "CG2"}.get(name, name)
    return "IG2" if name.endswith("2") else "IG1"


class StabilIon(Gp307):
    BAUD = 9600

    def switch_on(self) -> None:
        super().switch_on()
        self._cathodes = {"1": "1", "2": "1"}
        self._gases = dict.fromkeys(("IG1", "IG2", "CGA", "CGB"), "A")

    def _range_is_high(self, digit: str) -> bool:
        gauge = self.ion_gauge(f"IG{digit}")
        return not (gauge and gauge.high_emission)

    @on(f"CATH([12]){_GAP}([12B]).*")
    def _choose_cathode(self, digit: str, cathode: str) -> None:
        self._cathodes[digit] = cathode

    @on(f"PR([12]){_GAP}([LH]).*")
    def _choose_range(self, digit: str, letter: str) -> None:
        if gauge := self.ion_gauge(f"IG{digit}"):
            gauge.high_emission = letter == "L"

    @on(f"GAS{_GAP}(IG[12]|CG[AB]){_GAP}([AB]).*")
    def _choose_gas(self, name: str, letter: str) -> None:
        self._gases[name] = letter

    @on("FPS.*")
    def _front_panel(self) -> str:
        flags: list[bool] = []
        for digit, cathode in self._cathodes.items():
            flags += self._gases[f"IG{digit}"] == "B", self._range_is_high(digit)
            flags += cathode == "B", cathode == "2"
        flags += (self._gases[name] == "B" for name in ("CGA", "CGB"))
        return ",".join(f"{flag:d}" for flag in flags)

    @on("SWS.*")
    def _switches(self) -> str:
        flags = [cathode == "2" for cathode in self._cathodes.values()]
        return ",".join(f"{flag:d}" for flag in (*flags, *map(self._range_is_high, "12")))

    @on("(?:LLO|GTL).*")
    def _lock(self) -> None:
        """There are no keys to lock."""


class Gp350(Gp307):
    """It speaks the 307's words, or the ``#`` language of its process control module."""

    def prepare(self) -> None:
        super().prepare()
        self._hashed = self.first.option("dialect") == "hash"
        if self._hashed:
            self.prefix = self.prefix or "#"
            self.message_end, self.reply_end = re.compile(rb"\r"), "\r"
            self.set_baud(9600)

    def obey(self, command: str) -> str:
        if not self._hashed:
            return super().obey(command)
        # Its own words are looked up behind a "#", which keeps the two languages apart.
        return f"* {self.dispatch('#' + command, SYNTAX):<8}"

    def refused(self, code: str) -> str:
        return f"?  {code}" if self._hashed else code

    @on("#RD ?([12AB]?)")
    def _read(self, which: str) -> str:
        names = {"": "IG", "1": "IG1", "2": "IG2", "A": "CG1", "B": "CG2"}
        return self.pressure(names[which], self.now)

    @on("#F([12]) ([01])")
    def _switch(self, digit: str, state: str) -> str:
        self.switch_filament(f"IG{digit}", state == "1")
        return f"{state}IG{digit} {'ON' if state == '1' else 'OFF'}"

    @on("#DG(?:S| ?([01])(?: ON| OFF)?)")
    def _degas(self, state: str | None) -> str:
        if state:
            self.degas("ON" if state == "1" else "OFF")
        return "1DG ON" if (state or self.degas_state()) == "1" else "0DG OFF"

    @on("#PC ?S")
    def _four_relays(self) -> str:
        return "0000"
