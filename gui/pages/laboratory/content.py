"""What the page shows of the record, read in one go."""

import html
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from daq.laboratory import Audit, Due, Filed, KeptCertificate, LaboratoryRecord, Review, Traced
from evaluation.base import InputError
from gui.content.display import Message
from gui.content.rewording import plain

HEADINGS = ("Number", "State", "Calibrated", "Customer", "Serial", "Result", "Order")
STATES = {
    "": "All",
    "draft": "Drafts",
    "approved": "Approved",
    "withdrawn": "Withdrawn",
    "replaced": "Replaced",
    "none": "Runs with no certificate",
}
HORIZONS = {"In 60 days": 60, "In half a year": 183, "In a year": 366, "At any time": None}

Row = tuple[str, ...]
Found = KeptCertificate | Filed


@dataclass(frozen=True, slots=True)
class Overview:
    standards: Sequence[Row] = ()
    log: Sequence[Row] = ()
    filings: Sequence[str] = ()
    """What became of the runs that were waiting."""


@dataclass(frozen=True, slots=True)
class Sheet:
    """One certificate, as its reviewer sees it."""

    certificate: KeptCertificate
    review: Review
    log: Sequence[str]


def overview(folder: Path) -> Overview:
    record = LaboratoryRecord(folder)
    filings = [plain(str(each)) for each in record.file_waiting()]
    standards = [row for each in record.standards() for row in each.rows()]
    return Overview(standards, [each.row() for each in reversed(record.entries())], filings)


def search(folder: Path, text: str, state: str) -> list[Found]:
    """Drafts first, for they wait for somebody; then the latest first."""
    record = LaboratoryRecord(folder)
    found = [] if state == "none" else record.find(text, state=state)[::-1]
    runs = record.uncertified(text)[::-1] if state in ("", "none") else []
    drafts = [each for each in found if each.state == "draft"]
    return [*drafts, *runs, *(each for each in found if each.state != "draft")]


def row_of(found: Found) -> Row:
    if isinstance(found, Filed):
        serials = ", ".join(filter(None, found.serials.values()))
        return "", "no certificate", str(found.day), found.customer, serials, "", found.order
    state = found.state + ", simulated" * found.simulated
    about = str(found.calibrated), found.customer, found.serial
    return found.number, state, *about, found.conformity or "", found.order


def sheet(folder: Path, number: str) -> Sheet:
    record = LaboratoryRecord(folder)
    log = [
        f"{time}, {who}: {what}" for _, time, who, what in (e.row() for e in record.entries(number))
    ]
    return Sheet(record.certificate(number), record.review(number), log)


def sheet_html(shown: Sheet, alarm: str) -> str:
    """``alarm`` is the colour of what stands in the approver's way."""
    facts = "".join(
        f"<tr><td>{name}&nbsp;&nbsp;</td><td>{html.escape(fact)}</td></tr>"
        for name, fact in shown.certificate.facts().items()
    )
    parts, empty = [f"<table>{facts}</table>"], []
    for n, (title, sentences) in enumerate({**shown.review.sections(), "Log": shown.log}.items()):
        if sentences:
            style = (
                f' style="color: {alarm}"' if n < 2 and shown.certificate.state == "draft" else ""
            )
            ours = n < 2 or title == "Warnings"  # the others hold what people have typed
            said = map(plain, sentences) if ours else sentences
            lines = "".join(f'<p style="margin: 2px 0">{html.escape(each)}</p>' for each in said)
            parts.append(f'<div{style}><p style="margin: 10px 0 0"><b>{title}</b></p>{lines}</div>')
        elif n >= 2:
            empty.append(title.lower())
    if empty:
        parts.insert(-1, f'<p style="margin: 10px 0 0">No {", no ".join(empty)}.</p>')
    return "".join(parts)


def due_summary(due: Sequence[Due]) -> str:
    late = sum(each.days < 0 for each in due)
    return f"Due ({late} overdue)" if late else f"Due ({len(due)})" if due else "Due"


def urgency(traced: Traced) -> tuple[bool, bool]:
    """Changed verdicts come first."""
    same = not traced.moves or traced.new_conformity == traced.certificate.conformity
    return same, not (traced.affected or traced.problem)


def trace_summary(found: Sequence[Traced], standard: str) -> Message:
    count = f"{len(found)} certificates rest" if len(found) != 1 else "1 certificate rests"
    affected, failed = (
        sum(bool(getattr(e, key)) for e in found) for key in ("affected", "problem")
    )
    text = f"{count} on {standard}."
    if any(each.affected is not None for each in found):
        text += f" With a change of more than U, or of a verdict: {affected or 'none'}."
    text += f" Not evaluated again: {failed}." * bool(failed)
    return Message(text, "notice" if affected or failed else "")


def audit_summary(audit: Audit) -> Message:
    if not audit.ok:
        return Message(
            f"The record is not as its log says. Problems: {len(audit.problems)}.", "error"
        )
    counts = f"entries: {audit.entries}, files: {audit.files}, signatures: {audit.signatures}"
    lines = f"The record is sound ({counts}). Fingerprint {audit.fingerprint}", *audit.warnings[:3]
    return Message("\n".join(lines), "good")


def typed_day(text: str, place: str) -> date | None:
    try:
        return date.fromisoformat(text.strip()) if text.strip() else None
    except ValueError:
        raise InputError(
            f"{text!r} is no date", place=place, remedy="Write it like 2025-03-14"
        ) from None
