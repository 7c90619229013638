"""Reviewing a draft, approving it, and withdrawing a certificate."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache

from daq.laboratory.details import Details, Remarks, details_of, made_again, results_of
from daq.laboratory.filing import filed_job
from daq.laboratory.settings import Settings, file_name, load_settings
from daq.laboratory.signing import Key
from daq.ledger.acts import Approved, Draft, Withdrawn
from daq.ledger.log import Deed, Log
from daq.ledger.state import Standing, State, plain
from daq.runfile.events import Kind
from daq.runfile.reader import read_events
from daq.runfile.state import RunState
from evaluation.base.errors import InputError
from evaluation.base.sentences import Sentence
from evaluation.certificate.dcc import to_dcc
from evaluation.certificate.pdf import to_pdf
from evaluation.dcc.signature import trusted_certificates


@dataclass(frozen=True, slots=True)
class Review:
    """All that the approver of one certificate should see."""

    draft: str
    """The file of the draft that it is about."""
    details: Details
    obstacles: tuple[str, ...]
    """While there is one, it cannot be approved."""
    objections: tuple[str, ...]
    """It can be approved in spite of these, with a reason."""

    def sections(self) -> dict[str, tuple[str, ...]]:
        """By heading, also where there is nothing to say."""
        remarks: Remarks = self.details.remarks
        return {
            "Prevents approval": self.obstacles,
            "Needs a reason": self.objections,
            "Exclusions": remarks.exclusions,
            "Corrections": remarks.corrections,
            "Departures": remarks.departures,
            "Warnings": remarks.warnings,
            "Notes": remarks.notes,
        }

    def to_json(self) -> dict[str, object]:
        own = {"obstacles": self.obstacles, "objections": self.objections}
        return {**own, **self.details.remarks.model_dump()}


def review(log: Log, standing: Standing) -> Review:
    details = details_of(log, standing.draft)
    if standing.approval:
        return Review(standing.draft.pdf, details, (), standing.approval.accepted)
    missing = (f"Missing: {each}." for each in details.remarks.missing)
    obstacles = (*missing, *_outdated(log, standing.draft, details))
    return Review(
        standing.draft.pdf, details, obstacles, tuple(_objections(log.state, standing.draft))
    )


def approve(
    log: Log, number: str, who: str, reason: str, key: Key | None, seen: str | None = None
) -> None:
    """``seen`` is the file of the draft that the approver was shown."""
    seen = seen or log.read().certificate(number).draft.pdf
    settings = load_settings(log)
    _require_key(log, settings, key)

    @cache
    def final() -> tuple[bytes, bytes]:
        return _final(log, log.state.certificate(number).draft, who, key)

    def plan(state: State) -> Deed:
        standing = state.certificate(number)
        name = standing.number
        if standing.state != "draft":
            problem = f"{name} is {standing.state}, and only a draft can be approved"
            raise InputError(problem, remedy="Check the number")
        if standing.draft.pdf != seen:
            raise InputError(f"{name} was drafted again meanwhile", remedy="Review it again")
        own_work = _require_approver(settings, standing, who)
        found = review(log, standing)
        if found.obstacles:
            raise InputError(
                f"{name} cannot be approved. {' '.join(found.obstacles)}",
                remedy="Put that right, and issue it again with --redraft",
            )
        if found.objections and not reason.strip():
            raise InputError(
                f"{name} needs a reason to be approved. {' '.join(found.objections)}",
                remedy="Say with --reason why its results hold all the same",
            )
        stem = f"certificates/{file_name(name)}/{file_name(name)}"
        act = Approved(
            number=name,
            pdf=f"{stem}.pdf",
            dcc=f"{stem}.xml",
            own_work=own_work,
            accepted=found.objections,
            reason=reason.strip(),
            signer=key.name if key else "",
        )
        return Deed(act, dict(zip((act.pdf, act.dcc), final(), strict=True)))

    log.append(who, plan)


def withdraw(log: Log, number: str, who: str, reason: str) -> None:
    def plan(state: State) -> Deed:
        standing = state.certificate(number)
        if not standing.is_live:
            problem = f"{standing.number} is {standing.state} already"
            raise InputError(problem, remedy="Check the number")
        return Deed(Withdrawn(number=standing.number, reason=reason.strip()))

    log.append(who, plan)


def _require_key(log: Log, settings: Settings, key: Key | None) -> None:
    if key is None:
        if settings.require_signature:
            raise InputError("this laboratory signs its certificates", remedy="Give --key FILE")
    elif not key.is_among(trusted_certificates(log.folder)):
        raise InputError(
            f"the laboratory does not trust the key of {key.name}",
            file=key.file,
            remedy="Add its certificate, or its issuer's, with barobench lab trust",
        )


def _require_approver(settings: Settings, standing: Standing, who: str) -> bool:
    """Gives whether it is their own work."""
    if settings.approvers and plain(who) not in map(plain, settings.approvers):
        remedy = f"Ask one of: {', '.join(settings.approvers)}"
        raise InputError(f"{who} is not among the laboratory's approvers", remedy=remedy)
    operated = plain(who) in map(plain, standing.draft.operators)
    own_work = operated or any(plain(who) == plain(e.who) for e in standing.acts("issued"))
    if own_work and not settings.self_approval:
        raise InputError(
            f"{who} {'made the run of' if operated else 'issued'} {standing.number}, "
            "so another person must approve it",
            remedy="A laboratory of one sets self_approval = true in its record.toml",
        )
    return own_work


def _outdated(log: Log, draft: Draft, details: Details) -> Iterator[str]:
    """A later note, or a detail of another gauge, changes nothing on this certificate."""
    for name in filter(None, (draft.run, details.as_found)):
        states = next(s for s in log.state.runs.values() if any(f.file == name for f in s))
        then, now = next(each for each in states if each.file == name), states[-1]
        if then is now:
            continue
        run = log.intact(now.file)
        header = RunState(read_events(run, limit=1)).header
        added = list(read_events(run, after=int(then.fingerprint.partition(":")[0])))
        jobs = (filed_job(log, each, header).for_gauge(draft.gauge) for each in (then, now))
        old, new = (
            (job.model_dump(exclude={"gauges"}), job.gauges.get(draft.gauge)) for job in jobs
        )
        if old != new or any(event.kind != Kind.NOTE for event in added):
            yield f"Its run or its job was amended after the draft was made: see {now.file}."


def _objections(state: State, draft: Draft) -> Iterator[str]:
    for each in draft.used:
        name = each.registered or each.name
        if each.due and each.due < draft.day:
            yield f"{name} was overdue: its calibration was due on {each.due}."
        if (own := state.cited(each.certificate)) and own.state != "approved":
            stage = "only a draft" if own.state == "draft" else own.state
            yield f"The certificate {own.number} of {name} is {stage}."
        if standard := state.standards.get(plain(each.registered)):
            if standard.retired:
                yield f"{name} has been taken out of use. {standard.retired.reason}".strip()
            valid = standard.until(draft.day)
            if valid and each.calibrated and valid[-1].calibrated > each.calibrated:
                yield f"{name} had a newer certificate on that day: {valid[-1].certificate}."


def _final(log: Log, draft: Draft, who: str, key: Key | None) -> tuple[bytes, bytes]:
    """The draft as it was reviewed, without its mark, and with the approver's name and day."""
    details = details_of(log, draft)
    certificate = made_again(log, draft, details)
    results, reviewed = results_of(certificate), details.results
    same = len(results) == len(reviewed) and all(
        a.agrees(b) for a, b in zip(results, reviewed, strict=True)
    )
    if certificate.draft or not same:
        raise InputError(
            f"this Barobench does not give the results of the draft {draft.number}",
            remedy="Issue it again with --redraft, and review that",
        )
    laboratory, given = certificate.laboratory, certificate.particulars
    if plain(who) != plain(laboratory.authorised_by):
        laboratory = laboratory.model_copy(update={"authorised_by": who, "authoriser_role": ""})
    if key:
        given = replace(
            given, remarks=(*given.remarks, Sentence("Signed digitally by {name}.", name=key.name))
        )
    certificate = replace(certificate, laboratory=laboratory, particulars=given)
    dcc = key.signed_dcc(to_dcc(certificate)) if key else to_dcc(certificate)
    pdf = to_pdf(certificate, dcc)
    return key.signed_pdf(pdf, f"Approval of {draft.number}") if key else pdf, dcc
