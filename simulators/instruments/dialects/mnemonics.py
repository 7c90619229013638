"""The ACK/ENQ language of INFICON's VGC and Pfeiffer's TPG controllers."""

import math
import re
from collections.abc import Callable
from typing import ClassVar

from simulators.instruments.dialects.device import Device, Refusal, next_of, on
from simulators.instruments.instrument import SimulatedInstrument
from simulators.instruments.sensors.ion import IonGauge
from simulators.instruments.sensors.transducer import Pirani, Transducer
from simulators.instruments.units import PASCALS, unit_found

ACK, NAK = "\x06", "\x15"
NO_HARDWARE, BAD_PARAMETER, SYNTAX = "0100", "0010", "0001"
GOOD, UNDER_RANGE, OVER_RANGE, SENSOR_ERROR, OFF, NO_SENSOR = range(6)
_UNITS = ("mbar", "Torr", "Pa", "micron", "hPa", "V")
_CONTROL = re.compile(rb"([\x03\x05])")
_LIST = r"((?:,\d)*)"

Data = Callable[[], str]
"""What each ENQ fetches."""


class Mnemonics(Device):
    message_end = re.compile(rb"\r")
    FIXED_END = True
    SIZES: ClassVar[dict[int, str]]
    """The types of the family, by their number of channels."""
    NAMES: ClassVar[tuple[str, str, str, str]]
    """Of a Pirani, an ion gauge, a linear gauge, and of no gauge."""

    def prepare(self) -> None:
        self.gauges = {int(n): each for n, each in self.channels(SimulatedInstrument).items()}
        self.size = next((n for n in self.SIZES if n >= max(self.gauges)), max(self.SIZES))
        self._stored_unit = _UNITS.index(unit_found(self.first, _UNITS, "mbar"))

    def switch_on(self) -> None:
        self._unit = self._stored_unit
        self._lists = {"FIL": [1] * self.size, "OFC": [0] * self.size, "GAS": [0] * self.size}
        self._offsets = [0.0] * self.size
        self._error = "0000"
        self._data: Data = self._error_word
        self.start_stream(1.0)

    def change_unit(self, time: float) -> bool:
        self._unit = self._stored_unit = next_of((0, 1, 2), self._unit)
        return True

    def frame(self, time: float) -> bytes:
        return f"{self._pairs(time)}\r\n".encode("ascii")

    def take(self, data: bytes) -> None:
        data = data.replace(b"\n", b"")
        if data:
            self.stop_stream()
        for part in _CONTROL.split(data):
            if part == b"\x05":
                self.send(f"{self._data()}\r\n".encode("ascii", "replace"))
            elif part == b"\x03":
                self.forget_input()
            elif part:
                super().take(part)

    def answer(self, message: str) -> str | None:
        if not message:
            return None
        try:
            self._data = self.dispatch(message.replace(" ", "").upper(), SYNTAX)
        except Refusal as refusal:
            self._error, self._data = refusal.code, self._error_word
            return NAK
        return ACK

    def values(self, text: str, highest: int) -> list[int]:
        """One value for each channel, or none."""
        values = [int(value) for value in text.split(",")[1:]]
        if values and (len(values) != self.size or max(values) > highest):
            raise Refusal(BAD_PARAMETER)
        return values

    def each_channel(self, describe: Callable[[SimulatedInstrument | None], object]) -> Data:
        return lambda: ",".join(str(describe(self.gauges.get(n + 1))) for n in range(self.size))

    def switch_gauge(self, channel: int, on: bool) -> None:
        if channel in self.gauges:
            self.gauges[channel].by_hand("filament", on, self.now)

    def _error_word(self) -> str:
        word, self._error = self._error, "0000"
        return word

    def _pairs(self, time: float) -> str:
        return ",".join(self._pair(n + 1, time) for n in range(self.size))

    def _pair(self, channel: int, time: float) -> str:
        gauge = self.gauges.get(channel)
        if gauge is None:
            return f"{NO_SENSOR},2.0000E-2"
        status, pressure = _judged(gauge, gauge.look(time))
        linear = not isinstance(gauge, Pirani | IonGauge)
        if linear and self._lists["OFC"][channel - 1]:
            pressure -= self._offsets[channel - 1]
        unit = _UNITS[self._unit]
        value = pressure / (PASCALS.get(unit.lower()) or gauge.option("full_scale", 1e5) / 10)
        return f"{status},{value if linear else float(f'{value:.2E}'):+.4E}"

    @on(r"PR(\d)")
    def _reading(self, channel: str) -> Data:
        if not 1 <= int(channel) <= self.size:
            raise Refusal(NO_HARDWARE)
        return lambda: self._pair(int(channel), self.now)

    @on("PRX")
    def _readings(self) -> Data:
        return lambda: self._pairs(self.now)

    @on(r"UNI(?:,(\d+))?")
    def _set_unit(self, code: str | None) -> Data:
        if code is not None:
            if int(code) >= len(_UNITS):
                raise Refusal(BAD_PARAMETER)
            self._unit = int(code)
        return lambda: str(self._unit)

    @on("TID")
    def _gauge_names(self) -> Data:
        kinds: tuple[type, ...] = (Pirani, IonGauge, SimulatedInstrument, type(None))
        named = list(zip(kinds, self.NAMES, strict=True))
        return self.each_channel(lambda g: next(n for kind, n in named if isinstance(g, kind)))

    @on("AYT")
    def _identity(self) -> Data:
        return lambda: f"{self.SIZES[self.size]},{self.first.serial},010100,010100"

    @on("PNR")
    def _firmware(self) -> Data:
        return lambda: "010100"

    @on("ERR")
    def _last_error(self) -> Data:
        return self._error_word

    @on("RES(?:,1)?")
    def _faults(self) -> Data:
        return lambda: "0"

    @on(r"COM(?:,([012]))?")
    def _stream(self, code: str | None) -> Data:
        self.start_stream((0.1, 1.0, 60.0)[int(code or 1)])
        return self._readings()

    @on(f"(FIL|OFC|GAS){_LIST}")
    def _set_list(self, name: str, text: str) -> Data:
        for index, value in enumerate(self.values(text, 7 if name == "GAS" else 2)):
            if name == "GAS" and value:  # the sheet does not give the correction factors
                raise Refusal(BAD_PARAMETER)
            if name == "OFC" and value == 2:
                gauge, value = self.gauges.get(index + 1), 1
                self._offsets[index] = gauge.look(self.now) if gauge else 0.0
            self._lists[name][index] = value
        return lambda: ",".join(map(str, self._lists[name]))

    @on("OFD")
    def _tell_offsets(self) -> Data:
        pascals = PASCALS.get(_UNITS[self._unit].lower(), 100.0)
        return lambda: ",".join(f"{offset / pascals:+.4E}" for offset in self._offsets)

    @on("SAV,([01])")
    def _save(self, keep: str) -> Data:
        self._unit = self._stored_unit = self._unit if keep == "1" else 0
        return self._error_word


