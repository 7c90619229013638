"""A table's columns, found by name. It keeps account of which of them have been read."""

import re
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import TypeVar

from evaluation.base.direction import Direction
from evaluation.base.errors import InputError
from evaluation.base.findings import Finding, as_finding
from evaluation.tables import cells
from evaluation.tables.cells import Cell
from evaluation.tables.grids import TAKEN_AS_EMPTY, letters
from evaluation.tables.headings import DIRECTIONS, Heading, folded
from evaluation.tables.layout import Layout, text_of

Name = str | tuple[str, ...]
"""A column's name, or the names that it may go by, best first."""
Value = TypeVar("Value")

IGNORE = "ignore"
PLUS_MINUS = "±"
DIRECTION = ("direction", "dir", "up/down", "Richtung")
_YES = {"yes", "y", "true", "1", "x", "ja", "oui", "si", "sí", "wahr", "vrai"}
_NO = {"no", "n", "false", "0", "nein", "non", "falsch", "faux"}


def spellings(name: Name) -> tuple[str, ...]:
    return (name,) if isinstance(name, str) else name


class Columns:
    """Rows are counted from 0. ``optional_*`` give None for an empty cell or an absent column."""

    def __init__(
        self, path: Path, layout: Layout, assigned: Mapping[str, int], other_sheets: Sequence[str]
    ) -> None:
        self.path, self.layout, self.other_sheets = path, layout, other_sheets
        self.headings = tuple(layout.headings)
        self.assigned = assigned
        """The columns whose meaning the user has set."""
        self.meanings: dict[int, str] = {}
        """Of the columns that have been read."""
        self._rows = layout.rows
        self._folded = [
            (folded(h.name if n in assigned.values() else h.text), folded(h.name))
            for n, h in enumerate(self.headings)
        ]
        self._found: dict[tuple[Name, Direction | None], int | None] = {}
        self.way: Direction | None = None
        """Which is meant of two columns such as ``correction (up)`` and ``correction (down)``."""

    def __len__(self) -> int:
        return len(self._rows)

    def has(self, name: Name) -> bool:
        return self._find(name) is not None

    def require(self, *names: Name) -> None:
        for name in names:
            self._column(name)

    def expect(self, *names: Name) -> None:
        """For the account of a table that was refused before these columns could be read."""
        for name in names:
            with suppress(InputError):
                self.meanings.setdefault(self._column(name), spellings(name)[0])

    def heading(self, name: Name) -> Heading:
        return self.headings[self._column(name)]

    def texts(self, name: Name) -> list[str]:
        return self.filled(name, self.optional_texts(name))

    def optional_texts(self, name: Name) -> list[str | None]:
        return [None if cells.is_missing(c) else text_of(c) for c in self._cells(name)]

    def directions(self, name: Name = DIRECTION) -> list[Direction | None]:
        words = [text and text.casefold() for text in self.optional_texts(name)]
        for row, word in enumerate(words):
            if word and word not in DIRECTIONS:
                raise self.error(row, name, f"{word!r} is no direction", "Write up or down")
        return [DIRECTIONS[word] if word else None for word in words]

    def dates(self, name: Name) -> list[datetime]:
        return self.filled(name, self.optional_dates(name))

    def optional_dates(self, name: Name) -> list[datetime | None]:
        column = self._cells(name)
        day_first = cells.day_comes_first(column)
        dates: list[datetime | None] = []
        try:
            for cell in column:
                dates.append(None if cells.is_missing(cell) else cells.parse_date(cell, day_first))
        except InputError as error:
            raise self._placed(error, len(dates), name) from None
        return dates

    def optional_flags(self, name: Name) -> list[bool | None]:
        words = [text and text.casefold() for text in self.optional_texts(name)]
        for row, word in enumerate(words):
            if word and word not in _YES and word not in _NO:
                raise self.error(row, name, f"{word!r} is not understood", "Write yes or no")
        return [word in _YES if word else None for word in words]

    def refuse_duplicates(self, keys: Iterable[Hashable], name: Name) -> None:
        """Refuse a row whose key an earlier row has, at its cell in the column ``name``."""
        seen: dict[Hashable, int] = {}
        for row, key in enumerate(keys):
            if (first := seen.setdefault(key, row)) != row:
                problem = f"this row is a duplicate of {self.place(first)}"
                raise self.error(row, name, problem, "Remove one, or tell them apart")

    def leave_out(self, row: int, why: str, warn: bool = True) -> None:
        """Own up to a row that is not used. It keeps its place in every column."""
        self.layout.leave_out(self._rows[row][0], why, warn)

    def warn(self, row: int | None, name: Name | None, doubt: Finding | str) -> None:
        column = None if name is None else self._find(name)
        self.layout.doubt(as_finding(doubt), column, None if row is None else self._rows[row][0])

    def place(self, row: int | None, name: Name | None = None) -> str:
        """``line 7, column 'u'`` or ``sheet 'A', row 7, column 'u' (C7)``. No row: the heading."""
        return self._place(row, None if name is None else self._find(name))

    def _place(self, row: int | None, column: int | None) -> str:
        number, sheet = (
            self.layout.line if row is None else self._rows[row][0],
            self.layout.grid.sheet,
        )
        place = f"sheet {sheet!r}, row {number}" if sheet else f"line {number}"
        if column is None:
            return place
        column = self.layout.origins.get(column, column)
        return f"{place}, column {self.headings[column].text!r} (cell {letters(column)}{number})"

    def error(
        self, row: int | None, name: Name | None, problem: str, remedy: str | None = None
    ) -> InputError:
        return InputError(problem, file=self.path, place=self.place(row, name), remedy=remedy)

    def _placed(self, error: InputError, row: int | None, name: Name) -> InputError:
        return error.at(file=self.path, place=self.place(row, name))

    def _find(self, name: Name) -> int | None:
        if (name, self.way) not in self._found:
            self._found[name, self.way] = self._search(name)
        return self._found[name, self.way]

    def _search(self, name: Name) -> int | None:
        for word in spellings(name):
            key = folded(word)
            found = [n for n, names in enumerate(self._folded) if key in names]
            if len(found) > 1 and self.way:
                found = [n for n in found if self.headings[n].direction == self.way] or found
            if len(found) > 1:  # `u` beside `U`, or a caller that names the unit
                exact = [n for n in found if word == self.headings[n].text]
                found = exact or [n for n in found if word == self.headings[n].name] or found
            if len(found) > 1:
                both = " and ".join(repr(self.headings[n].text) for n in found)
                problem = f"the column {word!r} is ambiguous: there are {both}"
                raise self.error(None, None, problem, f"Rename one, or set its meaning to {IGNORE}")
            if found:
                return found[0]
        return None

    def _column(self, name: Name) -> int:
        column = self._find(name)
        if column is None:
            present = ", ".join(repr(h.text[:40]) for h in self.headings[:20] if h.text)
            problem = f"there is no column {spellings(name)[0]!r} among {present}"
            raise self.error(None, None, problem, "Add it, correct its heading, or set its meaning")
        return column

    def peek(self, column: int) -> Iterator[Cell]:
        """A column's cells, without counting it as read."""
        return (row[column] if column < len(row) else "" for _, row in self._rows)

    def _cells(self, name: Name) -> list[Cell]:
        column = self._find(name)
        if column is None:
            return [""] * len(self)
        return self._read(column, spellings(name)[0])

    def _read(self, column: int, meaning: str) -> list[Cell]:
        found, marks = list(self.peek(column)), self.layout.grid.marks
        if column in self.meanings:
            return found
        self.meanings[column] = meaning
        for row, ((number, _), cell) in enumerate(zip(self._rows, found, strict=True)):
            mark = marks.get((number, column))
            fault = mark and mark.fault
            if not fault and cells.is_error(cell):
                fault = f"this cell shows the error {cell}", "Mend its formula, or clear it"
            if fault:
                place = self._place(row, column)
                raise InputError(fault[0], file=self.path, place=place, remedy=fault[1])
            if mark and mark.doubt:
                self.layout.doubt(mark.doubt, column, number)
            elif isinstance(cell, str) and re.fullmatch("#N/A|#NV", cell):
                self.layout.doubt(TAKEN_AS_EMPTY(cell=cell), column, number)
        return found

    def filled(self, name: Name, values: Sequence[Value | None]) -> list[Value]:
        self.require(name)
        if None in values:
            raise self.error(values.index(None), name, "the value is missing", "Fill it in")
        return [value for value in values if value is not None]
