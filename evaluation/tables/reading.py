"""Finding the table in a file: its separator or sheet, its heading row and its last row."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice
from os import PathLike
from pathlib import Path

from evaluation.errors import InputError
from evaluation.files import suggestion
from evaluation.tables.cells import Cell, is_missing, written_number
from evaluation.tables.grids import Grid, Row, read_grids
from evaluation.tables.headings import folded, is_unit, parse_heading
from evaluation.tables.table import Name, Table, spellings

MOST_TITLE_ROWS = 50


@dataclass(frozen=True, slots=True)
class _Start:
    """The row of a grid that looks most like the headings, and the rows read beyond it."""

    score: tuple[int, int]
    grid: Grid
    heading: Row
    below: list[Row]


def read_table(
    path: str | PathLike[str], required: Sequence[Name] = (), *, sheet: str | None = None
) -> Table:
    """Read a CSV, TSV, xlsx, xls or ods file, whatever its encoding, separator and title rows.

    ``required`` names the columns that must be there, and so finds the heading row and the sheet.
    A name is a word, or a tuple of words for one column. It matches a heading in any letter
    case, with or without a unit: ``nominal`` finds ``Nominal (kPa)`` and ``nominal_kPa``::

        table = read_table(path, [("nominal", "pressure"), "reading"])
        nominal = table.numbers(("nominal", "pressure"), "pressure")     # list[float], in Pa
        u = table.uncertainties("u", "pressure") if table.has("u") else None
        raise table.error(3, "reading", "is above full scale", "Check it")  # names the cell

    Every failure is an ``InputError``. The limits stand in ``grids``: 20 MB, 200 000 rows,
    500 columns, 2 000 000 cells.
    """
    path = Path(path)
    try:
        start = _best_start(read_grids(path), required, sheet)
        table = _table(path, start)
    except InputError as error:
        raise error.at(file=path) from None
    table.require(*required)
    if not len(table):
        raise InputError("has headings but no rows", file=path, remedy="Fill it in")
    return table


def _best_start(grids: list[Grid], required: Sequence[Name], sheet: str | None) -> _Start:
    names = [grid.sheet for grid in grids if grid.sheet]
    if sheet is not None and names:
        grids = [grid for grid in grids if folded(grid.sheet or "") == folded(sheet)]
        if not grids:
            raise InputError(f"has no sheet {sheet!r}", remedy=suggestion(sheet, names))
    starts, refusals = [], []
    for grid in grids:
        try:
            starts += _start_of(grid, required)
        except InputError as refusal:  # perhaps only under a separator that is not the file's
            refusals.append(refusal)
    best = max(starts, key=lambda start: start.score, default=None)
    if refusals and (best is None or best.score[0] < len(required) or best.score[1] < 2):
        raise refusals[0]
    if best is None:
        raise InputError("holds no table", remedy="Give it a row of headings and rows of values")
    fitting = [s.grid.sheet for s in starts if s.grid.sheet and s.score[0] == len(required)]
    if required and len(fitting) > 1:
        raise InputError(
            f"it is ambiguous which sheet is meant: {', '.join(fitting)}",
            remedy="Save that sheet as a file of its own",
        )
    return best


def _start_of(grid: Grid, required: Sequence[Name]) -> list[_Start]:
    wanted = [{folded(word) for word in spellings(name)} for name in required]

    def score(row: Row) -> tuple[int, int]:
        words = [c for c in row[1] if c and isinstance(c, str) and not written_number(c)]
        names = {folded(n) for w in words for n in (w, parse_heading(w).name)}
        return sum(not names.isdisjoint(one) for one in wanted), len(row[1]) if words else 0

    top = [row for row in islice(grid.rows, MOST_TITLE_ROWS + 1) if not _is_comment(row)]
    scores = [score(row) for row in top]
    if not top:
        return []
    most = max(scores)[0]
    # Of rows that name as many columns, the first; with nothing to go by, the first wide one.
    width = max(s[1] for s in scores) if not most else 0
    n = next(n for n, s in enumerate(scores) if s[0] == most and s[1] >= min(width, 3))
    return [_Start(scores[n], grid, top[n], top[n + 1 :])]


def _table(path: Path, start: _Start) -> Table:
    line, cells = start.heading
    texts = [f"{cell:g}" if isinstance(cell, float) else str(cell) for cell in cells]
    rows = [r for r in (*start.below, *start.grid.rows) if r[1] != cells and not _is_comment(r)]
    rows = [row for row in rows if not all(map(is_missing, row[1]))]
    if rows and _holds_units(rows[0][1]):
        for n, unit in enumerate(rows.pop(0)[1][: len(texts)]):
            if not is_missing(unit):
                texts[n] += f" ({str(unit).strip('[]()/ ')})"
    _drop_footnotes(rows, len(texts))
    for number, row in rows:
        if len(row) > len(texts) and start.grid.separator:
            raise InputError(
                f"has {len(row)} cells under {len(texts)} headings",
                place=f"line {number}",
                remedy="Give each column a heading. With decimal commas, separate by semicolons",
            )
    headings = [parse_heading(text) for text in texts]
    return Table(path, headings, line, rows, start.grid.sheet, start.grid.separator)


def _is_comment(row: Row) -> bool:
    first = row[1][0]
    return isinstance(first, str) and (first.startswith("# ") or row[1] == ["#"])


def _holds_units(cells: list[Cell]) -> bool:
    words = [str(cell).strip("[]()/ ") for cell in cells if not is_missing(cell)]
    words = [word for word in words if not is_missing(word)]
    return bool(words) and all(is_unit(word) for word in words)


def _drop_footnotes(rows: list[Row], width: int) -> None:
    """Lone sentences under the table, set off from it by an empty row."""
    for n in range(len(rows) - 1, 0, -1):
        number, cells = rows[n]
        words = [cell for cell in cells if cell != ""]
        if len(words) >= min(width, 3) or not all(
            isinstance(word, str) and not written_number(word) for word in words
        ):
            return
        if number > rows[n - 1][0] + 1:
            del rows[n:]
