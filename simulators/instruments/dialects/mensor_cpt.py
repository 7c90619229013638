"""Mensor's CPT transducers, in the command set that the bench names."""

import re
import struct

from simulators.instruments.dialects.device import Device, Refusal, next_of, on
from simulators.instruments.instrument import SimulatedInstrument
from simulators.instruments.sensors.digital import PrecisionTransducer
from simulators.instruments.units import PASCALS, unit_found

UNIT_CODES = {
    "psi": 1, "inHg": 2, "mTorr": 10, "atm": 13, "bar": 14, "mbar": 15, "mmHg": 19, "Torr": 21,
    "kPa": 22, "Pa": 23, "hPa": 35, "MPa": 36,
}  # fmt: skip
_ADDRESSED = re.compile(r"#([0-9A-Z*])( ?)(.*)", re.DOTALL)
_OVER_THE_LIMIT = 1
_STREAM_PERIOD = 0.02


class Cpt(Device):
    message_end = re.compile(rb"\r")

    @classmethod
    def bus_address(cls, instrument: SimulatedInstrument) -> object:
        return str(instrument.option("bus_address", 1)).upper().replace("*", "1")

    def prepare(self) -> None:
        self.gauge = self.only(PrecisionTransducer)
        self._syntax = self.first.option("syntax", "legacy")
        self._legacy = self._syntax == "legacy"
        self._address = str(self.bus_address(self.first))
        self._unit = unit_found(self.first, UNIT_CODES, "psi")
        self.set_baud(9600 if self._legacy else 57600)

    def switch_on(self) -> None:
        self._mask, self._filter = 0, 90
        self._errors: list[int] = []
        if self._legacy and self.gauge.hidden["streaming"]:
            self.start_stream(_STREAM_PERIOD)

    def change_unit(self, time: float) -> bool:
        # A legacy transducer keeps the unit that it was made for.
        if not self._legacy:
            self._unit = next_of(("psi", "kPa", "mbar"), self._unit)
        return not self._legacy

    def frame(self, time: float) -> bytes:
        value = struct.pack(">f", self.gauge.look(time) / PASCALS[self._unit.lower()])
        return value + bytes((sum(value) % 256,))

    def answer(self, message: str) -> str | None:
        text = message.strip("\n").upper()
        if self._legacy or self.first.option("bus_address") is not None:
            found = _ADDRESSED.search(text)
            spaced = " " * (self._syntax == "cpt6020")
            if not found or found[1] not in (self._address, "*") or found[2] != spaced:
                return None
            text = found[3]
        try:
            reply: str | None = self.dispatch(f"{'#' * self._legacy}{text}", "Unknown Command")
        except Refusal as refusal:
            return None if self._legacy else str(refusal.code)
        if self._legacy and reply is None:
            self.send(b"R")
        return f"{self._address} {reply}" if self._legacy and reply else reply

    def _shown(self, pascals: float) -> str:
        """Seven digits at full scale."""
        worth = PASCALS[self._unit.lower()]
        return f"{pascals / worth:+.{max(7 - len(str(round(self.gauge.full_scale / worth))), 1)}f}"

    def _kind(self) -> str:
        return "A" if self.first.option("mode", "absolute") == "absolute" else "G"

    @on(r"#\?")
    def _legacy_pressure(self) -> str:
        return self._shown(self.gauge.look(self.now))

    @on(r"#U\?")
    def _legacy_unit(self) -> str:
        return str(UNIT_CODES[self._unit])

    @on(r"#(ID|R-|R\+|T|B|FL|DC|ZC|SC|M)\?")
    def _legacy_fact(self, name: str) -> str:
        facts = {
            "ID": f"MENSOR, CPT6100, {self.first.serial}, V4.00",
            "R-": self._shown(0.0), "R+": self._shown(self.gauge.full_scale), "T": self._kind(),
            "B": 1, "FL": self._filter, "DC": "010126", "ZC": "+0.000000", "SC": "+1.000000",
            "M": 6 if self.streaming else 3,
        }  # fmt: skip
        return f"{name} {facts[name]}"

    @on(r"#FL (\d\d?)")
    def _legacy_filter(self, share: str) -> None:
        self._filter = int(share)

    @on(r"#M ([36])")
    def _output_mode(self, mode: str) -> None:
        self.stop_stream()
        if mode == "6":
            self.start_stream(_STREAM_PERIOD)

    @on(r"\*IDN\?|ID\?")
    def _identity(self) -> str:
        return f"Mensor,{self._syntax.upper()},{self.first.serial},1.00"

    @on(r"PRESS\?")
    def _pressure(self) -> str:
        pressure = self.gauge.look(self.now)
        if self.gauge.is_overloaded(pressure) and _OVER_THE_LIMIT not in self._errors:
            self._errors.append(_OVER_THE_LIMIT)
        added = {1: self._unit, 16: "1", 32: f"{bool(self._errors):d}"}
        return ",".join(
            (self._shown(pressure), *(v for bit, v in added.items() if self._mask & bit))
        )

    @on(r"OUTPUT_MASK(?:\?| (\d{1,3}))")
    def _output_mask(self, mask: str | None) -> str:
        if mask is None:
            return str(self._mask)
        # No source gives the form of the other fields.
        if int(mask) & ~(1 | 16 | 32):
            raise Refusal("Invalid Data")
        self._mask = int(mask)
        return "Ready"

    @on(r"(TYPE|FILTER|WINDOW|UNIT)\?")
    def _fact(self, name: str) -> str:
        return {"TYPE": self._kind(), "FILTER": "90", "WINDOW": "8", "UNIT": self._unit}[name]

    @on(r"ERR\?")
    def _newest_error(self) -> str:
        if self._syntax != "cpt9000":
            raise Refusal("Unknown Command")
        return str(self._errors.pop() if self._errors else 0)

    @on("CERR")
    def _clear_errors(self) -> str:
        self._errors.clear()
        return "Ready"
