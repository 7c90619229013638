"""Who took part, whom they are traceable to, and who is left out of the reference value."""

from collections.abc import Iterable, Sequence
from datetime import datetime
from typing import NamedTuple, TypeVar

from evaluation.comparison.inputs.columns import DATE, LAB, lab_names
from evaluation.comparison.inputs.model import Laboratory, name_key
from evaluation.tables import Table
from evaluation.tables.table import Name

TRACEABLE = ("traceable_to", "traceability")
IN_REFERENCE = "in_reference"
REASON = ("excluded_because", "reason")
CODE = "code"
PARTICULARS = {"Name": "full_name", "Country": "country", "Standard": "standard_used"}

Fact = TypeVar("Fact")


class Entry(NamedTuple):
    name: str
    source: str | None = None
    left_out: str | None = None
    date: datetime | None = None
    particulars: tuple[tuple[str, str], ...] = ()
    code: str | None = None


def listed(table: Table) -> list[Entry]:
    """A table with one row for each laboratory."""
    table.refuse_duplicates(map(name_key, table.texts(LAB)), LAB)
    dates = table.optional_dates(DATE)
    return [e._replace(date=date) for e, date in zip(mentioned(table), dates, strict=True)]


def mentioned(table: Table) -> list[Entry]:
    """The laboratories of a table of results. What holds for one may stand in any of its rows."""
    names = lab_names(table)
    sources = _agreed(table, names, TRACEABLE, table.optional_texts(TRACEABLE))
    inside = _agreed(table, names, IN_REFERENCE, table.optional_flags(IN_REFERENCE))
    reasons = _agreed(table, names, REASON, table.optional_texts(REASON))
    codes = _agreed(table, names, CODE, table.optional_texts(CODE))
    about = {
        title: _agreed(table, names, column, table.optional_texts(column))
        for title, column in PARTICULARS.items()
    }
    entries = []
    for key, name in {name_key(name): name for name in names}.items():
        source, reason = sources.get(key), reasons.get(key)
        depends = source and name_key(source) != key
        why = reason or (f"traceable to {source}" if depends else "no reason is given")
        left_out = None if inside.get(key, not reason) else why
        particulars = tuple((title, facts[key]) for title, facts in about.items() if key in facts)
        entries.append(Entry(name, source, left_out, None, particulars, codes.get(key)))
    return entries


def _agreed(
    table: Table, names: Sequence[str], column: Name, facts: Sequence[Fact | None]
) -> dict[str, Fact]:
    known: dict[str, Fact] = {}
    for row, (name, fact) in enumerate(zip(names, facts, strict=True)):
        if fact is not None and known.setdefault(name_key(name), fact) != fact:
            problem = f"another row says otherwise of {name}"
            raise table.error(row, column, problem, "Make its rows agree")
    return known


def merged(entries: Iterable[Entry]) -> list[Entry]:
    """Each laboratory once, sorted by name, so that the order of the rows changes nothing."""
    found: dict[str, Entry] = {}
    for new in entries:
        old = found.get(name_key(new.name), new)
        source, left_out = old.source or new.source, old.left_out or new.left_out
        found[name_key(new.name)] = Entry(
            old.name,
            source,
            left_out,
            None,
            old.particulars or new.particulars,
            old.code or new.code,
        )
    return [found[key] for key in sorted(found)]


def laboratories(entries: Sequence[Entry]) -> tuple[Laboratory, ...]:
    sources = {name_key(e.name): name_key(e.source or e.name) for e in entries}
    spelled = {name_key(e.source): e.source for e in entries if e.source}
    spelled |= {name_key(e.name): e.name for e in entries}

    def root(key: str) -> str:
        chain: list[str] = []
        while key not in chain:
            chain.append(key)
            key = sources.get(key, key)
        return spelled[min(chain[chain.index(key) :])]

    return tuple(
        Laboratory(e.name, root(name_key(e.name)), e.left_out, e.date, e.particulars, e.code)
        for e in entries
    )
