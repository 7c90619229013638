"""One writer for a run. The system frees a lock when its process dies, however it dies."""

import contextlib
import os
import sqlite3
import sys
from pathlib import Path

from evaluation.base.errors import InputError


class BusyError(InputError):
    pass


def companion(path: Path, ending: str) -> Path:
    return path.with_name(path.name + ending)


class FileLock:
    """SQLite's own lock on an empty file: it works alike on every system."""

    def __init__(self, path: Path, patience: float, shared: bool = False) -> None:
        """Raises BusyError, or sqlite3.Error. A ``shared`` file can be locked by any user."""
        self._path = path
        while not self._take(patience):
            pass
        if shared:
            with contextlib.suppress(OSError):
                path.chmod(0o666)

    def release(self) -> None:
        if sys.platform != "win32":  # so that nobody locks a file that is about to lose its name
            self._remove()
        self._database.close()
        if sys.platform == "win32":  # where a file that is open elsewhere cannot be removed
            self._remove()

    def _take(self, patience: float) -> bool:
        database = sqlite3.connect(
            self._path, timeout=patience, isolation_level=None, check_same_thread=False
        )
        try:
            opened = self._path.stat()
            database.execute("PRAGMA journal_mode = OFF")
            database.execute("BEGIN EXCLUSIVE")
            if os.path.samestat(opened, self._path.stat()):
                self._database = database
                return True
        except FileNotFoundError:
            pass  # its last holder has just removed it
        except sqlite3.Error as error:
            database.close()
            if error.sqlite_errorname.startswith("SQLITE_BUSY"):
                raise BusyError("is held by another program", file=self._path) from None
            if self._path.exists() or not error.sqlite_errorname.startswith("SQLITE_IOERR"):
                raise
        database.close()
        return False

    def _remove(self) -> None:
        with contextlib.suppress(OSError):
            self._path.unlink()


def writer_lock(run: Path, patience: float = 0.5) -> FileLock:
    try:
        return FileLock(companion(run.resolve(), ".lock"), patience)
    except BusyError:
        raise BusyError(
            "another program is writing this run",
            file=run,
            remedy="Use that program, or stop it first",
        ) from None
    except sqlite3.Error:
        raise InputError(
            "its folder is read-only or missing",
            file=run,
            remedy="Use a folder on this PC in which you may write",
        ) from None


def is_being_written(run: Path) -> bool:
    """It only looks: a reader leaves the folder as it is."""
    lock = companion(run.resolve(), ".lock")
    if not lock.exists():
        return False
    try:
        with contextlib.closing(sqlite3.connect(uri(lock, "mode=ro"), uri=True, timeout=0)) as held:
            held.execute("SELECT count(*) FROM sqlite_master")
    except sqlite3.Error as error:
        return error.sqlite_errorname.startswith("SQLITE_BUSY")
    return False


def uri(path: Path, query: str) -> str:
    # SQLite takes no host in a URI, so \\server\share is written with an empty one.
    start = "file:////" if path.drive.startswith("\\\\") else "file://"
    return f"{path.as_uri().replace('file://', start, 1)}?{query}"
