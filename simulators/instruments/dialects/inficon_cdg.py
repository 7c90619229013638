"""INFICON's SKY capacitance diaphragm gauges, which stream binary frames."""

from simulators.instruments.dialects.device import Device, next_of
from simulators.instruments.sensors.transducer import Transducer
from simulators.instruments.units import PASCALS, unit_found

_UNITS = ("mbar", "Torr", "Pa")
_FULL_SCALES = sorted(
    (factor * 10.0 ** (exponent - 3) * PASCALS["torr"], high << 4 | exponent)
    for high, factor in enumerate((1.0, 1.1, 2.0, 2.5, 5.0))
    for exponent in range(8)
)
"""Pa, each with its code in byte 7."""
_COUNTS = 32000
_PERIOD = 0.02
READ, WRITE, SPECIAL = 0x00, 0x10, 0x40
POLLING, UNIT, FILTER, VERSION, SERIAL, EXTENDED_HIGH, EXTENDED_LOW = 0, 1, 2, 16, 25, 54, 55
OUT_OF_STEP, BAD_COMMAND, EXTENDED = 0x01, 0x02, 0x80
UNDERFLOW, OVERFLOW = 0x20, 0x40
_HIGHEST = {POLLING: 1, UNIT: 1, FILTER: 2} | dict.fromkeys((*range(4, 12), *range(21, 25)), 255)
"""By address, of the variables that can be written."""


class InficonCdg(Device):
    LATENCY = 0.0

    def prepare(self) -> None:
        self.head = self.only(Transducer)
        self._full_scale, self._range_code = next(
            (each for each in _FULL_SCALES if each[0] >= 0.999 * self.head.full_scale),
            _FULL_SCALES[-1],
        )
        self._restore_defaults()
        self._variables[UNIT] = _UNITS.index(unit_found(self.first, _UNITS, "Torr"))

    def switch_on(self) -> None:
        self._variables[POLLING] = 0
        self._shown = self._variables[VERSION]
        self._toggle = self._error = 0
        self._zeroing_until = self.now
        self.start_stream(_PERIOD)

    def change_unit(self, time: float) -> bool:
        self._variables[UNIT] = next_of((1, 0), self._variables[UNIT])
        return True

    def frame(self, time: float) -> bytes:
        variables = self._variables
        counts = round(self.head.look(time) / self._full_scale * _COUNTS) - self._zero()
        if abs(counts) > 32767:
            variables[EXTENDED_LOW] |= OVERFLOW if counts > 0 else UNDERFLOW
            counts = 32767 if counts > 0 else -32767
        status = variables[POLLING] | self._toggle | variables[UNIT] << 4
        status |= 0x06 * (time < self._zeroing_until) | 0x80 * (self.head.coldness(time) < 0.1)
        error = self._error | EXTENDED * bool(variables[EXTENDED_LOW])
        value = counts.to_bytes(2, "big", signed=True)
        body = bytes([3, status, error, *value, self._shown, self._range_code])
        return bytes([7, *body, sum(body) % 256])

    def take(self, data: bytes) -> None:
        data = self._input + data
        at = 0
        while len(data) - at >= 5:
            start, service, address, value, check = data[at : at + 5]
            if start == 3 and (service + address + value) % 256 == check:
                self._obey(service, address, value)
                at += 5
            else:
                self._error = OUT_OF_STEP
                at += 1
        self._input = data[at:]

    def _obey(self, service: int, address: int, value: int) -> None:
        variables = self._variables
        self._toggle ^= 0x08
        self._error = 0
        if service == READ and address in variables:
            self._shown = variables[address]
            if address in (EXTENDED_HIGH, EXTENDED_LOW):
                variables[address] = 0
        elif service == WRITE and value <= _HIGHEST.get(address, -1):
            self._shown = variables[address] = value
        elif service == SPECIAL and address <= 2:
            (self.switch_on, self._restore_defaults, self._adjust_zero)[address]()
        else:
            self._error = BAD_COMMAND
        if variables[POLLING]:
            self.stop_stream()
            if service == READ:
                self.send(self.frame(self.now))
        elif not self.streaming:
            self.start_stream(_PERIOD)

    def _restore_defaults(self) -> None:
        blank = (*_HIGHEST, *range(17, 41), EXTENDED_HIGH, EXTENDED_LOW, *range(218, 238))
        self._variables = dict.fromkeys(blank, 0) | {UNIT: 1, VERSION: 20}
        self._variables.update(enumerate(self.first.serial.encode("ascii", "replace")[:15], SERIAL))

    def _zero(self) -> int:
        return int.from_bytes((self._variables[21], self._variables[22]), "big", signed=True)

    def _adjust_zero(self) -> None:
        counts = round(self.head.sense(self.now, noise=0.0) / self._full_scale * _COUNTS)
        zero = min(max(counts, -32767), 32767).to_bytes(2, "big", signed=True)
        self._variables[21], self._variables[22] = zero
        self._zeroing_until = self.now + 2
