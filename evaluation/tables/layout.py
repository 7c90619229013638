"""The table within its grid: headings with their units, rows of values, and all that is not."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from evaluation.base.errors import InputError
from evaluation.base.findings import Finding, FindingKind
from evaluation.base.units import everyday_dimension
from evaluation.tables.cells import Cell, is_missing, written_number
from evaluation.tables.grids import Grid, Mark, Row, letters
from evaluation.tables.headings import Heading, is_unit, parse_heading, spelled_unit

_UNIT_LABEL = re.compile(r"(?:y_)?(?:units?|einheit(?:en)?|unités?|uom)(?:_label)?:?", re.I)
_UNIT_STATED = re.compile(r"#? ?(?:pressure )?(?:units?|einheit) ?[:=] ?(.+)", re.IGNORECASE)
_NAMES = re.compile(r"lab|participant|institut|nmi|name|gauge|weight", re.IGNORECASE)
_RULE = re.compile(r"[-=_+:|─━ ]*")
_SUMMARY = re.compile(
    r"(?:(?:weighted|unweighted|arithmetic|overall|grand|group|sub|gewichteter)[ -]?)?"
    r"(?:mean|average|avg|median|totals?|sum|mittelwert|mittel|durchschnitt|summe|gesamt|moyenne|"
    r"somme|media|promedio|suma|totale|итого|среднее|ø|σ|kcrv|crv|standard deviation|"
    r"std?\.? ?dev(?:iation)?|standardabweichung|(?:ref\.?|reference|consensus|assigned) value)"
    r"(?:[ _-](?:values?|results?|mass|weight|load|deviation|error|reading|pressure|area|ratio|"
    r"of .*|all.*))?\.?(?: ?\(.*\))? ?[:=]?",
    re.IGNORECASE,
)
_BESIDE_SUMMARY = re.compile(r"(?:min|max)(?:imum)?\.?:?|range|spread|count|sd|std", re.I)

MERGED = FindingKind(
    "merged-cell", "the cell is merged with the one on its left, and takes its number"
)
MAYBE_SUMMARY = FindingKind("maybe-summary", "{word!r} may mark a summary, but the row is used")


@dataclass(slots=True)
class Layout:
    grid: Grid
    line: int
    """Of the headings."""
    headings: list[Heading]
    rows: list[Row] = field(default_factory=list)
    unit: str | None = None
    """Stated once for the whole table."""
    left_out: dict[tuple[str, bool], list[int]] = field(default_factory=dict)
    """The rows, by why they are left out and whether that deserves a warning."""
    prose: list[Row] = field(default_factory=list)
    """Titles and comments, which may state a unit or a k."""
    doubts: dict[tuple[Finding, int | None], list[int]] = field(default_factory=dict)
    """The rows, by a doubt about them and its column. With no rows it is the whole column's."""
    origins: dict[int, int] = field(default_factory=dict)
    """For a column that was split off another, that one."""

    def leave_out(self, number: int, why: str, warn: bool = True) -> None:
        self.left_out.setdefault((why, warn), []).append(number)

    def doubt(self, clause: Finding, column: int | None = None, number: int | None = None) -> None:
        self.doubts.setdefault((clause, column), []).extend([number] if number else [])


def is_comment(row: Row) -> bool:
    first = row[1][0]
    return isinstance(first, str) and (first.startswith("# ") or row[1] == ["#"])


def text_of(cell: Cell) -> str:
    return f"{cell:.15g}" if isinstance(cell, float) else str(cell)


def is_number(cell: Cell) -> bool:
    return not isinstance(cell, str) or written_number(cell) is not None


