"""The syntax, error queue and status registers that SCPI instruments share."""

import functools
import re
from collections.abc import Callable, Iterable, Mapping
from typing import Any, ClassVar, NamedTuple

from simulators.instruments.dialects.device import Device, Method, Refusal, number, on

SYNTAX, BAD_TYPE, MISSING, UNDEFINED = -102, -104, -109, -113
CONFLICT, OUT_OF_RANGE, ILLEGAL_VALUE, QUEUE_FULL = -221, -222, -224, -350

ERRORS = {
    SYNTAX: "Syntax error",
    BAD_TYPE: "Data type error",
    MISSING: "Missing parameter",
    UNDEFINED: "Undefined header",
    -114: "Header suffix out of range",
    -211: "Trigger ignored",
    -213: "Init ignored",
    -214: "Trigger deadlock",
    CONFLICT: "Settings conflict",
    OUT_OF_RANGE: "Data out of range",
    ILLEGAL_VALUE: "Illegal parameter value",
    -230: "Data stale",
    QUEUE_FULL: "Too many errors",
    -410: "Query INTERRUPTED",
    514: "Command allowed only with RS-232",
    531: "Insufficient memory",
    550: "Command not allowed in local",
}

_KEYWORD = re.compile(r"([A-Z]+)([a-z]+)")
_UNIT = re.compile(r"""(?:"[^"]*"|'[^']*'|[^;])+""")


def expand(header: str) -> str:
    """A manual's notation as a pattern: ``VOLTage[:DC]?``. Round brackets capture."""
    header = header.replace("?", r"\?").replace("*", r"\*").replace("[", "(?:").replace("]", ")?")
    return _KEYWORD.sub(lambda word: f"{word[1]}(?:{word[2].upper()})?", header)


def scpi(header: str) -> Callable[[Method], Method]:
    """Make a method answer this header. It is given the parameters, then any captures."""
    return on(expand(header))


def switch(text: str) -> bool:
    if text.upper() not in ("ON", "OFF", "1", "0"):
        raise Refusal(ILLEGAL_VALUE if text else MISSING)
    return text.upper() in ("ON", "1")


def keyword(text: str, choices: Iterable[str]) -> str:
    """The short form of the choice that the text spells, long or short."""
    for choice in choices:
        short = choice.rstrip("abcdefghijklmnopqrstuvwxyz")
        if text.upper() in (short, choice.upper()):
            return short
    raise Refusal(ILLEGAL_VALUE if text else MISSING)


def unquoted(text: str) -> str:
    if len(text) < 2 or text[0] != text[-1] or text[0] not in "'\"":
        raise Refusal(BAD_TYPE if text else MISSING)
    return text[1:-1]


def numeric(text: str, lowest: float, highest: float) -> float:
    """A number within these limits, or one of them as MIN or MAX."""
    if text.upper() in ("MIN", "MINIMUM", "MAX", "MAXIMUM"):
        return lowest if text.upper().startswith("MIN") else highest
    value = number(text, BAD_TYPE if text else MISSING)
    if not lowest <= value <= highest:
        raise Refusal(OUT_OF_RANGE)
    return value


@functools.lru_cache(maxsize=512)
def _commands(message: str) -> tuple[tuple[str, str], ...]:
    """Each header from the root, with its parameters. After a ``;`` the branch is kept."""
    commands = []
    branch = ""
    for unit in _UNIT.findall(message):
        if words := unit.split(None, 1):
            header = words[0].upper()
            if not header.startswith("*"):
                header = header[1:] if header.startswith(":") else branch + header
                branch = header[: header.rfind(":") + 1]
            commands.append((header, words[1].strip() if words[1:] else ""))
    return tuple(commands)


class Choice(tuple[str, ...]):
    """Keywords, of which the first is the default."""


class Between(NamedTuple):
    default: float
    lowest: float
    highest: float


Kept = bool | str | Choice | Between


@functools.lru_cache(maxsize=256)
def _kept(dialect: "type[ScpiDevice]", header: str) -> str | None:
    return next((key for key in dialect.KEPT if re.fullmatch(expand(key), header)), None)


