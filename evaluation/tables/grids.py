"""A sheet or a text file as a grid of cells, with what the file says of them besides."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, time
from typing import NamedTuple

from evaluation.base.errors import InputError
from evaluation.base.findings import Finding, FindingKind
from evaluation.tables.cells import Cell

LARGEST_FILE_BYTES = 20_000_000
LARGEST_UNPACKED_BYTES = 100_000_000
MOST_ROWS = 200_000
MOST_COLUMNS = 500
MOST_CELLS = 2_000_000
LONGEST_CELL = 2_000

TAKEN_AS_EMPTY = FindingKind("cell-taken-as-empty", "{cell} is taken as an empty cell")

_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060\u00ad\x1a"))
_NARROW = {wide: wide - 0xFEE0 for wide in range(0xFF01, 0xFF5F)}  # East Asian keyboards

Row = tuple[int, list[Cell]]
"""The row's number, as an editor or a spreadsheet shows it, and its cells."""
Address = tuple[int, int]
"""A row's number, and a column counted from 0."""


class Mark(NamedTuple):
    """What a workbook knows of a cell beyond its value. It matters only if the cell is read."""

    unit: str = ""
    """Shown after the number by the cell's format."""
    doubt: Finding | None = None
    fault: tuple[str, str] | None = None
    """The problem and its remedy."""


@dataclass(slots=True)
class Grid:
    rows: Iterator[Row] = field(default_factory=lambda: iter(()))
    """Only rows that hold something; read on demand."""
    sheet: str | None = None
    separator: str | None = None
    align: Callable[[Row, Row], Row] | None = None
    """Puts a row's cells under the headings, where only their position tells."""
    marks: dict[Address, Mark] = field(default_factory=dict)
    covered: dict[Address, int] = field(default_factory=dict)
    """Cells that are merged with one on their left, and that one's column."""
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    hidden: bool = False

    def fill(self, rows: Iterable[Row], merged: Iterable[tuple[Address, Address]]) -> "Grid":
        """Take a sheet's rows. A merged cell holds for every row that it spans."""
        found, budget = dict(rows), MOST_CELLS
        end = max(found, default=0)
        for (top, left), (bottom, right) in merged:
            first = found.get(top, [])
            if left >= len(first) or first[left] == "":
                continue
            lines, columns = range(top, min(bottom, end) + 1), range(left, MOST_COLUMNS)
            columns = columns[: right - left + 1]
            if (budget := budget - len(lines) * len(columns)) < 0:
                raise too_many(MOST_CELLS, "merged cells")
            for line in filter(found.__contains__, lines):
                cells = found[line]
                cells += [""] * (left + 1 - len(cells))
                cells[left] = first[left]
                if mark := self.marks.get((top, left)):
                    self.marks[line, left] = mark
                for column in columns[1:]:
                    self.covered[line, column] = left
                    if column < len(cells):
                        cells[column] = ""  # it may keep a value that nobody can see
        self.rows = iter(found.items())
        return self


def tidy(records: Iterable[tuple[int, Sequence[object]]]) -> Iterator[Row]:
    total = 0
    for number, record in records:
        total += len(record)
        check_size(0, 0, total)
        cells = [tidy_cell(value, number) for value in record]
        while cells and cells[-1] == "":
            cells.pop()
        if cells:
            check_size(number - 1, len(cells), total)
            yield number, cells


def tidy_cell(value: object, row: int) -> Cell:
    if isinstance(value, datetime):
        return value
    if isinstance(value, date):
        return datetime.combine(value, time())
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    text = "" if value is None else str(value)
    if len(text) > LONGEST_CELL:
        raise too_many(LONGEST_CELL, "characters in a cell").at(place=f"row {row}")
    if not text.isascii():
        text = unicodedata.normalize("NFC", text).translate(_NARROW)
    if not text.isalnum():
        text = " ".join(text.translate(_INVISIBLE).split())
        # Spreadsheets, and our own writer, guard text with these.
        if guarded := re.fullmatch(r"'([-+=@\d].*)|=\"(.*)\"", text):
            return guarded[1] or guarded[2]
    return text


def letters(column: int) -> str:
    return ("" if column < 26 else chr(64 + column // 26)) + chr(65 + column % 26)


def check_size(rows: int, columns: int, cells: int) -> None:
    if rows > MOST_ROWS:
        raise too_many(MOST_ROWS, "rows")
    if columns > MOST_COLUMNS:
        raise too_many(MOST_COLUMNS, "columns")
    if cells > MOST_CELLS:
        raise too_many(MOST_CELLS, "cells")


def too_many(limit: int, what: str) -> InputError:
    return InputError(
        f"has more than the limit of {limit} {what}",
        remedy="Check that this is the right file, or split it",
    )
