"""Drafts: each gauge of a run gets the next number, and all that was typed for it is kept."""

import calendar
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date, datetime
from pathlib import Path

from daq.bench.model import Bench
from daq.laboratory.details import LAYOUT_KEYS, Details, read_filed, remarks_on, results_of
from daq.laboratory.filing import file_run, used
from daq.laboratory.settings import file_name, letterhead, load_settings
from daq.ledger.acts import Draft, Issued, Used
from daq.ledger.disk import Content
from daq.ledger.entries import digest
from daq.ledger.log import Deed, Log
from daq.ledger.state import Standing, State
from daq.results.certificate import prepare_certificates
from evaluation.base.errors import InputError
from evaluation.base.files import read_bytes
from evaluation.certificate.content import Certificate, Particulars
from evaluation.certificate.dcc import to_dcc
from evaluation.certificate.laboratory import Laboratory
from evaluation.certificate.language import ENGLISH, builtin_languages
from evaluation.certificate.pdf import LARGEST_LOGO_BYTES, to_pdf
from evaluation.setup.job import Job

UNAPPROVED = "The approval"


@dataclass(frozen=True, slots=True)
class Order:
    """What is asked for, beside the run."""

    gauge: str | None = None
    job: Job | Path | None = None
    standards: Bench | None = None
    as_found: Path | None = None
    particulars: Particulars = Particulars()  # noqa: RUF009  It is frozen.
    laboratory: Laboratory | None = None
    due: date | None = None
    redraft: bool = False


def months_later(day: date, months: int) -> date:
    year, month = divmod(12 * day.year + day.month - 1 + months, 12)
    return date(year, month + 1, min(day.day, calendar.monthrange(year, month + 1)[1]))


def issue(log: Log, run: Path, who: str, order: Order) -> list[Standing]:
    """All the run's drafts are one entry of the log, so a kill leaves all or none."""
    if order.particulars.number.strip() or order.particulars.issued:
        problem = "the record gives a certificate its number, and its approval gives it its date"
        raise InputError(problem, remedy="Leave both out")
    log.read()
    issuing = _Issuing(log, run, who, order)
    entry = log.append(who, issuing.plan)
    assert entry and isinstance(entry.act, Issued)
    return [log.state.certificate(draft.number) for draft in entry.act.drafts]


