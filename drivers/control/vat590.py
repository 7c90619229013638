"""VAT 590 all-metal leak valve, worked by position."""

import re

from drivers.driver import Action, Driver, Identity, Settings
from drivers.errors import CommandError
from drivers.links.link import LineSettings
from drivers.options import TextOptions
from drivers.reading import Reading, Status
from drivers.replies import TEXT, ill_formed, line_of, matched, words

_IDENTITY = line_of(rb"i:83(%s*)" % TEXT)
_SCALING = line_of(rb"i:21([012])\d{7}")
_SET_POINT = line_of(rb"i:38(\d{8})")
_STATUS = line_of(rb"i:76(?P<position>\d{6})[0-]\d{7}[012](?P<state>[0-9CDE])[01]")
_ERROR = line_of(rb"E:(\d{6})")

_LOCAL = 80
_ERRORS = {
    30: "the value is out of range",
    41: "this valve cannot do that",
    _LOCAL: "it is in local mode",
    82: "it is synchronising, interlocked or in fault",
}
_TROUBLE = {
    b"0": (Status.NOT_READY, "The valve is starting up."),
    b"1": (Status.NOT_READY, "The valve is synchronising."),
    b"C": (Status.FAULT, "The valve has lost its power."),
    b"D": (Status.FAULT, "The valve is in safety mode."),
    b"E": (Status.FAULT, "The valve reports a fatal error."),
}
_LONGEST_TRAVEL = 60.0


class Vat590(Driver):
    title = "VAT 590 leak valve"
    Options = TextOptions
    LINE = LineSettings(bits=7, parity="E")
    BAUDS = (19200, 38400, 57600, 115200, 4800)
    FRAMES = ("8N1",)
    TIMEOUT = 1.0

    def setup(self) -> None:
        self.unit = "1"
        self._taken_over = False
        self.actions = {
            "open": Action(),
            "close": Action(),
            "hold": Action(),
            "position": Action("number"),
        }

    def identify(self) -> Identity:
        return Identity(f"VAT {words(self.probe('i:83', _IDENTITY)[1])}")

    def release(self) -> None:
        if self._taken_over:
            self._taken_over = False
            self._command("c:0100", False)

    def ask_settings(self) -> Settings:
        return self.ask_scale()

    def ask_scale(self) -> Settings:
        return {"stroke": 1000 * 10 ** int(self.query("i:21", _SCALING)[1])}

    def fetch(self) -> bytes:
        return self.ask("i:76")

    def parse(self, raw: bytes) -> Reading:
        found = matched(_STATUS, raw)
        if trouble := _TROUBLE.get(found["state"]):
            return self.without_value(trouble[0], raw, trouble[1])
        position = int(found["position"]) / self.setting("stroke")
        if position > 1:
            raise ill_formed(raw)
        return self.with_value(position, raw)

    def do_close(self) -> None:
        self._command("C:")
        self._await("close", b"39", 0)

    def do_open(self) -> None:
        self.restore(self.ask_settings())
        self._command("O:")
        self._await("open", b"48", self.setting("stroke"))

    def do_hold(self) -> None:
        self._command("H:")
        # A valve that is closed may stay in that state.
        self._await("hold", b"369", None)

    def do_position(self, opening: float) -> None:
        if not 0 <= opening <= 1:
            raise CommandError(f"A position is from 0 to 1, not {opening:g}.")
        # One number can mean 1 % or fully open, so the scale is asked before every move.
        self.restore(self.ask_settings())
        counts = round(opening * self.setting("stroke"))
        self._command(f"R:{counts:06d}")
        if int(self.query("i:38", _SET_POINT)[1]) != counts:
            raise CommandError(f"The valve did not take the position {opening:g}.")
        self._await(f"reach {opening:g}", b"234", counts)

    def _command(self, message: str, may_take_over: bool = True) -> None:
        reply = self.ask(message)
        refusal = _ERROR.fullmatch(reply)
        if refusal is None:
            prefix = message[:4] if message[0] == "c" else message[:2]
            matched(line_of(re.escape(prefix.encode())), reply)
        elif int(refusal[1]) == _LOCAL and may_take_over:
            self._taken_over = True
            self._command("c:0101", False)
            self._command(message, False)
        else:
            reason = _ERRORS.get(int(refusal[1]), f"error {words(refusal[1])}")
            raise CommandError(f"The valve refused {message}: {reason}.")

    def _await(self, goal: str, states: bytes, counts: int | None) -> None:
        slack = self.setting("stroke") // 1000

        def arrived() -> bool:
            found = matched(_STATUS, self.fetch())
            if trouble := _TROUBLE.get(found["state"]):
                raise CommandError(f"The valve did not {goal}. {trouble[1]}")
            near = counts is None or abs(int(found["position"]) - counts) <= slack
            return near and found["state"] in states

        if not self.wait_until(arrived, _LONGEST_TRAVEL, 0.2):
            raise CommandError(f"The valve did not {goal}. Check its drive and its interlocks.")