class ScpiDevice(Device):
    KEPT: ClassVar[Mapping[str, Kept]] = {}
    """By header, the settings that are only checked, kept and read back, with their defaults."""
    QUEUE_LENGTH: ClassVar[int] = 20
    LONGEST_MESSAGE = 1024
    NO_ERROR: ClassVar[str] = '+0,"No error"'
    INTEGER: ClassVar[str] = "+d"
    """The format of whole numbers."""

    def switch_on(self) -> None:
        self.errors: list[int] = []
        self._events = 128
        self._masks = {"ESE": 0, "SRE": 0}
        self.reset()

    def reset(self) -> None:
        """Take the settings that ``*RST`` gives."""
        self._settings: dict[str, Any] = {}

    def setting(self, key: str) -> Any:
        if key in self._settings:
            return self._settings[key]
        kept = self.KEPT[key]
        if isinstance(kept, Choice):
            return keyword(kept[0], kept)
        return kept.default if isinstance(kept, Between) else kept

    def keep(self, key: str, text: str) -> None:
        kept = self.KEPT[key]
        if isinstance(kept, Choice):
            self._settings[key] = keyword(text, kept)
        elif isinstance(kept, Between):
            self._settings[key] = numeric(text, kept.lowest, kept.highest)
        else:
            self._settings[key] = switch(text) if isinstance(kept, bool) else unquoted(text)

    def real(self, value: float) -> str:
        return f"{value:+.8E}"

    def _keep_or_tell(self, header: str, parameters: str) -> str | None:
        key = _kept(self._dialect, header.removesuffix("?"))
        if key is None:
            raise Refusal(UNDEFINED)
        if not header.endswith("?"):
            self.keep(key, parameters)
            return None
        kept, value = self.KEPT[key], self.setting(key)
        if isinstance(kept, Between):
            return str(round(value)) if isinstance(kept.default, int) else self.real(value)
        if isinstance(kept, str):
            return f'"{value}"'
        return str(int(value) if isinstance(kept, bool) else value)

    def answer(self, message: str) -> str | None:
        replies = []
        for header, parameters in _commands(message):
            found = self.look_up(header)
            try:
                if found is None:
                    reply = self._keep_or_tell(header, parameters)
                else:
                    reply = found[0](self, parameters, *found[1])
            except Refusal as refusal:
                self.report(refusal.code)
                if -200 < refusal.code < 0:
                    break
            else:
                if reply is not None:
                    replies.append(self.labelled(header, reply))
        return ";".join(replies) if replies else None

    def labelled(self, header: str, reply: str) -> str:
        return reply

    def report(self, code: int) -> None:
        self._events |= {1: 32, 2: 16, 4: 4}.get(-code // 100, 8)
        if len(self.errors) < self.QUEUE_LENGTH:
            self.errors.append(code)
        else:
            self.errors[-1] = QUEUE_FULL

    @scpi("SYSTem:ERRor[:NEXT]?")
    def next_error(self, _: str) -> str:
        if not self.errors:
            return self.NO_ERROR
        code = self.errors.pop(0)
        return f'{code:{self.INTEGER}},"{ERRORS[code]}"'

    @scpi("*CLS")
    def clear(self, _: str) -> None:
        self.errors.clear()
        self._events = 0

    @scpi("*RST")
    def _reset(self, _: str) -> None:
        self.reset()

    @scpi("*ESR?")
    def _event_register(self, _: str) -> str:
        events, self._events = self._events, 0
        return format(events, self.INTEGER)

    @scpi("*STB?")
    def _status_byte(self, _: str) -> str:
        status = self.summary() | (32 if self._events & self._masks["ESE"] else 0)
        return format(status | (64 if status & self._masks["SRE"] else 0), self.INTEGER)

    def summary(self) -> int:
        """The bits of the status byte that are the model's own."""
        return 0

    @scpi("*(ESE|SRE)")
    def _set_mask(self, value: str, mask: str) -> None:
        self._masks[mask] = round(numeric(value, 0, 255))

    @scpi("*(ESE|SRE)?")
    def _mask(self, _: str, mask: str) -> str:
        return format(self._masks[mask], self.INTEGER)

    @scpi("*OPC")
    def _mark_complete(self, _: str) -> None:
        self._events |= 1

    @scpi("*OPC?")
    def _complete(self, _: str) -> str:
        return "1"

    @scpi("*TST?")
    def _self_test(self, _: str) -> str:
        return format(0, self.INTEGER)

    @scpi("*WAI")
    @scpi("STATus:PRESet")
    def accept(self, *_: str) -> None:
        """A command that changes nothing that is simulated."""
