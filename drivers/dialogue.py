"""Talking to one instrument over its link: terminators, deadlines and waiting."""

import math
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, ClassVar

from drivers.clock import Clock
from drivers.errors import IdentityError, LinkError, shown
from drivers.links.link import LineSettings, Link
from drivers.replies import LINE_END, matched


class Dialogue:
    """The part of a driver that knows the wire, and nothing of what is said on it."""

    title: ClassVar[str] = ""
    LINE: ClassVar[LineSettings] = LineSettings()
    """The factory's serial settings."""
    BAUDS: ClassVar[tuple[int, ...]] = ()
    """The other rates that it can be set to, the likeliest first."""
    FRAMES: ClassVar[tuple[str, ...]] = ()
    """Its other data bits, parities and stop bits, such as ``7E1``."""
    TIMEOUT: ClassVar[float] = 2.0
    TERMINATOR: ClassVar[bytes] = b"\r\n"
    """Ends each message that is sent, unless the option ``terminator`` says otherwise."""
    TERMINATORS: ClassVar[tuple[bytes, ...]] = ()
    """The others that such instruments are known to need."""
    END: ClassVar[re.Pattern[bytes]] = LINE_END
    """Finds the end of a reply."""

    def __init__(self, link: Link | None, options: Any, clock: Clock) -> None:
        self._link = link
        self.options = options
        self.clock = clock
        self.timeout: float = getattr(options, "timeout", None) or self.TIMEOUT
        self.terminator, self.end = self.TERMINATOR, self.END
        self.meanwhile: Callable[[], None] | None = None
        """Is called between the rounds of a slow command, so that readouts stay live."""

    @classmethod
    def line(cls, options: Any) -> LineSettings:
        """The factory's serial settings."""
        return cls.LINE

    @classmethod
    def lines(cls, options: Any) -> list[LineSettings]:
        """All serial settings that it is documented to have, beginning with the factory's."""
        factory = cls.line(options)
        frames: list[Any] = [(int(bits), parity, int(stop)) for bits, parity, stop in
                             map(tuple, cls.FRAMES)]  # fmt: skip
        found = [
            replace(factory, baud=baud, bits=bits, parity=parity, stop=stop)
            for bits, parity, stop in ((factory.bits, factory.parity, factory.stop), *frames)
            for baud in (factory.baud, *cls.BAUDS)
        ]
        return list(dict.fromkeys(found))

    @classmethod
    def terminators(cls, options: Any) -> tuple[bytes, ...]:
        """Those that are worth a try when its usual one gets no reply."""
        return cls.TERMINATORS

    @property
    def link(self) -> Link:
        if self._link is None:
            raise LinkError(f"The {self.title} has no link. Give it an address.")
        return self._link

    def send(self, message: str) -> None:
        self.link.send(message.encode("ascii") + self.terminator)

    def ask(self, message: str) -> bytes:
        """The reply, with its terminator."""
        return self.link.exchange(message.encode("ascii") + self.terminator, self.end, self.timeout)

    def joined(self, *messages: str) -> str:
        """Several messages that are sent in one piece, each with its own terminator."""
        return self.terminator.decode("ascii").join(messages)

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

    @contextmanager
    def taking(self, seconds: float) -> Iterator[None]:
        """For a slow command: within this, each reply may take so much longer than usual."""
        usual = self.timeout
        self.timeout = usual + seconds
        try:
            yield
        finally:
            self.timeout = usual

    def wait_until(self, done: Callable[[], object], seconds: float, every: float) -> bool:
        for _ in range(math.ceil(seconds / every)):
            if done():
                return True
            if self.meanwhile:
                self.meanwhile()
            self.clock.sleep(every)
        return bool(done())
