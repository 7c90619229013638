"""The base of every driver: connecting, recovering, and turning trouble into a status."""

import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, ClassVar, TypeVar

from drivers.clock import Clock
from drivers.errors import (
    CommandError,
    DriverError,
    IdentityError,
    LinkError,
    NoReplyError,
    ReplyError,
    shown,
)
from drivers.links.link import LONGEST_REPLY, LineSettings, Link
from drivers.options import DriverOptions, WiredOptions
from drivers.reading import Mode, Reading, Status
from drivers.replies import LINE_END, MARKER, ill_formed, matched

Settings = Mapping[str, str | float | bool]
_Result = TypeVar("_Result")

_QUIET = 0.05
"""Seconds of silence after which no further reply is on its way."""
_TO_SAFETY = ("close", "hold", "vent", "stop", "filament", "degas")
"""These, or their switching off, are not held up by a wrong unit or mode."""


@dataclass(frozen=True)
class Action:
    takes: str | None = None
    """Nothing, ``switch``, ``number``, or the name of a dimension."""
    calibrates: bool = False
    """It changes what the instrument indicates, so it needs a confirmed step."""
    by_hand: str = ""
    """The words of the prompt, with ``{value}``; nothing if the wire does it."""
    choices: tuple[float, ...] = ()
    """The only numbers that it takes, so that a protocol is refused before it starts."""


@dataclass(frozen=True)
class Identity:
    text: str
    serial: str = ""
    stated: Mapping[str, str] = field(default_factory=dict)
    """Facts that the instrument cannot report, for the operator to confirm."""


