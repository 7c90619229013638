"""Where a reply ends: at a pattern, such as ``;FF`` or NUL, or after a length that it states."""

import re
import sys
from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol


class Found(Protocol):
    def start(self) -> int: ...

    def end(self) -> int: ...


class Framing(Protocol):
    """Finds the end of the first whole reply. A compiled pattern is one."""

    def search(self, data: bytes, first: int = ..., last: int = ..., /) -> Found | None: ...


@dataclass(frozen=True, slots=True)
class _Span:
    first: int
    last: int

    def start(self) -> int:
        return self.first

    def end(self) -> int:
        return self.last


@dataclass(frozen=True, slots=True)
class ByLength:
    """For binary replies, in which any byte may occur. What precedes the head is passed over."""

    head: re.Pattern[bytes]
    length: Callable[[bytes], int]
    """Of the whole frame, given the bytes that ``head`` has matched."""

    def search(self, data: bytes, first: int = 0, last: int = sys.maxsize, /) -> Found | None:
        found = self.head.search(data, first, last)
        if found is None:
            return None
        end = found.start() + self.length(found[0])
        return _Span(found.start(), end) if end <= min(len(data), last) else None

    def frame(self, reply: bytes) -> bytes:
        """The frame alone, out of what a link has returned."""
        found = self.search(reply)
        return reply[found.start() : found.end()] if found else b""


def ending_in(terminator: bytes) -> re.Pattern[bytes]:
    """These bytes after at least one other, so that a stray terminator is no reply."""
    end = re.escape(terminator)
    return re.compile(b"(?!%s).%s" % (end, end), re.DOTALL)
