"""A table's numbers as they are written: their decimal mark, and what is no number."""

import math
import re
from collections.abc import Sequence
from datetime import datetime
from decimal import Decimal
from functools import cached_property

from evaluation.base.findings import FindingKind
from evaluation.tables import cells
from evaluation.tables.cells import Cell, Written
from evaluation.tables.columns import Columns, Name, spellings

MAYBE_OVERLOAD = FindingKind("maybe-overload", "{cell} is used, but may be a marker of an overload")


class Decimals(Columns):
    @cached_property
    def _parsed(self) -> dict[int, list[Decimal | None]]:
        return {}

    @cached_property
    def _marks(self) -> set[str]:
        return cells.decimal_marks(cell for _, row in self._rows for cell in row)

    def _decimals(self, name: Name) -> list[Decimal | None]:
        """Each cell's number, with its printed digits."""
        column = self._find(name)
        if column is None:
            return [None] * len(self)
        if column not in self._parsed:
            self._parsed[column] = self._parse(name)
            self._refuse_markers(name, self._parsed[column])
        return self._parsed[column]

    def _parse(self, name: Name) -> list[Decimal | None]:
        column = self._cells(name)
        if spellings(name)[0][:1] in "uU":
            column = [c.lstrip("± ") if isinstance(c, str) else c for c in column]
        written = [cells.written_number(c) if isinstance(c, str) else None for c in column]
        grouping = {w.grouping for w in written if w}
        doubts = any(w.doubtful for w in written if w)
        marks = (cells.decimal_marks(column) or self._marks) if doubts else set()
        numbers: list[Decimal | None] = []
        for row, (cell, text) in enumerate(zip(column, written, strict=True)):
            if isinstance(cell, float) and math.isfinite(cell):
                numbers.append(Decimal(repr(cell)).normalize())
            elif text is None and cells.is_missing(cell):
                numbers.append(None)
            else:
                mark = self._mark(text, marks, grouping, row, name) if text else None
                number = text.read(mark) if text else None
                if number is None:
                    raise self.error(row, name, *_no_number(cell))
                numbers.append(number)
        return numbers

    def _refuse_markers(self, name: Name, numbers: Sequence[Decimal | None]) -> None:
        sizes = (abs(number) for number in numbers if number and not cells.is_all_nines(number))
        largest = max(sizes, default=0)
        for row, number in enumerate(numbers):
            apart = number and largest and abs(number) > 20 * largest and cells.is_all_nines(number)
            if number and (cells.is_overload(number) or (apart and number < 0)):
                problem = f"{float(number):g} is out of range: it is a marker, as of an overload"
                raise self.error(row, name, problem, "Measure again, or remove the row")
            if apart:
                self.warn(row, name, MAYBE_OVERLOAD(cell=f"{number:f}"))

    def _mark(
        self, text: Written, marks: set[str], grouping: set[str | None], row: int, name: Name
    ) -> str | None:
        """The decimal mark of one number. For ``1,234`` the rest of the table must tell."""
        if not text.doubtful:
            return text.mark
        other = "." if text.mark == "," else ","
        if text.mark in grouping and marks == {other}:
            return other
        usual = "," if self.layout.grid.separator == ";" else "."
        if marks == {text.mark} or (not marks and text.mark == usual):
            return text.mark
        whole, fraction = text.digits.replace(",", ".").split(".")
        raise self.error(
            row,
            name,
            f"{text.digits!r} is ambiguous: {text.mark!r} may be a decimal mark or group thousands",
            f"Write {whole}{text.mark}{fraction}0 or {whole}{fraction}",
        )


def _no_number(cell: Cell) -> tuple[str, str]:
    if isinstance(cell, datetime):
        return "the spreadsheet has turned this number into a date", "Type it again"
    if str(cell).startswith("="):
        return "this formula has no stored result", "Open the file in a spreadsheet and save it"
    if cells.split_uncertain(str(cell)):
        problem = f"{cell!r} has an uncertainty with it, by ± or in brackets, which has no use here"
        return problem, "Keep the value alone, and give its uncertainty a column of its own"
    if re.match(r"(?i)[<>≤≥]|[+-]?(?:ol|ovld|ovl|ovf|over|under|inf)", str(cell)):
        return f"{str(cell)[:60]!r} is not a number, but out of range", "Remove the row"
    return f"{str(cell)[:60]!r} is not a number", "Write it like 1.5 or 3e-6"
