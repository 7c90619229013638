"""The Keysight 34401A multimeter and 34970A scanner."""

from typing import ClassVar

from simulators.instruments.dialects.device import Refusal
from simulators.instruments.dialects.meter import Meter, Sample
from simulators.instruments.dialects.scanner import Scanner, channel_list
from simulators.instruments.dialects.scpi import (
    CONFLICT,
    UNDEFINED,
    numeric,
    scpi,
    switch,
)
from simulators.instruments.instrument import SimulatedInstrument


class Keysight34401(Meter):
    def switch_on(self) -> None:
        super().switch_on()
        self.remote = not self.rs232

    def answer(self, message: str) -> str | None:
        # On the bus a reply waits to be read, and a new query destroys it.
        if self.outbox and not self.rs232 and "?" in message:
            self.abandon()
            self.report(-410)
        return super().answer(message)

    def take(self, data: bytes) -> None:
        if b"\x03" in data:
            # Ctrl-C is the device clear of the serial port.
            self.abandon()
            self.forget_input()
            data = data.rpartition(b"\x03")[2]
        super().take(data)

    def function_named(self, text: str) -> str:
        function = super().function_named(text)
        if function == "TEMP":
            raise Refusal(UNDEFINED)
        return function

    def addressed(self, parameters: str) -> tuple[list[str], list[int]]:
        if "(@" in parameters:
            raise Refusal(CONFLICT)
        return super().addressed(parameters)

    def trigger(self, times: int) -> list[Sample]:
        if not self.remote:
            raise Refusal(550)
        return super().trigger(times)

    @scpi("*IDN?")
    def _identity(self, _: str) -> str:
        return "HEWLETT-PACKARD,34401A,0,11-5-3"

    @scpi("ROUTe:TERMinals?")
    def _terminals(self, _: str) -> str:
        return "FRON"


class Keysight34970(Scanner):
    SLOTS = 3
    BAUD = 57600
    CYCLES = 1.0
    QUEUE_LENGTH = 10
    _UNITS: ClassVar[dict[str, str]] = {
        "VOLT": "VDC",
        "VOLT:AC": "VAC",
        "RES": "OHM",
        "FRES": "OHM",
    }

    def input_of(self, instrument: SimulatedInstrument) -> int:
        return super().input_of(instrument) or 101

    def reset(self) -> None:
        super().reset()
        self._fields: set[str] = set()
        self._scan_began = self.now

    def unnamed_inputs(self) -> list[int]:
        return self.scan or [101]

    def inputs_to_sample(self) -> list[int]:
        if not self.scan:
            raise Refusal(CONFLICT)
        self._scan_began = self.now
        return sorted(set(self.scan))

    def configure(self, parameters: str, name: str) -> None:
        super().configure(parameters, name)
        if self.function_named(name) == "TEMP":
            self.set_transducer(parameters)
            self.scale = "C"
        self.scan = self.addressed(parameters)[1]
        self._fields.clear()

    def written(self, sample: Sample) -> str:
        text = self.real(sample.value)
        if "UNIT" in self._fields:
            function = sample.function
            text += f" {self.scale if function == 'TEMP' else self._UNITS.get(function, function)}"
        if "TIME" in self._fields:
            text += f",{sample.time - self._scan_began:013.3f}"
        if "CHAN" in self._fields:
            text += f",{sample.channel}"
        return text + (",0" if "ALAR" in self._fields else "")

    @scpi("*IDN?")
    def _identity(self, _: str) -> str:
        return "HEWLETT-PACKARD,34970A,0,13-2-2"

    @scpi("ROUTe:SCAN?")
    def _tell_scan(self, _: str) -> str:
        block = channel_list(sorted(set(self.scan)))
        return f"#{len(str(len(block)))}{len(block)}{block}"

    @scpi("ROUTe:CLOSe?")
    def _tell_relays(self, parameters: str) -> str:
        return self.relay_states(parameters)

    @scpi("FORMat:READing:(UNIT|TIME|CHANnel|ALARm)")
    def _set_field(self, value: str, field: str) -> None:
        (self._fields.add if switch(value) else self._fields.discard)(field[:4])

    @scpi("FORMat:READing:(UNIT|TIME|CHANnel|ALARm)?")
    def _tell_field(self, _: str, field: str) -> str:
        return str(int(field[:4] in self._fields))

    @scpi("DATA:REMove?")
    def _remove(self, value: str) -> str:
        count = round(numeric(value, 1, len(self.memory)))
        removed, self.memory = self.memory[:count], self.memory[count:]
        return self.listed(removed)

    @scpi("INPut:IMPedance:AUTO")
    def _set_impedance(self, parameters: str) -> None:
        self.keep("INPut:IMPedance:AUTO", self.addressed(parameters)[0][0])
