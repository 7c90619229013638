"""A registered standard as a table of a bench file."""

from collections.abc import Mapping, Sequence
from datetime import date
from pathlib import Path
from typing import Any

from daq.ledger.acts import Registered
from evaluation.base.errors import InputError
from evaluation.base.files import suggestion, validate
from evaluation.base.typed import as_typed
from evaluation.setup.traceability import Traceability
from evaluation.standards.catalog import KINDS
from evaluation.standards.certified import carried_on
from evaluation.standards.drift import DAYS_PER_YEAR
from evaluation.standards.standard import Standard

_PLACING = ("height", "up_to", "loads", "fill_zero", "added_volume", "rise")


def bench_keys(kind: type[Standard]) -> set[str]:
    """Those that say how it is connected and used, and so stay in each bench's file."""
    wiring = (*kind.instrument_keys(), *(key for key in kind.naming_keys() if "." not in key))
    return {key for key in (*wiring, *_PLACING) if key in kind.model_fields}


def table_of(act: Registered) -> dict[str, Any]:
    days = {"calibrated": act.calibrated, **({"due": act.due} if act.due else {})}
    return {**act.table, "certificate": act.certificate, **days}


def loaded(table: Mapping[str, Any], file: Path | None = None) -> Traceability:
    """Off any bench. With no ``kind`` it is the papers of a meter or a thermometer."""
    folder = file.parent if file else None
    if "kind" not in table:
        return validate(table, Traceability, file=file, folder=folder)
    if (kind := KINDS.get(str(table["kind"]))) is None:
        remedy = suggestion(str(table["kind"]), KINDS)
        raise InputError(f"kind cannot be {table['kind']!r}", file=file, remedy=remedy)
    needed = (key for key in bench_keys(kind) if kind.model_fields[key].is_required())
    return validate({**dict.fromkeys(needed, "unnamed"), **table}, kind, file=file, folder=folder)


def written(standard: Traceability) -> dict[str, Any]:
    """As typed, with the figures of any DCC in place of its name."""

    def without_dcc(table: dict[str, Any]) -> dict[str, Any]:
        return {
            key: [without_dcc(row) if isinstance(row, dict) else row for row in each]
            if isinstance(each, list)
            else each
            for key, each in table.items()
            if key != "dcc"
        }

    return without_dcc(as_typed(standard))


def since_adjustment(certificates: Sequence[Registered]) -> Sequence[Registered]:
    """The last one, and those before it from which it has only drifted. One for each day."""
    start = max((n for n, each in enumerate(certificates) if each.adjusted), default=0)
    return list({each.calibrated: each for each in certificates[start:]}.values())


def corrected_for_drift(
    standard: Standard, certificates: Sequence[Registered], day: date
) -> Standard:
    """``standard`` has the last certificate's figures. One that no other has stays as it is."""
    history = [
        ((each.calibrated - day).days / DAYS_PER_YEAR, earlier.certified(standard))
        for each in certificates
        if isinstance(earlier := loaded(table_of(each)), type(standard))
    ]
    figures = {}
    for place in standard.certified():
        known = [(years, found[place]) for years, found in history if place in found]
        if len(known) > 1:
            figures[place] = carried_on([t for t, _ in known], [figure for _, figure in known])
    return standard.with_certified(figures)
