"""Checking the whole record against its log, from the folder alone and without changing it."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

from daq.laboratory.settings import letterhead, load_settings
from daq.laboratory.signing import pdf_signers
from daq.ledger.acts import Approved, Entry
from daq.ledger.disk import file_digest, reaching
from daq.ledger.entries import FIRST_HASH, BadEntryError, unsealed
from daq.ledger.log import ENTRY, HEAD, Log
from evaluation.base.errors import InputError
from evaluation.base.places import KEPT, LOG, RECORD_SETTINGS
from evaluation.dcc.signature import (
    INSTALL,
    BrokenSignatureError,
    can_sign,
    dcc_signers,
    trusted_certificates,
)

Progress = Callable[[float, float, str], object]

_LITTER = re.compile(r"(?i)thumbs\.db|desktop\.ini|\.ds_store|\.nfs[0-9a-f]+")
"""What systems leave in any folder that is looked at."""


@dataclass(frozen=True, slots=True)
class Audit:
    problems: tuple[str, ...]
    warnings: tuple[str, ...]
    fingerprint: str
    """Of the log's last entry. Kept elsewhere, it proves all up to there."""
    entries: int
    files: int
    signatures: int

    @property
    def ok(self) -> bool:
        return not self.problems


def audit(log: Log, fingerprint: str | None = None, progress: Progress | None = None) -> Audit:
    """Others may write meanwhile: a file is listed before the entry that explains it is read."""
    given = "".join((fingerprint or "").lower().split())
    if fingerprint is not None and not re.fullmatch(r"[1-9]\d{0,11}:[0-9a-f]{64}", given):
        remedy = "Give the entry's number, a colon and all 64 hexadecimal digits"
        raise InputError(f"{fingerprint[:90]!r} is not a fingerprint", remedy=remedy)
    with reaching(log.folder):
        if not (log.folder / RECORD_SETTINGS).is_file():
            log.require_there()
        walk = _Walk(log)
        problems = [*walk.chain(), *walk.ends(given), *walk.files(progress), *walk.strangers()]
        problems += (*walk.signatures(), *_settings(log))
        if problems and not log.folder.is_dir():
            log.require_there()
    last = walk.entries[max(walk.entries)].fingerprint if walk.entries else ""
    counts = len(walk.entries), len(walk.found), walk.signed
    return Audit(tuple(dict.fromkeys(problems)), tuple(walk.warnings), last, *counts)


