"""Fluke's instruments from DH Instruments: the PPC4 controller and the PG7000 piston gauge."""

import math
import re

from simulators.instruments.dialects.device import Device, Refusal, next_of, number, on, within
from simulators.instruments.sensors.actuators import Controller
from simulators.instruments.sensors.transducer import Transducer
from simulators.instruments.units import PASCALS, unit_found

BAD_NUMBER, BAD_ARGUMENT, UNKNOWN = 6, 7, 9
_ERRORS = {
    0: "OK",
    BAD_NUMBER: "Numeric argument missing or out of range",
    BAD_ARGUMENT: "Missing or improper command argument(s)",
    UNKNOWN: "Unknown command",
}
_UNITS = ("Pa", "hPa", "kPa", "MPa", "mbar", "bar", "psi", "mmHg", "inHg", "Torr", "mTorr")
_ENHANCED = re.compile(r"(\w+)(\??)(?: +(.+))?", re.ASCII)


class Dhi(Device):
    """The classic syntax: ``PR`` asks, ``PS=100`` sets, and every message is answered."""

    BAUD = 2400
    LATENCY = 0.05
    ERROR = "ERR# {}"
    message_end = re.compile(rb"\r\n?|\n")

    def prepare(self) -> None:
        self.sensor = self.only(Transducer)
        self.unit = unit_found(self.first, _UNITS, "kPa")
        self.mode = self._own_mode = "g" if self.first.option("mode") == "gauge" else "a"
        self._error = 0

    def change_unit(self, time: float) -> bool:
        self.unit = next_of(("kPa", "psi", "mbar"), self.unit)
        return True

    def answer(self, message: str) -> str | None:
        if not message.strip():
            return None
        try:
            return str(self.dispatch(message.strip().upper(), UNKNOWN))
        except Refusal as refusal:
            self._error = refusal.code
            return self.ERROR.format(refusal.code)

    @property
    def pascals(self) -> float:
        return PASCALS[self.unit.lower()]

    @property
    def offset(self) -> float:
        """Pa that it adds when the mode on its panel is not that of its sensor."""
        if self.mode == self._own_mode:
            return 0.0
        return Controller.ATMOSPHERE if self.mode == "a" else -Controller.ATMOSPHERE

    def written(self, pascals: float, scale: float) -> str:
        """In the present unit, to a millionth of ``scale``."""
        decimals = max(math.ceil(-math.log10(scale * 1e-6 / self.pascals) - 1e-9), 0)
        return f"{pascals / self.pascals:.{decimals}f}"

    @on("UNIT(?:=(.*))?")
    def _unit(self, text: str | None) -> str:
        if text is not None:
            units = {name.upper(): name for name in _UNITS}
            text = text.replace(" ", "")
            name, mode = (text, "G") if text in units else (text[:-1], text[-1:])
            if name not in units or mode not in ("A", "G"):
                raise Refusal(BAD_ARGUMENT)
            self.unit, self.mode = units[name], mode.lower()
        return f"{self.unit:<4}{self.mode}"

    @on("SN")
    def _serial(self) -> str:
        return self.first.serial

    @on("ERR")
    def _last_error(self) -> str:
        code, self._error = self._error, 0
        return _ERRORS.get(code, _ERRORS[BAD_ARGUMENT])

    @on("(REMOTE|LOCAL)")
    def _access(self, word: str) -> str:
        return word


