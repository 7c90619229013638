"""How a file was understood: each column's meaning and unit, and what was left out."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import asdict, dataclass, field
from typing import Any, Protocol

from evaluation.base.findings import Finding, FindingKind, sentences

MOST_LISTED = 8
NOT_READ = FindingKind("columns-not-read", "{file}: columns not read: {columns}.")


@dataclass(frozen=True, slots=True)
class ColumnAccount:
    column: str
    """Its letter."""
    heading: str
    meaning: str | None
    """None if it is not read."""
    unit: str | None = None
    remark: str = ""
    first: str = ""
    """Its first cell, to know it by."""


@dataclass(frozen=True, slots=True)
class LeftOut:
    what: str
    why: str


@dataclass(frozen=True, slots=True)
class Account:
    file: str
    sheet: str | None
    rows: int
    """That are used."""
    columns: tuple[ColumnAccount, ...]
    left_out: tuple[LeftOut, ...]
    findings: tuple[Finding, ...]
    mode: str | None = None
    """Of the pressures, where a certificate states it."""
    warnings: tuple[str, ...] = field(init=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "warnings", sentences(self.findings))

    def as_data(self) -> dict[str, Any]:
        return asdict(self) | {"findings": [each.as_data() for each in self.findings]}


class Source(Protocol):
    def account(self) -> Account: ...


_LISTENERS: ContextVar[tuple[list[Source], ...]] = ContextVar("listeners", default=())


@contextmanager
def tables_read() -> Iterator[list[Source]]:
    """Gathers every table that is opened inside the block, even if it is then refused."""
    sources: list[Source] = []
    token = _LISTENERS.set((*_LISTENERS.get(), sources))
    try:
        yield sources
    finally:
        _LISTENERS.reset(token)


def announce(source: Source) -> None:
    for sources in _LISTENERS.get():
        sources.append(source)


def findings_of(sources: Iterable[Source]) -> list[Finding]:
    return list(dict.fromkeys(each for source in sources for each in source.account().findings))


def warnings_of(sources: Iterable[Source]) -> list[str]:
    return list(sentences(findings_of(sources)))


def some(names: Sequence[str]) -> str:
    """A list for a sentence, cut short where it is long."""
    more = len(names) - MOST_LISTED
    return ", ".join(names[:MOST_LISTED]) + f" and {more} more" * (more > 0)


def ranges(numbers: Iterable[int]) -> list[str]:
    """``2, 3, 4, 9`` as ``2 to 4`` and ``9``."""
    runs: list[list[int]] = []
    for number in sorted(set(numbers)):
        if runs and runs[-1][1] == number - 1:
            runs[-1][1] = number
        else:
            runs.append([number, number])
    return [f"{a}" if a == b else f"{a} to {b}" for a, b in runs]
