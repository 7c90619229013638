"""A table for people: cells that know their digits, and which of them are to stand out."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from evaluation.comparison.report.style import to_digits_of


class Number(NamedTuple):
    """A value, and the uncertainty or the format that says how many of its digits to show."""

    value: float | None
    digits: float | str | None = None
    mark: str = ""
    """``warning`` or ``action``, for a cell that is to stand out."""

    def __str__(self) -> str:
        if isinstance(self.digits, str):
            return "" if self.value is None else format(self.value, f"z{self.digits}")
        return to_digits_of(self.value, self.value if self.digits is None else self.digits)


class Verdict(NamedTuple):
    passed: bool | None

    @property
    def value(self) -> str | None:
        return None if self.passed is None else "yes" if self.passed else "no"

    def __str__(self) -> str:
        return self.value or ""


Cell = str | Number | Verdict


@dataclass(frozen=True, slots=True)
class Listing:
    title: str
    headings: list[str]
    rows: list[list[Cell]]

    def marks(self) -> list[list[str]]:
        """For each cell. A verdict of no marks its whole row."""
        return [
            ["action" if failed else c.mark if isinstance(c, Number) else "" for c in row]
            for row in self.rows
            for failed in [any(isinstance(c, Verdict) and c.passed is False for c in row)]
        ]

    def without(self, *headings: str) -> "Listing":
        kept = [n for n, heading in enumerate(self.headings) if heading not in headings]
        rows = [[row[n] for n in kept] for row in self.rows]
        return Listing(self.title, [self.headings[n] for n in kept], rows)

    def texts(self) -> list[list[str]]:
        return [[str(cell) for cell in row] for row in self.rows]

    def values(self) -> Iterator[list[object]]:
        return ([c if isinstance(c, str) else c.value for c in row] for row in self.rows)


def listing(title: str, headings: Sequence[str], rows: Iterable[Sequence[Cell]]) -> Listing:
    """Without the columns that are empty throughout."""
    body = list(rows)
    used = [
        n
        for n in range(len(headings))
        if any(c if isinstance(c := row[n], str) else c.value is not None for row in body)
    ]
    return Listing(title, [headings[n] for n in used], [[row[n] for n in used] for row in body])
