"""A box on a wire: it cuts bytes into messages, looks each up, and answers in its own time."""

import functools
import math
import re
from collections import deque
from collections.abc import Callable, Iterable, Sequence
from typing import Any, ClassVar, TypeVar

from simulators.instruments.instrument import SimulatedInstrument

Handler = Callable[..., Any]
Found = tuple[Handler, tuple[str | None, ...]]
"""The method for a message, and the groups of its pattern."""
Method = TypeVar("Method", bound=Handler)
Physics = TypeVar("Physics", bound=SimulatedInstrument)

_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?", re.ASCII | re.IGNORECASE)
_TERMINATORS = {"CR": "\r", "LF": "\n", "CRLF": "\r\n"}
_BUS_BAUD = 1_000_000
_BACKLOG = 3
"""Frames of a stream that are worked out, however long nobody has listened."""


class Refusal(Exception):
    """A message that the instrument rejects, with the code that its dialect gives for that."""

    def __init__(self, code: Any = None) -> None:
        self.code = code


def on(pattern: str) -> Callable[[Method], Method]:
    """Make a method answer the messages that match. It is given the pattern's groups."""

    def mark(method: Method) -> Method:
        method.__dict__.setdefault("patterns", []).append(pattern)
        return method

    return mark


def number(text: str, code: Any = None) -> float:
    """A plain decimal number; otherwise a refusal with this code."""
    if not _NUMBER.fullmatch(text) or not math.isfinite(float(text)):
        raise Refusal(code)
    return float(text)


def within(value: float, lowest: float, highest: float, code: Any = None) -> float:
    if not lowest <= value <= highest:
        raise Refusal(code)
    return value


def next_of(choices: Iterable[Any], present: Any) -> Any:
    """The choice after this one, as a front-panel key steps through them."""
    ring = list(choices)
    return ring[(ring.index(present) + 1) % len(ring)] if present in ring else ring[0]


@functools.cache
def _table(dialect: type) -> list[tuple[re.Pattern[str], Handler]]:
    return [
        (re.compile(pattern, re.ASCII | re.DOTALL), getattr(dialect, name))
        for owner in dialect.__mro__
        for name, method in vars(owner).items()
        for pattern in getattr(method, "patterns", ())
    ]


@functools.lru_cache(maxsize=1024)
def _look_up(dialect: type, message: str) -> Found | None:
    for pattern, handler in _table(dialect):
        if found := pattern.fullmatch(message):
            return handler, found.groups()
    return None


