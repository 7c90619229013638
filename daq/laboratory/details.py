"""All that went into a draft, kept beside it: from this, its approved form is made."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from daq.bench.model import Bench
from daq.bench.quantities import format_reading
from daq.ledger.acts import Data, Draft, KeptFile
from daq.ledger.disk import reaching
from daq.ledger.log import Log
from daq.results.certificate import prepare_certificates, signers_warnings
from daq.results.job_file import job_beside
from daq.results.records import RunRecords, read_records
from daq.runfile.payloads import Correction, Note, Warned
from daq.runfile.reader import read_events
from evaluation.base.errors import InputError
from evaluation.certificate.content import Certificate, Particulars
from evaluation.certificate.laboratory import Laboratory
from evaluation.setup.job import Job

LAYOUT_KEYS = ("logo", "template")


class Result(Data):
    """One point, in SI. The value is not rounded; U is as the certificate states it."""

    stage: str = ""
    nominal: float
    direction: str | None = None
    value: float
    U: float
    error: float | None = None
    limit: float | None = None
    outcome: str | None = None

    def agrees(self, other: "Result") -> bool:
        """But for the last bits, which differ from one processor to another."""
        inexact = {"value", "error", "limit"}
        same = self.model_dump(exclude=inexact) == other.model_dump(exclude=inexact)
        return same and abs(self.value - other.value) <= 1e-6 * self.U + 1e-12 * abs(self.value)


class Remarks(Data):
    """What the reviewer should know."""

    missing: tuple[str, ...] = ()
    exclusions: tuple[str, ...] = ()
    corrections: tuple[str, ...] = ()
    departures: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()


class Details(Data):
    format: int = 1
    particulars: Particulars
    laboratory: Laboratory
    """Its logo and template are files of the record."""
    languages: tuple[str, ...] = ()
    """In place of the laboratory's: built-in codes, or files of the record."""
    as_found: KeptFile | None = None
    standards: dict[str, Any] | None = None
    """A bench with corrected standards, in SI."""
    quantity: str
    unit: str
    results: tuple[Result, ...]
    remarks: Remarks

    @property
    def corrected(self) -> Bench | None:
        return None if self.standards is None else Bench.stored(self.standards, "")


def details_of(log: Log, draft: Draft) -> Details:
    file = log.intact(draft.details)
    with reaching(log.folder):
        content = file.read_bytes()
    try:
        return Details.model_validate_json(content)
    except ValidationError:
        remedy = "Install a newer Barobench on this PC"
        raise InputError("is sound, but not understood", file=file, remedy=remedy) from None


def read_filed(log: Log, run: str, standards: Bench | None = None) -> RunRecords:
    """With the job that was filed with it, and no other that may lie there."""
    job = job_beside(run).as_posix()
    kept = any(job in entry.files for entry in log.state.entries)
    return read_records(log.intact(run), log.intact(job) if kept else Job(), standards)


def made_again(
    log: Log,
    draft: Draft,
    details: Details,
    standards: Bench | None = None,
    found_standards: Bench | None = None,
) -> Certificate:
    """With other standards for its run, or for that before the adjustment, if they are given."""
    left = read_filed(log, draft.run, standards or details.corrected)
    found = None
    if details.as_found:
        found = read_filed(log, details.as_found, found_standards or details.corrected)
    names = {key: getattr(details.laboratory, key) for key in LAYOUT_KEYS}
    files = {key: str(log.intact(name)) for key, name in names.items() if name}
    languages = tuple(str(log.intact(each)) if "/" in each else each for each in details.languages)
    spoken = {"language": languages or details.laboratory.language}
    laboratory = details.laboratory.model_copy(update={**files, **spoken})
    run = log.path(draft.run)
    return prepare_certificates(run, left, laboratory, draft.gauge, found, details.particulars)[0]


def results_of(certificate: Certificate) -> tuple[Result, ...]:
    ideal = certificate.record.quantity.ideal
    return tuple(
        Result(
            stage=stage,
            nominal=each.point.nominal,
            direction=each.point.direction,
            value=each.point.value,
            U=float(each.U),
            error=None if ideal is None else each.point.value - ideal,
            limit=each.decision.tolerance_limit if each.decision else None,
            outcome=each.decision.outcome if each.decision else None,
        )
        for stage, result in zip(certificate.stages, certificate.results(), strict=True)
        for each in result.points
    )


def remarks_on(certificate: Certificate) -> Remarks:
    found: dict[str, list[str]] = {key: [] for key in Remarks.model_fields}
    found["missing"] += map(str, certificate.missing if certificate.draft else ())
    for stage, record in zip(certificate.stages, certificate.records, strict=True):
        told = [
            *(("exclusions", each) for each in record.exclusions),
            *(("departures", each) for each in record.departures),
            *(("warnings", each) for each in record.remarks),
            *_in_the_run(Path(record.source)),
        ]
        for key, text in told:
            found[key].append(f"{stage.capitalize()}: {text}" if stage else str(text))
    found["warnings"] += map(str, signers_warnings(certificate))
    return Remarks(**{key: tuple(dict.fromkeys(texts)) for key, texts in found.items()})


def _in_the_run(run: Path) -> Iterator[tuple[str, str]]:
    """What a certificate leaves unsaid."""
    for event in read_events(run, readings=False):
        match event.payload:
            case Correction(reading, value, was, unit, who, reason):
                old, new = ("none" if x is None else format_reading(x, unit) for x in (was, value))
                change = f"The typed reading {reading} was corrected from {old} to {new}."
                yield "corrections", f"{change} {reason} ({who})"
            case Note(text, who):
                yield "notes", f"{text} ({who})"
            case Warned(text, False):
                yield "warnings", text
