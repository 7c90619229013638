"""The columns that all of a comparison's tables share, under the names that they go by."""

from collections.abc import Sequence
from functools import partial

from evaluation.comparison.inputs.model import NominalPoint, Roll, Rounded, nominal_key
from evaluation.tables import Table
from evaluation.tables.columns import DIRECTION as DIRECTION, Name

LAB = ("lab", "laboratory", "participant", "institute", "nmi")
GAUGE = ("gauge", "artefact", "artifact")
CYCLE = ("cycle", "loop")
NOMINAL = ("nominal", "nominal pressure", "target", "target pressure", "point", "pressure")
DATE = ("date", "first_month")
VALUE = ("value", "result", "x")
UNCERTAINTY = ("u", "uncertainty", "standard uncertainty", "expanded uncertainty", "u_c", "u_rel")


def points(table: Table, pressures: bool, unit: str | None = None) -> list[NominalPoint]:
    """With ``pressures`` the nominal values need a unit of pressure."""
    directions = table.directions()
    if not table.has(NOMINAL):
        return [NominalPoint(None, direction) for direction in directions]
    if not pressures:
        table.keep_from_row_units(NOMINAL)
    nominals = table.numbers(NOMINAL, "pressure" if pressures else None, unit)
    return [NominalPoint(nominal_key(n), d) for n, d in zip(nominals, directions, strict=True)]


def lab_names(table: Table) -> list[str]:
    """A laboratory that has a table to itself need write its name only once."""
    names = table.optional_texts(LAB)
    if len(written := {name for name in names if name}) == 1:
        return [*written] * len(table)
    return table.filled(LAB, names)


def labs(table: Table, roll: Roll, name: Name = LAB) -> list[str]:
    names = lab_names(table) if name == LAB else table.texts(name)
    return [roll.find(lab, partial(table.error, row, name)) for row, lab in enumerate(names)]


def rounded(
    table: Table, name: Name, dimension: str | None = None, unit: str | None = None
) -> list[Rounded | None]:
    return with_steps(table, name, table.optional_numbers(name, dimension, unit), unit)


def with_steps(
    table: Table,
    name: Name,
    values: list[float | None],
    unit: str | None,
    of: Sequence[float | None] | None = None,
) -> list[Rounded | None]:
    return [
        None if value is None else Rounded(value, step or 0.0)
        for value, step in zip(values, table.last_digits(name, unit, of), strict=True)
    ]
