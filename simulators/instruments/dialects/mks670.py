"""The MKS 670 signal conditioner, and the ``@`` language of its RS-232 version."""

import math
import re
from dataclasses import dataclass
from typing import ClassVar

from simulators.instruments.dialects.device import (
    Device,
    Refusal,
    next_of,
    number,
    on,
    within,
)
from simulators.instruments.instrument import rounded
from simulators.instruments.sensors.diaphragm import RANGES, Baratron
from simulators.instruments.units import PASCALS, unit_found

UNKNOWN, BAD_DATA, NOT_NOW = ">", "?", "="
UNITS = (
    "Torr",
    "mmHg",
    "mbar",
    "Pa",
    "kPa",
    "psi",
    "inHg",
    "inH2O",
    "cmH2O",
    "%FS",
    "ppm",
    "mTorr",
)
PRESSURE, ZERO, NULL, FULL_SCALE, SYSTEM_CHECK = range(5)
AUTO = 3

# Seconds that an adjustment takes with 20 and with 100 points in the average.
_ADJUSTING = {ZERO: (21, 60), NULL: (17, 49), FULL_SCALE: (9, 24)}


@dataclass
class Channel:
    """A head and its stored settings, which are numbered as on RS-232."""

    head: Baratron
    unit: int
    full_scale: float
    """Pa: the head's, as the conditioner has been told it."""
    sign: int
    """−1 for a differential head whose ports are connected the other way round."""
    digits: int = 2
    filter: int = 2
    compensation: int = 500
    average: int = 20
    range: int = 0
    zero_applied: int = 0
    zero: float = 0.0

    @property
    def pascals(self) -> float:
        name = UNITS[self.unit]
        return PASCALS.get(name.lower()) or self.full_scale / (100 if name == "%FS" else 1e6)

    def fraction(self, time: float) -> float:
        """Of the head's full scale."""
        signal = self.sign * self.head.sense(time, math.sqrt(20 / self.average))
        signal /= self.head.full_scale
        return (signal - self.zero * self.zero_applied) * (1 + (self.compensation - 500) * 1e-6)


class Conditioner(Device):
    """What the two interfaces have in common. A 274 multiplexer gives channels 2 and 3."""

    LIMITS: ClassVar[dict[str, tuple[int, int]]] = {
        "digits": (0, 2),
        "filter": (0, 2),
        "unit": (0, 11),
        "compensation": (0, 999),
        "average": (1, 100),
        "range": (0, 3),
        "zero_applied": (0, 1),
    }

    def prepare(self) -> None:
        self.heads = {
            int(channel) - 1: Channel(
                head,
                UNITS.index(unit_found(head, UNITS, "Torr")),
                head.full_scale,
                head.option("sign", 1),
            )
            for channel, head in self.channels(Baratron).items()
        }
        self.active = min(self.heads)
        self.remote = not any(each.hidden["local"] for each in self.instruments)

    def switch_on(self) -> None:
        self.mode = PRESSURE
        self.adjusting_until = -math.inf

    def change_unit(self, time: float) -> bool:
        for channel in self.heads.values():
            channel.unit = next_of((0, 2, 3), channel.unit)
        return True

    def channel(self, index: int) -> Channel:
        if index not in self.heads:
            raise Refusal(UNKNOWN)
        return self.heads[index]

    def allow_setting(self) -> None:
        if not self.remote or self.now < self.adjusting_until:
            raise Refusal(NOT_NOW)

    def store(self, channel: Channel, setting: str, value: int) -> None:
        within(value, *self.LIMITS[setting], BAD_DATA)
        setattr(channel, setting, value)
        if setting == "range" and value != AUTO:
            channel.head.range = RANGES[value]

    def set_full_scale(self, channel: Channel, text: str) -> None:
        channel.full_scale = within(number(text, BAD_DATA) * channel.pascals, 1e-3, 1e8, BAD_DATA)

    def heater_power(self, channel: Channel) -> int:
        head = channel.head
        if not (head.heater and head.head_temperature):
            return 0
        return round(min(18 + 300 * head.coldness(self.now), 100))

    def adjust(self) -> None:
        """Run the calibration of the present mode."""
        channel = self.heads[self.active]
        if self.mode not in _ADJUSTING:
            raise Refusal(NOT_NOW)
        if self.mode == ZERO:
            offset = (
                channel.sign * channel.head.sense(self.now, noise=0.3) / channel.head.full_scale
            )
            if not channel.zero_applied or abs(offset) > 0.02:
                raise Refusal(NOT_NOW)
            channel.zero = offset
        else:
            channel.head.by_hand("null" if self.mode == NULL else "full-scale", None, self.now)
        quick, slow = _ADJUSTING[self.mode]
        self.adjusting_until = self.now + quick + (slow - quick) * (channel.average - 20) / 80

    def reading(self, channel: Channel) -> tuple[str, str]:
        """The flag of the RS-232 language, and the number."""
        head = channel.head
        flag = "!" if self.now < self.adjusting_until else " "
        if self.mode > ZERO:
            volts = head.null_error * 10 if self.mode == NULL else 10 * (1 + head.span_error)
            return flag, f"{volts:.4f}"
        fraction = channel.fraction(self.now)
        if channel.range == AUTO and not 0.09 <= abs(fraction) / head.range <= 1.05:
            wanted = next((r for r in RANGES if abs(fraction) >= 0.09 * r), RANGES[-1])
            if wanted != head.range:
                head.range = wanted
                fraction = channel.fraction(self.now)
        limit = 1.05 * head.range
        if abs(fraction) > limit:
            if flag == " ":
                flag = "#" if fraction > 0 else '"'
            fraction = math.copysign(limit, fraction)
        pascals = channel.pascals
        span = channel.full_scale / pascals
        step = head.resolution * head.range / pascals or _last_digit(span * limit)
        return flag, written(rounded(fraction * span, step * 10 ** (2 - channel.digits)))