class Ppc4(Dhi):
    _MEASURING = 0.9
    """Seconds until the next measurement; the manual allows up to 2."""

    def prepare(self) -> None:
        super().prepare()
        self.controller = self.only(Controller)
        self._enhanced = self.first.option("syntax") == "enhanced"
        span = self.controller.full_scale
        self._limits = {"HS": 5e-5 * span, "SS": 5e-5 * span}

    def answer(self, message: str) -> str | None:
        if self.outbox:  # it discards a message that comes while a reply is pending
            return None
        if not self._enhanced or not message.strip():
            return super().answer(message)
        found = _ENHANCED.fullmatch(message.strip())
        if found is None:
            return self.ERROR.format(UNKNOWN)
        name, asks, argument = found.groups()
        reply = super().answer(f"{name}={argument}" if argument else name)
        return reply if asks or self.interface != "ieee488" else None

    def _shown(self, pascals: float) -> str:
        return self.written(pascals, self.controller.full_scale)

    def _pressure(self, pascals: float) -> str:
        return f"{self._shown(pascals + self.offset)} {self.unit}{self.mode}"

    def _status(self) -> str:
        controller = self.controller
        if controller.place.pressure(self.now) > 1.05 * controller.highest:
            return "OP"
        if controller.controlling:
            ready = controller.at_target(self._limits["HS"], 1.0, self.now)
        elif controller.venting:
            ready = controller.vented(self.now)
        else:
            ready = abs(controller.rate(self.now)) <= self._limits["SS"]
        return "R" if ready else "NR"

    @on("VER")
    def _identity(self) -> str:
        return "DH INSTRUMENTS, INC PPC4 us A1000/A0015 Ver2.00 "

    @on("PR")
    def _reading(self) -> str:
        self.work(self._MEASURING)
        return f"{self._status():<3}{self._pressure(self.controller.look(self.now)):>17}"

    @on("(Q?)PRR")
    def _all_readings(self, quick: str) -> str:
        self.work(0.0 if quick else self._MEASURING)
        fields = (
            self._status(),
            self._pressure(self.controller.look(self.now)),
            f"{self._shown(self.controller.rate(self.now))} {self.unit}/s",
            f"{self._shown(Controller.ATMOSPHERE)} {self.unit}a",
        )
        return ",".join(fields)

    @on("SR")
    def _readiness(self) -> str:
        self.work(self._MEASURING)
        return f"{self._status():<2}"

    @on("PS=(.*)")
    def _control(self, text: str) -> str:
        controller = self.controller
        target = number(text.strip(), BAD_NUMBER) * self.pascals - self.offset
        controller.set_point = within(target, controller.lowest, controller.highest, BAD_NUMBER)
        controller.control(controller.fastest(self.now), self.now)
        return self._pressure(target)

    @on("TP")
    def _target(self) -> str:
        return f"{self._shown(self.controller.set_point + self.offset)} {self.unit} {self.mode}"

    @on("ABORT")
    def _abort(self) -> str:
        self.controller.hold(self.now)
        return "ABORT"

    @on("VENT(?:=(.*))?")
    def _vent(self, text: str | None) -> str:
        controller = self.controller
        if text not in (None, "0", "1"):
            raise Refusal(BAD_NUMBER)
        if text == "1" and not controller.venting:
            controller.vent(self.now)
        elif text == "0" and controller.venting:
            controller.hold(self.now)
        return f"{'' if self._enhanced else 'VENT='}{controller.vented(self.now):d}"

    @on("STAT")
    def _control_state(self) -> int:
        if self.controller.controlling:
            return 32 if self._status() == "R" else 2
        return 64 if self.controller.venting and not self.controller.vented(self.now) else 0

    @on("(HS|SS)(?:=(.*))?")
    def _limit(self, name: str, text: str | None) -> str:
        if text is not None:
            limit = number(text.strip(), BAD_NUMBER) * self.pascals
            self._limits[name] = within(limit, 0, self.controller.highest, BAD_NUMBER)
        return f"{self._limits[name] / self.pascals:.7g} {self.unit}{'/s' if name == 'SS' else ''}"


class Pg7000(Dhi):
    ERROR = "ERR #{}"

    def prepare(self) -> None:
        super().prepare()
        self._piston = 1

    @on("VER")
    def _identity(self) -> str:
        return "DH INSTRUMENTS, INC PG7601 Ver2.00 "

    @on("PR")
    def _reading(self) -> str:
        pressure = self.sensor.look(self.now) + self.offset
        value = self.written(pressure, max(abs(pressure), 1e3))
        status = "R  " if self.sensor.place.floating(self.now) else "NRR"
        return f"{status} {value:>8} {self.unit:<4}{self.mode}"

    @on("PPOS")
    def _position(self) -> str:
        afloat = self.sensor.place.floating(self.now)
        return "0.40 mm, -0.10 mm/min" if afloat else "-4.50 mm, 0.00 mm/min"

    @on("PISTON(?:=(.*))?")
    def _active_piston(self, text: str | None) -> str:
        if text is not None:
            self._piston = round(within(number(text, 1), 1, 17, 1))
        return f"PISTON={self._piston}"

    @on(r"PISTONRDY\d{1,2}")
    def _rotation_limits(self) -> str:
        return "10, 50"

    @on("MROT=(1|-1|0)")
    def _rotate(self, direction: str) -> str:
        return f"MROT={direction}"
