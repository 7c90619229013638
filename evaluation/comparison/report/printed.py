"""Checking a table of printed results against what its inputs give.

Two roundings can explain a difference: that of the printed figure, and that of the inputs. The
second is found by evaluating again with every input moved at random within its last digit.
"""

import math
import random
from collections.abc import Sequence
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path
from statistics import fmean

from evaluation.base.errors import InputError
from evaluation.base.units import convert_from_si
from evaluation.comparison.analysis.engine import compare
from evaluation.comparison.analysis.outcome import Outcome
from evaluation.comparison.inputs import columns
from evaluation.comparison.inputs.model import Comparison, Linking, Result, Roll, Rounded, name_key
from evaluation.comparison.report.figures import (
    PLAIN,
    Figure,
    Key,
    Level,
    Row,
    figure_name,
    figures,
)
from evaluation.tables import Table, read_table
from evaluation.tables.headings import Heading

REPEATS = 20
SPREADS = 4.0
"""Standard deviations: a report has hundreds of figures, and none should be accused by chance."""
_OTHER = ("other", "minus", "other lab")
_ROW, _COLUMN = "row_lab", "column_lab"
_SEVERAL: Row = {}


@dataclass(frozen=True, slots=True)
class PrintedFigure:
    """A printed figure beside the computed one, both in the unit of the printed table."""

    file: str
    place: str
    column: str
    key: Key
    printed: float
    computed: float | None
    """None where a figure is printed for a result that is missing."""
    allowed: float

    @property
    def explained(self) -> bool:
        return self.computed is not None and abs(self.printed - self.computed) <= self.allowed


@dataclass(frozen=True, slots=True)
class Check:
    figures: tuple[PrintedFigure, ...]
    """Every figure that was checked."""
    unchecked: int
    """Figures of other gauges or points, which this comparison does not give."""
    unknown_columns: tuple[str, ...]

    @property
    def differences(self) -> list[PrintedFigure]:
        return [figure for figure in self.figures if not figure.explained]


def check_printed(outcome: Outcome, *files: str | PathLike[str], tolerance: float = 0.0) -> Check:
    """Check tables of reference values, degrees of equivalence, pairs or single results.

    A file that is not found is also looked for beside the comparison's own file. ``tolerance``
    is a fraction of each printed figure that is allowed on top of rounding.
    """
    tables = [read_table(_located(outcome.comparison, Path(file))) for file in files]
    generator = random.Random(0)
    method, lab = outcome.method, outcome.reference_lab
    moved = [
        compare(_moved(outcome.comparison, generator), method, reference_lab=lab)
        for _ in range(REPEATS)
    ]
    checks = [_check(table, outcome, moved, tolerance) for table in tables]
    return Check(
        tuple(figure for check in checks for figure in check.figures),
        sum(check.unchecked for check in checks),
        tuple(name for check in checks for name in check.unknown_columns),
    )


def unrounded(outcome: Outcome, files: Sequence[Path]) -> list[PrintedFigure]:
    """The laboratories' figures, with no allowance for the rounding of the inputs."""
    tables = [read_table(file) for file in files]
    own = [table for table in tables if _level(table) == "laboratories" and table.has("En")]
    return [figure for table in own for figure in _check(table, outcome, (), 0.0).figures]


def _located(comparison: Comparison, path: Path) -> Path:
    beside = comparison.file.parent / path if comparison.file else path
    return beside if beside.is_file() and not path.exists() else path


def _moved(comparison: Comparison, generator: random.Random) -> Comparison:
    def move(number: Rounded) -> Rounded:
        return Rounded(number.value + number.step * (generator.random() - 0.5), number.step)

    def result(row: Result) -> Result:
        parts = tuple(replace(part, u=move(part.u)) for part in row.parts)
        return replace(row, value=move(row.value), parts=parts)

    def linking(row: Linking) -> Linking:
        own = (row.own_d and move(row.own_d), row.own_U and move(row.own_U))
        return replace(row, d=move(row.d), U=move(row.U), own_d=own[0], own_U=own[1])

    rule = comparison.settings.reference.model_copy(update={"trials": 20_000})
    return replace(
        comparison,
        settings=comparison.settings.model_copy(update={"reference": rule}),
        results=tuple(map(result, comparison.results)),
        checks=tuple(map(result, comparison.checks)),
        linking=tuple(map(linking, comparison.linking)),
    )


def _level(table: Table) -> Level:
    if table.has(_OTHER) or table.has(_ROW):
        return "pairs"
    if table.has(columns.CYCLE):
        return "cycles"
    if not table.has(columns.LAB):
        return "points"
    if table.has("d_linked"):
        return "linked"
    return "gauges" if table.has(columns.GAUGE) else "laboratories"