def lay_out(grid: Grid, above: Sequence[Row], heading: Row, below: Sequence[Row]) -> Layout:
    layout = Layout(grid, heading[0], [parse_heading(text_of(cell)) for cell in heading[1]])
    units_below: list[Cell] | None = None
    for row in (*below, *grid.rows):
        if is_comment(row):
            _leave_out_prose(layout, row, "a comment")
            continue
        if all(is_missing(cell) or _RULE.fullmatch(str(cell)) for cell in row[1]):
            continue
        number, cells = row = grid.align(row, heading) if grid.align else row
        if cells in (heading[1], units_below):
            layout.leave_out(number, "the headings again", warn=False)
        elif not layout.rows and (units := _units_in(layout, row)):
            units_below = cells
            _take_units(layout, number, units)
        else:
            layout.rows.append(row)
    for row in reversed(above):
        _take_title(layout, row, heading, nearest=row is above[-1])
    _drop_footnotes(layout)
    _widen(layout)
    _spread_merged(layout)
    return layout


def drop_summaries(layout: Layout, last_label: int) -> None:
    """A summary's word stands before the row's numbers, or in a column up to ``last_label``."""
    found: dict[int, tuple[str, int]] = {}
    sure = set()
    for at, (number, cells) in enumerate(layout.rows):
        for n, cell in enumerate(cells):
            if not (isinstance(cell, str) and cell[:1].isalpha() and len(cell) < 60):
                continue
            summary = _SUMMARY.fullmatch(cell)
            if not (summary or _BESIDE_SUMMARY.fullmatch(cell)):
                continue
            if n <= last_label or not any(map(is_number, cells[:n])):
                found[at] = cell, n
                sure.update([at] if summary else [])
            elif summary:
                layout.doubt(MAYBE_SUMMARY(word=cell), n, number)
    # Min and Max may be points of a range, unless they stand together with a mean.
    for at in (*found, *reversed(found)):
        sure.update([at] if at - 1 in sure or at + 1 in sure else [])
    if len(found) == len(layout.rows):
        return
    for at, (word, n) in found.items():
        if at in sure:
            layout.leave_out(layout.rows[at][0], f"{word!r} is a summary of other rows")
        else:
            layout.doubt(MAYBE_SUMMARY(word=word), n, layout.rows[at][0])
    layout.rows = [row for at, row in enumerate(layout.rows) if at not in sure]


def _leave_out_prose(layout: Layout, row: Row, why: str) -> None:
    """One that has numbers all across may be a row of the table."""
    numbers = sum(map(is_number, row[1]))
    like_a_row = numbers >= max(1, len(layout.headings) // 2) and len(row[1]) >= len(
        layout.headings
    )
    layout.leave_out(row[0], why, warn=like_a_row)
    layout.prose.append(row)


def _bare(cell: Cell) -> str:
    text = str(cell).removeprefix("# ").strip()
    text = text[1:-1] if text[:1] + text[-1:] in ("()", "[]") else text.removeprefix("/ ")
    return text if is_unit(text) else text.removeprefix("in ").removeprefix("/")


def _with_merged(layout: Layout, row: Row) -> list[Cell]:
    number, cells = row
    sources = (layout.grid.covered.get((number, n), n) for n in range(len(layout.headings)))
    return [cells[n] if n < len(cells) else "" for n in sources]


def _units_in(layout: Layout, row: Row) -> dict[int, str]:
    """By column, if it is a row of units. A mistyped one among them is refused later, by name."""
    filled = {
        n: cell
        for n, cell in enumerate(_with_merged(layout, row))
        if cell != layout.headings[n].text and not is_missing(_bare(cell))
    }
    labels = [n for n, cell in filled.items() if _UNIT_LABEL.fullmatch(_bare(cell))]
    ones = [n for n, cell in filled.items() if cell in ("1", 1.0, "[1]", "(1)")]
    words = {n: _bare(cell) for n, cell in filled.items() if n not in labels and n not in ones}
    known = [
        word
        for word in words.values()
        if is_unit(word) or everyday_dimension(word) or re.search(r"(?i)\bk ?= ?\d", word)
    ]
    if labels and labels[0] == min(filled):
        return {} if any(is_number(w) and w not in known for w in words.values()) else words
    # A laboratory may be called MPA, and a gauge g.
    named = 0 in words and _NAMES.match(layout.headings[0].name)
    sure = any(len(word) > 1 or word in "%K" for word in known)
    if named or not sure or any(is_number(filled[n]) for n in words):
        return {}
    return words if 2 * len(known) >= len(words) else {}


