"""Columns of uncertainties as parts of each row's budget."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

from evaluation.base.units import convert_to_si, dimension_of, split_quantity
from evaluation.comparison.inputs import columns
from evaluation.comparison.inputs.model import Blame, NominalPoint, Part, Rounded
from evaluation.comparison.inputs.settings import Component
from evaluation.tables import Table
from evaluation.tables.headings import parse_heading, spelled_unit
from evaluation.tables.table import COVERAGE, Name

# Nothing is known of what a bare u is made of, so averaging must not make it smaller.
WHOLE = Component(column="u", correlated_across=("gauges", "cycles"))


def component_name(component: Component) -> str:
    """``u_rel_type_a`` is the component ``type_a``."""
    bare = parse_heading(component.column).name
    return component.name or re.sub(r"^u(_rel)?_(?!rel$)", "", bare, flags=re.IGNORECASE)


def column_name(component: Component) -> Name:
    return columns.UNCERTAINTY if component.column == "u" else component.column


@dataclass(frozen=True, slots=True)
class Column:
    component: Component
    table: Table
    kind: str
    unit: str | None
    cells: Sequence[Rounded | None]
    factors: Sequence[float | None]
    """The coverage factor of each cell that was an expanded uncertainty."""

    def blame(self, row: int | None) -> Blame:
        return partial(self.table.error, row, column_name(self.component))

    def part(self, u: Rounded, point: NominalPoint) -> Part | None:
        """None where an uncertainty of pressure has no pressure to be relative to."""
        if self.kind == "pressure":
            if not point.nominal:
                return None
            u = Rounded(u.value / abs(point.nominal), u.step / abs(point.nominal))
        name = component_name(self.component)
        return Part(name, u, self.kind != "absolute", self.component.correlated_across)

    def typed(self, text: str, blame: Blame) -> Rounded:
        """A standard uncertainty that was typed for one of this column's cells."""
        number, unit = split_quantity(text)
        if self.unit is None and unit:
            raise blame(f"{text!r} has a unit, and its column has none", "Remove the unit")
        if number < 0:
            raise blame("an uncertainty cannot be negative", "Correct it")
        if self.unit is None:
            return Rounded(number)
        dimension = dimension_of(self.unit) or "fraction"
        dimension += " difference" * (dimension == "temperature")
        return Rounded(convert_to_si(number, spelled_unit(unit or self.unit), dimension))


def read_column(
    table: Table,
    component: Component,
    dimension: str | None,
    unit: str,
    values: Sequence[float | None] | None = None,
) -> Column:
    """``dimension`` and ``unit`` are those of the values that the column belongs to.

    With these ``values``, some cells may be in per cent and others in a unit.
    """
    name = column_name(component)
    heading = table.heading(name)
    own_unit = table.unit(name) or component.unit
    own = table.dimension(name) or (dimension_of(own_unit) if own_unit else None)
    absolute = [each for each in table.units(name) if dimension_of(each) == dimension != "fraction"]
    mixed = values is not None and absolute and component.kind in (None, "absolute")
    if mixed:
        own_unit, own = absolute[0], dimension
    says_relative = (heading.relative and not (mixed and len(table.units(name)) > 1)) or (
        own == "fraction" != dimension
    )
    kind = component.kind or ("relative" if says_relative else "absolute")
    wanted = {"absolute": dimension, "relative": "fraction", "pressure": "pressure"}[kind]
    if own is not None and own != (wanted or "fraction"):
        raise table.error(
            None,
            name,
            f"an uncertainty in {own_unit} does not fit values in {unit or 'no unit'}",
            'Head both with their units. For an uncertainty of the pressure set kind = "pressure"',
        )
    if kind == "absolute":
        own_unit = own_unit or unit or None
    k = heading.k is not None or table.has(COVERAGE)
    if component.column.startswith("U") and component.k is None and not k:
        problem = f"{heading.text!r} is ambiguous: it may be a standard or an expanded uncertainty"
        raise table.error(None, name, problem, "Give its k, which is 1 for a standard one")
    of = values if mixed else None
    us = table.uncertainties(name, wanted, own_unit, component.k, of)
    table.overrule(name, "`unit`", unit=component.unit)
    table.overrule(name, "`k`", k=component.k)
    written = table.optional_numbers(name, wanted, own_unit, of)
    cells = [
        # A plain 0 says that there is no such component; it is not a rounded 0.4.
        cell and Rounded(cell.value, cell.step * cell.value / was if was else 0.0)
        for cell, was in zip(
            columns.with_steps(table, name, us, own_unit, of), written, strict=True
        )
    ]
    factors = [
        round(was / u, 9) if was and u and was > u else None
        for was, u in zip(written, us, strict=True)
    ]
    return Column(component, table, kind, own_unit, cells, factors)
