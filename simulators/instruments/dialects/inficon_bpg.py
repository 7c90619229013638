"""INFICON's BPG400, BPG402 and BCG450, which stream binary frames."""

import math

from simulators.instruments.dialects.binary import Framed
from simulators.instruments.dialects.device import next_of
from simulators.instruments.sensors.combination import Combination
from simulators.instruments.units import unit_found

_UNITS = ("mbar", "Torr", "Pa")
_TYPES = {"BPG400": (10, 0x80), "BPG402": (12, 0x10), "BCG450": (13, 0x10)}
"""Its number, and its error byte once the hot cathode has failed."""
_PERIOD = 0.02
_PIRANI_FLOOR, _HIGH_EMISSION_BELOW = 0.1, 7.2e-4
"""Pa."""


class InficonBpg(Framed):
    LATENCY = 0.0
    LONGEST_MESSAGE = 5

    def prepare(self) -> None:
        self.gauge = self.only(Combination)
        usual = "BPG402" if self.first.option("ion_gauge") else "BPG400"
        self._type = self.gauge.hidden["type"].upper() or usual
        if self._type not in _TYPES:
            raise ValueError(
                f"instruments.{self.first.name}.simulation.type must be one of {', '.join(_TYPES)}"
            )
        self._unit = _UNITS.index(unit_found(self.first, _UNITS, "mbar"))

    def switch_on(self) -> None:
        self._toggle = self._filament = 0
        self.start_stream(_PERIOD)

    def change_unit(self, time: float) -> bool:
        self._unit = next_of(range(3), self._unit)
        return True

    def frame(self, time: float) -> bytes:
        gauge, (number, failure) = self.gauge, _TYPES[self._type]
        pressure, emission = gauge.look(time), 0
        if not gauge.is_emitting(time):
            pressure = max(pressure, _PIRANI_FLOOR)
        else:
            emission = 3 if gauge.degassing(time) else 1 + (pressure < _HIGH_EMISSION_BELOW)
        count = min(max(round(4000 * (math.log10(max(pressure, 1e-12) / 100) + 12.5)), 0), 0xFFFF)
        status = emission | self._toggle << 3 | self._unit << 4 | self._filament << 6
        body = (5, status, failure * gauge.broken, count // 256, count % 256, 20, number)
        return bytes((7, *body, sum(body) % 256))

    def frame_length(self, data: bytes) -> int | None:
        if data[0] != 3:
            return 0
        return None if len(data) < 5 else 5 * (sum(data[1:4]) % 256 == data[4])

    def obey(self, message: bytes) -> None:
        self._toggle ^= 1
        gauge, old = self.gauge, self._type == "BPG400"
        match tuple(message[1:4]):
            case (16, code, unit) if code == (62 if old else 142) and unit < 3:
                self._unit = unit
            case (16, 93, 148 | 105 as code) if old:
                gauge.degas(code == 148, self.now)
            case (16, 196, 0 | 1 as on) if not old:
                gauge.degas(bool(on), self.now)
            case (64, 16, 0 | 1 as on) if not old:
                gauge.allow(bool(on), self.now)
            case (16, 138, 0 | 1 as on) if not old:
                gauge.automatic = bool(on)
            case (16, 210, 0 | 1 as filament) if self._type == "BPG402":
                self._filament = filament
            case (64, 0, 0) if not old:
                gauge.power_cycle(self.now)
                self.switch_on()
