"""Battery-driven test gauges with a display: the Additel 681 and the Crystal XP2i."""

import math
import re

from simulators.instruments.dialects.device import Device, Refusal, next_of, on
from simulators.instruments.instrument import SimulatedInstrument
from simulators.instruments.sensors.transducer import Transducer
from simulators.instruments.units import PASCALS, unit_found

NO_SUCH_COMMAND, WRONG_DIRECTION, BAD_UNIT = 1018, 1020, 1024
_ANY_GAUGE = 255


class HandHeld(Device):
    UNITS: tuple[str, ...]
    """The first is the factory's."""

    def prepare(self) -> None:
        self.gauge = self.only(Transducer)
        self.unit = unit_found(self.first, self.UNITS, self.UNITS[0])
        self.zero = 0.0

    def change_unit(self, time: float) -> bool:
        self.unit = next_of(self.UNITS, self.unit)
        return True

    def indication(self) -> float:
        return self.gauge.look(self.now) - self.zero

    def shown(self, pascals: float) -> str:
        """To the resolution that the bench states, or else with five digits at full scale."""
        worth = PASCALS[self.unit.lower()]
        step = (self.gauge.resolution or self.gauge.full_scale / 2e4) / worth
        return f"{pascals / worth:#.{min(max(math.ceil(-math.log10(step) - 1e-9), 0), 7)}f}"


class Additel681(HandHeld):
    message_end = re.compile(rb"[\0\r\n]")
    reply_end = "\0"
    UNITS = ("KPA", "BAR", "MBAR", "PSI", "MPA", "PA")

    @classmethod
    def bus_address(cls, instrument: SimulatedInstrument) -> object:
        address = int(instrument.option("bus_address", _ANY_GAUGE))
        return 1 if address == _ANY_GAUGE else address

    def answer(self, message: str) -> str | None:
        own = self.bus_address(self.first)
        address, direction, command, *rest = *message.split(":"), "", ""
        called = ord(address) if len(address) == 1 else address
        if called not in (own, _ANY_GAUGE, f"{own:03}", str(_ANY_GAUGE)) or not command:
            return None
        try:
            verdict, fields = "F", self._execute(direction, command, rest[0])
        except Refusal as refusal:
            verdict, fields = "E", refusal.code
        return f"{own:03}:{verdict}:{command}:{fields}"

    def _execute(self, direction: str, command: str, parameter: str) -> str:
        told = {
            "OCODE": self.first.serial,
            "OTYPE": "ADT681",
            "OVER": "V1.00",
            "ORAN": f"{self.shown(0.0)}:{self.shown(self.gauge.full_scale)}:{self.unit}",
        }
        if command not in ("MRMD", "OZERO", "OUNIT", *told):
            raise Refusal(NO_SUCH_COMMAND)
        if direction != ("W" if command in ("OZERO", "OUNIT") else "R"):
            raise Refusal(WRONG_DIRECTION)
        if command == "MRMD":
            return f"{self.shown(self.indication()).rstrip('.')}:{self.unit}"
        if command == "OZERO":
            self.zero += self.indication()
        elif command == "OUNIT":
            if parameter.upper() not in self.UNITS:
                raise Refusal(BAD_UNIT)
            self.unit = parameter.upper()
        return told.get(command, "OK")


class Xp2i(HandHeld):
    message_end = re.compile(rb"\r")
    LATENCY = 0.05
    UNITS = ("PSI", "kPa", "bar", "mbar")

    def power_cycle(self, time: float, back: float) -> None:
        super().power_cycle(time, back)
        self._restart()

    def answer(self, message: str) -> str | None:
        try:
            reply: str | None = self.dispatch(message.lstrip("\n"))
        except Refusal:
            return "N,0"
        return reply

    def _two_lines(self, pascals: float) -> str:
        return f"{self.shown(pascals)[:10]:>10}\r\n{self.unit:>10}"

    @on(r"\?P,U")
    def _pressure(self) -> str:
        return self._two_lines(self.indication())

    @on(r"\?Z,U")
    def _zero_in_force(self) -> str:
        return self._two_lines(self.zero)

    @on(r"\?RNG")
    def _range(self) -> str:
        return self._two_lines(self.gauge.full_scale)

    @on(r"\?MOD")
    def _model(self) -> str:
        return f"{self.gauge.full_scale / PASCALS['psi']:.0f}PSIXP2I"

    @on(r"\?SN#")
    def _serial(self) -> str:
        return self.first.serial

    @on(r"\?VER")
    def _firmware(self) -> str:
        return "R0001"

    @on("!I,P")
    def _next_unit(self) -> str:
        self.change_unit(self.now)
        return "A,0"

    @on("!ZER")
    def _take_zero(self) -> str:
        self.zero += self.indication()
        return "A,0"

    @on("!CLR")
    def _clear_peaks(self) -> str:
        return "A,0"

    @on("!RST")
    def _restart(self) -> None:
        self.zero = 0.0
        self.send(b"\0=XP2I BOOTLOADER 1=\r")
