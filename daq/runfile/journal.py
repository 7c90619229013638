"""The -wal file beside a run. Copies and backups lose it, or leave an old one behind."""

import contextlib
import itertools
import sqlite3
from pathlib import Path

from daq.runfile.lock import companion, is_being_written, uri
from evaluation.base.outputs import patiently

_IN_WAL_MODE = b"\2\2"
"""Bytes 18 and 19 of an SQLite file."""


def is_stale(run: Path) -> bool:
    """Whether its -wal is older than the run itself. SQLite would roll the run back to it."""
    if not _has_journal(run):
        return False
    alone = _last_record(run, "immutable=1")
    if alone is None:  # caught in the middle of taking the journal in, which therefore fits
        return False
    together = _last_record(run, "mode=ro")
    if together is None:
        return not _is_in_wal_mode(run)
    return alone > together or (alone == together and not _is_in_wal_mode(run))


def is_missing(run: Path) -> bool:
    """Whether it was being written when it was copied, and its -wal has not come with it."""
    if is_being_written(run):
        return False
    return _is_in_wal_mode(run) and (not _has_journal(run) or is_stale(run))


def set_aside(run: Path) -> None:
    """Give an old -wal another name, so that it can do no harm. Nothing is deleted."""
    journal = companion(run, "-wal")
    names = (companion(run, f"-wal.old{n or ''}") for n in itertools.count())
    free = next(name for name in names if not name.exists())
    patiently(lambda: journal.rename(free))
    companion(run, "-shm").unlink(missing_ok=True)


def _has_journal(run: Path) -> bool:
    try:
        return companion(run, "-wal").stat().st_size > 0
    except FileNotFoundError:
        return False


def _is_in_wal_mode(run: Path) -> bool:
    with run.open("rb") as file:
        return file.read(20)[18:] == _IN_WAL_MODE


def _last_record(run: Path, query: str) -> int | None:
    try:
        with contextlib.closing(sqlite3.connect(uri(run, query), uri=True)) as database:
            last = database.execute("SELECT max(seq) FROM records").fetchone()[0]
            head = database.execute("SELECT seq FROM head").fetchone()[0]
    except (sqlite3.Error, UnicodeDecodeError, TypeError):
        return None
    return last if isinstance(last, int) and last == head else None
