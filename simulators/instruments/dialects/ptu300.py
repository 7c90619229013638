"""The Vaisala PTU300: room pressure, temperature and humidity in a format of the user's choice."""

import re

from simulators.instruments.dialects.device import Device, Refusal, next_of, on
from simulators.instruments.instrument import SimulatedInstrument
from simulators.instruments.units import PASCALS, in_scale, unit_found

DEFAULT_FORMAT = r'6.1 "P=" P " " U6 3.1 "T=" T " " U3 3.1 "RH=" RH " " U4 \r \n'
_UNITS = ("hPa", "mbar", "Pa", "kPa", "bar", "psi", "torr", "mmHg", "inHg", "mmH2O", "inH2O")
_ITEM = re.compile(r'"[^"]*"|[#\\][trn]|\d\.\d|U\d?|P[12]?|T(?!\w)|RH|ERR|SN|ADDR|(\S)', re.I)
_CONTROLS = {"T": "\t", "R": "\r", "N": "\n"}
_ROOM_PRESSURE = 101325.0


class Ptu300(Device):
    BAUD = 4800
    LATENCY = 0.05
    message_end = re.compile(rb"\r\n?")
    reply_end = ""

    @classmethod
    def bus_address(cls, instrument: SimulatedInstrument) -> object:
        return instrument.option("bus_address")

    def prepare(self) -> None:
        self._sensors = {each.option("quantity", "pressure"): each for each in self.instruments}
        self._unit = unit_found(self._sensors.get("pressure", self.first), _UNITS, "hPa")
        self._address = self.first.option("bus_address")
        self._mode = "STOP" if self._address is None else "POLL"
        if any(each.hidden.get("streaming") for each in self.instruments):
            self._mode = "RUN"
        self._echo, self._metric, self._interval = True, True, 1.0
        self._format = _items(DEFAULT_FORMAT)

    def switch_on(self) -> None:
        self._polled = self._mode == "POLL"
        if self._mode == "RUN":
            self.start_stream(self._interval)

    def change_unit(self, time: float) -> bool:
        self._unit = next_of(("hPa", "torr", "inHg"), self._unit)
        self._metric = not self._metric
        return True

    def frame(self, time: float) -> bytes:
        return self._reading(time).encode("latin-1", "replace")

    def answer(self, message: str) -> str | None:
        word, _, rest = message.strip().partition(" ")
        word, rest = word.upper(), rest.strip()
        if self.streaming and word != "S":
            return None
        if self._polled:
            addressed = word in ("SEND", "OPEN") and rest == str(self._address or 0)
            if not addressed and word != "??":
                return None
        echo = f"{message}\r\n" if self._echo and not self._polled else ""
        try:
            reply: str = self.dispatch(f"{word} {rest}".strip()) if word else ""
        except Refusal:
            reply = "Unknown command\r\n"
        return echo + reply + (">" if self._echo and not (self._polled or self.streaming) else "")

    def _quantity(self, name: str, time: float) -> tuple[float, str]:
        """What the bench does not ask of it is sensed all the same."""
        place = self.first.place
        sensor = self._sensors.get({"T": "temperature", "RH": "humidity"}.get(name, "pressure"))
        if name == "T":
            scale = "C" if self._metric else "F"
            kelvin = sensor.look(time) if sensor else place.temperature(time)
            return in_scale(kelvin, scale), f"'{scale}"
        if name == "RH":
            return 100 * (sensor.look(time) if sensor else place.humidity(time)), "%RH"
        pascals = sensor.look(time) if sensor else _ROOM_PRESSURE
        return pascals / PASCALS[self._unit.lower()], self._unit

    def _reading(self, time: float) -> str:
        text = unit = ""
        digits, decimals = 4, 1
        for item in self._format:
            if item[0] == '"':
                text += item[1:-1]
            elif item[0] == "\\":
                text += _CONTROLS[item[1].upper()]
            elif item[0].isdigit():
                digits, decimals = int(item[0]), int(item[2])
            elif item[0] == "U":
                text += unit.ljust(int(item[1:] or 0))
            elif item in ("ERR", "SN", "ADDR"):
                text += {"ERR": "0000", "SN": self.first.serial}.get(item, str(self._address or 0))
            else:
                value, unit = self._quantity(item, time)
                text += f"{value:{digits + decimals + bool(decimals)}.{decimals}f}"
        return text

    @on(r"SEND(?: \d+)?")
    def _send(self) -> str:
        return self._reading(self.now)

    @on("([RS])")
    def _run(self, letter: str) -> str:
        if letter == "R":
            self.start_stream(self._interval)
        else:
            self.stop_stream()
        return ""

    @on(r"(?i)INTV(?: (\d{1,3})(?: S)?)?")
    def _set_interval(self, seconds: str | None) -> str:
        if seconds:
            self._interval = max(float(seconds), 1.0)
        return f"Output interval: {self._interval:.0f} s\r\n"

    @on("FORM(?: (.*))?")
    def _set_format(self, text: str | None) -> str:
        if text is None or text == "?":
            return " ".join(self._format) + "\r\n"
        self._format = _items(DEFAULT_FORMAT if text == "/" else text)
        return "OK\r\n"

    @on(r"\?\??")
    def _identity(self) -> str:
        facts = {
            "Serial number": self.first.serial,
            "Serial mode": self._mode,
            "Baud P D S": "4800 E 7 1",
            "Address": self._address or 0,
            "Echo": "ON" if self._echo else "OFF",
        }
        return "PTU300 / 5.14\r\n" + "".join(f"{k:<15}: {v}\r\n" for k, v in facts.items())

    @on(r"(?i)UNIT(?: (?:P )?(\w+))?")
    def _set_unit(self, name: str | None) -> str:
        units = {unit.upper(): unit for unit in _UNITS}
        if name and name.upper() in ("M", "N"):
            self._metric = name.upper() == "M"
        elif name:
            if name.upper() not in units:
                raise Refusal
            self._unit = units[name.upper()]
        system = "metric" if self._metric else "non metric"
        return f"Output units   : {system}\r\nP units        : {self._unit}\r\n"

    @on("(?i)ECHO(?: (ON|OFF))?")
    def _set_echo(self, state: str | None) -> str:
        if state:
            self._echo = state.upper() == "ON"
        return f"Echo           : {'ON' if self._echo else 'OFF'}\r\n"

    @on("(?i)SMODE(?: (STOP|RUN|POLL))?")
    def _set_mode(self, mode: str | None) -> str:
        self._mode = (mode or self._mode).upper()
        return f"Serial mode    : {self._mode}\r\n"

    @on("ERRS")
    def _errors(self) -> str:
        return "No errors\r\n"

    @on(r"OPEN (\d+)")
    def _open(self, address: str) -> str:
        self._polled = False
        return f"PTU300: {address} line opened for operator commands\r\n"

    @on("CLOSE")
    def _close(self) -> str:
        self._polled = True
        return "line closed\r\n"


def _items(text: str) -> list[str]:
    """A format's items, as the instrument prints them."""
    items = []
    for found in _ITEM.finditer(text):
        if found[1]:
            raise Refusal
        item = found[0]
        if item[0] in "#\\":
            item = "\\" + item[1].lower()
        items.append(item if item[0] in '"\\' else item.upper())
    return items
