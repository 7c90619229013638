"""What falls due, and the interval that its history suggests."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass
from datetime import date
from itertools import pairwise
from typing import Any, ClassVar

from daq.laboratory.details import Details, Result, details_of
from daq.ledger.acts import Draft, Used
from daq.ledger.log import Log
from daq.ledger.papers import loaded, since_adjustment, table_of
from daq.ledger.state import Standard as Registration, State, plain
from evaluation.history.intervals import ONE_VISIT
from evaluation.history.recalibration import Suggestion, capped, staircase, years_within
from evaluation.standards.drift import DAYS_PER_YEAR
from evaluation.standards.standard import Standard

DAYS_PER_MONTH = DAYS_PER_YEAR / 12


@dataclass(frozen=True, slots=True)
class Due:
    kind: str
    """``standard``, also for a meter or a thermometer; or ``gauge``, for one that was certified."""
    name: str
    serial: str
    customer: str
    certificate: str
    calibrated: date | None
    due: date
    days: int
    """Until then: below zero if it is overdue."""
    suggested_months: int | None = None
    basis: str | None = None
    simulated: bool = False

    HEADINGS: ClassVar = (
        "Due",
        "When",
        "What",
        "Serial",
        "Whose",
        "Certificate",
        "Suggested interval",
    )

    def row(self) -> tuple[str, ...]:
        days = f"{abs(self.days)} day{'s' * (abs(self.days) != 1)}"
        when = f"{days} overdue" if self.days < 0 else f"in {days}" if self.days else "today"
        whose = "our standard" if self.kind == "standard" else self.customer
        name = self.name + " (simulated)" * self.simulated
        advice = f"{self.suggested_months} months: {self.basis}" if self.basis else ""
        return str(self.due), when, name, self.serial, whose, self.certificate, advice

    def to_json(self) -> dict[str, Any]:
        values = {**asdict(self), "overdue": self.days < 0}
        return {key: str(v) if isinstance(v, date) else v for key, v in values.items()}


def falling_due(log: Log, today: date, within: int | None) -> list[Due]:
    """The earliest first. With no ``within``, all that has a due date."""
    found: list[Due] = []

    def wanted(due: date | None) -> bool:
        return due is not None and (within is None or (due - today).days <= within)

    def add(kind: str, what: Used, customer: str, advice: Suggestion | None, mark: bool) -> None:
        assert what.due
        about = kind, what.name, what.serial, customer, what.certificate, what.calibrated, what.due
        months, basis = advice or (None, None)
        found.append(Due(*about, (what.due - today).days, months, basis, mark))

    for standard in log.state.standards.values():
        last = standard.certificates[-1]
        if wanted(last.due) and not standard.retired:
            papers = Used.model_validate({**table_of(last), "name": standard.name})
            add("standard", papers, "", _for_standard(standard), False)
    for each, simulated in _only_in_benches(log.state):
        if wanted(each.due):
            add("standard", each, "", None, simulated)
    for drafts in _gauges(log.state):
        d = drafts[-1]
        if wanted(d.due):
            days = {"calibrated": d.day, "due": d.due}
            papers = Used(name=d.item or d.gauge, serial=d.serial, certificate=d.number, **days)
            add("gauge", papers, d.customer, _for_gauge(log, drafts), d.simulated)
    return sorted(found, key=lambda each: (each.due, each.kind, each.name))


def _registered(state: State) -> set[str]:
    """Their serial numbers and the numbers of their certificates."""
    acts = [each for standard in state.standards.values() for each in standard.certificates]
    texts = (text for act in acts for text in (act.certificate, act.table.get("serial", "")))
    return set(map(plain, texts)) - {""}


def _only_in_benches(state: State) -> Iterator[tuple[Used, bool]]:
    """As the latest filed run has each."""
    known, latest = _registered(state), {}
    for run in sorted((states[-1] for states in state.runs.values()), key=lambda run: run.day):
        for each in run.used:
            if not (each.registered or known & {plain(each.serial), plain(each.certificate)}):
                identity = plain(each.serial) or (each.name, plain(each.description))
                latest[identity, run.simulated] = each, run.simulated
    return iter(latest.values())


def _gauges(state: State) -> Iterator[list[Draft]]:
    """Each one's approved certificates, the oldest first. A working standard is listed as that."""
    gauges: dict[object, list[Draft]] = defaultdict(list)
    for each in (s.draft for s in state.certificates.values() if s.state == "approved"):
        gauges[plain(each.serial) or each.number, plain(each.customer), each.simulated].append(each)
    own = [
        s.certificates[-1] for s in state.standards.values() if s.retired or s.certificates[-1].due
    ]
    taken = [state.cited(each.certificate) for each in own]
    for drafts in gauges.values():
        drafts.sort(key=lambda each: each.day)
        if all(each is None or each.draft is not drafts[-1] for each in taken):
            yield drafts


