"""Checking a run's hash chain, and a fingerprint against it."""

import logging
import re
import sqlite3
import struct
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass, replace
from os import PathLike
from pathlib import Path
from typing import Any

from daq.runfile import journal
from daq.runfile.events import Kind, iso_time
from daq.runfile.layout import COLUMNS, FIRST_HASH, SCHEMA, chain, to_event
from daq.runfile.payloads import RunEnded
from daq.runfile.reader import connect
from evaluation.base.arguments import as_text
from evaluation.base.errors import InputError

_log = logging.getLogger("barobench")
_warned: set[str] = set()


@dataclass(frozen=True, slots=True)
class Verification:
    ok: bool
    complete: bool
    """The protocol was carried to its end."""
    last_seq: int
    """The last sound record."""
    fingerprint: str
    started: str | None
    ended: str | None
    """In ISO 8601. None while the run goes on, and after a crash."""
    problem: str | None = None
    warning: str | None = None
    """Why it may lack its last records, although those that it holds are sound."""

    def to_json(self) -> dict[str, Any]:
        return asdict(self)


class DamagedRunError(Exception):
    """The run fails its verification, so nothing is built on it."""


def verify_run(run: str | PathLike[str], fingerprint: str | None = None) -> Verification:
    """Check every record. With a ``fingerprint``, also that the run holds all up to there.

    >>> fingerprint = daq.verify_run("demo.run").fingerprint
    >>> daq.verify_run("demo.run", fingerprint).ok
    True
    """
    wanted = (
        None if fingerprint is None else _parse_fingerprint(as_text(fingerprint, "fingerprint"))
    )
    with connect(run) as database:
        found = verify_database(database, wanted)
    return replace(found, warning=journal_warning(run) or None)


def journal_warning(run: str | PathLike[str]) -> str:
    """For a run that was cut off, or copied in mid-run, and has not got its -wal beside it."""
    path = Path(run)
    if not journal.is_missing(path.resolve()):
        return ""
    with connect(run) as database:
        last = database.execute("SELECT kind FROM records ORDER BY seq DESC LIMIT 1").fetchone()
    if last == (Kind.ENDED,):
        return ""
    return (
        f"{path.name} may lack its last records: it was cut off or copied while it was being "
        f"written, and the {path.name}-wal of that moment is missing. "
        "Look for that file where the run was recorded, and put the two together."
    )


def require_intact(
    run: str | PathLike[str], database: sqlite3.Connection | None = None
) -> Verification:
    verification = verify_database(database) if database else verify_run(run)
    if not verification.ok:
        raise DamagedRunError(f"{run}: {verification.problem}. Use a backup of the run.")
    warn_of_journal(run)
    return verification


def warn_of_journal(run: str | PathLike[str]) -> str:
    """Once, in the log, which goes to standard error unless a program sends it elsewhere."""
    if (warning := journal_warning(run)) and warning not in _warned:
        _warned.add(warning)
        _log.warning(warning)
    return warning


@contextmanager
def salvaging(run: str | PathLike[str]) -> Iterator[None]:
    """For work that a damaged run may still allow. Once that is over, the damage is raised."""
    verification = verify_run(run)
    warn_of_journal(run)
    try:
        yield
    except Exception as error:
        if verification.ok or isinstance(error, InputError | OSError):
            raise
        outcome = "The run cannot be read to its end"
    else:
        if verification.ok:
            return
        outcome = f"Nothing after record {verification.last_seq} can be trusted"
    raise DamagedRunError(f"{run}: {verification.problem}. {outcome}. Use a backup of the run.")


def verify_database(
    database: sqlite3.Connection, wanted: tuple[int, bytes] | None = None
) -> Verification:
    walk = _Walk(database, wanted)
    schema = dict(database.execute("SELECT sql, type FROM sqlite_master"))
    # An index or a view does no harm. A trigger would alter records when the next one is added.
    if not schema.keys() >= set(SCHEMA) or "trigger" in schema.values():
        problem: str | None = "its tables or views were altered"
    else:
        problem = walk.records() or walk.head() or walk.fingerprint()
    return Verification(
        problem is None,
        walk.complete,
        walk.seq,
        f"{walk.seq}:{walk.hash.hex()}",
        walk.started,
        walk.ended,
        problem,
    )


class _Walk:
    """Each check gives the first problem that it finds."""

    def __init__(self, database: sqlite3.Connection, wanted: tuple[int, bytes] | None) -> None:
        self._database, self._wanted = database, wanted or (0, FIRST_HASH)
        self._found = FIRST_HASH
        self.seq, self.hash = 0, FIRST_HASH
        self.started: str | None = None
        self.ended: str | None = None
        self.complete = False

    def records(self) -> str | None:
        rows = self._database.execute(f"SELECT {COLUMNS}, hash FROM records ORDER BY seq")
        try:
            for *row, stored in rows:
                if row[0] > self.seq + 1:
                    return f"record {self.seq + 1} is missing"
                if not self._follows(row, stored):
                    return self._misfit(row[0])
                self.seq, self.hash = row[0], stored
                if self.seq == self._wanted[0]:
                    self._found = stored
                if row[2] in (Kind.STARTED, Kind.RESUMED, Kind.ENDED):
                    self._mark(row)
        except sqlite3.DatabaseError:
            return f"record {self.seq + 1} or one just after it is damaged"
        return None if self.seq else "record 1 is missing"

    def head(self) -> str | None:
        heads = self._database.execute("SELECT seq, hash = ? FROM head", (self.hash,)).fetchall()
        if heads == [(self.seq, True)]:
            return None
        if len(heads) == 1 and isinstance(heads[0][0], int) and heads[0][0] > self.seq:
            return f"record {self.seq + 1} is missing, and all after it up to {heads[0][0]}"
        return f"the chain's head was altered: it does not match record {self.seq}"

    def fingerprint(self) -> str | None:
        seq, digest = self._wanted
        if seq > self.seq:
            return f"the fingerprint is of record {seq}, and the run ends at record {self.seq}"
        if digest != self._found:
            return f"the records up to {seq} are not those of the fingerprint"
        return None

    def _follows(self, row: Any, stored: bytes) -> bool:
        try:
            return chain(self.hash, row) == stored
        except (AttributeError, TypeError, struct.error):  # a value of another type
            return False

    def _misfit(self, seq: int) -> str:
        later = self._database.execute(
            f"SELECT {COLUMNS}, hash FROM records WHERE seq > ? ORDER BY seq", (seq,)
        )
        try:
            for place, *fields, stored in later:
                if self._follows([seq, *fields], stored):
                    return f"record {seq} is out of order: it now stands at {place}"
        except sqlite3.DatabaseError:
            pass
        return f"record {seq} was altered"

    def _mark(self, row: Any) -> None:
        event = to_event(row)
        self.started = self.started or iso_time(event.time)
        self.ended = iso_time(event.time) if event.kind == Kind.ENDED else None
        self.complete = bool(self.ended) and event.read_as(RunEnded).outcome == "complete"


def _parse_fingerprint(text: str) -> tuple[int, bytes]:
    # Copied from a certificate, it may have been broken across lines.
    found = re.fullmatch(r"([1-9]\d{0,17}):([0-9a-fA-F]{64})", "".join(text.split()), re.ASCII)
    if found is None:
        raise InputError(
            f"{text[:90]!r} is not a fingerprint",
            remedy="Give the record's number, a colon and all 64 hexadecimal digits",
        )
    return int(found[1]), bytes.fromhex(found[2])