class Driver:
    """One reading or one actuator.

    A model supplies ``identify``, ``fetch`` and ``parse``, perhaps ``prepare`` and
    ``ask_settings``, and a method ``do_<name>`` for each action. They may raise any DriverError.
    """

    Options: ClassVar[type[DriverOptions]] = WiredOptions
    title: ClassVar[str] = ""
    wired: ClassVar[bool] = True
    LINE: ClassVar[LineSettings] = LineSettings()
    TIMEOUT: ClassVar[float] = 2.0
    TERMINATOR: ClassVar[bytes] = b"\r\n"
    """Ends each message that is sent."""
    END: ClassVar[re.Pattern[bytes]] = LINE_END
    """Finds the end of a reply."""
    IDLE: ClassVar[bytes | None] = b"\r\n"
    """The bytes that may trail a reply; None for an instrument that sends unasked."""
    INTERMITTENT: ClassVar[bool] = False
    """It gives each value once, and is ``not ready`` until the next."""

    unit: str = "Pa"
    mode: Mode = "absolute"
    actions: Mapping[str, Action] = {}

    def __init__(self, link: Link | None, options: Any, clock: Clock) -> None:
        self._link = link
        self.options = options
        self.clock = clock
        self.mode = getattr(options, "mode", None) or self.mode
        self.timeout: float = getattr(options, "timeout", None) or self.TIMEOUT
        self.terminator, self.end = self.TERMINATOR, self.END
        self.settings: Settings = {}
        """All that ``decode`` depends on. It is replaced, never altered, and only on a change."""
        self._identity: Identity | None = None
        self._proved_at: int | None = None
        self.setup()

    @classmethod
    def line(cls, options: Any) -> LineSettings:
        """The factory's serial settings."""
        return cls.LINE

    @property
    def link(self) -> Link:
        if self._link is None:
            raise LinkError(f"The {self.title} has no link. Give it an address.")
        return self._link

    def connect(self) -> Identity:
        """Check identity and settings. It moves nothing."""
        self._proved_at = None
        # Leftovers in the instrument's input can spoil the first message.
        self._in_step(lambda: None, again=(LinkError, NoReplyError, ReplyError, IdentityError))
        assert self._identity is not None
        return self._identity

    def refresh(self) -> None:
        """Ask again for the identity, and for the settings that a reply does not carry."""
        self._in_step(self._ask_again)

    def restore(self, settings: Settings) -> None:
        """Take recorded settings, without a wire."""
        if settings != self.settings:
            self.settings = dict(settings)

    def read(self) -> Reading:
        """Trouble is a status, never an exception."""
        try:
            return self._in_step(self._read)
        except (LinkError, NoReplyError) as error:
            return self.without_value(Status.NO_REPLY, b"", str(error))
        except DriverError as error:
            return self.without_value(Status.FAULT, b"", str(error))

    def decode(self, raw: bytes) -> Reading:
        """The reading that these bytes stand for, given the options and the settings."""
        try:
            if len(raw) > 4 * LONGEST_REPLY:
                raise ill_formed(raw)
            return self.parse(raw)
        except DriverError as error:
            return self.without_value(Status.FAULT, raw, str(error))

    def perform(self, action: str, value: float | bool | str | None = None) -> None:
        """Returns only once the instrument has read it back."""
        if action not in self.actions:
            has = ", ".join(self.actions) or "none"
            raise CommandError(f"The {self.title} has no action {action!r}; it has {has}.")
        kind = self.actions[action]
        arguments = _arguments(action, kind.takes, value)
        method = getattr(self, "do_" + action.replace("-", "_"), None)
        if kind.by_hand:
            if method:
                method(*arguments)
            return
        assert method, f"{type(self).__name__} lacks the method for {action}"
        # An action states a goal, so it can be repeated; a valve must close despite one bad reply.
        again = () if kind.calibrates else (LinkError, NoReplyError, ReplyError)
        urgent = action in _TO_SAFETY and not any(arguments)
        self._in_step(lambda: method(*arguments), again, urgent)

    # What a model supplies.

    def setup(self) -> None:
        """Derive ``unit``, ``actions`` and the like from the options. It sends nothing."""

    def identify(self) -> Identity:
        """Find out what answers, beginning with ``probe``."""
        raise NotImplementedError

    def prepare(self) -> None:
        """Put it in the state in which it is read, after each connection."""

    def ask_settings(self) -> Settings:
        return self.settings

    def fetch(self) -> bytes:
        """The raw bytes of one fresh reading."""
        raise NotImplementedError

    def parse(self, raw: bytes) -> Reading:
        raise NotImplementedError

    # What a model uses.

    def send(self, message: str) -> None:
        self.link.send(message.encode("ascii") + self.terminator)

    def ask(self, message: str) -> bytes:
        """The reply, with its terminator."""
        return self.link.exchange(message.encode("ascii") + self.terminator, self.end, self.timeout)

    def query(self, message: str, reply: re.Pattern[bytes]) -> re.Match[bytes]:
        return matched(reply, self.ask(message))

    def probe(self, message: str, reply: re.Pattern[bytes]) -> re.Match[bytes]:
        """Prove the link in step: pass over all replies until the one that only this gets."""
        deadline = self.link.now() + self.timeout
        answer = self.ask(message)
        while not (found := reply.fullmatch(answer)):
            left = deadline - self.link.now()
            following = self.link.listen(self.end, left) if left > 0 else None
            if following is None:
                raise IdentityError(
                    f"What answers at {self.link.address} is not the {self.title}: it sent "
                    f"{shown(answer)}. Check the address, since USB ports can swap names, "
                    "and the line settings."
                )
            answer = following
        return found

    def wait_until(self, done: Callable[[], object], seconds: float, every: float) -> bool:
        for _ in range(math.ceil(seconds / every)):
            if done():
                return True
            self.clock.sleep(every)
        return bool(done())

    def setting(self, key: str) -> Any:
        try:
            return self.settings[key]
        except KeyError:
            raise IdentityError(f"The {key} of the {self.title} has not been read yet.") from None

    def with_value(self, value: float, raw: bytes, **extra: float) -> Reading:
        if not abs(value) < MARKER:
            return self.without_value(Status.FAULT, raw, f"{value:g} {self.unit} is no reading.")
        mode = self.mode if self.unit == "Pa" else None
        return Reading(value, self.unit, Status.OK, self.clock.now(), raw, mode, extra)

    def without_value(self, status: Status, raw: bytes, detail: str, **extra: float) -> Reading:
        mode = self.mode if self.unit == "Pa" else None
        return Reading(None, self.unit, status, self.clock.now(), raw, mode, extra, detail)

    def _read(self) -> Reading:
        raw = self.fetch()
        try:
            return self.parse(raw)
        except DriverError as error:
            self.link.upsets += 1
            return self.without_value(Status.FAULT, raw, str(error))

    def _in_step(
        self,
        work: Callable[[], _Result],
        again: tuple[type[DriverError], ...] = (LinkError,),
        urgent: bool = False,
    ) -> _Result:
        """Work on a link that is proved in step; once more after these errors."""
        link = self.link
        with link.lock:
            try:
                if self.IDLE is not None and link.waiting().strip(self.IDLE):
                    link.upsets += 1
                if self._proved_at != link.upsets:
                    self._recover(urgent)
                return work()
            except BaseException as error:
                # Ctrl-C in mid-exchange leaves a reply on its way, too.
                link.upsets += 1
                if not isinstance(error, again):
                    raise
            return self._in_step(work, (), urgent)

    def _recover(self, urgent: bool) -> None:
        link = self.link
        link.clear()
        # The reply to a probe may be that to an earlier one, with more behind it.
        try:
            self._check_identity()
        except ReplyError:
            link.drain(_QUIET)
            self._check_identity()
        if link.upsets and self.IDLE is not None:
            link.drain(_QUIET)
        try:
            self.prepare()
            self.restore(self.ask_settings())
            self._proved_at = link.upsets
        except IdentityError:
            if not urgent:
                raise

    def _ask_again(self) -> None:
        self._check_identity()
        self.restore(self.ask_settings())

    def _check_identity(self) -> None:
        found, known = self.identify(), self._identity
        if known and (found.text, found.serial) != (known.text, known.serial):
            raise IdentityError(
                f"Another instrument answers at {self.link.address}: {found.text}, in place of "
                f"{known.text}. Check the cables, since USB ports can swap names."
            )
        self._identity = found


def _arguments(action: str, takes: str | None, value: object) -> tuple[object, ...]:
    if takes is None:
        return ()
    if takes == "switch":
        if value not in (True, False):
            raise CommandError(f"The action {action} takes true or false, not {value!r}.")
        return (bool(value),)
    if isinstance(value, bool) or not isinstance(value, int | float) or not math.isfinite(value):
        raise CommandError(f"The action {action} takes a number, not {value!r}.")
    return (float(value),)
