"""Puts into words what has and has not been read of a table."""

import re
from collections.abc import Iterator, Mapping, Sequence

from evaluation.base.findings import Finding, FindingKind
from evaluation.base.pressure_units import pressure_unit
from evaluation.base.typed_units import assumptions_of
from evaluation.tables.account import NOT_READ, Account, ColumnAccount, LeftOut, ranges, some
from evaluation.tables.columns import IGNORE, PLUS_MINUS
from evaluation.tables.grids import letters
from evaluation.tables.layout import text_of
from evaluation.tables.quantities import Quantities

_STATES_UNIT = re.compile(
    r"(?:\bin |\bunits?\W+|[(\[/] ?)([^\s\d()\[\],;:.][^\s()\[\],;:.]*)", re.I
)
_IGNORED = "ignored, as you set it"
_STATES_K = re.compile(r"\bk ?= ?(\d(?:\.\d+)?)")

NOT_READ_BY = FindingKind("columns-not-read-by", "{reader} does not read these columns: {columns}.")
ROWS_LEFT_OUT = FindingKind("rows-left-out", "{file}, {rows}: left out ({why}).")
DOUBT = FindingKind("table-doubt", "{file}, {place}: {doubt}.")
HIDDEN_ROWS = FindingKind("hidden-rows", "hidden or filtered, but used. Delete what must not count")
HIDDEN_COLUMN = FindingKind("hidden-column", "hidden, but used")
REMARK = FindingKind("heading-remark", "the remark {remark!r} is passed over")
PROSE = FindingKind(
    "prose-not-acted-on", "{line!r} is not acted on: units and k belong in the headings"
)


def account_of(table: Quantities, coverage: Mapping[int, Sequence[float]], reader: str) -> Account:
    layout, name = table.layout, table.path.name
    columns = {
        n: _column(table, n, coverage.get(n, ()))
        for n, heading in enumerate(table.headings)
        if heading.text or any(cell != "" for cell in table.peek(n))
    }
    left_out = [LeftOut(_rows(table, rows), why) for (why, _), rows in layout.left_out.items()]
    left_out += [LeftOut(f"sheet {sheet}", "another sheet") for sheet in table.other_sheets]
    gone = {number for rows in layout.left_out.values() for number in rows}
    used = [number for number, _ in layout.rows if number not in gone]
    found = []
    unread = [
        repr(each.heading[:40]) if each.heading else f"{each.column} (no heading)"
        for each in columns.values()
        if each.meaning is None and each.remark != _IGNORED
    ]
    if unread:
        kind = NOT_READ_BY if reader else NOT_READ
        found.append(kind(file=name, reader=reader, columns=", ".join(unread)))
    found += [
        ROWS_LEFT_OUT(file=name, rows=_rows(table, rows), why=why)
        for (why, warn), rows in layout.left_out.items()
        if warn
    ]
    for place, doubt in _doubts(table, used, coverage):
        found.append(DOUBT(file=name, place=place, doubt=doubt))
    found += assumptions_of(unit for each in table.units_used.values() for unit in each)
    return Account(
        str(table.path),
        layout.grid.sheet,
        len(used),
        (*columns.values(),),
        tuple(left_out),
        tuple(found),
    )


def _rows(table: Quantities, numbers: Sequence[int]) -> str:
    word = "row" if table.layout.grid.sheet else "line"
    return f"{word}{'s' * (len(set(numbers)) > 1)} {some(ranges(numbers))}"


def _column(table: Quantities, n: int, factors: Sequence[float]) -> ColumnAccount:
    heading, meaning, units = table.headings[n], table.meanings.get(n), table.units_used.get(n, [])
    set_by_user = n in table.assigned.values()
    remarks = ["set by you"] * set_by_user
    if meaning is None:
        ignored = set_by_user and heading.name.casefold() == IGNORE
        remarks = [_IGNORED] if ignored else ["not read", *remarks]
    if factors:
        remarks.append(f"k = {some([f'{k:g}' for k in factors])}")
    remarks += (found.basis for found in map(pressure_unit, units) if found and found.basis)
    first = next((text_of(cell) for cell in table.peek(n) if cell != ""), "")
    letter = letters(table.layout.origins.get(n, n))
    unit = some(units) or heading.unit
    return ColumnAccount(letter, heading.text, meaning, unit, "; ".join(remarks), first[:40])


def _doubts(
    table: Quantities, used: Sequence[int], coverage: Mapping[int, Sequence[float]]
) -> Iterator[tuple[str, Finding]]:
    layout, grid = table.layout, table.layout.grid
    for (doubt, column), rows in layout.doubts.items():
        places = [_rows(table, rows)] if rows else []
        places += [] if column is None else [f"column {table.headings[column].text!r}"]
        yield ", ".join(places) or "as a whole", doubt
    if hidden := [number for number in used if number in grid.hidden_rows]:
        yield _rows(table, hidden), HIDDEN_ROWS()
    for n in table.meanings:
        heading = table.headings[n]
        if n in grid.hidden_columns and n not in layout.origins:
            yield f"column {heading.text!r}", HIDDEN_COLUMN()
        for remark in heading.unknown_remarks if n in table.units_used else ():
            if remark != PLUS_MINUS:
                yield f"column {heading.text!r}", REMARK(remark=remark)
    # A title such as "all values in mbar" cannot be acted on, but must not go unnoticed.
    borrowed = {
        found.name
        for n, units in table.units_used.items()
        if not table.headings[n].unit
        for found in map(pressure_unit, units)
        if found
    }
    factors = {k for each in coverage.values() for k in each}
    for number, cells in layout.prose:
        text = " ".join(filter(None, map(text_of, cells)))
        words = [*_STATES_UNIT.findall(text), *(c for c in cells if isinstance(c, str))]
        said = {found.name for word in words if word != "at" and (found := pressure_unit(word))}
        stated = {float(k) for k in _STATES_K.findall(text)}
        if (borrowed and said - borrowed) or (factors and stated and not stated & factors):
            yield _rows(table, [number]), PROSE(line=text[:80])
