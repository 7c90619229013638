"""What a table's settings say for its certificate: the day, and its standard's papers."""

from collections.abc import Mapping
from datetime import date
from typing import Any, NamedTuple

from evaluation.base.errors import InputError
from evaluation.base.files import suggestion
from evaluation.setup.traceability import Traceability
from evaluation.standards.setup import Setup
from evaluation.tables import Table

_OF_STANDARD = {f"standard_{key}": key for key in Traceability.model_fields}
PAPERS = ("calibrated", "standard", *_OF_STANDARD)


class Papers(NamedTuple):
    name: str
    """Of the standard on the bench, if there is a bench."""
    keys: Mapping[str, Any]
    day: date | None

    def put_on(self, setup: Setup) -> Setup:
        standards = {n: each.model_copy(update=self.keys) for n, each in setup.standards.items()}
        return setup.model_copy(update={"standards": standards})

    def days(self, table: Table) -> tuple[date, ...]:
        if self.day or not table.has("date"):
            return (self.day,) if self.day else ()
        return tuple(sorted({each.date() for each in table.optional_dates("date") if each}))


def read_papers(typed: Mapping[str, str], bench: Setup | None) -> Papers:
    name, keys = typed.get("standard", ""), dict[str, Any]()
    if bench:
        standards = bench.roles.get("standard", ())
        name = name or (standards[0] if len(standards) == 1 else "")
        if name not in bench.standards:
            problem = f"the bench has no standard {name!r}" if name else "say which one was used"
            remedy = suggestion(name, bench.standards)
            raise InputError(problem, place="--set standard", remedy=remedy)
        keys = {key: getattr(bench.standards[name], key) for key in Traceability.model_fields}
    if name and not keys.get("description"):
        keys["description"] = name
    for setting in _OF_STANDARD.keys() & typed.keys():
        key = _OF_STANDARD[setting]
        keys[key] = _day(typed, setting) if key in ("calibrated", "due") else typed[setting]
    return Papers(name, keys, _day(typed, "calibrated") if "calibrated" in typed else None)


def _day(typed: Mapping[str, str], key: str) -> date:
    try:
        return date.fromisoformat(typed[key].strip())
    except ValueError:
        problem, remedy = f"{typed[key]!r} is no date", "Write it like 2025-03-14"
        raise InputError(problem, place=f"--set {key}", remedy=remedy) from None
