"""The telegrams of Pfeiffer Vacuum's DigiLine gauges, as an HPT, PPT or CPT 100 gives them."""

import re

from simulators.instruments.dialects.transmitter import Transmitter, exponential

_FLOOR, _TOP = 0.01, 2e5
"""Pa: of its Pirani, and of any of its sensors."""


class DigiLine(Transmitter):
    message_end = re.compile(rb"\r")
    reply_end = "\r"

    def prepare(self) -> None:
        super().prepare()
        self._factors = dict.fromkeys(
            ["742"] * self.has_pirani + ["743"] * bool(self.ion), "000100"
        )

    def answer(self, message: str) -> str | None:
        if not (_is_good(message) and message.startswith(self.address)):
            return None
        action, parameter, data = message[3:5], message[5:8], message[10:-3]
        if action == "00" and data == "=?":
            data = self._tell(parameter)
        elif action == "10":
            data = self._take(parameter, data)
        else:
            data = "_LOGIC"
        reply = f"{self.address}10{parameter}{len(data):02}{data}"
        return f"{reply}{sum(map(ord, reply)) % 256:03}"

    def _tell(self, parameter: str) -> str:
        ion = self.ion
        known = {
            "312": "010102",
            "349": "    A4" if ion else "    A3" if self.has_pirani else "    A1",
            "303": "Err005" if ion and ion.broken else "000000",
            **self._factors,
        }
        if ion:
            known |= {"041": f"{self.allowed():d}", "040": f"{ion.degassing(self.now):d}"}
        if parameter == "740":
            return self._pressure()
        return "_LOGIC" if parameter == "741" else known.get(parameter, "NO_DEF")

    def _pressure(self) -> str:
        pressure = self.signal("combined")
        if pressure > _TOP:
            return "999999"
        if pressure <= 0 or (self.has_pirani and pressure < _FLOOR and not self.burning()):
            return "000000"
        return exponential(pressure / 100)

    def _take(self, parameter: str, data: str) -> str:
        if self.ion and parameter in ("040", "041"):
            if data not in ("0", "1"):
                return "_RANGE"
            self.switch("filament" if parameter == "041" else "degas", data == "1")
        elif parameter == "741":
            return data if data in ("000", "001") else "_RANGE"
        elif parameter in self._factors:
            # No source gives what a gas factor does, so it takes none but the one that it has.
            return data if data == self._factors[parameter] else "_RANGE"
        else:
            return "NO_DEF" if self._tell(parameter) == "NO_DEF" else "_LOGIC"
        return data


def _is_good(telegram: str) -> bool:
    digits = telegram[:10] + telegram[-3:]
    if len(telegram) < 13 or not (digits.isascii() and digits.isdigit()):
        return False
    summed = sum(map(ord, telegram[:-3])) % 256 == int(telegram[-3:])
    return summed and int(telegram[8:10]) == len(telegram) - 13