def _take_units(layout: Layout, number: int, units: dict[int, str]) -> None:
    for n, word in units.items():
        heading, added = layout.headings[n], parse_heading(f"x ({word})")
        both = heading.unit, added.unit
        if both[0] and both[1] and spelled_unit(both[0]) != spelled_unit(both[1]):
            raise InputError(
                f"the row of units says {word!r}, but the heading is {heading.text!r}",
                place=f"row {number}, column {letters(n)}",
                remedy="Keep the unit that is right",
            )
        layout.headings[n] = replace(
            heading,
            text=heading.text if heading.unit or not heading.text else f"{heading.text} ({word})",
            unit=heading.unit or added.unit,
            k=heading.k or added.k,
            remarks=heading.remarks + added.remarks,
        )


def _take_title(layout: Layout, row: Row, heading: Row, nearest: bool) -> None:
    number, cells = row
    words = [str(cell) for cell in cells if cell != ""]
    stated = _UNIT_STATED.fullmatch(" ".join(words))
    labelled = _UNIT_LABEL.fullmatch(_bare(words[0])) if words else None
    alone = words[1] if labelled and cells == words and len(words) == 2 else ""
    if is_unit(unit := stated[1] if stated else alone):
        layout.unit = layout.unit or unit
        layout.leave_out(number, "it gives the unit of the columns that name none", warn=False)
        return
    if layout.grid.align and (labelled or all(is_unit(_bare(word)) for word in words)):
        row = layout.grid.align(row, heading)
    units = _units_in(layout, row) if labelled or nearest or len(words) > 1 else {}
    if units and (labelled or all(map(is_unit, units.values())) or (nearest and row[1][0] == "")):
        _take_units(layout, number, units)
        return
    if nearest and (len(words) > 1 or cells[0] == ""):  # headings over groups of columns
        for n, cell in enumerate(_with_merged(layout, row)):
            shared = parse_heading(text_of(cell)).unit
            if shared and is_unit(shared) and not layout.headings[n].unit:
                _take_units(layout, number, {n: shared})
    _leave_out_prose(layout, row, "above the headings")


def _drop_footnotes(layout: Layout) -> None:
    """Lone sentences under the table, set off from it by an empty row."""
    rows, width = layout.rows, len(layout.headings)
    for n in range(len(rows) - 1, 0, -1):
        number, cells = rows[n]
        words = [cell for cell in cells if cell != ""]
        aligned = layout.grid.align is not None
        if (len(words) >= min(width, 3) and not aligned) or any(map(is_number, words)):
            return
        if number > rows[n - 1][0] + 1:
            for line, note in rows[n:]:
                layout.leave_out(line, f"a note below the table, {_quoted(note)}")
            del rows[n:]


def _quoted(cells: list[Cell]) -> str:
    return repr(" ".join(filter(None, map(text_of, cells)))[:60])


def _widen(layout: Layout) -> None:
    """Cells beyond the last heading make a column without one, but in text they are a slip."""
    for number, cells in layout.rows:
        extra = len(cells) - len(layout.headings)
        if extra > 0 and layout.grid.separator:
            raise InputError(
                f"has {len(cells)} cells under {len(layout.headings)} headings",
                place=f"line {number}",
                remedy="Give each column a heading. With decimal commas, separate by semicolons",
            )
        layout.headings += [Heading("", "")] * extra


def _spread_merged(layout: Layout) -> None:
    """A number that is merged across two headed columns stands for both."""
    grid, rows = layout.grid, dict(layout.rows)
    for (number, column), source in grid.covered.items():
        cells = rows.get(number)
        headed = column < len(layout.headings) and layout.headings[column].text
        if cells and headed and is_number(cells[source]):
            cells += [""] * (column + 1 - len(cells))
            cells[column] = cells[source]
            mark = grid.marks.get((number, source), Mark())
            grid.marks[number, column] = mark._replace(doubt=MERGED())
