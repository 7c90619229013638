"""What SCPI multimeters have in common."""

import functools
import math
import random
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import ClassVar, NamedTuple

from simulators.instruments.dialects.device import Refusal
from simulators.instruments.dialects.scpi import (
    ILLEGAL_VALUE,
    Between,
    Choice,
    Kept,
    ScpiDevice,
    expand,
    numeric,
    scpi,
    switch,
    unquoted,
)
from simulators.instruments.instrument import SimulatedInstrument
from simulators.instruments.sensors.outputs import is_resistor, volts
from simulators.instruments.sensors.probe import Probe

OVERLOAD = 9.9e37
FRONT = 0

_VOLTS = (0.1, 1.0, 10.0, 100.0, 1000.0)
_OHMS = tuple(10.0**n for n in range(2, 9))
_AMPERES = (0.01, 0.1, 1.0, 3.0)
# By short name: how a manual writes the function, and its ranges.
_FUNCTIONS = {
    "VOLT:AC": ("VOLTage:AC", _VOLTS),
    "VOLT:RAT": ("VOLTage[:DC]:RATio", _VOLTS),
    "VOLT": ("VOLTage[:DC]", _VOLTS),
    "CURR:AC": ("CURRent:AC", _AMPERES),
    "CURR": ("CURRent[:DC]", _AMPERES),
    "RES": ("RESistance", _OHMS),
    "FRES": ("FRESistance", _OHMS),
    "FREQ": ("FREQuency[:VOLTage]", _VOLTS),
    "PER": ("PERiod[:VOLTage]", _VOLTS),
    "CONT": ("CONTinuity", (1000.0,)),
    "DIOD": ("DIODe", (1.0,)),
    "TEMP": ("TEMPerature", (1000.0,)),
}
FUNCTION = "(" + "|".join(header for header, _ in _FUNCTIONS.values()) + ")"
_CYCLES = (0.02, 0.2, 1.0, 10.0, 100.0)
_RESOLUTIONS = (1e-4, 1e-5, 3e-6, 1e-6, 3e-7)
_LEADS = 0.2
"""Ω that a two-wire measurement adds."""


@dataclass
class Ranging:
    """How one function is set up on one input."""

    range: float
    auto: bool = True
    cycles: float = 10.0


class Sample(NamedTuple):
    value: float
    function: str
    channel: int
    time: float
    number: int


