"""A table whose columns are asked for by name and type, and whose errors name the cell."""

from collections.abc import Hashable, Iterable, Sequence
from datetime import datetime
from decimal import Decimal
from functools import cached_property
from pathlib import Path
from typing import TypeVar

from evaluation.errors import InputError
from evaluation.tables import cells
from evaluation.tables.cells import Cell, Written
from evaluation.tables.grids import Row
from evaluation.tables.headings import Heading, folded, spelled_unit
from evaluation.units import SI_UNITS, convert_to_si, dimension_of

Name = str | tuple[str, ...]
"""A column's name, or the names that it may go by, best first."""
Value = TypeVar("Value")

COVERAGE = ("k", "coverage factor")
_YES = {"yes", "y", "true", "1", "x", "ja", "oui", "si", "sí", "wahr", "vrai"}
_NO = {"no", "n", "false", "0", "nein", "non", "falsch", "faux"}


def spellings(name: Name) -> tuple[str, ...]:
    return (name,) if isinstance(name, str) else name


class Table:
    """Rows are counted from 0. ``optional_*`` give None for an empty cell or an absent column."""

    def __init__(
        self,
        path: Path,
        headings: Sequence[Heading],
        heading_line: int,
        rows: Sequence[Row],
        sheet: str | None,
        separator: str | None,
    ) -> None:
        self.path = path
        self.headings = tuple(headings)
        self._heading_line = heading_line
        self._rows = rows
        self._sheet = sheet
        self._separator = separator
        self._parsed: dict[Name, list[tuple[Decimal, str] | None]] = {}
        self._folded = [(folded(h.text), folded(h.name)) for h in headings]

    def __len__(self) -> int:
        return len(self._rows)

    def has(self, name: Name) -> bool:
        return self._find(name) is not None

    def require(self, *names: Name) -> None:
        for name in names:
            self._column(name)

    def heading(self, name: Name) -> Heading:
        return self.headings[self._column(name)]

    def unit(self, name: Name) -> str | None:
        """The unit that the heading names, or else the first cell that has one."""
        unit = self.heading(name).unit
        if unit is None:
            numbers = (cells.written_number(c) for c in self._cells(name) if isinstance(c, str))
            unit = next((number.unit for number in numbers if number and number.unit), None)
        try:
            return unit and spelled_unit(unit)
        except InputError as error:
            raise self._placed(error, None, name) from None

    def dimension(self, name: Name) -> str | None:
        """What the column's unit measures, as named in ``units.SI_UNITS``; None without one."""
        unit = self.unit(name)
        dimension = dimension_of(unit) if unit else None
        if unit and dimension is None:
            raise self.error(None, name, f"{unit!r} is not a known unit", "Correct or remove it")
        return dimension

    def texts(self, name: Name) -> list[str]:
        return self._filled(name, self.optional_texts(name))

    def optional_texts(self, name: Name) -> list[str | None]:
        return [
            None if cells.is_missing(c) else f"{c:.15g}" if isinstance(c, float) else str(c)
            for c in self._cells(name)
        ]

    def numbers(
        self, name: Name, dimension: str | None = None, unit: str | None = None
    ) -> list[float]:
        """The column in SI. ``unit`` holds where the table names none.

        With a ``dimension`` a unit of it must be known. Without one any unit is taken, and
        numbers that have none stay as given.
        """
        return self._filled(name, self.optional_numbers(name, dimension, unit))

    def optional_numbers(
        self, name: Name, dimension: str | None = None, unit: str | None = None
    ) -> list[float | None]:
        return self._in_si(name, self._decimals(name), dimension, unit)

    def last_digits(self, name: Name, unit: str | None = None) -> list[float | None]:
        """The step of each cell's last printed digit, in SI: 0.001 for ``1.250``."""
        steps = [
            cell and (Decimal(1).scaleb(int(cell[0].as_tuple().exponent)), cell[1])
            for cell in self._decimals(name)
        ]
        return self._in_si(name, steps, None, unit, difference=True)

    def uncertainties(
        self,
        name: Name = "u",
        dimension: str | None = None,
        unit: str | None = None,
        k: float | None = None,
    ) -> list[float | None]:
        """Standard uncertainties in SI, from ``u``, or from ``U`` with k as a column or in its
        heading. ``k`` holds where the table gives none. Empty cells give None; a negative one is
        refused."""
        if not self.has(name):
            return [None] * len(self)
        values = self._in_si(name, self._decimals(name), dimension, unit, difference=True)
        factors = self._coverage_factors(name, k)
        for row, (value, factor) in enumerate(zip(values, factors, strict=True)):
            if value is not None and value < 0:
                raise self.error(row, name, "an uncertainty cannot be negative", "Correct it")
            if value is not None and (factor is None or factor <= 0):
                place = name if self.heading(name).k is not None else COVERAGE
                raise self.error(row, place, "the coverage factor must be positive", "Give k")
        return [v / k if v and k else v for v, k in zip(values, factors, strict=True)]

    def dates(self, name: Name) -> list[datetime]:
        return self._filled(name, self.optional_dates(name))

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

    def place(self, row: int | None, name: Name | None = None) -> str:
        """``line 7, column 'u'`` or ``sheet 'A', row 7, column 'u' (C7)``. No row: the heading."""
        number = self._heading_line if row is None else self._rows[row][0]
        place = f"sheet {self._sheet!r}, row {number}" if self._sheet else f"line {number}"
        column = None if name is None else self._find(name)
        if column is None:
            return place
        letters = ("" if column < 26 else chr(64 + column // 26)) + chr(65 + column % 26)
        return f"{place}, column {self.headings[column].text!r} (cell {letters}{number})"

    def error(
        self, row: int | None, name: Name | None, problem: str, remedy: str | None = None
    ) -> InputError:
        return InputError(problem, file=self.path, place=self.place(row, name), remedy=remedy)

    def _placed(self, error: InputError, row: int | None, name: Name) -> InputError:
        return error.at(file=self.path, place=self.place(row, name))

    def _find(self, name: Name) -> int | None:
        for word in spellings(name):
            key = folded(word)
            found = [n for n, names in enumerate(self._folded) if key in names]
            if len(found) > 1:  # `u` beside `U`, or a caller that names the unit
                exact = [n for n in found if word == self.headings[n].text]
                found = exact or [n for n in found if word == self.headings[n].name] or found
            if len(found) > 1:
                both = " and ".join(repr(self.headings[n].text) for n in found)
                problem = f"the column {word!r} is ambiguous: there are {both}"
                raise self.error(None, None, problem, "Rename or remove one")
            if found:
                return found[0]
        return None

    def _column(self, name: Name) -> int:
        column = self._find(name)
        if column is None:
            present = ", ".join(repr(h.text[:40]) for h in self.headings[:20] if h.text)
            problem = f"there is no column {spellings(name)[0]!r} among {present}"
            raise self.error(None, None, problem, "Add it, or correct its heading")
        return column

    def _cells(self, name: Name) -> list[Cell]:
        column = self._find(name)
        if column is None:
            return [""] * len(self)
        return [row[column] if column < len(row) else "" for _, row in self._rows]

    def _filled(self, name: Name, values: Sequence[Value | None]) -> list[Value]:
        self.require(name)
        if None in values:
            raise self.error(values.index(None), name, "the value is missing", "Fill it in")
        return [value for value in values if value is not None]

    def _coverage_factors(self, name: Name, k: float | None) -> Sequence[float | None]:
        heading = self.heading(name)
        if heading.k is not None:
            return [heading.k] * len(self)
        if k is not None and not (self.has(COVERAGE) and heading.name.startswith("U")):
            return [k] * len(self)
        expanded = heading.name.startswith("U") or "expanded" in heading.name.casefold()
        if self.has(COVERAGE):
            factors = self.optional_numbers(COVERAGE)
            if expanded:
                return factors
            beside_expanded = any(h.name.startswith("U") for h in self.headings)
            doubtful = heading.name == "u" and not beside_expanded and set(factors) != {1}
        else:
            doubtful = expanded and folded(heading.name) in _PLAIN_EXPANDED
        if doubtful:
            raise self.error(
                None,
                name,
                f"{heading.text!r} is ambiguous: it may be a standard or an expanded uncertainty",
                "Head it 'u' for a standard one, or 'U' with a column 'k', or 'U (k=2)'",
            )
        return [1.0] * len(self)

    @cached_property
    def _marks(self) -> set[str]:
        return cells.decimal_marks(cell for _, row in self._rows for cell in row)

    def _decimals(self, name: Name) -> list[tuple[Decimal, str] | None]:
        """Each cell's number, with its printed digits, and the unit written after it."""
        if name not in self._parsed:
            self._parsed[name] = self._parse(name)
        return self._parsed[name]

    def _parse(self, name: Name) -> list[tuple[Decimal, str] | None]:
        column = self._cells(name)
        written = [cells.written_number(c) if isinstance(c, str) else None for c in column]
        grouping = {w.grouping for w in written if w}
        doubts = any(w.doubtful for w in written if w)
        marks = (cells.decimal_marks(column) or self._marks) if doubts else set()
        numbers: list[tuple[Decimal, str] | None] = []
        for row, (cell, text) in enumerate(zip(column, written, strict=True)):
            if isinstance(cell, float):
                numbers.append((Decimal(repr(cell)).normalize(), ""))
            elif text is None and cells.is_missing(cell):
                numbers.append(None)
            else:
                mark = self._mark(text, marks, grouping, row, name) if text else None
                number = text.read(mark) if text else None
                if text is None or number is None:
                    raise self.error(row, name, *_no_number(cell))
                numbers.append((number, text.unit))
        return numbers

    def _mark(
        self, text: Written, marks: set[str], grouping: set[str | None], row: int, name: Name
    ) -> str | None:
        """The decimal mark of one number. For ``1,234`` the rest of the table must tell."""
        if not text.doubtful:
            return text.mark
        other = "." if text.mark == "," else ","
        if text.mark in grouping and marks == {other}:
            return other
        usual = "," if self._separator == ";" else "."
        if marks == {text.mark} or (not marks and text.mark == usual):
            return text.mark
        whole, fraction = text.digits.replace(",", ".").split(".")
        raise self.error(
            row,
            name,
            f"{text.digits!r} is ambiguous: {text.mark!r} may be a decimal mark or group thousands",
            f"Write {whole}{text.mark}{fraction}0 or {whole}{fraction}",
        )

    def _in_si(
        self,
        name: Name,
        numbers: Sequence[tuple[Decimal, str] | None],
        dimension: str | None,
        unit: str | None,
        difference: bool = False,
    ) -> list[float | None]:
        if not any(numbers):
            return [None] * len(self)
        named = self.unit(name)
        if named and not self.heading(name).unit and unit is None:
            for row, number in enumerate(numbers):
                if number and number[0] and not number[1]:
                    raise self.error(row, name, "this cell has no unit, unlike others", "Add it")
        unit = self.heading(name).unit or unit or named
        dimension = dimension or self.dimension(name) or (dimension_of(unit) if unit else None)
        if dimension is None:
            return [number and float(number[0]) for number in numbers]
        if unit is None and SI_UNITS[dimension]:
            example = f"{self.heading(name).name} ({SI_UNITS[dimension]})"
            raise self.error(None, name, "the column has no unit", f"Head it like {example!r}")
        if difference and dimension == "temperature":
            dimension = "temperature difference"
        values: list[float | None] = []
        for row, number in enumerate(numbers):
            try:
                own = spelled_unit((number and number[1]) or unit or "")
                values.append(number and convert_to_si(float(number[0]), own, dimension))
            except InputError as error:
                raise self._placed(error, row if number and number[1] else None, name) from None
        return values


_PLAIN_EXPANDED = {"u", "urel", "expanded", "expandeduncertainty"}


def _no_number(cell: Cell) -> tuple[str, str]:
    if isinstance(cell, datetime):
        return "the spreadsheet has turned this number into a date", "Type it again"
    if str(cell).startswith("="):
        return "this formula has no stored result", "Open the file in a spreadsheet and save it"
    return f"{str(cell)[:60]!r} is not a number", "Write it like 1.5 or 3e-6"
