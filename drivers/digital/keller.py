"""KELLER Series 30 transmitters, on the KELLER bus."""

import math
import re
import struct
from functools import cache, partial
from typing import Annotated, Literal

from pydantic import Field

from drivers.crc import with_crc, without_crc
from drivers.driver import Identity, Settings
from drivers.errors import CommandError, ReplyError
from drivers.links.framing import ByLength
from drivers.options import WiredOptions
from drivers.reading import Mode, Reading, Status
from drivers.replies import ill_formed
from drivers.shared_line import OnSharedLine
from drivers.units import SI_UNIT, to_si

_COEFFICIENT, _START, _SERIAL, _VALUE = 30, 48, 69, 73
_LENGTHS = {_COEFFICIENT: 8, _START: 10, _SERIAL: 8, _VALUE: 9}
_REFUSED, _NOT_STARTED, _POWERING_UP = 0x80, 32, 0x80
_REASONS = {1: "it has no such function", 2: "it has no such channel. Check sensor"}
_SENSORS = {"P1": (1, 4, 64), "P2": (2, 5, 66)}
"""The channels of its pressure and its temperature, and the number of its offset."""


@cache
def _framing(address: int, function: int) -> ByLength:
    heads = (re.escape(bytes((address, each))) for each in (function, function | _REFUSED))
    return ByLength(
        re.compile(b"|".join(heads)), lambda head: 5 if head[1] & _REFUSED else _LENGTHS[function]
    )


class KellerOptions(WiredOptions):
    bus_address: Annotated[int, Field(ge=1, le=250)] = 1
    """Its address on the bus."""
    quantity: Literal["pressure", "temperature"] = "pressure"
    """What is read."""
    sensor: Literal["P1", "P2"] = "P1"
    """Which of its sensors is read."""
    mode: Mode = "absolute"
    """Its mode of pressure, which the operator confirms."""


class Keller(OnSharedLine):
    title = "KELLER Series 30 transmitter"
    Options = KellerOptions
    options: KellerOptions
    ANY_UNIT = 250
    BAUDS = (115200,)
    TIMEOUT = 0.5
    IDLE = b""

    def setup(self) -> None:
        super().setup()
        self.unit = SI_UNIT[self.options.quantity]
        pressure, temperature, self._offset = _SENSORS[self.options.sensor]
        self._channel = pressure if self.unit == "Pa" else temperature
        # A pressure is compensated by its sensor's temperature, so an error there spoils it too.
        self._spoilers = 1 << self._channel | 1 << temperature

    def recognise(self) -> Identity:
        kind, group, year, week, *_ = self._start()
        serial = self.if_told("serial", lambda: str(int.from_bytes(self._get(_SERIAL))))
        stated = {"mode": self.mode} if self.unit == "Pa" else {}
        return Identity(f"KELLER {kind}.{group}, firmware {year}.{week}", serial, stated)

    def ask_settings(self) -> Settings:
        if self.unit != "Pa":
            return {}
        numbers = {"offset_bar": self._offset, "gain": self._offset + 1}
        return {
            key: self.optional(key, partial(self._coefficient, n)) for key, n in numbers.items()
        }

    def fetch(self) -> bytes:
        return self._exchange(_VALUE, self._channel)

    def parse(self, raw: bytes) -> Reading:
        value, status = struct.unpack(">fB", self._data(raw, _VALUE))
        if status & _POWERING_UP:
            return self.without_value(Status.NOT_READY, raw, "The transmitter is powering up.")
        if math.isinf(value):
            beyond = Status.OVER_RANGE if value > 0 else Status.UNDER_RANGE
            return self.without_value(beyond, raw, "Beyond the transmitter's range.")
        if status & self._spoilers or math.isnan(value):
            detail = f"It has no value for {self.options.sensor}, and the status {status:08b}."
            return self.without_value(Status.FAULT, raw, detail)
        unit = "bar" if self.unit == "Pa" else "°C"
        return self.with_value(to_si(value, self.options.quantity, unit), raw)

    def _start(self) -> bytes:
        """No other reply has this function, so it also proves the link in step."""
        return self._get(_START)

    def _coefficient(self, number: int) -> float:
        (value,) = struct.unpack(">f", data := self._get(_COEFFICIENT, number))
        if not math.isfinite(value):
            raise ill_formed(data)
        return float(f"{value:.8g}")

    def _get(self, function: int, *data: int) -> bytes:
        return self._data(self._exchange(function, *data), function)

    def _exchange(self, function: int, *data: int) -> bytes:
        address = self.options.bus_address
        message, framing = (
            with_crc(bytes((address, function, *data)), "big"),
            _framing(address, function),
        )
        return framing.frame(self.link.exchange(message, framing, self.timeout))

    def _data(self, frame: bytes, function: int) -> bytes:
        address, answered, *data = without_crc(frame, "big")
        if address == self.options.bus_address and answered == function | _REFUSED:
            if data[0] == _NOT_STARTED:
                raise ReplyError("The transmitter has been without power. Check its supply.")
            reason = _REASONS.get(data[0], f"code {data[0]}")
            raise CommandError(f"The transmitter refused function {function}: {reason}.")
        if (address, answered, len(frame)) != (
            self.options.bus_address,
            function,
            _LENGTHS[function],
        ):
            raise ill_formed(frame)
        return bytes(data)
