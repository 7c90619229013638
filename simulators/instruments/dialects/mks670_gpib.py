"""The SCPI-like language of the MKS 670's IEEE-488 version."""

from typing import ClassVar

from simulators.instruments.dialects.device import Refusal, number, on
from simulators.instruments.dialects.mks670 import BAD_DATA, NOT_NOW, UNKNOWN, Conditioner
from simulators.instruments.dialects.scpi import expand

_EVENTS = {UNKNOWN: 32, NOT_NOW: 16, BAD_DATA: 8}
_MODES = ("PRES", "ZERO", "NULL", "FULS", "SYSC")
_UNITS = "TORR MMHG MBAR PA KPA PSI INHG INH2 CMH2 PREC PPMF MTOR"
# The manual names only the first of these words.
_STATUS = {" ": "MEASURING", "!": "CALIBRATING", '"': "UNDERRANGE", "#": "OVERRANGE"}
_CHANNEL = r"\(@(\d)\)"
_SENSE = expand(":SENSe:SCAN") + _CHANNEL


class Mks670Gpib(Conditioner):
    BAUD = 1_000_000
    _CHOICES: ClassVar[dict[str, tuple[str, list[str]]]] = {
        "GAIN": ("range", ["X1", "X0.1", "X0.01", "AUTO"]),
        "PUNI": ("unit", _UNITS.split()),
        "DIGI": ("digits", ["3.5", "4.5", "5.5"]),
        "FILT": ("filter", ["1MS", "40MS", "400MS"]),
        "ZERO": ("zero_applied", ["OFF", "ON"]),
    }

    def switch_on(self) -> None:
        super().switch_on()
        self._events = 128

    def answer(self, message: str) -> str | None:
        message = "".join(message.split()).upper()
        if not message:
            return None
        events = 0
        if self.outbox:
            self.abandon()
            events = 4
        try:
            reply: str | None = self.dispatch(message, UNKNOWN)
        except Refusal as refusal:
            reply, events = None, events | _EVENTS[refusal.code]
        self._events = events | (0 if message in ("*ESR?", "*CLS") else self._events & 128)
        return reply

    @on(r"\*(IDN\?|ESR\?|OPC\?|TST\?|CLS)")
    def _common(self, name: str) -> str | None:
        identity = "MKS Instruments MKS670BD81 0 1.1"
        return {"IDN?": identity, "ESR?": str(self._events), "OPC?": "1", "TST?": "0"}.get(name)

    @on(expand(":MEASure:FUNCtion"))
    def _reading(self) -> str:
        flag, value = self.reading(self.heads[self.active])
        return f"{_STATUS[flag]}  {value}"

    @on(expand(":SENSe:FUNCtion") + "(.+)")
    def _mode(self, data: str) -> str | None:
        if data == "?":
            return _MODES[self.mode]
        self.mode = self._chosen(data[:4], list(_MODES))
        return None

    @on(expand(":CALIbrate:FUNCtion"))
    def _run(self) -> None:
        self.allow_setting()
        self.adjust()

    @on(_SENSE + ":(GAIN|PUNI|DIGI|FILT|ZERO)(?:TS?|ER)?(.+)")
    def _setting(self, index: str, name: str, data: str) -> str | None:
        channel = self.channel(int(index) - 1)
        setting, choices = self._CHOICES[name]
        if data == "?":
            return choices[int(getattr(channel, setting))]
        self.store(channel, setting, self._chosen(data, choices))
        return None

    @on(_SENSE + expand(":RANGe") + "(.+)")
    def _full_scale(self, index: str, data: str) -> str | None:
        channel = self.channel(int(index) - 1)
        if data == "?":
            return f"{channel.full_scale / channel.pascals:.6G}"
        self.allow_setting()
        self.set_full_scale(channel, data)
        return None

    @on(expand(":CALCulate:SCAN") + _CHANNEL + ":(AVER|TEMC)(?:AGE)?(.+)")
    def _calculation(self, index: str, name: str, data: str) -> str | None:
        channel = self.channel(int(index) - 1)
        setting = "average" if name == "AVER" else "compensation"
        if data == "?":
            return str(getattr(channel, setting))
        self.allow_setting()
        self.store(channel, setting, round(number(data, BAD_DATA)))
        return None

    @on(expand(":ROUTe:CONTrol:HEATer") + _CHANNEL + "(.+)")
    def _heater(self, index: str, data: str) -> str | None:
        head = self.channel(int(index) - 1).head
        if data == "?":
            return "ON" if head.heater else "OFF"
        head.switch_heater(bool(self._chosen(data, ["OFF", "ON"])), self.now)
        return None

    @on(expand(":MEASure:HEATer") + _CHANNEL)
    def _heater_power(self, index: str) -> str:
        return str(self.heater_power(self.channel(int(index) - 1)))

    @on(expand(":ROUTe:CLOSe") + _CHANNEL)
    def _select(self, index: str) -> None:
        self.allow_setting()
        self.channel(int(index) - 1)
        self.active = int(index) - 1

    def _chosen(self, data: str, choices: list[str]) -> int:
        self.allow_setting()
        if data not in choices:
            raise Refusal(BAD_DATA)
        return choices.index(data)