def _keys(table: Table, comparison: Comparison) -> tuple[list[Key], set[str]]:
    """Each row's key, and the headings that hold keys."""
    roll = Roll(lab.name for lab in comparison.laboratories)
    lab, other = (_COLUMN, _ROW) if table.has(_ROW) else (columns.LAB, _OTHER)
    nothing = [None] * len(table)
    names = [columns.labs(table, roll, n) if table.has(n) else nothing for n in (lab, other)]
    texts = [table.optional_texts(name) for name in (columns.GAUGE, columns.CYCLE)]
    rows = zip(columns.points(table, comparison.pressures), *names, *texts, strict=True)
    used = (lab, other, columns.GAUGE, columns.CYCLE, columns.NOMINAL, columns.DIRECTION)
    headings = {table.heading(name).text for name in used if table.has(name)}
    return [Key(*point, *rest) for point, *rest in rows], headings


def _index(outcome: Outcome, level: Level, table: Table) -> dict[Key, Row]:
    """The outcome's rows under as much of their key as the table has."""
    nominal, gauge = table.has(columns.NOMINAL), table.has(columns.GAUGE)
    index: dict[Key, Row] = {}
    for key, row in figures(outcome, level, by_gauge=gauge):
        short = _folded(key if nominal else key._replace(nominal=None))
        short = short if gauge else short._replace(gauge=None)
        index[short] = _SEVERAL if short in index else row
    return index


def _folded(key: Key) -> Key:
    gauge, cycle = (name_key(text) if text else None for text in (key.gauge, key.cycle))
    return key._replace(gauge=gauge, cycle=cycle)


def _check(table: Table, outcome: Outcome, moved: Sequence[Outcome], tolerance: float) -> Check:
    level = _level(table)
    keys, key_headings = _keys(table, outcome.comparison)
    indexes = [_index(one, level, table) for one in (outcome, *moved)]
    found = [[index.get(key, {}) for index in indexes] for key in map(_folded, keys)]
    for n, rows in enumerate(found):
        if rows[0] is _SEVERAL:
            problem = "it is ambiguous which result this row is"
            raise table.error(n, None, problem, "Add the column nominal or gauge")
    known = {name for row in indexes[0].values() for name in row}
    named = _named(table, key_headings, level)
    compared = {r.point for r in outcome.reference} if level in ("laboratories", "pairs") else set()
    checked, unchecked = [], 0
    for heading, name in (pair for pair in named if pair[1] in known):
        printed, scale = columns.rounded(table, heading.text), _scale(table, heading)
        dimension = table.dimension(heading.text)
        # Some reports print En without its sign.
        unsigned = name == "en" and all(cell.value >= 0 for cell in printed if cell)
        for n, (key, cell, rows) in enumerate(zip(keys, printed, found, strict=True)):
            missing = not rows[0] and key.point in compared and key.lab != outcome.reference_lab
            if cell is None or not (missing or name in rows[0]):
                unchecked += cell is not None
                continue
            try:
                values = [_as_printed(row[name], dimension) for row in rows if name in row]
            except InputError as error:
                raise error.at(file=table.path, place=table.place(None, heading.text)) from None
            values = [abs(value) for value in values] if unsigned else values
            spread = math.sqrt(fmean([(v - values[0]) ** 2 for v in values[1:]] or [0.0]))
            allowed = cell.step / 2 + SPREADS * spread + (tolerance + 1e-12) * abs(cell.value)
            numbers = cell.value * scale, None if missing else values[0] * scale, allowed * scale
            place = table.place(n, heading.text)
            checked.append((n, PrintedFigure(str(table.path), place, heading.text, key, *numbers)))
    if not checked:
        raise InputError(
            "holds no figure that this comparison gives",
            file=table.path,
            remedy="Head its columns like lab, nominal, direction, d, U, En",
        )
    in_order = (figure for _, figure in sorted(checked, key=lambda entry: entry[0]))
    return Check(tuple(in_order), unchecked, tuple(h.text for h, n in named if n not in known))


def _named(table: Table, keys: set[str], level: Level) -> list[tuple[Heading, str]]:
    headings = [heading for heading in table.headings if heading.text and heading.text not in keys]
    shouted = not any(letter.islower() for heading in table.headings for letter in heading.name)
    names = [figure_name(h.name.removesuffix("_linked"), shouted) for h in headings]
    if level == "laboratories" and "unscaled" in names and not {"value", "p"} & set(names):
        names = ["uunscaled" if name == "u" else name for name in names]
    return list(zip(headings, names, strict=True))


def _scale(table: Table, heading: Heading) -> float:
    unit, dimension = table.unit(heading.text), table.dimension(heading.text)
    in_unit = unit and dimension and dimension != "temperature"
    return convert_from_si(1.0, unit or "", dimension or "") if in_unit else 1.0


def _as_printed(figure: Figure, printed: str | None) -> float:
    """In SI, or relative where the column's dimension is a fraction: % or ppm."""
    own = "fraction" if figure.dimension in (None, PLAIN) else figure.dimension
    if printed == "fraction" and figure.dimension not in (PLAIN, "fraction") and figure.level:
        return figure.value / figure.level
    if (printed or "fraction") != own:
        problem = "this unit does not fit" if printed else f"the column needs a unit of {own}"
        raise InputError(problem, remedy="Correct its heading")
    return figure.value
