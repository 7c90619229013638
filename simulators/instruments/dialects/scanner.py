"""What meters with relay cards have in common."""

import re
from typing import ClassVar

from simulators.instruments.dialects.device import Refusal, next_of
from simulators.instruments.dialects.meter import FRONT, Meter
from simulators.instruments.dialects.scpi import (
    MISSING,
    OUT_OF_RANGE,
    SYNTAX,
    keyword,
    scpi,
)
from simulators.instruments.instrument import SimulatedInstrument
from simulators.instruments.units import in_scale

CHANNEL_LIST = re.compile(r",?\s*\(@([^)]*)\)\s*$")
_SPAN = re.compile(r"\s*(\d{3})\s*(?::\s*(\d{3})\s*)?", re.ASCII)
_TERMINALS = 296.15
"""K. A thermocouple input with a resistor across it reads the temperature of its terminals."""


def channel_list(channels: list[int]) -> str:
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
        found = CHANNEL_LIST.search(parameters)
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
        return super().addressed(CHANNEL_LIST.sub("", parameters))[0], inputs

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