class _Walk:
    def __init__(self, log: Log) -> None:
        self._log, folder = log, log.folder
        self._seen = Log(folder).remembered().entries
        self._head = log.head()
        self._listed = {
            path.relative_to(folder).as_posix()
            for name in KEPT
            for path in (folder / name).rglob("*")
            if not path.is_dir() and not _LITTER.fullmatch(path.name)
        }
        self._known = {f"{LOG}/{HEAD}"}
        self.entries: dict[int, Entry] = {}
        self.found: dict[str, Path] = {}
        """The files that are as the log says."""
        self.warnings: list[str] = []
        self.signed = 0

    def chain(self) -> Iterator[str]:
        log, before = self._log, 0
        names = (path.name for path in (log.folder / LOG).glob("*"))
        numbers = {int(name) for name in names if re.fullmatch(r"[0-9]{6,11}", name)} - {0}
        if not numbers:
            yield "The log has no entries."
        for seq in sorted(numbers):
            # Listing a folder while it grows may pass one name over, and show a later one.
            if seq == before + 2 and log.place(seq - 1).exists():
                yield from self._entry(seq - 1)
            elif seq > before + 1:
                yield _missing(before + 1, seq - 1)
            yield from self._entry(seq)
            before = seq

    def ends(self, given: str) -> Iterator[str]:
        """Nothing in a chain shows that its end was cut off, but what was noted of it does."""
        noted = {
            f"{LOG}/{HEAD}": self._head,
            "this PC's copy": self._seen[-1].fingerprint if self._is_ours() else "",
            "the fingerprint": given,
        }
        if not self._head and len(self.entries) > 1:
            yield f"{LOG}/{HEAD} is missing, so the log may have lost its last entries."
        for where, fingerprint in noted.items():
            seq = fingerprint.partition(":")[0]
            if not fingerprint:
                continue
            if not re.fullmatch(r"[1-9][0-9]{0,11}", seq):
                yield f"{where} was changed."
            elif not self._log.place(int(seq)).exists():
                yield f"Entry {seq} of the log is missing, though {where} has it."
            elif (entry := self.entries.get(int(seq))) and entry.fingerprint != fingerprint:
                yield f"Entry {seq} of the log is not the one that {where} has."

    def files(self, progress: Progress | None) -> Iterator[str]:
        log = self._log
        for done, entry in enumerate(self.entries.values()):
            if progress and done % 20 == 0:
                progress(done, len(self.entries), "Checking files")
            for name, waiting in log.waiting(entry).items():
                self._known |= {name, waiting.relative_to(log.folder).as_posix()}
                digests = {p: d for p in (waiting, log.folder / name) if (d := _digest(p))}
                if not digests:
                    yield f"{name} is missing (entry {entry.seq})."
                elif set(digests.values()) != {entry.files[name]}:
                    yield f"{name} was changed (entry {entry.seq})."
                else:
                    self.found[name] = next(iter(digests))

    def strangers(self) -> Iterator[str]:
        for name in sorted(self._listed - self._known):
            yield f"{name} was added: no sound entry of the log has it."

    def signatures(self) -> Iterator[str]:
        acts = (entry.act for entry in self.entries.values())
        signed = [act for act in acts if isinstance(act, Approved) and act.signer]
        if signed and not can_sign():
            self.warnings.append(f"The signatures were not checked. {INSTALL}.")
            return
        trusted = trusted_certificates(self._log.folder) if signed else []
        for act, name in ((a, n) for a in signed for n in (a.pdf, a.dcc) if n in self.found):
            try:
                content = self.found[name].read_bytes()
            except FileNotFoundError:  # it has just been moved to its place
                content = (self._log.folder / name).read_bytes()
            try:
                if name == act.pdf:
                    signers = pdf_signers(content, trusted)
                else:
                    signers = dcc_signers(content.decode(errors="replace"), trusted)
            except BrokenSignatureError as error:
                yield f"The signature of {name} does not hold ({error})."
                continue
            self.signed += len(signers)
            if [each.name for each in signers] != [act.signer]:
                yield f"{name} is not signed by {act.signer}, as the log says."
            elif not signers[0].trusted:
                self.warnings.append(f"{name} is signed by {act.signer}, who is no longer trusted.")

    def _is_ours(self) -> bool:
        """Whether this PC's copy is of this record, and not of one that had its name before."""
        return bool(self._seen) and self.entries.get(1, self._seen[0]) == self._seen[0]

    def _entry(self, seq: int) -> Iterator[str]:
        file = self._log.place(seq) / ENTRY
        name = file.relative_to(self._log.folder).as_posix()
        self._known.add(name)
        try:
            entry = unsealed(file.read_bytes())
        except (FileNotFoundError, NotADirectoryError):
            yield _missing(seq, seq)
            return
        except BadEntryError as error:
            yield f"Entry {seq} of the log {error} ({name})."
            return
        if entry.seq != seq:
            yield f"Entry {seq} of the log is out of place: it was written as entry {entry.seq}."
            return
        before = self.entries.get(seq - 1)
        if entry.previous != (
            before.hash if before else FIRST_HASH if seq == 1 else entry.previous
        ):
            yield f"Entry {seq} of the log does not follow the one before: one was rewritten."
        self.entries[seq] = entry


def _missing(first: int, last: int) -> str:
    which = f"Entry {first} of the log is" if first == last else f"Entries {first} to {last} are"
    return f"{which} missing."


def _digest(path: Path) -> str | None:
    try:
        return file_digest(path)
    except (FileNotFoundError, NotADirectoryError, IsADirectoryError):
        return None


def _settings(log: Log) -> Iterator[str]:
    """They may be edited, but they must load."""
    for load in (load_settings, letterhead):
        try:
            load(log)
        except InputError as error:
            yield str(error)