def _last_digit(largest: float) -> float:
    """Of a display of 5½ digits."""
    return 10.0 ** math.ceil(math.log10(largest / 199999))


def written(value: float) -> str:
    """Plain from 1 up, and with a one-digit exponent below: ``760``, ``6.8368E-3``."""
    if not value or abs(value) >= 1:
        return f"{value + 0.0:.8g}"
    mantissa, exponent = f"{value:.7E}".split("E")
    return f"{mantissa.rstrip('0').rstrip('.')}E{int(exponent)}"


class Mks670Serial(Conditioner):
    message_end = re.compile(rb"\r")
    reply_end = "\r"
    _SETTINGS: ClassVar[dict[str, str]] = {
        "10": "digits",
        "11": "filter",
        "13": "unit",
        "14": "compensation",
        "16": "average",
        "17": "range",
        "18": "zero_applied",
    }

    def prepare(self) -> None:
        super().prepare()
        self._averaging = 1
        self._trip_points: dict[str, str] = {}

    def answer(self, message: str) -> str | None:
        if not message:
            return None
        try:
            if not message.endswith("?") and self.look_up(message):
                self.allow_setting()
            data = self.dispatch(message, UNKNOWN)
        except Refusal as refusal:
            return f"{refusal.code}{message[1:]}"
        return message if data is None else f"{message[:4]}{data}"

    @on(r"@02(\d)\?")
    def _reading(self, index: str) -> str:
        # The id is that of a global parameter: the active channel is read.
        if index != "0":
            raise Refusal(UNKNOWN)
        return "".join(self.reading(self.heads[self.active]))

    @on(r"@000(.*)")
    def _active(self, data: str) -> int | None:
        if data == "?":
            return self.active
        if _whole(data, 2) not in self.heads:
            raise Refusal(NOT_NOW)
        self.active = int(data)
        return None

    @on(r"@010(.*)")
    def _mode(self, data: str) -> int | None:
        if data == "?":
            return self.mode
        self.mode = _whole(data, SYSTEM_CHECK)
        return None

    @on(r"@030")
    def _run(self) -> None:
        self.adjust()

    @on(r"@040(.*)")
    def _average_replies(self, data: str) -> int | None:
        if data == "?":
            return self._averaging
        self._averaging = _whole(data, 1)
        return None

    @on(r"@(1[0134678])(\d)(.*)")
    def _setting(self, parameter: str, index: str, data: str) -> str | None:
        channel, setting = self.channel(int(index)), self._SETTINGS[parameter]
        if data == "?":
            return format(getattr(channel, setting), "02" if setting == "unit" else "")
        self.store(channel, setting, _whole(data, 999))
        return None

    @on(r"@12(\d)(.*)")
    def _heater(self, index: str, data: str) -> int | None:
        head = self.channel(int(index)).head
        if data == "?":
            return int(head.heater)
        head.switch_heater(bool(_whole(data, 1)), self.now)
        return None

    @on(r"@15(\d)(.*)")
    def _full_scale(self, index: str, data: str) -> str | None:
        channel = self.channel(int(index))
        if data == "?":
            return f"{channel.full_scale / channel.pascals:.6G}"
        self.set_full_scale(channel, data)
        return None

    @on(r"@19(\d)\?")
    def _heater_power(self, index: str) -> int:
        return self.heater_power(self.channel(int(index)))

    @on(r"@(4[0-5][0-2]|802)(.*)")
    def _trip_point(self, parameter: str, data: str) -> str | None:
        if data == "?":
            return self._trip_points.get(parameter, "0")
        number(data, BAD_DATA)
        self._trip_points[parameter] = data
        return None

    @on(r"@80([013])\?")
    def _status(self, item: str) -> str:
        if item == "3":
            return str(RANGES.index(self.heads[self.active].head.range))
        return "*U*U*U" if item == "0" else "1.1"


def _whole(data: str, highest: int) -> int:
    if not (data.isascii() and data.isdigit() and int(data) <= highest):
        raise Refusal(BAD_DATA)
    return int(data)