def _for_standard(standard: Registration) -> Suggestion | None:
    """Until its fastest drift so far uses up what the budget allows for it, or else its U."""
    certificates, last = since_adjustment(standard.certificates), standard.certificates[-1]
    latest = loaded(table_of(last))
    if not (isinstance(latest, Standard) and last.due):
        return None
    tables = [(each.calibrated, loaded(table_of(each))) for each in certificates]
    figures = [(day, t.certified(latest)) for day, t in tables if isinstance(t, type(latest))]
    spans = []
    for place, now in latest.certified().items():
        for (first, old), (second, new) in pairwise(figures):
            if place in old and place in new:
                rate = abs(new[place].value - old[place].value) / (second - first).days
                spans.append(max(now.allowed, 2 * now.u) / rate if rate else math.inf)
    if not spans:
        return None
    months = min(spans) / DAYS_PER_MONTH
    basis = f"its fastest drift over {len(figures)} certificates"
    basis += f" reaches its allowance in {months:.0f} months" if months < 1200 else " is negligible"
    return capped((last.due - last.calibrated).days / DAYS_PER_MONTH, months, basis)


def _for_gauge(log: Log, drafts: Sequence[Draft]) -> Suggestion | None:
    last = drafts[-1]
    assert last.due
    months = (last.due - last.day).days / DAYS_PER_MONTH
    visits: list[tuple[float, Details]] = []
    for draft, later in zip(drafts, (*drafts[1:], None), strict=True):
        details = details_of(log, draft)
        # It was adjusted, so what went before says nothing of its trend.
        if any(each.stage == "as found" for each in details.results):
            visits.clear()
        if later is None or later.day - draft.day >= ONE_VISIT:
            visits.append(((draft.day - last.day).days / DAYS_PER_YEAR, details))
    judged = [each for each in visits[-1][1].results if each.limit and each.error is not None]
    if not judged:
        return None
    spans = [span for each in judged if (span := _trend(visits, each)) is not None]
    if spans:
        basis = f"the trend of {len(visits)} calibrations reaches its tolerance"
        basis += (
            f" in {12 * min(spans):.0f} months" if min(spans) < 99 else " in no foreseeable time"
        )
        return capped(months, 12 * min(spans), basis)
    as_found = (each for each in judged if each.stage != "as left")
    return staircase(months, max((abs(e.error or 0) / (e.limit or 1) for e in as_found), default=0))


def _trend(visits: Sequence[tuple[float, Details]], point: Result) -> float | None:
    seen = [
        (years, each.error)
        for years, details in visits
        for each in details.results
        if details.quantity == visits[-1][1].quantity
        and each.stage != "as found"
        and each.direction == point.direction
        and math.isclose(each.nominal, point.nominal, rel_tol=1e-6)
        and each.error is not None
    ]
    if len(seen) < 3 or not point.limit:
        return None
    return years_within([t for t, _ in seen], [e for _, e in seen], point.U / 2, point.limit)
