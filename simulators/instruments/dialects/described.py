"""Instruments whose words come from the bench file: a relay box, and a generic gauge."""

import importlib
import re
from collections.abc import Callable
from typing import Any

from simulators.instruments.dialects.device import Device
from simulators.instruments.instrument import SimulatedInstrument
from simulators.instruments.sensors.actuators import Valve
from simulators.instruments.sensors.probe import Probe
from simulators.instruments.units import PASCALS, from_si

# The standard library's own reading of a pattern is the only one sure to agree with ``re``.
_PATTERN_PARSER = importlib.import_module("re._parser")
_EXAMPLES = {"CATEGORY_DIGIT": "0", "CATEGORY_SPACE": " ", "CATEGORY_NOT_WORD": " "}
_NUMBER_FORMATS = (".7E", "+.7E", ".7e", "+.7e", ".6f", "+.6f", ".4E", "+.4E", ".3E", ".2E", ".3f")


class Described(Device):
    """It knows a few whole messages, and is silent on all others."""

    def prepare(self) -> None:
        self.reply_end = self.first.option("terminator", "\r\n")
        self.message_end = re.compile(re.escape(self.reply_end.encode("latin-1")) or rb"\r?\n")
        self.messages: dict[str, Callable[[], str | None]] = {}

    def answer(self, message: str) -> str | None:
        action = self.messages.get(message)
        return action() if action else None


class RelayBox(Described):
    @classmethod
    def bus_address(cls, instrument: SimulatedInstrument) -> object:
        return instrument.option("terminator")

    def prepare(self) -> None:
        super().prepare()
        for valve in self.instruments:
            if isinstance(valve, Valve):
                self._wire(valve)

    def _wire(self, valve: Valve) -> None:
        def switch(is_open: bool) -> str | None:
            valve.switch(is_open, self.now)
            return valve.option("acknowledge") or None

        def tell() -> str:
            key, usual = ("open_reply", "1") if valve.is_open else ("closed_reply", "0")
            return str(valve.option(key, usual))

        self.messages[valve.option("open_command", "ON")] = lambda: switch(True)
        self.messages[valve.option("close_command", "OFF")] = lambda: switch(False)
        self.messages[valve.option("query", "STATE?")] = tell


class Generic(Described):
    """Its reply is the shortest text that the bench file's pattern matches."""

    @classmethod
    def bus_address(cls, instrument: SimulatedInstrument) -> object:
        return instrument.name

    def prepare(self) -> None:
        super().prepare()
        try:
            self._pattern = re.compile(self.first.option("pattern", "(.+)"))
        except re.error as error:
            raise ValueError(f"instruments.{self.first.name}.pattern: {error}") from None
        self._group = self._pattern.groupindex.get("value", min(self._pattern.groups, 1))
        parts = _PATTERN_PARSER.parse(self._pattern.pattern)
        self._template = _example(parts, self._group) if self._group else "\0"
        self._unit: str = self.first.panel_unit or ("" if isinstance(self.first, Probe) else "Torr")
        self.messages[self.first.option("query", "P?")] = self._reading
        if query := self.first.option("identity_query"):
            self.messages[query] = lambda: self.first.option("identity", f"SN {self.first.serial}")

    def change_unit(self, time: float) -> bool:
        if self._unit.lower() not in PASCALS:
            return False
        self._unit = "Torr" if self._unit == "mbar" else "mbar"
        return True

    def _reading(self) -> str:
        value = from_si(self.first.look(self.now), self._unit)
        for layout in _NUMBER_FORMATS:
            text = format(value, layout)
            reply = self._template.replace("\0", text)
            found = self._pattern.fullmatch(reply)
            if found and found[self._group] == text:
                return reply
        return self._template.replace("\0", format(value, ".0f"))


def _example(parts: Any, group: int) -> str:
    """A text that a parsed pattern matches, with a NUL in place of this group."""
    return "".join(_part(str(operator), argument, group) for operator, argument in parts)


def _part(operator: str, argument: Any, group: int) -> str:
    match operator:
        case "LITERAL":
            return chr(argument)
        case "RANGE":
            return chr(argument[0])
        case "ANY" | "NOT_LITERAL" | "NEGATE":
            return "x"
        case "CATEGORY":
            return _EXAMPLES.get(str(argument), "x")
        case "IN":
            return _example(argument[:1], group)
        case "BRANCH":
            return _example(argument[1][0], group)
        case "SUBPATTERN":
            return "\0" if argument[0] == group else _example(argument[3], group)
        case "MAX_REPEAT" | "MIN_REPEAT" | "POSSESSIVE_REPEAT":
            return _example(argument[2], group) * int(min(argument[0], 256))
    return ""
