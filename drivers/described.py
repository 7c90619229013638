"""Instruments whose words come from the bench file: a valve on a relay box, and any gauge."""

import re
from typing import Annotated, ClassVar, Self

from pydantic import Field, field_validator, model_validator

from drivers.by_hand import QuantityOptions
from drivers.driver import Action, Driver, Identity
from drivers.errors import CommandError, ReplyError, shown
from drivers.options import Dimension, Message, Terminator, WiredOptions
from drivers.reading import Reading, Status
from drivers.replies import MARKER, NUMBER, TEXT, matched, words
from drivers.units import SI_UNIT, spelled, to_si

_NUMBER = re.compile(rb" *" + NUMBER + rb" *")
_LONGEST_LINE = 200
_MOST_WILDCARDS = 3


class DescribedOptions(WiredOptions):
    terminator: Terminator = "\r\n"
    """What ends a message, both ways: ``CR``, ``LF``, ``CRLF`` or the characters."""


class Described(Driver):
    options: DescribedOptions
    BAUDS = (19200, 38400, 57600, 115200, 4800, 2400, 1200)
    TERMINATORS = (b"\r", b"\n")

    def setup(self) -> None:
        self.terminator = self.options.terminator.encode("ascii")
        self.end = re.compile(re.escape(self.terminator))

    def line_of(self, pattern: bytes) -> re.Pattern[bytes]:
        return re.compile(rb"\s*+(?:" + pattern + rb")\s*" + re.escape(self.terminator))

    def prove_by_reading(self) -> None:
        """With no second kind of query, only silence shows that no late reply is left."""
        self.link.allow_echo()
        raw = self.fetch()
        if self.link.upsets and self._proved_at != self.link.upsets:
            self.link.drain(self.timeout)
        self.parse(raw)


class ValveOptions(DescribedOptions):
    open_command: Message = "ON"
    """The command that opens the valve."""
    close_command: Message = "OFF"
    """The command that closes it."""
    query: Message = "STATE?"
    """The query that reads its position back."""
    open_reply: Message = "1"
    """The reply when it is open."""
    closed_reply: Message = "0"
    """The reply when it is closed."""
    acknowledge: Message | None = None
    """The box's reply to a command, if it gives one."""
    travel_time: Annotated[float, Field(gt=0, le=600), Dimension("time")] = 5.0
    """The longest wait for the valve to arrive."""

    @field_validator("open_reply", "closed_reply", mode="before")
    @classmethod
    def _digits(cls, reply: object) -> object:
        return str(reply) if type(reply) is int else reply

    @model_validator(mode="after")
    def _distinct(self) -> Self:
        if self.open_reply.strip() == self.closed_reply.strip():
            raise ValueError("open_reply and closed_reply must differ")
        if len({self.open_command, self.close_command, self.query}) < 3:
            raise ValueError("open_command, close_command and query must all differ")
        return self


class SwitchedValve(Described):
    title = "Valve on a relay box"
    Options = ValveOptions
    options: ValveOptions
    TIMEOUT = 1.0

    def setup(self) -> None:
        super().setup()
        self.unit = "1"
        self.actions = {"open": Action(), "close": Action()}
        is_open, closed = _literal(self.options.open_reply), _literal(self.options.closed_reply)
        self._state = self.line_of(b"(" + is_open + b")|" + closed)

    def identify(self) -> Identity:
        self.prove_by_reading()
        return Identity(self.title)

    def fetch(self) -> bytes:
        return self.ask(self.options.query)

    def parse(self, raw: bytes) -> Reading:
        return self.with_value(1.0 if matched(self._state, raw)[1] else 0.0, raw)

    def do_open(self) -> None:
        self._switch(self.options.open_command, 1.0, "open")

    def do_close(self) -> None:
        self._switch(self.options.close_command, 0.0, "closed")

    def _switch(self, command: str, state: float, word: str) -> None:
        if self.options.acknowledge:
            self.query(command, self.line_of(_literal(self.options.acknowledge)))
        else:
            self.send(command)
        limit = self.options.travel_time
        if not self.wait_until(lambda: self.parse(self.fetch()).value == state, limit, 0.1):
            raise CommandError(
                f"The valve does not read back as {word} {limit:g} s after {command!r}. "
                "Check its supply, and its commands in the bench file."
            )


class GenericOptions(DescribedOptions, QuantityOptions):
    unit: str
    """The unit of the number in its reply."""
    query: Message = "P?"
    """What is sent for each reading."""
    pattern: Message = "(.+)"
    """A regular expression for the whole reply. The number is its group ``value``, or else its
    first."""
    identity_query: Message | None = None
    """The query that asks for its identity, if it has one."""

    @field_validator("pattern")
    @classmethod
    def _compiles(cls, pattern: str) -> str:
        try:
            re.compile(pattern.encode("ascii"))
        except (re.error, OverflowError) as error:
            raise ValueError(f"it is not a regular expression: {error}") from None
        bare = re.sub(r"\\.|\[(?:\\.|[^\]\\])+\]", "x", pattern)
        if re.search(r"\)[*+{]", bare):
            raise ValueError("a repeated group can take for ever to match: write it out")
        if len(re.findall(r"\.[*+{]", bare)) > _MOST_WILDCARDS:
            raise ValueError("so many .* and .+ can take for ever to match: write the text out")
        return pattern


class Generic(Described):
    title = "Instrument described in the bench file"
    Options = GenericOptions
    options: GenericOptions
    UNREPORTED: ClassVar = {"unit": "Torr"}

    def setup(self) -> None:
        super().setup()
        self.unit = SI_UNIT[self.options.quantity]
        self._unit = spelled(self.options.unit, self.options.quantity)
        self._pattern = re.compile(self.options.pattern.encode("ascii"))
        self._group = self._pattern.groupindex.get("value", min(self._pattern.groups, 1))

    def identify(self) -> Identity:
        self.prove_by_reading()
        text = self.title
        if self.options.identity_query:
            text = words(self.query(self.options.identity_query, self.line_of(b"(%s+)" % TEXT))[1])
        return Identity(text, stated={"unit": self._unit})

    def fetch(self) -> bytes:
        return self.ask(self.options.query)

    def parse(self, raw: bytes) -> Reading:
        line = raw.removesuffix(self.terminator).strip(b"\r\n")
        found = None
        if raw.endswith(self.terminator) and len(line) <= _LONGEST_LINE:
            found = self._pattern.fullmatch(line) or self._pattern.fullmatch(line.strip())
        if not (found and _NUMBER.fullmatch(found[self._group] or b"")):
            raise ReplyError(
                f"The pattern finds no number in the reply {shown(raw)}. "
                "It must match the whole reply."
            )
        value = float(found[self._group])
        if abs(value) >= MARKER:
            return self.without_value(Status.FAULT, raw, f"{value:g} is a marker, not a reading.")
        return self.with_value(to_si(value, self.options.quantity, self._unit), raw)


def _literal(text: str) -> bytes:
    return re.escape(text.strip().encode("ascii"))
