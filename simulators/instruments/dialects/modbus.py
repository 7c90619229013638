"""A Modbus board with relays, digital inputs and registers, in RTU or TCP frames."""

import math
import struct

from simulators.instruments.dialects.binary import Framed, crc16
from simulators.instruments.dialects.device import Refusal
from simulators.instruments.instrument import SimulatedInstrument
from simulators.instruments.sensors.actuators import Valve
from simulators.instruments.sensors.probe import Probe
from simulators.instruments.sensors.switch import Contact
from simulators.instruments.units import from_si

NO_SUCH_FUNCTION, BAD_ADDRESS, BAD_VALUE = 1, 2, 3
_BROADCAST, _ALL_RELAYS = 0, 0x00FF
_LONGEST_UNKNOWN = 32
_WIDTHS = {"uint16": 2, "int16": 2, "uint32": 4, "int32": 4, "float32": 4}


class ModbusBoard(Framed):
    """It has eight of each kind, or as many more as the bench uses.

    Unless the bench states the framing, it answers each request in that request's own.
    """

    LONGEST_MESSAGE = 260

    @classmethod
    def bus_address(cls, instrument: SimulatedInstrument) -> object:
        return int(instrument.option("bus_address", 1))

    def prepare(self) -> None:
        self._unit = self.bus_address(self.first)
        self._framing = self.first.option("framing")
        self._valves: dict[int, Valve] = {}
        self._inputs: dict[int, tuple[SimulatedInstrument, float]] = {}
        """Each with the value of its instrument at which it is on."""
        self._sources: dict[int, dict[int, SimulatedInstrument]] = {3: {}, 4: {}}
        for each in self.instruments:
            address = int(each.option("channel", 1)) - 1
            if isinstance(each, Valve):
                self._valves[address] = each
                for key, position in (("open_input", 1.0), ("closed_input", 0.0)):
                    if each.option(key):
                        self._inputs[int(each.option(key)) - 1] = each, position
            elif isinstance(each, Contact):
                self._inputs.setdefault(address, (each, 1.0))
            else:
                self._sources[3 if each.option("registers") == "holding" else 4][address] = each
        last_words = [address + 1 for table in self._sources.values() for address in table]
        self._size = 8 * (max(0, *self._valves, *self._inputs, *last_words) // 8 + 1)
        self._coils = {
            address: valve.is_open != bool(valve.option("inverted"))
            for address, valve in self._valves.items()
        }
        self._stored: dict[int, bytes] = {}

    def power_cycle(self, time: float, back: float) -> None:
        super().power_cycle(time, back)
        self._coils = {}

    def frame_length(self, data: bytes) -> int | None:
        tcp = 0 if self._framing == "rtu" else _tcp_length(data)
        rtu = 0 if self._is_plainly_tcp(data) else _rtu_length(data)
        return rtu or tcp or (None if None in (rtu, tcp) else 0)

    def _is_plainly_tcp(self, data: bytes) -> bool:
        """Eight bytes can be good in both framings, and now and then a CRC fits by chance."""
        if self._framing:
            return bool(self._framing == "tcp")
        return len(data) >= 12 and _tcp_length(data) == len(data)

    def obey(self, message: bytes) -> None:
        is_rtu = not self._is_plainly_tcp(message) and _rtu_length(message) == len(message)
        unit, function, *data = message[:-2] if is_rtu else message[6:]
        if unit not in (self._unit, _BROADCAST):
            return
        try:
            reply = bytes((unit, function)) + self._execute(function, bytes(data))
        except Refusal as refusal:
            reply = bytes((unit, function | 0x80, refusal.code))
        if unit == _BROADCAST:
            return
        if is_rtu:
            self.send(reply + crc16(reply).to_bytes(2, "little"))
        else:
            self.send(message[:4] + len(reply).to_bytes(2, "big") + reply)

    def _execute(self, function: int, data: bytes) -> bytes:
        if function not in (1, 2, 3, 4, 5, 6, 15, 16):
            raise Refusal(NO_SUCH_FUNCTION)
        if len(data) < 4:
            raise Refusal(BAD_VALUE)
        first, count = struct.unpack_from(">HH", data)
        if function in (1, 2):
            bits = [self._bit(function, address) for address in self._span(first, count, 2000)]
            packed = sum(bit << n for n, bit in enumerate(bits)).to_bytes(-(-count // 8), "little")
            return bytes((len(packed),)) + packed
        if function in (3, 4):
            span, registers = self._span(first, count, 125), self._registers(function)
            return bytes((2 * count,)) + b"".join(registers.get(n, b"\0\0") for n in span)
        if function == 5:
            if count not in (0xFF00, 0):
                raise Refusal(BAD_VALUE)
            every = first == _ALL_RELAYS and self._size <= _ALL_RELAYS
            for address in range(self._size) if every else self._span(first, 1, 1):
                self._set_coil(address, bool(count))
        elif function == 6:
            self._stored[self._span(first, 1, 1)[0]] = data[2:4]
        else:
            self._write_several(function, self._span(first, count, 1968), data[5:])
        return data[:4]

    def _write_several(self, function: int, span: range, values: bytes) -> None:
        if len(values) != (-(-len(span) // 8) if function == 15 else 2 * len(span)):
            raise Refusal(BAD_VALUE)
        for n, address in enumerate(span):
            if function == 15:
                self._set_coil(address, bool(values[n // 8] >> n % 8 & 1))
            else:
                self._stored[address] = values[2 * n : 2 * n + 2]

    def _span(self, first: int, count: int, most: int) -> range:
        if not 1 <= count <= most:
            raise Refusal(BAD_VALUE)
        if first + count > self._size:
            raise Refusal(BAD_ADDRESS)
        return range(first, first + count)

    def _set_coil(self, address: int, on: bool) -> None:
        self._coils[address] = on
        if valve := self._valves.get(address):
            valve.switch(on != bool(valve.option("inverted")), self.now)

    def _bit(self, function: int, address: int) -> bool:
        if function == 1:
            return self._coils.get(address, False)
        source, when = self._inputs.get(address, (None, 1.0))
        return source is not None and source.look(self.now) == when

    def _registers(self, function: int) -> dict[int, bytes]:
        registers = dict(self._stored) if function == 3 else {}
        for address, source in self._sources[function].items():
            data = _converted(source, source.look(self.now))
            halves = [data[at : at + 2] for at in range(0, len(data), 2)]
            if source.option("word_order") == "low-first":
                halves.reverse()
            registers.update(enumerate(halves, address))
        return registers


def _converted(source: SimulatedInstrument, value: float) -> bytes:
    """An instrument with no signal drives its converter to the top."""
    shown = from_si(value, source.option("unit", "" if isinstance(source, Probe) else "Pa"))
    if source.option("curve") == "log":
        shown = -math.inf if shown <= 0 else math.log10(shown)
    count = (shown - source.option("offset", 0.0)) / source.option("per_count", 1.0)
    layout = source.option("number_format", "uint16")
    if layout not in _WIDTHS:
        raise ValueError(f"instruments.{source.name}.number_format cannot be {layout!r}")
    if layout == "float32":
        return struct.pack(">f", math.copysign(math.inf, count) if abs(count) > 3e38 else count)
    width, signed = _WIDTHS[layout], not layout.startswith("u")
    top = 256**width // (1 + signed) - 1
    whole = top if math.isnan(count) else round(min(max(count, -signed * (top + 1)), top))
    return int(whole).to_bytes(width, "big", signed=signed)


def _rtu_length(data: bytes) -> int | None:
    if len(data) < 4:
        return None
    if data[1] in (15, 16):
        length = 9 + data[6] if len(data) > 6 else 9
    elif 1 <= data[1] <= 6:
        length = 8
    else:
        # Only silence ends the request for a function that it does not know.
        length = min(len(data), _LONGEST_UNKNOWN)
    if len(data) < length:
        return None
    # With its own CRC appended, a good frame leaves no remainder.
    return 0 if crc16(data[:length]) else length


def _tcp_length(data: bytes) -> int | None:
    if any(data[2:5]) or data[5:6] in (b"\0", b"\x01"):
        return 0
    return 6 + data[5] if len(data) > 5 and len(data) >= 6 + data[5] else None
