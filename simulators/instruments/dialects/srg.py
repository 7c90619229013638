"""Spinning rotor gauge controllers: the MKS SRG-3, and the Leybold VM212, which only talks."""

import itertools
import math
import re
from collections import deque
from collections.abc import Iterator

from simulators.instruments.dialects.device import Device, Refusal, next_of, on
from simulators.instruments.dialects.srg_settings import (
    ERRORS,
    NOT_MEASURING,
    SYNTAX,
    UNEXPECTED,
    UNKNOWN,
    Settings,
    whole,
)
from simulators.instruments.sensors.rotor import Phase, Rotor
from simulators.instruments.units import PASCALS, unit_found

_ABORT = re.compile(rb"[\x1b\x03\x04\x18]")
_INTEGER = re.compile(r"[+-]?\d{1,9}", re.ASCII)
_REAL = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d{1,2})?", re.ASCII)
_STATES = {"idle": 3, "coasting": 4, "starting": 5 + 32 + 128, "measuring": 6}
_STATES["stopping"] = 7 + 16 + 32 + 128
_DRIVES: dict[str, Phase] = {"sta": "starting", "rst": "starting", "stp": "stopping"}
_CATCH_UP = 1.0
"""Seconds of a repeating line that are worked out, however long nobody has listened."""

Arguments = list[int | float]


