"""Filling in what a bench names with ``registered`` from the laboratory's record."""

import logging
from collections.abc import Iterator, Mapping
from datetime import date, datetime
from typing import Any

from daq.ledger.disk import AwayError, RecordError
from daq.ledger.log import Log
from daq.ledger.papers import corrected_for_drift, loaded, since_adjustment, table_of
from daq.ledger.state import State
from evaluation.base.errors import InputError
from evaluation.base.places import NAME_A_RECORD, record_folder
from evaluation.base.typed import as_typed
from evaluation.setup.traceability import Traceability
from evaluation.standards.catalog import KINDS
from evaluation.standards.standard import Standard

GROUPS = ("standards", "meters", "instruments")


def references(data: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    """The group and the name of each table of a bench file that refers to the record."""
    for group in GROUPS:
        for name, table in data[group].items() if isinstance(data.get(group), Mapping) else ():
            if isinstance(table, Mapping) and table.get("registered"):
                yield group, name


def with_registered(data: dict[str, Any], day: date | None = None) -> dict[str, Any]:
    """A bench file's data, with the certificates that are in force on ``day``: by default today."""
    day, state, away = day or datetime.now().astimezone().date(), None, ""
    for group, name in list(references(data)):
        try:
            if state is None:
                state, away = _record()
            table = _filled(state, data[group][name], group, day, away)
        except InputError as error:
            inner = error.place if error.place and not error.file else "registered"
            problem = f"{error.file} {error.problem}" if error.file else error.problem
            raise InputError(
                problem, place=f"{group}.{name}.{inner}", remedy=error.remedy
            ) from None
        data = {**data, group: {**data[group], name: table}}
    return data


def written_out(data: Any, bench: Any) -> None:
    """In a bench file's ``data``, put what a run's ``bench`` took from the record.

    The references go, so that the file means the same whatever is registered later.
    """
    for group, name in list(references(data)):
        used, table = getattr(bench, group)[name], data[group][name]
        keys = type(used).model_fields if group == "standards" else Traceability.model_fields
        table.update({k: v for k, v in as_typed(used).items() if k in keys and k not in table})
        for key in ("registered", "correct_drift"):
            table.pop(key, None)


def _record() -> tuple[State, str]:
    """With a note if it is only this PC's copy: a bench must not stand idle for a share."""
    if (folder := record_folder()) is None:
        raise InputError("no laboratory's record is named", remedy=NAME_A_RECORD)
    try:
        return Log(folder).read(), ""
    except AwayError as error:
        if (state := Log(folder).remembered()).last is None:
            raise InputError(str(error)) from None
        return state, (
            f"The laboratory's record was away, so its certificate is from this PC's copy of the "
            f"log, which ends on {state.last.time.date()}."
        )
    except RecordError as error:
        raise InputError(str(error)) from None


def _filled(
    state: State, own: Mapping[str, Any], group: str, day: date, away: str
) -> dict[str, Any]:
    standard = state.standard(str(own["registered"]))
    if standard.retired:
        problem = f"{standard.name} is out of use. {standard.retired.reason}".strip()
        raise InputError(problem, remedy="Use another, or register its next certificate")
    # A simulated calibration ends in the future.
    valid = standard.until(day) or [
        c for c in standard.certificates[:1] if "SIMULATED" in c.certificate
    ]
    if not valid:
        raise InputError(
            f"{standard.name} had no certificate on {day}", remedy="Check the PC's clock"
        )
    table, notes = table_of(valid[-1]), [away] * bool(away)
    if (ours := state.cited(valid[-1].certificate)) and ours.state != "approved":
        notes.append(f"Its certificate {ours.number} is {ours.state}. Register its next one.")
    if ("kind" in table) != (group == "standards") and (group != "standards" or "kind" not in own):
        what = f"a {table['kind']}" if "kind" in table else "papers alone, with no kind or figures"
        raise InputError(f"{standard.name} is registered as {what}", remedy="Name another")
    for key in sorted(own.keys() & table.keys()):
        if own[key] != table[key]:
            problem = f"the record has this for {standard.name}"
            raise InputError(problem, place=key, remedy="Remove it here, or register a correction")
    table = {**own, **table, "registered": standard.name}
    if own.get("correct_drift") is True and "kind" in valid[-1].table:
        series, plain = since_adjustment(valid), loaded(table_of(valid[-1]))
        assert isinstance(plain, Standard)
        moved = as_typed(corrected_for_drift(plain, series, day))
        if len(series) > 1 and plain.certified():
            table |= {key: each for key, each in moved.items() if each != as_typed(plain).get(key)}
            numbers = ", ".join(each.certificate for each in series)
            notes.append(
                f"Its drift up to {day} is corrected for, from the certificates {numbers}."
            )
        else:
            table["correct_drift"] = False
            notes.append(
                "Its drift is not corrected for: that needs two certificates with figures, "
                "and no adjustment between them."
            )
    if notes and "table_notes" in _keys_of(table):
        table["table_notes"] = [*table.get("table_notes", ()), *notes]
    elif notes:
        logging.getLogger("barobench").warning("For %s: %s", standard.name, " ".join(notes))
    return table


def _keys_of(table: Mapping[str, Any]) -> Mapping[str, Any]:
    kind = KINDS.get(str(table.get("kind")))
    return kind.model_fields if kind else {}
