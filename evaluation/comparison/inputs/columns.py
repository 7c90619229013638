"""The columns that all of a comparison's tables share, under the names that they go by."""

from functools import partial

from evaluation.comparison.inputs.model import Point, Roll, Rounded, nominal_key
from evaluation.observations import Direction
from evaluation.tables import Table
from evaluation.tables.table import Name

LAB = ("lab", "laboratory", "participant", "institute", "nmi")
GAUGE = ("gauge", "artefact", "artifact")
CYCLE = ("cycle", "loop")
NOMINAL = ("nominal", "nominal pressure", "target", "target pressure", "point", "pressure")
DIRECTION = "direction"
DATE = ("date", "first_month")
VALUE = ("value", "result", "x")
UNCERTAINTY = ("u", "uncertainty", "standard uncertainty", "expanded uncertainty", "u_c", "u_rel")

_UP = ("up", "rising", "increasing", "ascending", "↑")
_DOWN = ("down", "falling", "decreasing", "descending", "↓")


def points(table: Table, pressures: bool, unit: str | None = None) -> list[Point]:
    """With ``pressures`` the nominal values need a unit of pressure."""
    if not table.has(NOMINAL):
        return [Point(None, direction) for direction in _directions(table)]
    nominals = table.numbers(NOMINAL, "pressure" if pressures else None, unit)
    return [Point(nominal_key(n), d) for n, d in zip(nominals, _directions(table), strict=True)]


def _directions(table: Table) -> list[Direction | None]:
    words = [text and text.casefold() for text in table.optional_texts(DIRECTION)]
    for row, word in enumerate(words):
        if word and word not in _UP + _DOWN:
            raise table.error(row, DIRECTION, f"{word!r} is no direction", "Write up or down")
    return [("up" if word in _UP else "down") if word else None for word in words]


def labs(table: Table, roll: Roll, name: Name = LAB) -> list[str]:
    return [
        roll.find(lab, partial(table.error, row, name)) for row, lab in enumerate(table.texts(name))
    ]


def rounded(
    table: Table, name: Name, dimension: str | None = None, unit: str | None = None
) -> list[Rounded | None]:
    return with_steps(table, name, table.optional_numbers(name, dimension, unit), unit)


def with_steps(
    table: Table, name: Name, values: list[float | None], unit: str | None
) -> list[Rounded | None]:
    return [
        None if value is None else Rounded(value, step or 0.0)
        for value, step in zip(values, table.last_digits(name, unit), strict=True)
    ]
