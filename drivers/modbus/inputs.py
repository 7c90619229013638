"""One input of a Modbus module: a switch, or a register with the scale that the bench states."""

import math
import struct
from dataclasses import replace
from typing import ClassVar, Literal, Self

from pydantic import model_validator

from drivers.by_hand import ION_GAUGE_BY_HAND
from drivers.driver import Identity
from drivers.modbus.board import HOLDING_REGISTERS, INPUT_REGISTERS, INPUTS, Board, ModbusOptions
from drivers.reading import Mode, Reading, Status
from drivers.units import SI_UNIT, spelled, to_si

_FORMATS = {
    "uint16": (">H", -math.inf, 0xFFFF),
    "int16": (">h", -0x8000, 0x7FFF),
    "uint32": (">I", -math.inf, 0xFFFFFFFF),
    "int32": (">i", -0x80000000, 0x7FFFFFFF),
    "float32": (">f", -math.inf, math.inf),
}
"""The layout, and the counts at which a converter has run into its stop. Zero is a value."""


class InputOptions(ModbusOptions):
    quantity: Literal[
        "pressure", "temperature", "humidity", "length", "voltage", "resistance", "switch"
    ] = "pressure"
    """What a register holds; or ``switch`` for a digital input, which reads 0 or 1."""
    unit: str | None = None
    """The unit of the value. All but a switch must state it."""
    mode: Mode = "absolute"
    """Its mode of pressure."""
    registers: Literal["input", "holding"] = "input"
    """Input registers are read with function 04, and holding registers with 03."""
    number_format: Literal["uint16", "int16", "uint32", "int32", "float32"] = "uint16"
    """How the number stands in its registers."""
    word_order: Literal["high-first", "low-first"] = "high-first"
    """The order of the two registers of a number with 32 bits."""
    curve: Literal["linear", "log"] = "linear"
    """The value is ``per_count`` × count + ``offset``, or with ``log`` ten to that power."""
    per_count: float = 1.0
    """Units, or decades, for each count."""
    offset: float = 0.0
    """Units, or decades, at the count 0."""
    lowest_count: float | None = None
    """Below this count the reading is out of range."""
    highest_count: float | None = None
    """Above this count the reading is out of range."""
    ion_gauge: bool = False
    """It is an ion gauge, whose filament the operator is asked to switch."""

    @model_validator(mode="after")
    def _has_a_scale(self) -> Self:
        if self.quantity == "switch":
            if idle := self.model_fields_set - {*ModbusOptions.model_fields, "quantity", "mode"}:
                raise ValueError(f"a switch has no {' or '.join(sorted(idle))}")
            return self
        if self.unit is None:
            raise ValueError(
                'unit is needed: a register carries none. A digital input is quantity = "switch"'
            )
        spelled(self.unit, self.quantity)
        lowest, highest = self.valid_counts
        if self.per_count == 0 or lowest >= highest:
            raise ValueError("per_count cannot be 0, and lowest_count must be below highest_count")
        return self

    @property
    def valid_counts(self) -> tuple[float, float]:
        return (
            -math.inf if self.lowest_count is None else self.lowest_count,
            math.inf if self.highest_count is None else self.highest_count,
        )


class ModbusInput(Board):
    title = "Input of a Modbus module"
    Options = InputOptions
    options: InputOptions
    UNREPORTED: ClassVar = {"unit": "Pa"}

    def setup(self) -> None:
        super().setup()
        options = self.options
        self.actions = ION_GAUGE_BY_HAND if options.ion_gauge else {}
        if options.quantity == "switch":
            self.unit, self.requests = "1", ((INPUTS, options.channel - 1, 1),)
            return
        self.unit = SI_UNIT[options.quantity]
        self._unit = spelled(options.unit or "", options.quantity)
        function = INPUT_REGISTERS if options.registers == "input" else HOLDING_REGISTERS
        count = struct.calcsize(_FORMATS[options.number_format][0]) // 2
        self.requests = ((function, options.channel - 1, count),)

    def recognise(self) -> Identity:
        identity, options = super().recognise(), self.options
        if options.quantity == "switch":
            return identity
        line = f"{options.per_count:g} × count {options.offset:+g}"
        scale = f"10^({line})" if options.curve == "log" else line
        return replace(identity, stated={"unit": self._unit, "scale": scale})

    def parse(self, raw: bytes) -> Reading:
        (data,), options = self.data_in(raw), self.options
        if options.quantity == "switch":
            return self.with_value(float(data[0] & 1), raw)
        if options.word_order == "low-first":
            data = data[2:] + data[:2]
        layout, low_stop, high_stop = _FORMATS[options.number_format]
        (count,), (lowest, highest) = struct.unpack(layout, data), options.valid_counts
        if math.isnan(count):
            return self.without_value(Status.FAULT, raw, "The registers hold no number.")
        if not (lowest <= count <= highest and low_stop < count < high_stop):
            above = (count > highest or count >= high_stop) == (options.per_count > 0)
            status = Status.OVER_RANGE if above else Status.UNDER_RANGE
            return self.without_value(status, raw, f"The count {count:g} is beyond its range.")
        value = options.per_count * count + options.offset
        if options.curve == "log":
            value = 10 ** min(value, 99.0)
        return self.with_value(to_si(value, options.quantity, self._unit), raw)
