"""Finding the table in a file: its separator or sheet, its heading row and its last row."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from os import PathLike
from pathlib import Path

from evaluation.base.collection import collection_paused
from evaluation.base.direction import Direction
from evaluation.base.errors import InputError
from evaluation.base.files import suggestion
from evaluation.base.findings import FindingKind
from evaluation.tables.account import announce
from evaluation.tables.columns import Name, spellings
from evaluation.tables.formats import read_grids
from evaluation.tables.grids import Grid, Row
from evaluation.tables.headings import folded, parse_heading
from evaluation.tables.layout import Layout, drop_summaries, is_comment, is_number, lay_out
from evaluation.tables.meanings import Meanings, assign, split_uncertainties
from evaluation.tables.table import Table

MOST_TITLE_ROWS = 50

NO_SHEETS = FindingKind(
    "text-has-no-sheets", "it is text and has no sheets, so sheet {sheet!r} has no effect"
)


@dataclass(frozen=True, slots=True)
class _Start:
    """The row of a grid that looks most like the headings, and the rows read beyond it."""

    score: tuple[int, int]
    grid: Grid
    above: list[Row]
    heading: Row
    below: list[Row]


@collection_paused()
def read_table(
    path: str | PathLike[str],
    required: Sequence[Name] = (),
    *,
    sheet: str | None = None,
    columns: Meanings | None = None,
    shared: bool = False,
    uncertain: Mapping[Name, str] | None = None,
    way: Direction | None = None,
) -> Table:
    """Read a CSV, TSV, xlsx, xls or ods file, whatever its encoding, separator and title rows.

    ``required`` names the columns that must be there, and so finds the heading row and the sheet.
    A name is a word, or a tuple of words for one column. It matches a heading in any letter
    case, with or without a unit: ``nominal`` finds ``Nominal (kPa)`` and ``nominal_kPa``::

        table = read_table(path, [("nominal", "pressure"), "reading"])
        nominal = table.numbers(("nominal", "pressure"), "pressure")     # list[float], in Pa
        u = table.uncertainties("u", "pressure") if table.has("u") else None
        raise table.error(3, "reading", "is above full scale", "Check it")  # names the cell

    ``columns`` holds the meanings that the user has set; ``shared`` ones are for several tables,
    so that some may be of no column here. ``uncertain`` names the columns whose cells may carry
    their uncertainty, as in ``1.23 ± 0.04``, and the column that these then make. Once all is
    read, ``table.account().warnings`` must reach the user.

    Every failure is an ``InputError``. The limits stand in ``grids``: 20 MB, 200 000 rows,
    500 columns, 2 000 000 cells.
    """
    path, columns = Path(path), columns or {}
    try:
        grids = read_grids(path)
        start = _best_start(grids, required, sheet, columns, uncertain or {})
        layout = lay_out(start.grid, start.above, start.heading, start.below)
        assigned = assign(layout, columns)
    except InputError as error:
        raise error.at(file=path) from None
    drop_summaries(layout, _last_required(layout, required))
    split_uncertainties(layout, uncertain or {})
    if sheet is not None and start.grid.sheet is None:
        layout.doubt(NO_SHEETS(sheet=sheet))
    others = [g.sheet + " (hidden)" * g.hidden for g in grids if g.sheet and g is not start.grid]
    announce(table := Table(path, layout, assigned, others))
    table.way = way
    if not shared and (unknown := [key for key in columns if key not in table.assigned]):
        problem = f"a meaning is set for the column {unknown[0]!r}, but there is none"
        remedy = suggestion(unknown[0], (h.text for h in table.headings if h.text))
        raise table.error(None, None, problem, remedy)
    table.require(*required)
    if not len(table):
        raise InputError("has headings but no rows", file=path, remedy="Fill it in")
    return table


def _best_start(
    grids: list[Grid],
    required: Sequence[Name],
    sheet: str | None,
    columns: Meanings,
    uncertain: Mapping[Name, str],
) -> _Start:
    grids = [grid for grid in grids if not grid.hidden]
    names = [grid.sheet for grid in grids if grid.sheet]
    if sheet is not None and names:
        grids = [grid for grid in grids if folded(grid.sheet or "") == folded(sheet)]
        if not grids:
            raise InputError(f"has no sheet {sheet!r}", remedy=suggestion(sheet, names))
    wanted = [{folded(word) for word in spellings(name)} for name in required]
    for words in wanted:
        meant = (key for key, to in columns.items() if folded(parse_heading(to).name) in words)
        words.update([*map(folded, meant)])
    split_off = {folded(name) for name in uncertain.values()}
    needed = sum(words.isdisjoint(split_off) for words in wanted)
    starts: list[_Start] = []
    refusals = []
    for grid in grids:
        best = max((start.score for start in starts), default=(0, 0))
        if grid.align and best[0] >= needed and (best[1] > 1 or required):
            break  # spaces separate only where nothing else does
        try:
            found = _start_of(grid, wanted)
        except InputError as refusal:  # perhaps only under a separator that is not the file's
            refusals += [] if grid.align else [refusal]
            continue
        if found and not (grid.align and found.score[0] <= best[0] and best[1] > 1):
            starts.append(found)
    start = max(starts, key=lambda start: start.score, default=None)
    if refusals and (start is None or start.score[0] < needed or start.score[1] < 2):
        raise refusals[0]
    if start is None:
        raise InputError("holds no table", remedy="Give it a row of headings and rows of values")
    fitting = [s.grid.sheet for s in starts if s.grid.sheet and s.score[0] == start.score[0]]
    if required and start.score[0] >= needed and len(fitting) > 1:
        raise InputError(
            f"it is ambiguous which sheet is meant: {', '.join(fitting)}",
            remedy="Name the sheet, or save it as a file of its own",
        )
    return start


def _start_of(grid: Grid, wanted: Sequence[set[str]]) -> _Start | None:
    def score(row: Row) -> tuple[int, int]:
        words = [c for c in row[1] if c and isinstance(c, str) and not is_number(c)]
        names = {folded(n) for w in words for n in (w, *_names_in(w))}
        return sum(not names.isdisjoint(one) for one in wanted), len(row[1]) if words else 0

    top = list(islice(grid.rows, MOST_TITLE_ROWS + 1))
    rows = [_uncommented(row) for row in top]
    scores = [score(row) for row in rows]
    plain = [n for n, row in enumerate(top) if not is_comment(row)]
    if not plain:
        return None
    most = max(scores[n] for n in plain)[0]
    # Of rows that name as many columns, the first; with nothing to go by, the first wide one.
    width = max(scores[n][1] for n in plain) if not most else 0
    n = next(n for n in plain if scores[n][0] == most and scores[n][1] >= min(width, 3))
    # numpy and gnuplot put the headings into a comment, which a row of numbers then follows.
    comments = [n for n in range(plain[0]) if scores[n][1] > 1]
    if comments and any(map(is_number, top[plain[0]][1])):
        last = max(comments, key=lambda n: (scores[n][0], n))
        as_wide = len(rows[last][1]) == len(top[plain[0]][1])
        n = last if scores[last][0] > most or (not most and as_wide) else n
    return _Start(scores[n], grid, top[:n], rows[n], top[n + 1 :])


def _names_in(text: str) -> tuple[str, str]:
    name = parse_heading(text).name
    return name, re.split(r"±|\+/-", name)[0]


def _uncommented(row: Row) -> Row:
    number, (first, *others) = row
    if isinstance(first, str) and (found := re.fullmatch(r"#+ ?([^\W\d].*)", first)):
        return number, [found[1], *others]
    return row


def _last_required(layout: Layout, required: Sequence[Name]) -> int:
    words = {folded(word) for name in required for word in spellings(name)}
    return max((n for n, h in enumerate(layout.headings) if folded(h.name) in words), default=0)
