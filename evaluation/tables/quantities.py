"""A table's numbers in SI: the unit that holds for each cell."""

import re
from collections.abc import Sequence
from decimal import Decimal
from functools import cached_property

from evaluation.base.errors import InputError
from evaluation.base.findings import FindingKind
from evaluation.base.units import SI_UNITS, convert_to_si, dimension_of, same_size, unit_mode
from evaluation.tables import cells
from evaluation.tables.columns import Name
from evaluation.tables.decimals import Decimals
from evaluation.tables.headings import folded, spelled_unit

COVERAGE = ("k", "coverage factor", "k factor")
_UNIT_COLUMN = re.compile(r"(.*?)(?:units?|einheit|uom)(?:of)?(.*)")

OWN_UNIT = FindingKind(
    "cell-has-own-unit", "the cell, its format or its row says {unit}, and so it is read"
)
NO_UNIT = FindingKind(
    "cell-has-no-unit", "the cell has no unit, unlike others, and is read in {unit}"
)
BORROWED_UNIT = FindingKind(
    "column-borrows-unit", "it names no unit and is read in {unit}, though {other!r} is not"
)


class Quantities(Decimals):
    @cached_property
    def units_used(self) -> dict[int, list[str]]:
        return {}

    def unit(self, name: Name, dimension: str | None = None) -> str | None:
        """The unit that the heading names, or else that of the first row that has one.

        A unit that is given for a whole row, or the whole table, must be of ``dimension``.
        """
        if named := self.heading(name).unit:
            return self._spelled(named, None, name)
        return next(iter(self.units(name, dimension)), None)

    def units(self, name: Name, dimension: str | None = None) -> list[str]:
        """All the different units that the table gives this column."""
        own = dict.fromkeys(self._own_units(self._column(name), dimension))
        return list(dict.fromkeys(self._spelled(unit, None, name) for unit in own if unit))

    def unit_beside(self, name: Name, partner: Name, dimension: str | None = None) -> str | None:
        """For a column that may name no unit: that of the values which it belongs to."""
        if not self.has(partner):
            return None
        units = self.units(partner, dimension)
        unitless = self.has(name) and not (
            self.units(name, dimension) or self.heading(name).relative
        )
        if len(units) > 1 and unitless and not self.heading(partner).unit:
            problem = (
                f"its unit is ambiguous: the values beside it are in {' and '.join(units[:3])}"
            )
            raise self.error(None, name, problem, "Name it in the heading, or in each cell")
        return self.unit(partner, dimension)

    def dimension(self, name: Name) -> str | None:
        """What the column's unit measures, as named in ``units.SI_UNITS``; None without one."""
        unit = self.unit(name)
        dimension = dimension_of(unit) if unit else None
        if unit and dimension is None:
            remedy = "Correct or remove it"
            if "%" in unit:
                remedy = "A share of full scale or span is not known here: give it as a pressure"
            raise self.error(None, name, f"{unit!r} is not a known unit", remedy)
        return dimension

    def modes(self, name: Name) -> set[str]:
        """The modes of pressure that the column states, as by psig or a remark (abs)."""
        if not self.has(name):
            return set()
        stated = (self.heading(name).mode, *map(unit_mode, self.units(name, "pressure")))
        return {mode for mode in stated if mode}

    def require_mode(self, name: Name, *modes: str, remedy: str = "Correct its unit") -> None:
        if wrong := sorted(self.modes(name) - set(modes)):
            problem = f"this is stated as {wrong[0]} pressure, but must be {modes[0]} pressure"
            raise self.error(None, name, problem, remedy)

    def numbers(
        self,
        name: Name,
        dimension: str | None = None,
        unit: str | None = None,
        of: Sequence[float | None] | None = None,
    ) -> list[float]:
        """The column in SI. ``unit`` holds where the table names none.

        With a ``dimension`` a unit of it must be known. Without one any unit is taken, and
        numbers that have none stay as given. Cells in % or ppm are shares of the sizes in ``of``.
        """
        return self.filled(name, self.optional_numbers(name, dimension, unit, of))

    def optional_numbers(
        self,
        name: Name,
        dimension: str | None = None,
        unit: str | None = None,
        of: Sequence[float | None] | None = None,
    ) -> list[float | None]:
        return self._in_si(name, self._decimals(name), dimension, unit, of=of)

    def last_digits(
        self, name: Name, unit: str | None = None, of: Sequence[float | None] | None = None
    ) -> list[float | None]:
        """The step of each cell's last printed digit, in SI: 0.001 for ``1.250``."""
        steps = [
            None if cell is None else Decimal(1).scaleb(int(cell.as_tuple().exponent))
            for cell in self._decimals(name)
        ]
        column = self._find(name)
        if column is None or column not in self._resolved:
            self.optional_numbers(name, None, unit, of)
        if column is None or column not in self._resolved:
            return [None] * len(self)
        return self._converted(name, steps, *self._resolved[column], True, of)

    def keep_from_row_units(self, name: Name) -> None:
        """The unit that a row states for its values is not that of this column."""
        self._apart.add(self._column(name))

    @cached_property
    def _apart(self) -> set[int]:
        plain = {folded(word) for word in COVERAGE}
        return {n for n, h in enumerate(self.headings) if h.relative or folded(h.name) in plain}

    @cached_property
    def _resolved(self) -> dict[int, tuple[list[str], str | None]]:
        """Each cell's unit, and the dimension, as a column was last read."""
        return {}

    @cached_property
    def _unit_columns(self) -> dict[int | None, int]:
        """By the column that they serve. A sole one headed ``unit`` serves all: None."""
        found = {
            n: match[1] + match[2]
            for n, heading in enumerate(self.headings)
            if (match := _UNIT_COLUMN.fullmatch(folded(heading.name)))
        }
        names = [folded(heading.name) for heading in self.headings]
        bare = [
            n for n, rest in found.items() if rest in ("", "pressure") and rest not in names[:n]
        ]
        bare = bare or [n for n, rest in found.items() if not rest]
        serving: dict[int | None, int] = {None if len(bare) == 1 else n - 1: n for n in bare}
        return serving | {names.index(r): n for n, r in found.items() if r and r in names}

    def _row_units(self, column: int, dimension: str | None) -> list[str]:
        """From a column of units, or from one line above the table."""
        heading, general = self.headings[column], self._unit_columns.get(None)
        source = self._unit_columns.get(self.layout.origins.get(column, column), general)
        texts = [self.layout.unit or ""] * len(self)
        if source is not None:
            texts = ["" if cells.is_missing(c) else str(c) for c in self.peek(source)]
        if source == general:
            first = next(filter(None, texts), "")
            if heading.unit:
                dimension = dimension_of(heading.unit)
            fits = dimension is None or dimension_of(first) in (dimension, None)
            # Beside a heading with a unit of its own, it speaks only of the column on its left.
            if column in self._apart or not fits or (heading.unit and source != column + 1):
                return [""] * len(self)
        if source is not None and column in self.meanings:
            self._read(source, "unit")
        return texts

    def _own_units(self, column: int, dimension: str | None) -> list[str]:
        """For each row, the unit that the table gives this cell, or nothing."""
        if column not in self._cell_units:
            marks, units = self.layout.grid.marks, []
            for (number, _), cell in zip(self._rows, self.peek(column), strict=True):
                written = cells.written_number(cell.lstrip("± ")) if isinstance(cell, str) else None
                mark = marks.get((number, column))
                units.append(
                    (written.unit.strip() if written else "") or (mark.unit if mark else "")
                )
            self._cell_units[column] = units
        heading = self.headings[column].unit or ""
        pairs = zip(self._cell_units[column], self._row_units(column, dimension), strict=True)
        return [own or of_row or heading for own, of_row in pairs]

    @cached_property
    def _cell_units(self) -> dict[int, list[str]]:
        return {}

    def _spelled(self, unit: str, row: int | None, name: Name) -> str:
        try:
            return spelled_unit(unit)
        except InputError as error:
            raise self._placed(error, row, name) from None

    def _in_si(
        self,
        name: Name,
        numbers: Sequence[Decimal | None],
        dimension: str | None,
        unit: str | None,
        difference: bool = False,
        of: Sequence[float | None] | None = None,
    ) -> list[float | None]:
        if all(number is None for number in numbers):
            return [None] * len(self)
        column, heading = self._column(name), self.heading(name)
        units = self._own_units(column, dimension or (dimension_of(unit) if unit else None))
        if of is not None and heading.relative and not any(units):
            units = ["1"] * len(self)
        self._doubt_units(name, numbers, units, unit)
        if dimension is None:
            named = next(filter(None, units), None)
            dimension = self.dimension(name) if named else dimension_of(unit) if unit else None
        if dimension and SI_UNITS[dimension] and not unit and not any(units):
            example = f"{heading.name} ({SI_UNITS[dimension]})"
            raise self.error(None, name, "the column has no unit", f"Head it like {example!r}")
        if unit and not any(units) and not difference and column not in self._resolved:
            self._doubt_borrowed(name, unit)
        units = [own or unit or "" for own in units]
        self._resolved[column] = units, dimension
        self.units_used[column] = list(dict.fromkeys(filter(None, units)))
        return self._converted(name, numbers, units, dimension, difference, of)

    def _converted(
        self,
        name: Name,
        numbers: Sequence[Decimal | None],
        units: Sequence[str],
        dimension: str | None,
        difference: bool,
        of: Sequence[float | None] | None,
    ) -> list[float | None]:
        if difference and dimension == "temperature":
            dimension = "temperature difference"
        values: list[float | None] = []
        for row, (number, unit) in enumerate(zip(numbers, units, strict=True)):
            if number is None or dimension is None:
                values.append(None if number is None else float(number))
                continue
            try:
                own = spelled_unit(unit) if unit != "1" else ""
                if of is not None and unit and (not own or dimension_of(own) == "fraction"):
                    values.append(convert_to_si(float(number), own, "fraction") * abs(of[row] or 0))
                else:
                    values.append(convert_to_si(float(number), own, dimension))
            except InputError as error:
                in_heading = unit == self.heading(name).unit or len(set(units)) == 1
                raise self._placed(error, None if in_heading else row, name) from None
        return values

    def _doubt_units(
        self, name: Name, numbers: Sequence[Decimal | None], units: list[str], given: str | None
    ) -> None:
        """Cells that disagree with their heading, or that lack the unit which the others have."""
        named, first = self.heading(name).unit, next(filter(None, units), None)
        for row, (number, unit) in enumerate(zip(numbers, units, strict=True)):
            if number and named and unit != named:
                if not same_size(self._spelled(unit, row, name), self._spelled(named, None, name)):
                    self.warn(row, name, OWN_UNIT(unit=unit))
            elif number and first and not unit:
                if given is None or dimension_of(given) == "fraction" or "%" in units:
                    raise self.error(row, name, "this cell has no unit, unlike others", "Add it")
                self.warn(row, name, NO_UNIT(unit=given))

    def _doubt_borrowed(self, name: Name, unit: str) -> None:
        column = self._column(name)
        for other in self.headings[max(column - 1, 0) : column + 2]:
            if other.unit and same_size(other.unit, unit) is False:
                self.warn(None, name, BORROWED_UNIT(unit=unit, other=other.text))