class Device:
    """Its ``instruments`` are its channels. ``now`` is the time of the message in hand."""

    message_end = re.compile(rb"\r?\n")
    FIXED_END: ClassVar[bool] = False
    """Its manual gives one ending, which the option ``terminator`` cannot change."""
    LONGEST_MESSAGE: ClassVar[int] = 256
    BAUD: ClassVar[int] = 9600
    LATENCY: ClassVar[float] = 0.005
    reply_end = "\r\n"

    def __init__(self, instruments: Sequence[SimulatedInstrument]) -> None:
        self._dialect: type = type(self)
        self.instruments = instruments
        self.first = first = instruments[0]
        self.now = self.busy_until = first.start
        self.outbox: deque[tuple[float, bytes]] = deque(maxlen=256)
        self.on_port: Sequence[Device] = (self,)
        on_a_bus = str(first.option("address", "")).upper().startswith("GPIB")
        self.interface: str = first.option("interface", "ieee488" if on_a_bus else "rs232")
        self.set_baud(self.BAUD)
        self._input = b""
        self._off_until = -math.inf
        self._next_frame, self._period, self._last_frame = math.inf, 0.0, b""
        self.prepare()
        if not self.FIXED_END and (stated := first.option("terminator")):
            # It has been set to this one on its panel, and heeds no other.
            stated = _TERMINATORS.get(stated.upper(), stated)
            self.message_end = re.compile(re.escape(stated.encode("ascii")))
        self.switch_on()

    @classmethod
    def bus_address(cls, instrument: SimulatedInstrument) -> object:
        """What tells two such boxes on one port apart."""
        return None

    def set_baud(self, factory: int) -> None:
        baud = self.first.option("line", {}).get("baud") or factory
        self._byte_time = 10 / (_BUS_BAUD if self.interface == "ieee488" else baud)

    def prepare(self) -> None:
        """Wire up the channels and take the settings that outlast a power cycle."""

    def switch_on(self) -> None:
        """Take the settings that it has after every power-up."""

    def change_unit(self, time: float) -> bool:
        """Somebody picks another unit at the front panel, if it has any to pick."""
        return False

    def answer(self, message: str) -> str | None:
        """The reply without its ending, or None for silence."""
        raise NotImplementedError

    def frame(self, time: float) -> bytes:
        """One message of its stream."""
        raise NotImplementedError

    def look_up(self, message: str) -> Found | None:
        return _look_up(self._dialect, message)

    def dispatch(self, message: str, unknown: Any = None) -> Any:
        found = self.look_up(message)
        if found is None:
            raise Refusal(unknown)
        return found[0](self, *found[1])

    def channels(self, kind: type[Physics], default: Any = 1) -> dict[Any, Physics]:
        """Its instruments of this kind, by their ``channel`` option."""
        return {
            each.option("channel", default): each
            for each in self.instruments
            if isinstance(each, kind)
        }

    def only(self, kind: type[Physics]) -> Physics:
        if not isinstance(self.first, kind):
            raise ValueError(f"instruments.{self.first.name}: a {self.first.model} cannot be that")
        return self.first

    def receive(self, data: bytes, time: float) -> None:
        if time >= self._off_until:
            if time < self.now:
                # A port that is played again from an earlier moment has no work left from later.
                self.busy_until = min(self.busy_until, time)
            self.now = time
            self.take(data)

    def take(self, data: bytes) -> None:
        *messages, rest = self.message_end.split(self._input + data)
        self._input = rest[: self.LONGEST_MESSAGE + 1]
        for message in messages:
            reply = self.answer(message[: self.LONGEST_MESSAGE + 1].decode("latin-1"))
            if reply is not None:
                self.send((reply + self.reply_end).encode("latin-1", "replace"))

    def forget_input(self) -> None:
        self._input = b""

    def work(self, seconds: float) -> None:
        """Be busy for this long: the next reply waits for it."""
        self.busy_until = max(self.busy_until, self.now) + seconds

    def send(self, data: bytes) -> None:
        self.work(self.LATENCY + len(data) * self._byte_time)
        self.outbox.append((self.busy_until, data))

    def abandon(self) -> None:
        """Drop the work in hand and the replies that have not left yet."""
        self.outbox.clear()
        self.busy_until = self.now

    def start_stream(self, period: float) -> None:
        self._period = period
        self._next_frame = max(self.busy_until, self.now) + period

    def stop_stream(self) -> None:
        self._next_frame, self._last_frame = math.inf, b""

    @property
    def streaming(self) -> bool:
        return self._next_frame < math.inf

    def next_due(self) -> float:
        return min(self.outbox[0][0], self._next_frame) if self.outbox else self._next_frame

    def collect(self, time: float) -> list[tuple[float, bytes]]:
        """The messages that have left by now, each with its time."""
        sent = []
        while self.outbox and self.outbox[0][0] <= time:
            sent.append(self.outbox.popleft())
        if self._next_frame <= time:
            sent += self._frames(time)
        return sent

    def power_cycle(self, time: float, back: float) -> None:
        for instrument in self.instruments:
            instrument.power_cycle(time)
        self.now = self._off_until = back
        self.abandon()
        self.forget_input()
        self.stop_stream()
        self.switch_on()

    def _frames(self, time: float) -> list[tuple[float, bytes]]:
        frames = []
        missed = int((time - self._next_frame) / self._period) + 1 - _BACKLOG
        if missed > 0:
            # A port that nobody reads keeps its oldest bytes, so a stale frame comes first.
            frames.append((self._next_frame, self._last_frame))
            self._next_frame += missed * self._period
        while self._next_frame <= time:
            # The plant does not remember the distant past.
            self._last_frame = self.frame(max(self._next_frame, time - 0.5))
            frames.append((self._next_frame, self._last_frame))
            self._next_frame += self._period
        return [frame for frame in frames if frame[1]]
