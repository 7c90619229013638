"""The Fluke 6270A pressure controller, in its own SCPI. Its replies are bare values."""

import re

from drivers.control.three_modes import ControllerOptions, ThreeModeController
from drivers.driver import Action, Identity
from drivers.errors import CommandError
from drivers.replies import NUMBER, TEXT, line_of, matched, naming, scpi_serial, words

_IDENTITY = naming(rb"[68]270|8370")
_NUMBER = line_of(rb" *(%s) *" % NUMBER)
_WORD = line_of(rb' *"?([A-Za-z][\w/]{0,20})"? *')
_ERROR = line_of(rb" *([-+]?\d{1,5}), ?(%s{0,120})" % TEXT)
_READING = re.compile(rb"[\r\n]{0,2} *(%s) *[\r\n]{1,2} *\+?(\d{1,5}) *[\r\n]{1,2}" % NUMBER)
_SET_POINT, _RATE, _MODE = "SOUR:PRES:LEV:IMM:AMPL", "SOUR:PRES:SLEW", "OUTP:PRES:MODE"
_SETTLED = 16
"""Measuring, and nothing else: not settling, calibrating or testing itself."""
_MOST_ERRORS = 10


class Fluke6270(ThreeModeController):
    title = "Fluke 6270A pressure controller"
    Options = ControllerOptions
    BAUDS = (19200, 38400, 57600, 115200)
    TERMINATORS = (b"\r", b"\n")

    def setup(self) -> None:
        super().setup()
        self.actions = {**self.actions, "rate": Action("pressure rate")}

    def identify(self) -> Identity:
        text = words(self.probe("*IDN?", _IDENTITY)[1])
        return Identity(text, scpi_serial(text))

    def ask_unit(self) -> str:
        return words(self.query("UNIT:PRES?", _WORD)[1])

    def ask_pressure_type(self) -> str:
        return words(self.query("SENS:PRES:MODE?", _WORD)[1])

    def fetch(self) -> bytes:
        return self.ask("MEAS:PRES?") + self.ask("STAT:OPER:COND?")

    def numbers_in(self, raw: bytes) -> tuple[float, bool]:
        number, condition = matched(_READING, raw).groups()
        return float(number), int(condition) == _SETTLED

    def switch_to(self, mode: str) -> None:
        self.send(f"{_MODE} {mode}")

    def ask_mode(self) -> str:
        return words(self.query(f"{_MODE}?", _WORD)[1])

    def store_set_point(self, value: float) -> float:
        return self._store(_SET_POINT, value)

    def pending_errors(self) -> list[str]:
        errors: list[str] = []
        while len(errors) < _MOST_ERRORS and int((error := self.query("SYST:ERR?", _ERROR))[1]):
            errors.append(words(error[2]).strip('"'))
        return errors

    def do_rate(self, rate: float) -> None:
        if rate <= 0:
            raise CommandError(f"A rate must be above zero, not {rate:g} Pa/s.")
        value = self.in_its_unit(rate)
        self.check("rate per second", self._store(_RATE, value), value)

    def _store(self, path: str, value: float) -> float:
        self.send(f"{path} {value:.10g}")
        return float(self.query(f"{path}?", _NUMBER)[1])
