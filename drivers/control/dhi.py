"""Fluke (DH Instruments) PPC4 pressure controller and PG7000 piston gauges."""

import re
from typing import Literal

from drivers.driver import UNKNOWN, Action, Driver, Identity, Settings
from drivers.errors import CommandError, ModeError
from drivers.links.link import LineSettings
from drivers.options import PressureUnit, TextOptions
from drivers.reading import Mode, Reading, Status
from drivers.replies import line_of, matched, naming, words
from drivers.units import PASCALS, pressure_unit

# The padding is not established, so replies are read by their words.
_NUMBER = rb"(?P<number>[-+]?\d{1,12}(?:\.(?P<decimals>\d{0,12}))?)"
_UNIT = rb" *(?P<unit>[A-Za-z][A-Za-z2]{1,5}?) *(?P<mode>[ag]) *"
_READING = line_of(rb" *(?P<state>R|NR|UL|OL|OP|ER)(?P<activity> ?[A-Z])? *" + _NUMBER + _UNIT)
_TARGET = line_of(rb" *" + _NUMBER + _UNIT)
_UNIT_REPLY = line_of(_UNIT)
_ERROR = line_of(rb" *ERR ?# ?(\d+) *")
_VERSION = naming(rb"PPC ?4")
_INTEGER = line_of(rb" *(\d+) *")
_VENT = line_of(rb" *(?:VENT=)?([01]) *")
_ABORT = line_of(rb" *ABORT *")
_PISTON = line_of(rb" *PISTON= *(\d+) *")

_MODES: dict[bytes, Mode] = {b"a": "absolute", b"g": "gauge"}
_ERRORS = {6: "a number is out of range", 9: "unknown command; check the option syntax",
           12: "over-pressure"}  # fmt: skip
_TROUBLE = {
    b"UL": (Status.OVER_RANGE, "Above the user's limit."),
    b"OL": (Status.OVER_RANGE, "Above the user's limit."),
    b"OP": (Status.OVER_RANGE, "Over-pressure."),
    b"ER": (Status.FAULT, "The instrument reports an internal fault."),
}
_CONTROLLING = 0b101_0111_1111
"""The bits of STAT for a move or a held target. 128 differs between models."""
_LONGEST_VENT = 300.0
_QUICK_REPLY = 0.5


class DhiOptions(TextOptions):
    mode: Mode | None = None
    """The mode of pressure that it must be found in."""
    unit: PressureUnit | None = None
    """The unit that it must be found in; any unless stated."""


class Dhi(Driver):
    Options = DhiOptions
    options: DhiOptions
    LINE = LineSettings(baud=2400, bits=7, parity="E")
    TIMEOUT = 4.0
    BAUDS = (9600, 19200, 4800, 1200)
    FRAMES = ("8N1",)

    def restore(self, settings: Settings) -> None:
        super().restore(settings)
        self.mode = _MODES.get(str(settings.get("mode"))[0].encode(), self.mode)

    def query(self, message: str, reply: re.Pattern[bytes]) -> re.Match[bytes]:
        answer = self.ask(message)
        if error := _ERROR.fullmatch(answer):
            reason = self.explain(int(error[1]))
            raise CommandError(f"The {self.title} refused {message}: {reason}.")
        return matched(reply, answer)

    def explain(self, code: int) -> str:
        return f"error {code}"

    def unit_and_mode(self, found: re.Match[bytes], expected: Mode | None) -> dict[str, str]:
        mode = _MODES[found["mode"]]
        if expected not in (None, mode):
            raise ModeError(
                f"The {self.title} is in {mode} mode, not {expected}. Change it on the panel."
            )
        return {"unit": pressure_unit(words(found["unit"]), self.options.unit), "mode": mode}

    def parse(self, raw: bytes) -> Reading:
        found = matched(_READING, raw)
        if trouble := _TROUBLE.get(found["state"]):
            return self.without_value(trouble[0], raw, trouble[1], ready=0.0)
        value = float(found["number"]) * PASCALS[self.unit_and_mode(found, self.mode)["unit"]]
        ready = found["state"] == b"R" and not found["activity"]
        return self.with_value(value, raw, ready=float(ready))


