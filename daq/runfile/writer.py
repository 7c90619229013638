"""Appending to a run file. What ``append`` has returned from is on the disk."""

import contextlib
import os
import sqlite3
import sys
import time
from collections.abc import Sequence
from pathlib import Path
from typing import Self

from daq.runfile import journal
from daq.runfile.events import Event
from daq.runfile.layout import APPLICATION_ID, FIRST_HASH, FORMAT, SCHEMA, chain, to_row
from daq.runfile.lock import companion, writer_lock
from daq.runfile.reader import check_header
from daq.runfile.shares import on_network_share
from daq.runfile.verify import require_intact, warn_of_journal
from evaluation.base.errors import InputError
from evaluation.base.outputs import patiently
from evaluation.base.places import refuse_kept

FOLD_INTERVAL = 10.0
"""Seconds. So little is in the journal alone, should a crashed run be copied without it."""
READERS_PATIENCE = 10.0
"""Seconds for which closing waits until readers let the journal be folded into the file."""
_REPLACED_ENDINGS = (".csv", ".tsv", ".xlsx", ".pdf", ".png", ".svg", ".xml")


class StorageError(Exception):
    """The disk took no more."""


class RunWriter:
    def __init__(self, path: Path, *, new: bool, live: bool = True) -> None:
        """A new file appears with its first events. Only a ``live`` one needs a local disk."""
        self.doubt = ""
        """Why the run may lack records. Whoever appends puts that on record."""
        refuse_kept(path)
        if new:
            _refuse_to_overwrite(path)
            with contextlib.suppress(OSError):
                path.parent.mkdir(parents=True, exist_ok=True)
        else:
            check_header(path)
            self.doubt = warn_of_journal(path)
        if live and on_network_share(path):
            raise InputError(
                "is on a network share, where a run cannot be recorded safely",
                file=path,
                remedy="Record on this PC's own disk, and copy the finished run",
            )
        self.path, self._live = path, live
        self.last_seq, self._head = 0, FIRST_HASH
        self._database: sqlite3.Connection | None = None
        self._fold_at, self._broken_off = 0.0, False
        self._lock = writer_lock(path)
        try:
            if new:
                _refuse_to_overwrite(path)
            else:
                self._take_up()
        except BaseException:
            self._lock.release()
            raise

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def append(self, events: Sequence[Event]) -> None:
        """What it holds already is passed over, so a call that was broken off can be repeated."""
        try:
            if self._broken_off:
                self._find_the_end()
            events = [event for event in events if event.seq > self.last_seq]
            if not events:
                return
            self._broken_off = True
            if not self.last_seq:
                self._create(events)
                self._broken_off = False
                return
            database = self._database or self._connect()
            self._insert(database, events)
            self._broken_off = False
            if time.monotonic() >= self._fold_at:
                database.execute("PRAGMA wal_checkpoint(PASSIVE)")
                self._fold_at = time.monotonic() + FOLD_INTERVAL
            # Linux goes on writing into a file that was deleted, or whose disk was pulled.
            if not os.path.samestat(self._identity, self.path.stat()):
                raise OSError("another file has taken its name")
        except (sqlite3.Error, OSError) as error:
            reason = getattr(error, "strerror", None) or error
            raise StorageError(
                f"{self.path}: cannot be written ({reason}). Free some space or reconnect the disk."
            ) from None

    def close(self) -> None:
        """Leave one file that needs no journal, and so opens from a read-only share."""
        if self._database:
            deadline = time.monotonic() + READERS_PATIENCE
            while not _fold(self._database) and time.monotonic() < deadline:
                time.sleep(0.05)
            self._database.close()
            self._database = None
        self._lock.release()

    def _find_the_end(self) -> None:
        """An exception may have come just before the commit, or just after it."""
        self.last_seq, self._head = 0, FIRST_HASH
        if self.path.exists():
            database = self._database or self._connect()
            database.rollback()
            self.last_seq, self._head = database.execute("SELECT seq, hash FROM head").fetchone()
        self._broken_off = False

    def _take_up(self) -> None:
        if journal.is_stale(self.path.resolve()):
            journal.set_aside(self.path.resolve())
        # Appending to a damaged chain would give it a sound head again.
        seq, _, head = require_intact(self.path).fingerprint.partition(":")
        self.last_seq, self._head = int(seq), bytes.fromhex(head)
        if not os.access(self.path, os.W_OK):
            remedy = "Work on a copy of it, together with its -wal file if there is one"
            raise InputError("is read-only", file=self.path, remedy=remedy)

    def _create(self, events: Sequence[Event]) -> None:
        """Under another name first, so that a crash leaves a whole run or none."""
        draft = companion(self.path.absolute(), ".new")  # SQLite takes file:… for a URI
        draft.unlink(missing_ok=True)
        try:
            with contextlib.closing(sqlite3.connect(draft, isolation_level=None)) as database:
                database.execute("PRAGMA journal_mode = OFF")
                database.execute("PRAGMA synchronous = OFF")
                database.execute(f"PRAGMA application_id = {APPLICATION_ID}")
                database.execute(f"PRAGMA user_version = {FORMAT}")
                for statement in SCHEMA:
                    database.execute(statement)
                database.execute("INSERT INTO head VALUES (0, ?)", (FIRST_HASH,))
                self._insert(database, events)
            _sync(draft, os.O_RDWR)
            patiently(lambda: draft.rename(self.path))
        finally:
            draft.unlink(missing_ok=True)
        if sys.platform != "win32":  # which journals a rename, and cannot open a folder
            _sync(self.path.parent, os.O_RDONLY)
        self._connect()

    def _connect(self) -> sqlite3.Connection:
        self._identity = self.path.stat()
        self._database = database = sqlite3.connect(
            self.path.absolute(), timeout=60, isolation_level=None
        )
        database.execute("PRAGMA synchronous = EXTRA")
        if self._live:
            database.execute("PRAGMA journal_mode = WAL")
        return database

    def _insert(self, database: sqlite3.Connection, events: Sequence[Event]) -> None:
        head, rows = self._head, []
        for event in events:
            row = to_row(event)
            head = chain(head, row)
            rows.append((*row, head))
        with database:
            database.execute("BEGIN IMMEDIATE")
            database.executemany("INSERT INTO records VALUES (?,?,?,?,?,?,?,?,?,?,?)", rows)
            database.execute("UPDATE head SET seq = ?, hash = ?", (events[-1].seq, head))
        self.last_seq, self._head = events[-1].seq, head


def _fold(database: sqlite3.Connection) -> bool:
    """False while a reader is in the way. After any other failure the journal simply stays."""
    try:
        database.execute("PRAGMA busy_timeout = 0")
        database.execute("PRAGMA wal_checkpoint(PASSIVE)")
        database.execute("PRAGMA journal_mode = DELETE")
    except sqlite3.Error as error:
        return not error.sqlite_errorname.startswith("SQLITE_BUSY")
    return True


def _sync(path: Path, flags: int) -> None:
    descriptor = os.open(path, flags)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


def _refuse_to_overwrite(path: Path) -> None:
    if path.exists():
        raise InputError(
            "exists already, and a run is never overwritten",
            file=path,
            remedy="Choose another name, or resume that run",
        )
    if path.suffix.lower() in _REPLACED_ENDINGS:
        raise InputError(
            "with this ending a table or a report could later replace the run",
            file=path,
            remedy="End its name in .run",
        )
    left = companion(path, "-wal")
    if left.exists():
        raise InputError(
            f"{left.name} is still here, with the last readings of an earlier run of this name",
            file=path,
            remedy="Put it beside that run or delete it, or choose another name",
        )
