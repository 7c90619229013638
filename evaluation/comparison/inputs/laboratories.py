"""Who took part, whom they are traceable to, and who is left out of the reference value."""

from collections.abc import Iterable, Sequence
from datetime import datetime
from typing import NamedTuple

from evaluation.comparison.inputs.columns import DATE, LAB
from evaluation.comparison.inputs.model import Laboratory, name_key
from evaluation.tables import Table

TRACEABLE = ("traceable_to", "traceability")
IN_REFERENCE = "in_reference"
REASON = ("excluded_because", "reason")


class Entry(NamedTuple):
    name: str
    source: str | None = None
    left_out: str | None = None
    date: datetime | None = None


def listed(table: Table) -> list[Entry]:
    """A table with one row for each laboratory."""
    table.refuse_duplicates(map(name_key, table.texts(LAB)), LAB)
    dates = table.optional_dates(DATE)
    return [e._replace(date=date) for e, date in zip(mentioned(table), dates, strict=True)]


def mentioned(table: Table) -> list[Entry]:
    """The laboratories of a table of results. What holds for one may stand in any of its rows."""
    names = table.texts(LAB)
    facts: dict[str, list[object]] = {}
    columns = (TRACEABLE, IN_REFERENCE, REASON)
    cells = zip(
        table.optional_texts(TRACEABLE),
        table.optional_flags(IN_REFERENCE),
        table.optional_texts(REASON),
        strict=True,
    )
    for row, (name, said) in enumerate(zip(names, cells, strict=True)):
        known = facts.setdefault(name_key(name), [name, None, None, None])
        for n, (column, fact) in enumerate(zip(columns, said, strict=True), 1):
            if fact is not None and known[n] not in (None, fact):
                problem = f"another row says otherwise of {name}"
                raise table.error(row, column, problem, "Make its rows agree")
            known[n] = known[n] if fact is None else fact
    return [_entry(*known) for known in facts.values()]


def _entry(name: object, source: object, inside: object, reason: object) -> Entry:
    left_out = None
    if inside is False or (reason and inside is None):
        depends = source and name_key(str(source)) != name_key(str(name))
        left_out = str(reason or (f"traceable to {source}" if depends else "no reason is given"))
    return Entry(str(name), str(source) if source else None, left_out)


def merged(entries: Iterable[Entry]) -> list[Entry]:
    """Each laboratory once, sorted by name, so that the order of the rows changes nothing."""
    found: dict[str, Entry] = {}
    for entry in entries:
        old = found.get(name_key(entry.name), entry)
        found[name_key(entry.name)] = Entry(*(a or b for a, b in zip(old, entry, strict=True)))  # type: ignore[arg-type]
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

    return tuple(Laboratory(e.name, root(name_key(e.name)), e.left_out, e.date) for e in entries)
