"""Each row's uncertainty components, from its own table and those that are joined to it."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from evaluation.base.errors import InputError
from evaluation.base.files import suggestion
from evaluation.base.findings import Finding, FindingKind
from evaluation.comparison.inputs.columns import LAB
from evaluation.comparison.inputs.components import WHOLE, Column, column_name, read_column
from evaluation.comparison.inputs.model import (
    Blame,
    NominalPoint,
    Part,
    Rounded,
    name_key,
    nominal_key,
)
from evaluation.comparison.inputs.rows import Rows
from evaluation.comparison.inputs.settings import Component, Results
from evaluation.tables import Table, read_table
from evaluation.tables.headings import folded
from evaluation.tables.table import Name

_ASSUMED = FindingKind(
    "uncertainty-assumed", "An uncertainty of {u} for {lab} is assumed: {reason}."
)
NOT_ASSUMED = FindingKind(
    "assumption-not-used",
    "An uncertainty of {u} for {lab} is declared but not used, as no such cell is empty: {reason}.",
)


class Values(NamedTuple):
    name: Name
    numbers: Sequence[Rounded | None]
    dimension: str | None
    unit: str


def require_assigned(meanings: Mapping[str, str], tables: Sequence[Table], blame: Blame) -> None:
    """A meaning that is set for several tables must be of a column in one of them."""
    for key in meanings:
        if not any(key in table.assigned for table in tables):
            headings = (h.text for table in tables for h in table.headings if h.text)
            problem = f"a meaning is set for the column {key!r}, but there is none"
            raise blame(problem, suggestion(key, headings))


def _totals(components: Sequence[Component], blame: Blame) -> dict[int, int]:
    """For each component that is part of another, that one's place."""
    wholes = {folded(c.column): n for n, c in enumerate(components) if not c.part_of}
    totals = {}
    for n, component in enumerate(components):
        if component.part_of and folded(component.part_of) not in wholes:
            problem = f"{component.column} is part of {component.part_of!r}, which is not listed"
            raise blame(problem, "List the total among the components too")
        if component.part_of:
            totals[n] = wholes[folded(component.part_of)]
    return totals


def _rest(total: Part, inner: Part, value: float) -> Part | None:
    size = inner.u.value * (abs(value) if inner.relative else 1.0)
    if total.relative:
        size = size / abs(value) if value else 0.0
    if size > total.u.value * (1 + 1e-9):
        return None
    rest = math.sqrt(max(total.u.value**2 - size**2, 0.0))
    return replace(total, u=Rounded(rest, total.u.step if rest else 0.0))


class Budget:
    """Each row's uncertainty components, wherever they stand."""

    def __init__(
        self,
        rows: Rows,
        source: Results,
        folder: Path,
        values: Values,
        blame: Blame,
    ) -> None:
        self._rows = rows
        self.findings: list[Finding] = []
        tables: list[tuple[Table, Sequence[int | None]]] = [(rows.table, range(len(rows.table)))]
        joined = [read_table(folder / n, columns=source.columns, shared=True) for n in source.join]
        tables += [self._joined(table, source) for table in joined]
        if source.join:
            require_assigned(source.columns, [table for table, _ in tables], blame)
        sizes = [number and number.value for number in values.numbers]
        self._columns: list[tuple[Column, Sequence[int | None]]] = []
        self._lacking: InputError | None = None
        components = source.uncertainty or (WHOLE,)
        if not (source.uncertainty or source.join or source.assume):
            try:
                rows.table.require(column_name(WHOLE))
            except InputError as error:  # a proficiency test can do without
                if rows.table.has(column_name(WHOLE)):
                    raise
                self._lacking, components = error, ()
        self._totals = _totals(components, blame)
        for component in components:
            holders = (pair for pair in tables if pair[0].has(column_name(component)))
            table, matches = next(holders, tables[0])
            beside = table is rows.table
            if beside and component.unit is None:
                table.unit_beside(column_name(component), values.name)
            of = sizes if beside else None
            column = read_column(table, component, values.dimension, values.unit, of)
            self._columns.append((column, matches))
        self._assumed = self._assumptions(source, blame)

    def _joined(self, table: Table, source: Results) -> tuple[Table, list[int | None]]:
        other = Rows(table, source, self._rows.pressures)
        shared = [name for name in other.present() if name in self._rows.present()]
        table.refuse_duplicates(other.keys(shared), table.headings[0].text)
        index = {key: n for n, key in enumerate(other.keys(shared))}
        matches = [index.get(key) for key in self._rows.keys(shared)]
        for n in sorted(set(index.values()).difference(matches)):
            table.leave_out(n, f"no result in {self._rows.table.path.name} belongs to it")
        return table, matches

    def _assumptions(self, source: Results, blame: Blame) -> dict[tuple[int, int], Rounded]:
        assumed = {}
        for given in source.assume:
            nominal = None if given.nominal is None else nominal_key(given.nominal)
            cells = [
                (c, n)
                for c, (column, matches) in enumerate(self._columns)
                if folded(given.column or column.component.column)
                == folded(column.component.column)
                for n, point in enumerate(self._rows.points)
                if name_key(self._rows.labs[n]) == name_key(given.lab)
                and nominal in (None, point.nominal)
                and given.direction in (None, point.direction)
                and ((at := matches[n]) is None or column.cells[at] is None)
            ]
            if len({c for c, _ in cells}) > 1:
                raise blame(f"the u assumed for {given.lab} fits several columns", "Name one")
            for c, n in cells:
                try:
                    assumed[c, n] = self._columns[c][0].typed(given.u, blame)
                except InputError as error:
                    raise blame(error.problem, error.remedy or "Correct it") from None
            kind = _ASSUMED if cells else NOT_ASSUMED
            self.findings.append(kind(u=given.u, lab=given.lab, reason=given.reason))
        return assumed

    def coverage(self, row: int) -> float | None:
        """The k of a result that has one expanded uncertainty."""
        if len(self._columns) != 1:
            return None
        column, matches = self._columns[0]
        return None if (at := matches[row]) is None else column.factors[at]

    def of(self, row: int, value: Rounded) -> tuple[tuple[Part, ...], InputError | None]:
        if self._lacking:
            return (), self._lacking
        parts = []
        point: NominalPoint = self._rows.points[row]
        for c, (column, matches) in enumerate(self._columns):
            at = matches[row]
            u = self._assumed.get((c, row)) or (None if at is None else column.cells[at])
            if u is None and at is None:
                problem = f"{column.table.path.name} has no row for this result"
                return (), self._rows.table.error(row, LAB, problem, "Add one")
            if u is None:
                remedy = "Fill it in, or declare a value with `assume` in comparison.toml"
                return (), column.blame(at)("the uncertainty is missing", remedy)
            if (part := column.part(u, point)) is None:
                return (), column.blame(at)(
                    "there is no pressure to relate it to", "Skip the point"
                )
            parts.append(part)
        for inner, total in self._totals.items():
            if (rest := _rest(parts[total], parts[inner], value.value)) is None:
                column, matches = self._columns[inner]
                problem = f"this part is larger than {column.component.part_of}, which holds it"
                raise column.blame(matches[row])(problem, "Correct one of them")
            parts[total] = rest
        if any(part.u.value and (value.value or not part.relative) for part in parts):
            return tuple(parts), None
        column, matches = self._columns[0]
        problem = "the combined uncertainty must be positive"
        return tuple(parts), column.blame(matches[row])(problem, "Correct it, or skip the point")
