"""What a certificate is made from, and whether it is ready to be signed."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from daq.results import RunRecords, TableUse, read_pair
from evaluation.base import InputError
from evaluation.certificate import Certificate, Laboratory, load_laboratory
from evaluation.setup import Job
from gui.content.display import Message

MOST_WARNINGS = 2
_SUPPLIED = (
    ("(settings:", "Fill in “Laboratory…”."),
    ("(job:", "Fill in “Customer and items…”."),
    ("(bench:", "Complete the standard on the Bench page, and choose that as “Corrected bench”."),
    ("(--set standard_", "Give standard_certificate and standard_calibrated_by under “Settings”."),
    ("(--set calibrated", "Give the day of the calibration at the left."),
    ("(option: conditions", "Type the room's temperature under “Conditions”."),
    ("(option: reason", "Fill in “What changed”."),
)
"""How the key of something missing begins, and where the window takes it."""


@dataclass(frozen=True, slots=True)
class Sources:
    left: RunRecords
    found: RunRecords | None
    laboratory: Laboratory
    use: TableUse | None


def read_sources(
    run: Path, job: Job | None, standards: Path | None, as_found: Path | None, use: TableUse | None
) -> Sources:
    if use and not use.method:
        raise InputError("a table needs its method", remedy="Choose one at the left")
    return Sources(*read_pair(run, as_found, job, standards, use), load_laboratory(), use)


def pairs_in(text: str, place: str) -> dict[str, str]:
    """Lines like ``unit = bar``."""
    pairs = [line.partition("=") for line in text.splitlines() if line.strip()]
    for key, _, value in pairs:
        if not (key.strip() and value.strip()):
            raise InputError(f"{key!r} has no value", place=place, remedy="Write name = value")
    return {key.strip(): value.strip() for key, _, value in pairs}


def readiness(certificate: Certificate, pages: int, warnings: Sequence[str]) -> Message:
    count = f"{pages} page{'s' * (pages > 1)}"
    state = f"Ready to sign, {count}."
    if certificate.simulated:
        state = f"Simulated: this is no valid certificate. {count}."
    elif certificate.draft:
        where = (w for key, w in _SUPPLIED if any(key in each for each in certificate.missing))
        state = " ".join((f"Draft, {count}. The first page lists what is missing.", *where))
    lines = [state, *warnings[:MOST_WARNINGS]]
    if more := len(warnings[MOST_WARNINGS:]):
        lines.append(f"… and {more} more: point here.")
    return Message("\n".join(lines), "notice" if certificate.mark or warnings else "good")


def file_stem(certificate: Certificate) -> str:
    return re.sub(r"[^\w-]+", "_", f"{certificate.mark} {certificate.number}".strip())