class Srg3(Device):
    """A line is a small program that may wait, so it runs as a generator of wake-up times."""

    message_end = re.compile(rb"\r")
    FIXED_END = True
    LONGEST_MESSAGE = 128

    def prepare(self) -> None:
        self.rotor = self.only(Rotor)
        self.settings = Settings(self.rotor)
        self._prompts = (">", "?")

    def switch_on(self) -> None:
        self._lines: deque[str] = deque(maxlen=8)
        self._program: Iterator[float] | None = None
        self._wakes = math.inf
        self._used = self.rotor.count
        self._decimals, self._error, self._at_once = 4, 0, False
        self._power_failed = self.now > self.first.start
        if self._power_failed:
            self.send(self._prompts[0].encode("latin-1"))

    def change_unit(self, time: float) -> bool:
        self.settings.choose_unit(next_of((1, 2, 3), self.settings.unit))
        return True

    def take(self, data: bytes) -> None:
        *aborted, data = _ABORT.split(data.replace(b"\n", b""))
        if aborted:
            self.forget_input()
            self._lines.clear()
            if self._program:
                self._program, self._wakes = None, math.inf
                self.send(self._prompts[0].encode("latin-1"))
        super().take(data)

    def answer(self, message: str) -> None:
        self._lines.append(message)
        if self._program is None:
            self._resume()

    def next_due(self) -> float:
        return min(super().next_due(), self._wakes)

    def collect(self, time: float) -> list[tuple[float, bytes]]:
        while self._wakes <= time:
            self.now = max(self._wakes, time - _CATCH_UP)
            self._resume()
        return super().collect(time)

    def _resume(self) -> None:
        self._wakes = math.inf
        while self._wakes == math.inf and (self._program or self._lines):
            self._program = self._program or self._run(self._lines.popleft())
            self._wakes = next(self._program, math.inf)
            if self._wakes == math.inf:
                self._program = None

    def _run(self, line: str) -> Iterator[float]:
        self._output, prompt = "", self._prompts[0]
        try:
            if len(line) > self.LONGEST_MESSAGE:
                raise Refusal(SYNTAX)
            yield from self._execute(line.partition("'")[0].lower().split())
            prompt = self._prompts[0]
        except Refusal as refusal:
            self._error, prompt = refusal.code, self._prompts[1]
            if self._at_once:
                self._output += self._message([]) or ""
        self._flush(prompt)

    def _execute(self, words: list[str]) -> Iterator[float]:
        arguments: Arguments = []
        for at, word in enumerate(words):
            if _REAL.fullmatch(word):
                arguments.append(int(word) if _INTEGER.fullmatch(word) else float(word))
                continue
            if word == "rpt":
                for _ in range(whole(arguments, 1, 10**9)) if arguments else itertools.count():
                    yield from self._execute(words[at + 1 :])
                    self._flush("")
                    yield max(self.busy_until, self.now + 0.01)
                return
            if word == "nxt":
                yield from self._await_reading()
            else:
                self._output += self._command(word, arguments)
            arguments = []
        if arguments:
            raise Refusal(UNEXPECTED)

    def _command(self, word: str, arguments: Arguments) -> str:
        self.rotor.advance(self.now)
        if word in ("tmp", "prs", "val", "cal"):
            self.settings.follow(self.now)
        found = self.look_up(word)
        if found:
            reply = found[0](self, arguments, *found[1])
        elif word in self.settings.WORDS:
            reply = self.settings.tell_or_set(word, arguments, self.now)
        else:
            raise Refusal(UNKNOWN)
        if isinstance(reply, float):
            return f"{reply: .{self._decimals}E} "
        return "" if reply is None else f"{reply} "

    def _await_reading(self) -> Iterator[float]:
        while True:
            ends = self.rotor.next_reading(self.now)
            if ends is None:
                raise Refusal(NOT_MEASURING)
            if self.rotor.count > self._used and self.rotor.phase == "measuring":
                return
            yield ends

    def _flush(self, prompt: str) -> None:
        text, self._output = (self._output + "\r\n" if self._output else "") + prompt, ""
        if text:
            self.send(text.encode("latin-1"))

    @on("(val|prs|dcr|zad)")
    def _reading(self, arguments: Arguments, word: str) -> float | None:
        settings, rotor = self.settings, self.rotor
        value = rotor.deceleration
        if word != "dcr" and (settings.unit or word == "prs"):
            value = rotor.look(self.now) / settings.pascals
        if word == "zad":
            if not arguments:
                return value
            settings.offset = max(value, 0.0) * whole(arguments, 0, 1)
            return None
        if arguments:
            raise Refusal(UNEXPECTED)
        self._used = rotor.count
        return value - settings.offset if word == "val" and value else value

    @on("(idy|rem|rsp|sgl|cal|cor|rcs)")
    def _fact(self, arguments: Arguments, word: str) -> float | str:
        if arguments:
            raise Refusal(UNEXPECTED)
        rotor = self.rotor
        facts: dict[str, float | str] = {
            "idy": f"SRG-3 V1.0.4 S/N {self.first.serial}",
            "rem": float((rotor.next_reading(self.now) or self.now) - self.now),
            "rsp": rotor.speed,
            "sgl": -6.0,
            "cal": rotor.pressure_factor,
            "cor": rotor.correction(rotor.deceleration * rotor.pressure_factor),
            "rcs": _STATES[rotor.phase],
        }
        return facts[word]

    @on("(sta|rst|stp|sby|rtl)")
    def _drive(self, _: Arguments, word: str) -> None:
        if word != "rtl":
            self.rotor.drive(_DRIVES.get(word, "coasting"), self.now)
            self._used = self.rotor.count

    @on("sts")
    def _status(self, arguments: Arguments) -> int | None:
        if arguments:
            self._used = self.rotor.count
            return None
        measuring = self.rotor.phase == "measuring"
        status = 4 * measuring + 16 * (self.rotor.count > self._used) + 32 * bool(self._error)
        status, self._power_failed = status + 128 * self._power_failed, False
        return status

    @on("msg")
    def _message(self, arguments: Arguments) -> str | None:
        if arguments:
            self._at_once = bool(whole(arguments, 0, 1))
            return None
        code, self._error = self._error, 0
        return f"Err {code}: {ERRORS[code]}" if code else "No message"

    @on("fmt")
    def _format(self, arguments: Arguments) -> int | None:
        if not arguments:
            return self._decimals
        self._decimals = whole(arguments, 1, 6)
        return None

    @on("pro")
    def _choose_prompts(self, arguments: Arguments) -> None:
        if len(arguments) == 2:
            self._prompts = chr(whole(arguments[:1], 1, 255)), chr(whole(arguments[1:], 1, 255))
        else:
            self._prompts = (">", "?") if whole(arguments, 0, 1) else ("", "")


class Vm212(Device):
    """No command of it is known. It sends each reading as its interval ends."""

    def prepare(self) -> None:
        self.rotor = self.only(Rotor)
        self._unit = unit_found(self.first, ("1/s", "mbar"), "mbar")

    def switch_on(self) -> None:
        self.start_stream(self.rotor.interval)

    def change_unit(self, time: float) -> bool:
        self._unit = next_of(("1/s", "mbar"), self._unit)
        return True

    def take(self, data: bytes) -> None:
        pass

    def frame(self, time: float) -> bytes:
        value = self.rotor.look(time) / PASCALS["mbar"]
        word, value = ("MBAR", value) if self._unit == "mbar" else ("DCR", self.rotor.deceleration)
        return f" {word:<5}{value:+.4E}\r\n".encode("ascii")
