"""A link that notes all that passes on another, and one that plays such notes back."""

import re
from collections import deque
from collections.abc import Callable, Iterable
from typing import Literal, NamedTuple

from drivers.clock import Clock
from drivers.links import Link
from drivers.links.framing import Framing

_ANY_BYTES = re.compile(rb".+", re.DOTALL)


class Passage(NamedTuple):
    time: float
    """Seconds from the first."""
    kind: Literal["sent", "received", "found", "silence"]
    """``found`` was there when the port was looked at; ``silence`` is a wait that got nothing."""
    data: bytes = b""


class Tap(Link):
    """``heed`` is called before each message and each wait, and may raise to break off."""

    def __init__(self, link: Link, heed: Callable[[], None] = lambda: None) -> None:
        super().__init__(link.address)
        self.bus, self.passages = link.bus, list[Passage]()
        self._link, self._heed, self._began = link, heed, link.now()
        self._end: Framing = _ANY_BYTES

    def now(self) -> float:
        return self._link.now()

    def clear(self) -> None:
        if self.bus:
            self._link.clear()
        super().clear()

    def listen(self, end: Framing, timeout: float) -> bytes | None:
        # On a bus the other link must know the end, to put it in the place of END.
        self._end = end if self.bus else _ANY_BYTES
        return super().listen(end, timeout)

    def close(self) -> None:
        self._heed = lambda: None
        super().close()

    def _open(self) -> None:
        self._link.open()

    def _close(self) -> None:
        """The other link outlasts it, and is closed by its owner."""

    def _write(self, data: bytes) -> None:
        self._heed()
        self._link.send(data)
        self.passages.append(Passage(self.now() - self._began, "sent", data))

    def _read(self, seconds: float) -> bytes:
        self._heed()
        data = (self._link.listen(self._end, seconds) if seconds else None) or self._link.waiting()
        if data or seconds:
            kind: Literal["received", "found", "silence"]
            kind = "silence" if not data else "received" if seconds else "found"
            self.passages.append(Passage(self.now() - self._began, kind, data))
        return data


class Playback(Link):
    """Each message gets what followed it in the notes, in their order; then the last, again.

    So a driver may come to ask in another order or more often, and still be answered.
    """

    def __init__(self, passages: Iterable[Passage], clock: Clock, address: str, bus: bool) -> None:
        super().__init__(address)
        self.bus, self._clock = bus, clock
        self._replies: dict[bytes, deque[list[tuple[float, Passage]]]] = {}
        unasked: list[tuple[float, Passage]] = []
        following, before = unasked, 0.0
        for passage in passages:
            if passage.kind == "sent":
                self._replies.setdefault(passage.data, deque()).append(following := [])
            else:
                following.append((passage.time - before, passage))
            before = passage.time
        self._due = deque(unasked)

    def now(self) -> float:
        return self._clock.now()

    def _open(self) -> None:
        pass

    def _close(self) -> None:
        pass

    def _write(self, data: bytes) -> None:
        replies = self._replies.get(data) or deque([[]])
        self._due = deque(replies.popleft() if len(replies) > 1 else replies[0])

    def _read(self, seconds: float) -> bytes:
        if not self._due or (not seconds and self._due[0][1].kind != "found"):
            self._clock.sleep(seconds and seconds + 1e-6)
            return b""
        delay, passage = self._due.popleft()
        self._clock.sleep(min(delay, seconds) if passage.data else seconds + 1e-6)
        return passage.data