class Ppc4Options(DhiOptions):
    syntax: Literal["classic", "enhanced"] = "classic"
    """The command set that it is set to."""


class Ppc4(Dhi):
    title = "Fluke PPC4 pressure controller"
    Options = Ppc4Options
    options: Ppc4Options

    def setup(self) -> None:
        self.actions = {"pressure": Action("pressure"), "hold": Action(), "vent": Action()}
        enhanced = self.options.syntax == "enhanced"
        # An enhanced setting with its question mark is answered on IEEE-488 too.
        self._ask, self._set = ("?", "? ") if enhanced else ("", "=")

    def explain(self, code: int) -> str:
        return _ERRORS.get(code) or super().explain(code)

    def identify(self) -> Identity:
        version = words(self.probe(f"VER{self._ask}", _VERSION)[1])
        serial = self.optional(
            "serial", lambda: words(self.query(f"SN{self._ask}", _INTEGER)[1]), silences=2
        )
        if serial == UNKNOWN:
            return Identity(version)
        return Identity(f"{version}, number {serial}", str(serial))

    def release(self) -> None:
        self.send("LOCAL")
        # Its reply is not established, but one that is left unread would meet the next program.
        if not (self.link.bus and self._ask):
            self.link.listen(self.end, _QUICK_REPLY)

    def ask_settings(self) -> Settings:
        return self.unit_and_mode(self.query(f"UNIT{self._ask}", _UNIT_REPLY), self.options.mode)

    def fetch(self) -> bytes:
        return self.ask(f"PR{self._ask}")

    def do_pressure(self, target: float) -> None:
        # The target starts the move, and carries no unit.
        self.restore(self.ask_settings())
        value = target / PASCALS[self.setting("unit")]
        number = f"{value:.7f}".rstrip("0").rstrip(".")
        found = self.query(f"PS{self._set}{number}", _TARGET)
        digit = 10.0 ** -len(found["decimals"] or b"")
        same_unit = self.unit_and_mode(found, None) == self.settings
        if not same_unit or abs(float(found["number"]) - value) > max(digit, 1e-7):
            self.do_hold()
            raise CommandError(f"The PPC4 took {words(found[0])} for {number}, and was stopped.")

    def do_hold(self) -> None:
        if self.link.bus and self._ask:
            self.send("ABORT")
        else:
            self.query("ABORT", _ABORT)

        def idle() -> bool:
            return not int(self.query(f"STAT{self._ask}", _INTEGER)[1]) & _CONTROLLING

        if not self.wait_until(idle, 5, 0.5):
            raise CommandError("The PPC4 goes on controlling. Stop it at the panel.")

    def do_vent(self) -> None:
        self.query(f"VENT{self._set}1", _VENT)
        if not self.wait_until(
            lambda: self.query(f"VENT{self._ask}", _VENT)[1] == b"1", _LONGEST_VENT, 0.5
        ):
            raise CommandError("The PPC4 did not finish venting. Check its vent port.")


class Pg7000(Dhi):
    title = "Fluke PG7000 piston gauge"

    def identify(self) -> Identity:
        self.probe("PISTON", _PISTON)
        return Identity(self.title, stated={"platform": "the one that the bench file names"})

    def ask_settings(self) -> Settings:
        piston = int(self.query("PISTON", _PISTON)[1])
        return {
            **self.unit_and_mode(self.query("PR", _READING), self.options.mode),
            "piston": piston,
        }

    def fetch(self) -> bytes:
        return self.ask("PR")

    def parse(self, raw: bytes) -> Reading:
        reading = super().parse(raw)
        # The number comes from the mass load: it holds only while the piston floats.
        if reading.status is Status.OK and not reading.extra["ready"]:
            return self.without_value(Status.NOT_READY, raw, "The piston is not ready.", ready=0.0)
        return reading
