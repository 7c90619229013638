"""A KELLER Series 30 transmitter on the KELLER bus."""

import math
import struct

from simulators.instruments.dialects.binary import Framed, crc16
from simulators.instruments.dialects.device import Refusal
from simulators.instruments.instrument import SimulatedInstrument
from simulators.instruments.sensors.digital import DigitalGauge

NO_SUCH_FUNCTION, BAD_PARAMETER, BAD_DATA, NOT_STARTED = 1, 2, 3, 32
_ANY_UNIT = 250
_PARAMETERS = {30: 1, 48: 0, 69: 0, 73: 1, 74: 1}
"""How many bytes each function takes."""


class Keller(Framed):
    LONGEST_MESSAGE = 16

    @classmethod
    def bus_address(cls, instrument: SimulatedInstrument) -> object:
        address = int(instrument.option("bus_address", 1))
        return 1 if address == _ANY_UNIT else address

    def prepare(self) -> None:
        self._address = self.bus_address(self.first)
        self._channels: dict[int, SimulatedInstrument] = {}
        for each in self.instruments:
            channel = 2 if each.option("sensor") == "P2" else 1
            self._channels[channel + 3 * (each.option("quantity") == "temperature")] = each

    def switch_on(self) -> None:
        self._started = False

    def frame_length(self, data: bytes) -> int | None:
        if data[0] not in (self._address, _ANY_UNIT):
            return 0
        for length in range(4, min(len(data), 9) + 1):
            if crc16(data[: length - 2]).to_bytes(2, "big") == data[length - 2 : length]:
                return length
        return None if len(data) < 9 else 0

    def obey(self, message: bytes) -> None:
        address, function, *parameters = message[:-2]
        try:
            reply = bytes((address, function)) + self._execute(function, parameters)
        except Refusal as refusal:
            reply = bytes((address, function | 0x80, refusal.code))
        self.send(reply + crc16(reply).to_bytes(2, "big"))

    def _execute(self, function: int, parameters: list[int]) -> bytes:
        if not (self._started or function == 48):
            raise Refusal(NOT_STARTED)
        if function not in _PARAMETERS:
            raise Refusal(NO_SUCH_FUNCTION)
        if len(parameters) != _PARAMETERS[function]:
            raise Refusal(BAD_DATA)
        if function == 48:
            before, self._started = self._started, True
            return bytes((5, 20, 12, 28, 13, before))
        if function == 69:
            digits = "".join(filter(str.isdecimal, self.first.serial))
            return (int(digits or 0) % 2**32).to_bytes(4, "big")
        if function == 30:
            if parameters[0] not in range(64, 68):
                raise Refusal(BAD_PARAMETER)
            return struct.pack(">f", parameters[0] % 2)
        channel = parameters[0]
        value = self._value(channel)
        status = 0 if math.isfinite(value) else 1 << channel
        if function == 73:
            return struct.pack(">fB", value, status)
        if status:
            raise Refusal(4)
        return struct.pack(">iB", round(value * 1e4) * 10 if channel < 3 else round(value * 100), 0)

    def _value(self, channel: int) -> float:
        """In bar or °C."""
        if channel > 5:
            raise Refusal(BAD_PARAMETER)
        source = self._channels.get(channel)
        if channel in (4, 5) and (source or channel - 3 in self._channels):
            kelvin = source.look(self.now) if source else self.first.place.temperature(self.now)
            return kelvin - 273.15
        if not isinstance(source, DigitalGauge):
            return math.nan
        pressure = source.look(self.now)
        return math.inf if source.is_overloaded(pressure) else pressure / 1e5
