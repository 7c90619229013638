"""Standard output and error, through which no text can steer the terminal."""

import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any, TextIO, cast

from evaluation.base.letters import for_terminal


class _Filtered:
    def __init__(self, stream: TextIO) -> None:
        self.unfiltered = stream

    def write(self, text: str) -> int:
        # The bell calls the operator to a prompt. Click tries a stream by writing no bytes.
        plain = isinstance(text, str) and text != "\a"
        self.unfiltered.write(for_terminal(text) if plain else text)
        return len(text)

    def writelines(self, lines: Iterable[str]) -> None:
        for line in lines:
            self.write(line)

    def __getattr__(self, name: str) -> Any:
        return getattr(self.unfiltered, name)


@contextmanager
def filtered_output() -> Iterator[None]:
    before = sys.stdout, sys.stderr
    for stream in before:
        # A Windows pipe has a legacy code page, which lacks µ, Ω or a customer's name.
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(encoding="utf-8", errors="replace")
    sys.stdout, sys.stderr = (each and cast(TextIO, _Filtered(each)) for each in before)
    try:
        yield
    finally:
        sys.stdout, sys.stderr = before


def unfiltered(stream: TextIO) -> TextIO:
    """For what the program draws itself, such as a progress bar."""
    return getattr(stream, "unfiltered", stream)


def ring() -> None:
    print("\a", end="", file=sys.stderr, flush=True)
