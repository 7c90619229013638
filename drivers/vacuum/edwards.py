"""One gauge on an Edwards TIC. The objects that work its pumps are never addressed."""

import re
from functools import partial
from typing import Annotated

from pydantic import Field

from drivers.driver import Action, Driver, Identity, Settings
from drivers.errors import CommandError
from drivers.links.link import LineSettings
from drivers.options import WiredOptions
from drivers.reading import Reading, Status
from drivers.replies import MARKER, NUMBER, TEXT, line_of, matched, words
from drivers.vacuum import wide_range

_OBJECTS = (913, 914, 915, 934, 935, 936)
_FLOW = rb"[\x11\x13]*"
_IDENTITY = line_of(rb"%s=S902 ((?:%s|\0){1,120})" % (_FLOW, TEXT))
_PASCALS, _ON = 59, 11
_GASES = ("N2", "He", "Ar", "CO2", "Ne", "Kr", "volts")
_STATES = {
    0: (Status.FAULT, "No gauge is connected to this channel."),
    1: (Status.NOT_READY, "The gauge is connected, and gives no reading yet."),
    2: (Status.FAULT, "The gauge is new to the TIC. Accept it at the panel."),
    3: (Status.FAULT, "The gauge was changed. Accept it at the panel."),
    5: (Status.OFF, "The gauge is off."),
    6: (Status.NOT_READY, "The gauge is striking."),
    7: (Status.NOT_READY, "The gauge is starting."),
    8: (Status.NOT_READY, "The gauge is being calibrated."),
    9: (Status.NOT_READY, "The gauge is being zeroed."),
    10: (Status.NOT_READY, "The gauge is degassing."),
    12: (Status.OFF, "Another gauge keeps this one off."),
}
_ALERTS = {
    **dict.fromkeys((3, 10, 12), (Status.OVER_RANGE, "Above the gauge's range.")),
    **dict.fromkeys((4, 11), (Status.UNDER_RANGE, "Below the gauge's range.")),
    **dict.fromkeys((14, 18), (Status.NOT_READY, "The gauge has not struck.")),
    **dict.fromkeys((15, 19), (Status.FAULT, "The filament has failed.")),
    21: _STATES[7],
    22: (Status.FAULT, "The gauge reports an emission error."),
    23: (Status.OFF, "The pressure is too high for the gauge."),
}
_DARK = (0, 5, 12)
_RESULTS = {
    1: "it is not for this object. Check channel",
    2: "the message was not understood",
    5: "it is not allowed in this state, as under parallel control",
}


class TicOptions(WiredOptions):
    channel: Annotated[int, Field(ge=1, le=6)] = 1
    """Which of its gauges is read."""
    ion_gauge: bool = False
    """It is an ion gauge or has such a sensor, which the run is to switch."""


class EdwardsTic(Driver):
    title = "Gauge on an Edwards TIC"
    Options = TicOptions
    options: TicOptions
    LINE = LineSettings(flow="xonxoff")
    TIMEOUT = 1.0
    TERMINATOR = b"\r"
    IDLE = b"\r\n\x11\x13"

    def setup(self) -> None:
        self._object = number = _OBJECTS[self.options.channel - 1]
        value = rb"=V%d (%s);(\d{1,3});(\d\d?);(\d\d?);\d" % (number, NUMBER)
        self._value = line_of(rb"%s(?:%s|\*V%d (\d))" % (_FLOW, value, number))
        if self.options.ion_gauge:
            self.actions = {"filament": Action("switch")}

    def identify(self) -> Identity:
        self.link.allow_echo()
        fields = words(self.probe("?S902", _IDENTITY)[1].replace(b"\0", b"")).split(";")
        return Identity(f"Edwards {', '.join(fields[:2])}", "".join(fields[2:3]).strip())

    def ask_settings(self) -> Settings:
        return {
            "gauge_type": self.optional("gauge_type", partial(self._set_up, 5)),
            "gas_and_filter": self.optional("gas_and_filter", self._gas_and_filter),
        }

    def fetch(self) -> bytes:
        return self.ask(f"?V{self._object}")

    def parse(self, raw: bytes) -> Reading:
        value, units, state, alert = self._fields(raw)
        if state not in _DARK and alert in _ALERTS:
            return self.without_value(_ALERTS[alert][0], raw, _ALERTS[alert][1])
        if state != _ON or alert:
            unknown = Status.FAULT, f"The TIC reports state {state} and alert {alert}."
            status, detail = _STATES.get(state, unknown)
            return self.without_value(status, raw, detail)
        if units != _PASCALS:
            detail = "The TIC gives no pressure for this gauge. Set it to a gas, not to volts."
            return self.without_value(Status.FAULT, raw, detail)
        if value >= MARKER:
            return self.without_value(Status.NOT_READY, raw, "The gauge gives no reading.")
        # In pascals, whatever the display shows.
        return self.with_value(value, raw)

    def do_filament(self, on: bool) -> None:
        def request(on: bool) -> None:
            message = f"!C{self._object} {on:d}"
            result = line_of(rb"%s\*C%d (\d)" % (_FLOW, self._object))
            if code := int(self.query(message, result)[1]):
                raise _refusal(message, code)

        def is_on() -> bool:
            state = self._fields(self.fetch())[2]
            return state == _ON if on else state not in _DARK

        wide_range.switch_ion_sensor(self, on, request, is_on)

    def _fields(self, raw: bytes) -> tuple[float, int, int, int]:
        value, units, state, alert, code = matched(self._value, raw).groups()
        if code:
            raise _refusal(f"?V{self._object}", int(code))
        return float(value), int(units), int(state), int(alert)

    def _set_up(self, number: int) -> str:
        message = f"?S{self._object} {number}"
        reply = line_of(rb"%s=S%d %d;([\d;]{1,12})" % (_FLOW, self._object, number))
        return words(self.query(message, reply)[1])

    def _gas_and_filter(self) -> str:
        text = self._set_up(7)
        if found := re.fullmatch(r"([0-6]);([01])", text):
            return f"{_GASES[int(found[1])]}, filter {'on' if found[2] == '1' else 'off'}"
        return text


def _refusal(message: str, code: int) -> CommandError:
    return CommandError(f"The TIC refused {message}: {_RESULTS.get(code, f'code {code}')}.")
