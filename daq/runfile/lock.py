"""One writer for a run. The system frees the lock when its process dies, however it dies."""

import contextlib
import sqlite3
from pathlib import Path

from daq.runfile.reader import companion
from evaluation.errors import InputError


class WriterLock:
    """SQLite's own lock on an empty file beside the run: it works alike on every system."""

    def __init__(self, run: Path, patience: float = 0.5) -> None:
        self._path = companion(run.resolve(), ".lock")
        database = None
        try:
            database = sqlite3.connect(
                self._path, timeout=patience, isolation_level=None, check_same_thread=False
            )
            database.execute("PRAGMA journal_mode = OFF")
            database.execute("BEGIN EXCLUSIVE")
        except sqlite3.Error as error:
            if database:
                database.close()
            if error.sqlite_errorname.startswith("SQLITE_BUSY"):
                raise BusyError(
                    "another program is writing this run",
                    file=run,
                    remedy="Use that program, or stop it first",
                ) from None
            raise InputError(
                "its folder is read-only or missing",
                file=run,
                remedy="Use a folder on this PC in which you may write",
            ) from None
        self._database = database

    def release(self) -> None:
        self._database.close()
        with contextlib.suppress(OSError):
            self._path.unlink()


class BusyError(InputError):
    pass


def is_being_written(run: Path) -> bool:
    if not companion(run.resolve(), ".lock").exists():
        return False
    try:
        WriterLock(run, patience=0).release()
    except InputError as error:
        return isinstance(error, BusyError)
    return False