class _Issuing:
    def __init__(self, log: Log, run: Path, who: str, order: Order) -> None:
        self._run, self._order, self._settings = run, order, load_settings(log)
        self._laboratory = order.laboratory or letterhead(log)
        self._filed = file_run(log, run, who, order.job)[0]
        self._left = read_filed(log, self._filed.file, order.standards)
        self._as_found = file_run(log, order.as_found, who)[0].file if order.as_found else None
        self._found = read_filed(log, self._as_found, order.standards) if self._as_found else None
        self._layout = dict(self._layout_files())
        self._made: dict[tuple[object, ...], tuple[Draft, dict[str, Content]]] = {}

    def plan(self, state: State) -> Deed:
        gauges = self._gauges(state)
        earlier = {name: self._earlier(state, name) for name in gauges}
        wanted = sum(not (each and each.state == "draft") for each in earlier.values())
        numbers = self._settings.next_numbers(state, datetime.now().astimezone().date(), wanted)
        kept = {name for entry in state.entries for name in entry.files}
        files: dict[str, Content] = {n: c for n, c in self._layout.values() if n not in kept}
        drafts = []
        for gauge, before in earlier.items():
            if before and before.state == "draft":
                number = before.number, before.draft.series, before.draft.count
                version = len(before.acts("issued")) + 1
            else:
                number, version = numbers.pop(0), 1
            given = self._particulars(state, gauge, before, number[0])
            # Typesetting is slow, so it is done again only if a rival took the number.
            key = gauge, number, version, given
            if key not in self._made:
                self._made[key] = self._draft(gauge, number, version, given)
            drafts.append(self._made[key][0])
            files |= self._made[key][1]
        return Deed(Issued(drafts=tuple(drafts)), files)

    def _gauges(self, state: State) -> list[str]:
        """Of a run with several, those that have no certificate yet."""
        order, gauge = self._order, self._order.gauge
        if gauge is None and order.particulars.replaces.strip():
            old = state.certificate(order.particulars.replaces).draft
            gauge = old.gauge if old.origin == self._filed.origin else None
        names = [each.record.result.name for each in self._prepared(gauge, order.particulars)]
        open_to = (None, "withdrawn", "draft" if order.redraft else None)
        states = ((name, self._earlier(state, name)) for name in names)
        return [name for name, each in states if (each and each.state) in open_to] or names

    def _earlier(self, state: State, gauge: str) -> Standing | None:
        """This gauge's draft, or else the last of its certificates that went out."""
        same = [s for s in state.of_run.get(self._filed.origin, []) if s.draft.gauge == gauge]
        return next((s for s in reversed(same) if s.is_live or s.approval), None)

    def _particulars(
        self, state: State, gauge: str, before: Standing | None, number: str
    ) -> Particulars:
        given = replace(self._order.particulars, number=number)
        if before and before.state == "draft":
            if not self._order.redraft:
                raise InputError(
                    f"{gauge} has the draft {before.number} already",
                    file=self._run,
                    remedy="Approve that, or make it again under its number with --redraft",
                )
            given = replace(given, replaces=given.replaces.strip() or before.draft.replaces)
            if given.replaces and not given.reason.strip():
                given = replace(given, reason=before.draft.reason)
            others = [s for s in state.of_run[self._filed.origin] if s.draft.gauge == gauge]
            before = next((s for s in reversed(others) if s.approval), None)
        if before and before.state == "withdrawn" and not given.replaces.strip():
            reason = given.reason.strip() or (before.withdrawal.reason if before.withdrawal else "")
            given = replace(given, replaces=before.number, reason=reason or "It was withdrawn.")
        old = state.certificate(given.replaces) if given.replaces.strip() else None
        if before and before.state == "approved" and old is not before:
            raise InputError(
                f"{gauge} has the approved certificate {before.number} already",
                file=self._run,
                remedy=f"To issue another, give --replaces {before.number} and --reason",
            )
        if old:
            self._require_replaceable(state, old, number, given.reason)
        return replace(given, replaces=old.number if old else "")

    def _require_replaceable(self, state: State, old: Standing, number: str, reason: str) -> None:
        rivals = (s for s in state.certificates.values() if s.is_live or s.approval)
        rival = next(
            (s for s in rivals if s.draft.replaces == old.number != s.number != number), None
        )
        problem, remedy = "", ""
        if not old.approval:
            problem, remedy = "was never approved", "Make a draft again with --redraft"
        elif rival:
            problem = f"is replaced by {'the draft ' * (not rival.approval)}{rival.number} already"
            remedy = "Replace or withdraw that one"
        elif self._filed.simulated and not old.draft.simulated:
            problem, remedy = "is real, and this run is simulated", "Check the number"
        elif not reason.strip():
            problem, remedy = "cannot be replaced without a reason", "Give --reason"
        if problem:
            raise InputError(f"{old.number} {problem}", remedy=remedy)

    def _prepared(self, gauge: str | None, given: Particulars) -> list[Certificate]:
        left, laboratory = self._left, self._laboratory
        return prepare_certificates(self._run, left, laboratory, gauge, self._found, given)

    def _draft(
        self, gauge: str, number: tuple[str, str, int], version: int, given: Particulars
    ) -> tuple[Draft, dict[str, Content]]:
        (certificate,) = self._prepared(gauge, given)
        record, order, months = certificate.record, self._order, self._settings.interval_months
        if order.due and order.due <= record.day:
            problem = f"{order.due} is not after the calibration, on {record.day}"
            raise InputError(problem, place="--due", remedy="Give a later day")
        stem = f"certificates/{file_name(given.number)}/{file_name(given.number)}-draft-{version}"
        operators = (r.job.operator for r in certificate.records)
        recorded = (each.recorded_job.operator for each in (self._left, self._found) if each)
        item = record.item
        draft = Draft(
            number=given.number,
            series=number[1],
            count=number[2],
            gauge=gauge,
            run=self._filed.file,
            origin=self._filed.origin,
            found_origin=certificate.records[0].origin.lower() if self._found else None,
            fingerprint=record.fingerprint,
            day=record.day,
            due=order.due or (months_later(record.day, months) if months else None),
            item=", ".join(filter(None, (item.description, item.manufacturer, item.model))),
            serial=record.serial,
            customer=record.job.customer.name,
            order=record.job.order,
            operators=tuple(dict.fromkeys(filter(str.strip, (*recorded, *operators)))),
            conformity=certificate.results()[-1].outcome,
            simulated=certificate.simulated,
            replaces=given.replaces,
            reason=given.reason,
            used=tuple(dict.fromkeys(_used(certificate))),
            pdf=f"{stem}.pdf",
            dcc=f"{stem}.xml",
            details=f"{stem}.json",
        )
        kept = {key: name for key, (name, _) in self._layout.items()}
        details = Details(
            languages=tuple(kept.get(each, each) for each in self._laboratory.language),
            particulars=given,
            laboratory=self._laboratory.model_copy(
                update={key: kept[key] for key in LAYOUT_KEYS if key in kept}
                | {"language": (ENGLISH,)}
            ),
            as_found=self._as_found,
            standards=order.standards.model_dump(mode="json") if order.standards else None,
            quantity=record.result.quantity,
            unit=record.result.unit,
            results=results_of(certificate),
            remarks=remarks_on(certificate),
        )
        marked = replace(certificate, missing=(*certificate.missing, UNAPPROVED))
        if certificate.simulated:  # its own mark hides that of a draft
            remarks = (*given.remarks, "This is a draft, which nobody has approved.")
            marked = replace(marked, particulars=replace(given, remarks=remarks))
        return draft, {
            draft.pdf: to_pdf(marked),
            draft.dcc: to_dcc(marked),
            draft.details: f"{details.model_dump_json(indent=2)}\n".encode(),
        }

    def _layout_files(self) -> Iterator[tuple[str, tuple[str, bytes]]]:
        """The logo and the template by their keys, and the laboratory's own languages by their
        files. Each is kept once, under its hash."""
        laboratory = self._laboratory
        own = (name for name in laboratory.language if name not in builtin_languages())
        files = [(key, key, getattr(laboratory, key)) for key in LAYOUT_KEYS]
        for key, kind, name in (*files, *((name, "language", name) for name in own)):
            if name:
                content = read_bytes(Path(name), LARGEST_LOGO_BYTES)
                ending = file_name(Path(name).suffix.lower())
                yield key, (f"layouts/{kind}-{digest(content)[:16]}.{ending}", content)


def _used(certificate: Certificate) -> Iterator[Used]:
    for record in certificate.records:
        yield from (used(name, record.setup.standards[name]) for name in record.standards)
        yield from (used(each.name, each.papers) for each in record.equipment)
