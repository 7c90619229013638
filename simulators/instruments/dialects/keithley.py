"""The Keithley 2700 multimeter, with its relay cards."""

import re
from collections.abc import Mapping
from typing import ClassVar

from simulators.instruments.dialects.meter import FRONT, OVERLOAD, Meter, Sample
from simulators.instruments.dialects.scanner import CHANNEL_LIST, Scanner, channel_list
from simulators.instruments.dialects.scpi import (
    Between,
    Choice,
    Kept,
    keyword,
    numeric,
    scpi,
)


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
        super().configure(CHANNEL_LIST.sub("", parameters), name)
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
        return channel_list(self.scan)

    @scpi("ROUTe:OPEN:ALL")
    def _open_all(self, _: str) -> None:
        self.closed = []

    @scpi("ROUTe:MULTiple:CLOSe")
    def _close_more(self, parameters: str) -> None:
        self.closed = sorted({*self.closed, *self.channels_in(parameters)})

    @scpi("ROUTe[:MULTiple]:CLOSe?")
    def _tell_closed(self, _: str) -> str:
        return channel_list(self.closed)

    @scpi("ROUTe[:MULTiple][:CLOSe]:STATe?")
    def _tell_relays(self, parameters: str) -> str:
        return self.relay_states(parameters)

    @scpi("SYSTem:AZERo[:STATe]")
    def _set_autozero(self, value: str) -> None:
        self.set_autozero(value)

    @scpi("SYSTem:AZERo[:STATe]?")
    def _tell_autozero(self, _: str) -> str:
        return self.tell_autozero("")