def _judged(gauge: SimulatedInstrument, pressure: float) -> tuple[int, float]:
    """The status, and the plausible number that comes with every status."""
    if math.isnan(pressure):
        return SENSOR_ERROR if isinstance(gauge, IonGauge) and gauge.broken else OFF, 2.0
    if isinstance(gauge, Pirani) and pressure < gauge.LOWEST:
        return UNDER_RANGE, gauge.LOWEST
    if isinstance(gauge, Transducer) and 0 < 1.05 * gauge.full_scale < pressure:
        return OVER_RANGE, gauge.full_scale
    return GOOD, pressure


class Vgc(Mnemonics):
    SIZES: ClassVar[dict[int, str]] = {3: "VGC503,398-483"}
    NAMES = ("PSG", "BAG", "CDG", "noSEn")

    @on(f"HVC{_LIST}")
    def _emission(self, text: str) -> Data:
        for channel, value in enumerate(self.values(text, 1), 1):
            self.switch_gauge(channel, bool(value))
        return self.each_channel(lambda g: int(isinstance(g, IonGauge) and g.is_on(self.now)))


class Tpg(Mnemonics):
    SIZES: ClassVar[dict[int, str]] = {2: "TPG362,PTG28290", 6: "TPG366,PTG28770"}
    NAMES = ("TPR/PCR", "IMR", "CMR/APR", "noSENSOR")
    _FULL_SCALES = (0.01, 0.1, 1, 10, 100, 1000, 2000, 5000, 10_000, 50_000)
    """In mbar, by their code, as the client hvl-ccb has them."""

    def switch_on(self) -> None:
        super().switch_on()
        gauges = [self.gauges.get(n + 1) for n in range(self.size)]
        sizes = [gauge.option("full_scale", 1e5) / 100 if gauge else 1000 for gauge in gauges]
        self._lists["FSR"] = [
            min(enumerate(self._FULL_SCALES), key=lambda each: abs(math.log(each[1] / size)))[0]
            for size in sizes
        ]

    @on(f"FSR{_LIST}")
    def _full_scales(self, text: str) -> Data:
        """They are kept and told, and change no reading."""
        self._lists["FSR"] = self.values(text, len(self._FULL_SCALES) - 1) or self._lists["FSR"]
        return lambda: ",".join(map(str, self._lists["FSR"]))

    @on("BAU")
    def _baud_code(self) -> Data:
        return lambda: "0"

    @on(f"SEN{_LIST}")
    def _sensors(self, text: str) -> Data:
        for channel, value in enumerate(self.values(text, 2), 1):
            if value:
                self.switch_gauge(channel, value == 2)
        return self.each_channel(lambda g: 1 + g.is_on(self.now) if isinstance(g, IonGauge) else 0)
