"""What the readers of a bench's tables left out, and what they assumed."""

from collections.abc import Iterator
from typing import Any

from evaluation.base.units import unit_assumption
from evaluation.setup.apparatus import Apparatus
from evaluation.setup.tables import TableSource


def check_certificate_modes(setup: Any) -> None:  # moved
    setup.check_certificate_modes()


def reading_warnings(setup: Apparatus) -> list[str]:
    """What was left out of the bench's tables, and what was assumed of them and of its units."""
    return list(dict.fromkeys(_warnings(setup)))


def _warnings(setup: Apparatus) -> Iterator[str]:
    for name, owner in (*setup.standards.items(), *setup.piston_gauges.items()):
        if isinstance(owner, TableSource):
            yield from (f"For {name}: {note}" for note in owner.table_notes)
    for gauge in setup.instruments.values():
        for unit in ((gauge.model_extra or {}).get("unit"), gauge.display_unit):
            if isinstance(unit, str) and (assumed := unit_assumption(unit)):
                yield assumed
