"""Thyracont's Smartline transmitters, which take both of the maker's protocols."""

import math
import re

from simulators.instruments.dialects.device import Refusal, next_of
from simulators.instruments.dialects.transmitter import Transmitter, exponential

_SENSORS = {
    "MV": "combined", "M1": "pirani", "M2": "piezo", "M3": "hot-cathode", "M4": "cold-cathode",
    "M6": "ambient", "M7": "relative",
}  # fmt: skip
_DISPLAY_UNITS = ("mbar", "Torr", "hPa")
_FLOOR, _TOP = 0.01, 1.2e5
"""Pa: of its Pirani, and of any of its sensors."""


class Smartline(Transmitter):
    message_end = re.compile(rb"\r")
    reply_end = "\r"
    BAUD = 115200

    def prepare(self) -> None:
        super().prepare()
        self._display = "mbar"
        self._fitted = {"combined", "pirani", *self.sensors}
        if "cold-cathode" in self.sensors:
            self._type = "VSM"
        elif self.ion:
            self._type = "VSH"
            self._fitted.add("hot-cathode")
        else:
            self._type = "VSL" if self._fitted & {"ambient", "relative"} else "VSR"
            self._fitted.add("piezo")

    def change_unit(self, time: float) -> bool:
        self._display = next_of(_DISPLAY_UNITS, self._display)
        return True

    def answer(self, message: str) -> str | None:
        if len(message) < 5 or _sealed(message[:-1]) != message or message[:3] != self.address:
            return None
        body = message[3:-1]
        reply = self._second(body) if body[0].isdigit() else self._first(body)
        return _sealed(self.address + reply)

    def _second(self, body: str) -> str:
        access, command, data = body[0], body[1:3], body[5:]
        try:
            if body[3:5] != f"{len(data):02}":
                raise Refusal("LENGTH")
            if access not in "02":
                raise Refusal("_LOGIC")
            data = self._tell(command) if access == "0" else self._take(command, data)
            access = str(int(access) + 1)
        except Refusal as refusal:
            access, data = "7", refusal.code
        return f"{access}{command}{len(data):02}{data}"

    def _first(self, body: str) -> str:
        if body == "M":
            shown = self._shown("combined")
            return "M" + ({"UR": "000000", "OR": "999999"}.get(shown) or exponential(float(shown)))
        if body == "T":
            return f"T{self._type}207"
        if body == "U":
            return f"U{_DISPLAY_UNITS.index(self._display):06}"
        if self.ion and body in ("i0", "i1"):
            self.switch("filament", body == "i1")
            return body
        return f"I{self.allowed():d}" if self.ion and body == "I" else "N"

    def _tell(self, command: str) -> str:
        if _SENSORS.get(command) in self._fitted:
            if self.ion and self.ion.broken and command in ("MV", "M3", "M4"):
                raise Refusal("ERROR1")
            return self._shown(_SENSORS[command])
        known = {
            "TD": self._type, "PN": f"{self._type}53D", "SD": self.first.serial, "SH": "0",
            "VF": "1.0", "VD": "1.0", "DU": self._display, "C1": "1.0", "ST": "1",
            "MR": f"H1.2e3L{'5e-10' if self.ion else '1e-4'}",
        }  # fmt: skip
        if self.ion:
            known |= {"CA": f"{self.burning():d}", "CC": f"{self.allowed():d}", "CM": "1"}
            hot = {"DG": f"{self.ion.degassing(self.now):d}", "C3": "1.0", "FN": "1"}
            known |= hot if self._type == "VSH" else {"C4": "1.0"}
        if command not in known:
            raise Refusal("NO_DEF")
        return known[command]

    def _take(self, command: str, data: str) -> str:
        self._tell(command)
        if command == "DU" and data in _DISPLAY_UNITS:
            self._display = data
        elif command in ("CC", "DG") and data in ("0", "1"):
            self.switch("filament" if command == "CC" else "degas", data == "1")
        else:
            raise Refusal("_RANGE" if command in ("DU", "CC", "DG") else "_LOGIC")
        return ""

    def _shown(self, sensor: str) -> str:
        pressure = self.signal(sensor)
        if math.isnan(pressure):
            raise Refusal("_SEDIS")
        by_pirani = sensor == "pirani" or (sensor == "combined" and not self.burning())
        if by_pirani and pressure < _FLOOR:
            return "UR"
        if pressure > _TOP:
            return "OR"
        mantissa, exponent = f"{pressure / 100:.3e}".split("e")
        return f"{mantissa.rstrip('0').rstrip('.')}e{int(exponent)}"


def _sealed(text: str) -> str:
    return text + chr(64 + sum(map(ord, text)) % 64)