class Meter(ScpiDevice):
    """Where several instruments share one input, the function chooses among them."""

    KEPT: ClassVar[Mapping[str, Kept]] = {
        "TRIGger[:SEQuence]:SOURce": Choice(("IMMediate", "BUS", "EXTernal", "TIMer")),
        "TRIGger[:SEQuence]:DELay": Between(0.0, 0, 3600),
        "TRIGger[:SEQuence]:DELay:AUTO": True,
        "TRIGger[:SEQuence]:COUNt": Between(1, 1, 50_000),
        "SAMPle:COUNt": Between(1, 1, 50_000),
        "INPut:IMPedance:AUTO": False,
        "[SENSe:]DETector:BANDwidth": Between(20.0, 3, 200),
        "[SENSe:]FREQuency:APERture": Between(0.1, 0.01, 1),
        "[SENSe:]PERiod:APERture": Between(0.1, 0.01, 1),
        "DISPlay[:ENABle]": True,
        "DISPlay:TEXT[:DATA]": "",
        "SYSTem:BEEPer:STATe": True,
        "CALCulate:STATe": False,
        "CALCulate:FUNCtion": Choice(("NULL", "DB", "DBM", "AVERage", "LIMit")),
        "CALCulate:NULL:OFFSet": Between(0.0, -1.2e8, 1.2e8),
    }
    MEMORY: ClassVar[int] = 512
    MOST_SAMPLES: ClassVar[int] = 50_000
    CYCLES: ClassVar[float] = 10.0
    """Mains cycles of integration after a reset."""

    def prepare(self) -> None:
        first = self.first
        self.rs232 = self.interface == "rs232"
        if not self.rs232:
            self.reply_end = "\n"
        self._noise = random.Random(f"{first.seed} {first.name} meter")
        self._wired: dict[tuple[int, bool], SimulatedInstrument] = {
            (self.input_of(each), is_resistor(each)): each for each in self.instruments
        }

    def input_of(self, instrument: SimulatedInstrument) -> int:
        return FRONT

    def reset(self) -> None:
        super().reset()
        self.functions: dict[int, str] = {}
        self._rangings: dict[tuple[int, str], Ranging] = {}
        self.autozero = True
        self.memory: list[Sample] = []
        self._taken = self._triggers_awaited = 0

    def addressed(self, parameters: str) -> tuple[list[str], list[int]]:
        """The parameters, and the inputs that they are meant for."""
        return [part.strip() for part in parameters.split(",")], [FRONT]

    def inputs_to_sample(self) -> list[int]:
        """What one trigger measures."""
        return [FRONT] * round(self.setting("SAMPle:COUNt"))

    def written(self, sample: Sample) -> str:
        return self.real(sample.value)

    def function_named(self, text: str) -> str:
        return _function_named(text)

    def ranging(self, channel: int, function: str) -> Ranging:
        if (channel, function) not in self._rangings:
            ranges = _FUNCTIONS[function][1]
            self._rangings[channel, function] = Ranging(ranges[len(ranges) // 2], True, self.CYCLES)
        return self._rangings[channel, function]

    def sample(self, channel: int, function: str) -> Sample:
        ranging = self.ranging(channel, function)
        value = self.signal(channel, function)
        if ranging.auto:
            ranges = _FUNCTIONS[function][1]
            ranging.range = next((r for r in ranges if abs(value) <= 1.2 * r), ranges[-1])
        if abs(value) > 1.2 * ranging.range:
            value = math.copysign(OVERLOAD, value)
        elif function != "TEMP":
            value += self._noise.gauss(0.0, 3e-7 * ranging.range / math.sqrt(ranging.cycles))
            if self.setting("CALCulate:STATe") and self.setting("CALCulate:FUNCtion") == "NULL":
                value -= self.setting("CALCulate:NULL:OFFSet")
        self.work(0.02 + ranging.cycles * (0.04 if self.autozero else 0.022))
        self._taken += 1
        return Sample(value, function, channel, self.busy_until, self._taken)

    def signal(self, channel: int, function: str) -> float:
        if function == "VOLT":
            source = self._wired.get((channel, False))
            if source:
                return volts(source, self.now)
            # An open input of high impedance drifts through believable millivolts.
            return self._noise.gauss(0.0, 5e-3) if self.setting("INPut:IMPedance:AUTO") else 0.0
        if function in ("RES", "FRES", "CONT", "TEMP"):
            source = self._wired.get((channel, True))
            if not isinstance(source, Probe):
                return OVERLOAD
            if function == "TEMP":
                return self.temperature(channel, source.sense(self.now))
            return source.ohms(self.now) + (0.0 if function == "FRES" else _LEADS)
        return OVERLOAD if function in ("DIOD", "VOLT:RAT") else 0.0

    def temperature(self, channel: int, kelvin: float) -> float:
        return kelvin - 273.15

    def trigger(self, times: int) -> list[Sample]:
        inputs = self.inputs_to_sample()
        if len(inputs) * times > self.MOST_SAMPLES:
            raise Refusal(531)
        return [self.sample(each, self.function_of(each)) for each in inputs * times]

    def function_of(self, channel: int) -> str:
        return self.functions.get(channel, "VOLT")

    def listed(self, samples: list[Sample]) -> str:
        return ",".join(map(self.written, samples))

    @scpi("READ?")
    def read(self, _: str) -> str:
        if self.setting("TRIGger[:SEQuence]:SOURce") == "BUS":
            raise Refusal(-214)
        return self.listed(self.trigger(round(self.setting("TRIGger[:SEQuence]:COUNt"))))

    @scpi("INITiate[:IMMediate]")
    def initiate(self, _: str) -> None:
        count = round(self.setting("TRIGger[:SEQuence]:COUNt"))
        if count * len(self.inputs_to_sample()) > self.MEMORY:
            raise Refusal(531)
        waits = self.setting("TRIGger[:SEQuence]:SOURce") in ("BUS", "EXT")
        self._triggers_awaited = count if waits else 0
        self.memory = [] if waits else self.trigger(count)

    @scpi("*TRG")
    def _bus_trigger(self, _: str) -> None:
        if not self._triggers_awaited:
            raise Refusal(-211)
        self._triggers_awaited -= 1
        self.memory = (self.memory + self.trigger(1))[-self.MEMORY :]

    @scpi("FETCh?")
    def fetch(self, _: str) -> str:
        if not self.memory:
            raise Refusal(-230)
        return self.listed(self.memory)

    @scpi("DATA:POINts?")
    def _points(self, _: str) -> str:
        return format(len(self.memory), self.INTEGER)

    @scpi(f"CONFigure:{FUNCTION}")
    def configure(self, parameters: str, name: str) -> None:
        function = self.function_named(name)
        values, inputs = self.addressed(parameters)
        for channel in inputs:
            self._rangings.pop((channel, function), None)
            if function != "TEMP" and values[0].upper() not in ("", "AUTO", "DEF", "DEFAULT"):
                self._fix_range(channel, function, values[0])
            self.functions[channel] = function
        self.autozero = True
        for key in ("TRIGger[:SEQuence]:COUNt", "SAMPle:COUNt"):
            self.keep(key, "1")
        for key in ("INPut:IMPedance:AUTO", "CALCulate:STATe"):
            self.keep(key, "OFF")
        self.keep("TRIGger[:SEQuence]:SOURce", "IMM")

    @scpi(f"MEASure:{FUNCTION}?")
    def measure(self, parameters: str, name: str) -> str:
        self.configure(parameters, name)
        return self.read("")

    @scpi("CONFigure?")
    def _configuration(self, parameters: str) -> str:
        channel = self.addressed(parameters)[1][0]
        function = self.function_of(channel)
        ranging = self.ranging(channel, function)
        return f'"{function} {ranging.range:+.6E},{_resolution(ranging):+.6E}"'

    @scpi("[SENSe:]FUNCtion")
    def _choose_function(self, parameters: str) -> None:
        values, inputs = self.addressed(parameters)
        self.functions.update(dict.fromkeys(inputs, self.function_named(unquoted(values[0]))))

    @scpi("[SENSe:]FUNCtion?")
    def tell_function(self, parameters: str) -> str:
        return ",".join(f'"{self.function_of(each)}"' for each in self.addressed(parameters)[1])

    @scpi(f"[SENSe:]{FUNCTION}:(RANGe:AUTO|RANGe[:UPPer]|NPLCycles|RESolution)")
    def _set_up(self, parameters: str, name: str, item: str) -> None:
        function = self.function_named(name)
        (value, *_), inputs = self.addressed(parameters)
        for channel in inputs:
            ranging = self.ranging(channel, function)
            if item.endswith("AUTO"):
                ranging.auto = switch(value)
            elif item.startswith("RANG"):
                self._fix_range(channel, function, value)
            elif item.startswith("NPLC"):
                ranging.cycles = self.cycles(value)
            else:
                wanted = numeric(value, 0, ranging.range) / ranging.range * 1.001
                steps = zip(_CYCLES, _RESOLUTIONS, strict=True)
                ranging.cycles = next((n for n, step in steps if step <= wanted), _CYCLES[-1])

    @scpi(f"[SENSe:]{FUNCTION}:(RANGe:AUTO|RANGe[:UPPer]|NPLCycles|RESolution)?")
    def _tell(self, parameters: str, name: str, item: str) -> str:
        ranging = self.ranging(self.addressed(parameters)[1][0], self.function_named(name))
        if item.endswith("AUTO"):
            return str(int(ranging.auto))
        if item.startswith("RANG"):
            return self.real(ranging.range)
        return self.real(ranging.cycles if item.startswith("NPLC") else _resolution(ranging))

    def cycles(self, text: str) -> float:
        wanted = numeric(text, _CYCLES[0], _CYCLES[-1])
        return next(n for n in _CYCLES if n >= wanted)

    @scpi("[SENSe:]ZERO:AUTO")
    def set_autozero(self, parameters: str) -> None:
        value = self.addressed(parameters)[0][0]
        self.autozero = value.upper() != "ONCE" and switch(value)

    @scpi("[SENSe:]ZERO:AUTO?")
    def tell_autozero(self, _: str) -> str:
        return str(int(self.autozero))

    @scpi("SYSTem:VERSion?")
    def _version(self, _: str) -> str:
        return "1991.0"

    @scpi("SYSTem:BEEPer[:IMMediate]")
    @scpi("DISPlay:TEXT:CLEar")
    @scpi("ABORt")
    def _pass(self, _: str) -> None:
        pass

    @scpi("SYSTem:(REMote|RWLock|LOCal)")
    def _set_access(self, _: str, access: str) -> None:
        if not self.rs232:
            raise Refusal(514)
        self.remote = not access.startswith("LOC")

    def _fix_range(self, channel: int, function: str, text: str) -> None:
        ranges = _FUNCTIONS[function][1]
        wanted = abs(numeric(text.lstrip("-"), 0, ranges[-1]))
        ranging = self.ranging(channel, function)
        ranging.range, ranging.auto = next(r for r in ranges if r >= wanted), False


@functools.lru_cache(maxsize=64)
def _function_named(text: str) -> str:
    for name, (header, _) in _FUNCTIONS.items():
        if re.fullmatch(expand(header), text.upper()):
            return name
    raise Refusal(ILLEGAL_VALUE)


def _resolution(ranging: Ranging) -> float:
    steps = zip(_CYCLES, _RESOLUTIONS, strict=True)
    return ranging.range * next(step for n, step in steps if n >= min(ranging.cycles, 100))
