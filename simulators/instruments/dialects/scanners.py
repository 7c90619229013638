"""Meters with relay cards: the Keysight 34970A and the Keithley 2700."""

import re
from collections.abc import Mapping
from typing import ClassVar

from simulators.instruments.dialects.device import Refusal, next_of
from simulators.instruments.dialects.meter import FRONT, OVERLOAD, Meter, Sample
from simulators.instruments.dialects.scpi import (
    CONFLICT,
    MISSING,
    OUT_OF_RANGE,
    SYNTAX,
    Between,
    Choice,
    Kept,
    keyword,
    numeric,
    scpi,
    switch,
)
from simulators.instruments.dialects.units import in_scale
from simulators.instruments.instrument import SimulatedInstrument

_LIST = re.compile(r",?\s*\(@([^)]*)\)\s*$")
_SPAN = re.compile(r"\s*(\d{3})\s*(?::\s*(\d{3})\s*)?", re.ASCII)
_TERMINALS = 296.15
"""K. A thermocouple input with a resistor across it reads the temperature of its terminals."""


def _channel_list(channels: list[int]) -> str:
    return f"(@{','.join(map(str, channels))})"


class Scanner(Meter):
    SLOTS: ClassVar[int]
    MEMORY = 50_000

    def input_of(self, instrument: SimulatedInstrument) -> int:
        return int(instrument.option("channel", FRONT))

    def reset(self) -> None:
        super().reset()
        self.scan: list[int] = []
        self.closed: list[int] = []
        self.resistance_thermometers: set[int] = set()
        self.scale = "C"

    def change_unit(self, time: float) -> bool:
        self.scale = next_of("CFK", self.scale)
        return True

    def channels_in(self, parameters: str) -> list[int]:
        found = _LIST.search(parameters)
        if found is None:
            raise Refusal(MISSING)
        channels: list[int] = []
        for part in found[1].split(",") if found[1].strip() else ():
            span = _SPAN.fullmatch(part)
            if span is None:
                raise Refusal(SYNTAX)
            channels += range(int(span[1]), int(span[2] or span[1]) + 1)
        if not all(1 <= n // 100 <= self.SLOTS and 1 <= n % 100 <= 50 for n in channels):
            raise Refusal(OUT_OF_RANGE)
        return channels

    def addressed(self, parameters: str) -> tuple[list[str], list[int]]:
        if "(@" not in parameters:
            return super().addressed(parameters)[0], self.unnamed_inputs()
        inputs = self.channels_in(parameters)
        if not inputs:
            raise Refusal(MISSING)
        return super().addressed(_LIST.sub("", parameters))[0], inputs

    def unnamed_inputs(self) -> list[int]:
        """What a command without a channel list is meant for."""
        return [FRONT]

    def temperature(self, channel: int, kelvin: float) -> float:
        return in_scale(kelvin if self.has_rtd(channel) else _TERMINALS, self.scale)

    def has_rtd(self, channel: int) -> bool:
        return channel in self.resistance_thermometers

    @scpi("[SENSe:]TEMPerature:TRANsducer[:TYPE]")
    def set_transducer(self, parameters: str) -> None:
        values, inputs = self.addressed(parameters)
        kind = keyword(values[0], ("TCouple", "RTD", "FRTD", "THERmistor", "DEFault"))
        self.resistance_thermometers.difference_update(inputs)
        self.resistance_thermometers.update(inputs if kind.endswith("RTD") else ())

    @scpi("[SENSe:]TEMPerature[:TRANsducer]:[F]RTD:TYPE")
    def _rtd_type(self, parameters: str) -> None:
        self.addressed(parameters)

    @scpi("UNIT:TEMPerature")
    def _set_scale(self, parameters: str) -> None:
        self.scale = keyword(self.addressed(parameters)[0][0], ("C", "CEL", "F", "FAR", "K"))[0]

    @scpi("UNIT:TEMPerature?")
    def _tell_scale(self, _: str) -> str:
        return self.scale

    @scpi("ROUTe:SCAN[:INTernal]")
    def _set_scan(self, parameters: str) -> None:
        self.scan = self.channels_in(parameters)

    @scpi("ROUTe:CLOSe")
    def _close_one(self, parameters: str) -> None:
        self.closed = self.channels_in(parameters)[:1]

    @scpi("ROUTe[:MULTiple]:OPEN")
    def _open(self, parameters: str) -> None:
        opened = self.channels_in(parameters)
        self.closed = [channel for channel in self.closed if channel not in opened]

    def relay_states(self, parameters: str) -> str:
        return ",".join(str(int(each in self.closed)) for each in self.channels_in(parameters))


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
        block = _channel_list(sorted(set(self.scan)))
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


class Keithley2700(Scanner):
    SLOTS = 2
    CYCLES = 5.0
    QUEUE_LENGTH = 10
    NO_ERROR = '0,"No error"'
    INTEGER = "d"
    message_end = re.compile(rb"\r\n|\r|\n")
    KEPT: ClassVar[Mapping[str, Kept]] = {
        **Meter.KEPT,
        "INITiate:CONTinuous": False,
        "ROUTe:SCAN:TSOurce": Choice(("IMMediate", "HLIM1", "HLIM2", "LLIM1", "LLIM2")),
        "ROUTe:SCAN:LSELect": Choice(("NONE", "INTernal")),
        "DISPlay:TEXT:STATe": False,
        "FORMat[:DATA]": Choice(("ASCii",)),
        "TRACe:POINts": Between(100, 2, 55_000),
        "TRACe:FEED": Choice(("SENSe", "CALCulate", "NONE")),
        "TRACe:FEED:CONTrol": Choice(("NEVer", "NEXT", "ALWays")),
        "STATus:MEASurement:ENABle": Between(0, 0, 65535),
    }
    _ELEMENTS = ("READing", "UNITs", "TSTamp", "RNUMber", "CHANnel", "LIMits")
    _UNITS: ClassVar[dict[str, str]] = {
        "VOLT": "VDC",
        "VOLT:AC": "VAC",
        "CURR": "ADC",
        "CURR:AC": "AAC",
        "FRES": "OHM4W",
        "FREQ": "HZ",
        "PER": "SECS",
    }

    def switch_on(self) -> None:
        super().switch_on()
        self.keep("INITiate:CONTinuous", "ON")
        self._switched_on = self.now

    def reset(self) -> None:
        super().reset()
        self._elements = ["READ", "UNIT", "TST", "RNUM"]

    @property
    def _scanning(self) -> bool:
        return self.setting("ROUTe:SCAN:LSELect") == "INT" and bool(self.scan)

    def inputs_to_sample(self) -> list[int]:
        count = round(self.setting("SAMPle:COUNt"))
        inputs = self.scan if self._scanning else self.closed[:1] or [FRONT]
        return [inputs[i % len(inputs)] for i in range(count)]

    def sample(self, channel: int, function: str) -> Sample:
        if self._scanning or channel == FRONT:
            return super().sample(channel, function)
        # Outside a scan, a closed channel is measured as the front panel is set up.
        function = self.function_of(FRONT)
        vars(self.ranging(channel, function)).update(vars(self.ranging(FRONT, function)))
        return super().sample(channel, function)

    def has_rtd(self, channel: int) -> bool:
        return super().has_rtd(channel if self._scanning else FRONT)

    def cycles(self, text: str) -> float:
        return numeric(text, 0.01, 50)

    def configure(self, parameters: str, name: str) -> None:
        super().configure(_LIST.sub("", parameters), name)
        if "(@" in parameters:
            self.closed = self.channels_in(parameters)[:1]
        self.keep("INITiate:CONTinuous", "OFF")
        self.keep("ROUTe:SCAN:LSELect", "NONE")

    def read(self, _: str) -> str:
        if self.setting("INITiate:CONTinuous"):
            self.report(-213)
        self.initiate("")
        return self.fetch("")

    def tell_function(self, parameters: str) -> str:
        return re.sub(r'(VOLT|CURR)"', r'\1:DC"', super().tell_function(parameters))

    def written(self, sample: Sample) -> str:
        overflow = abs(sample.value) >= OVERLOAD
        unit = self.scale if sample.function == "TEMP" else self._UNITS.get(sample.function, "OHM")
        fields = {
            "READ": ("+9.9E37", "") if overflow else (self.real(sample.value), unit),
            "TST": (f"{sample.time - self._switched_on:+.3f}", "SECS"),
            "RNUM": (f"{sample.number - 1:+06}", "RDNG#"),
            "CHAN": (f"{sample.channel:03}", ""),
            "LIM": ("0000", "LIMITS"),
        }
        units = "UNIT" in self._elements
        return ",".join(
            text + suffix * units
            for name, (text, suffix) in fields.items()
            if name in self._elements
        )

    def summary(self) -> int:
        full = len(self.memory) >= self.setting("TRACe:POINts")
        return int(full and bool(round(self.setting("STATus:MEASurement:ENABle")) & 512))

    @scpi("*IDN?")
    def _identity(self, _: str) -> str:
        return f"KEITHLEY INSTRUMENTS INC.,MODEL 2700,{self.first.serial:0>7},B09  /A02"

    @scpi("*OPT?")
    def _cards(self, _: str) -> str:
        return "7700,7709"

    @scpi("FORMat:ELEMents")
    def _set_elements(self, parameters: str) -> None:
        self._elements = [keyword(part.strip(), self._ELEMENTS) for part in parameters.split(",")]

    @scpi("FORMat:ELEMents?")
    def _tell_elements(self, _: str) -> str:
        return ",".join(self._elements)

    @scpi("[SENSe:]DATA[:LATest]?")
    def _latest(self, _: str) -> str:
        if self.setting("INITiate:CONTinuous") or not self.memory:
            return self._fresh("")
        return self.written(self.memory[-1])

    @scpi("[SENSe:]DATA:FRESh?")
    def _fresh(self, _: str) -> str:
        channel = self.inputs_to_sample()[0]
        self.memory = [self.sample(channel, self.function_of(channel))]
        return self.listed(self.memory)

    @scpi("TRACe:DATA?")
    def _buffer(self, _: str) -> str:
        return self.listed(self.memory)

    @scpi("TRACe:CLEar")
    def _clear_buffer(self, _: str) -> None:
        self.memory = []

    @scpi("STATus:QUEue:CLEar")
    def _clear_errors(self, _: str) -> None:
        self.errors.clear()

    @scpi("ROUTe:SCAN[:INTernal]?")
    def _tell_scan(self, _: str) -> str:
        return _channel_list(self.scan)

    @scpi("ROUTe:OPEN:ALL")
    def _open_all(self, _: str) -> None:
        self.closed = []

    @scpi("ROUTe:MULTiple:CLOSe")
    def _close_more(self, parameters: str) -> None:
        self.closed = sorted({*self.closed, *self.channels_in(parameters)})

    @scpi("ROUTe[:MULTiple]:CLOSe?")
    def _tell_closed(self, _: str) -> str:
        return _channel_list(self.closed)

    @scpi("ROUTe[:MULTiple][:CLOSe]:STATe?")
    def _tell_relays(self, parameters: str) -> str:
        return self.relay_states(parameters)

    @scpi("SYSTem:AZERo[:STATe]")
    def _set_autozero(self, value: str) -> None:
        self.set_autozero(value)

    @scpi("SYSTem:AZERo[:STATe]?")
    def _tell_autozero(self, _: str) -> str:
        return self.tell_autozero("")
