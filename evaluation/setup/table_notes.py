"""What the readers of a bench's tables left out, and what they assumed."""

from collections.abc import Iterator

from evaluation.base.findings import Finding, FindingKind
from evaluation.base.typed_units import assumptions_of
from evaluation.setup.apparatus import Apparatus
from evaluation.setup.tables import TableSource

TABLE_NOTE = FindingKind("table-note", "For {name}: {note}")
"""A run keeps a reader's notes as text."""


def reading_warnings(setup: Apparatus) -> list[Finding]:
    """What was left out of the bench's tables, and what was assumed of them and of its units."""
    return list(dict.fromkeys(_warnings(setup)))


def _warnings(setup: Apparatus) -> Iterator[Finding]:
    for name, owner in (*setup.standards.items(), *setup.piston_gauges.items()):
        if isinstance(owner, TableSource):
            yield from (TABLE_NOTE(name=name, note=note) for note in owner.table_notes)
    for gauge in setup.instruments.values():
        units = ((gauge.model_extra or {}).get("unit"), gauge.display_unit)
        yield from assumptions_of(unit for unit in units if isinstance(unit, str))
