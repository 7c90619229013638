"""Reading a run file, finished or not, without ever changing it."""

import shutil
import sqlite3
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from os import PathLike
from pathlib import Path
from typing import Any

from daq.runfile import journal
from daq.runfile.events import Event
from daq.runfile.layout import APPLICATION_ID, COLUMNS, FORMAT, to_event
from daq.runfile.lock import companion, is_being_written, uri
from evaluation.base.arguments import as_path, as_whole
from evaluation.base.errors import InputError

LARGEST_RUN_BYTES = 50_000_000_000
_JOURNALS = ("-wal", "-journal")
_RESTORE = "Use a backup, or copy the file again from where it was recorded"


def check_header(path: Path) -> None:
    """Refuse what is not a whole run file of a known format."""
    with connect(path):
        pass


@contextmanager
def connect(run: str | PathLike[str]) -> Iterator[sqlite3.Connection]:
    """One read transaction: what a writer adds meanwhile is not seen."""
    path = as_path(run, "run")
    if not path.is_file():
        raise InputError("there is no such run file", file=path, remedy="Check the name and folder")
    if path.stat().st_size > LARGEST_RUN_BYTES:
        raise InputError(
            f"is larger than the limit of {LARGEST_RUN_BYTES / 1e9:g} GB",
            file=path,
            remedy="Check that this is the right file",
        )
    with ExitStack() as stack:
        try:
            database = _open(path.resolve(), stack)
            _check_format(database, path)
            yield database
        except (sqlite3.DatabaseError, UnicodeDecodeError) as error:
            raise _unreadable(path, error) from None


def read_events(
    run: str | PathLike[str], *, after: int = 0, readings: bool = True, limit: int = -1
) -> Iterator[Event]:
    """The stored events in order: those past ``after``, and without the readings if so asked.

    >>> [event.kind for event in daq.read_events("demo.run", limit=1)]
    ['started']
    """
    after, limit = as_whole(after, "after"), as_whole(limit, "limit", -1)
    which = "" if readings else "AND kind != 'reading'"
    with connect(run) as database:
        yield from select(
            database, run, f"WHERE seq > ? {which} ORDER BY seq LIMIT ?", after, limit
        )


def select(
    database: sqlite3.Connection, run: str | PathLike[str], clause: str, *values: Any
) -> Iterator[Event]:
    for row in database.execute(f"SELECT {COLUMNS} FROM records {clause}", values):
        try:
            event = to_event(row)
        except (ValueError, TypeError, AttributeError, RecursionError):
            place = f"record {row[0]}"
            raise InputError("is damaged", file=run, place=place, remedy=_RESTORE) from None
        yield event


def _open(path: Path, stack: ExitStack) -> sqlite3.Connection:
    if not is_being_written(path) and journal.is_stale(path):
        return _begin(path, "immutable=1", stack)
    journals = [file for ending in _JOURNALS if (file := companion(path, ending)).exists()]
    try:
        return _begin(path, "mode=ro", stack)
    except sqlite3.OperationalError as error:
        if error.sqlite_errorname.startswith("SQLITE_BUSY"):
            raise
        if not journals:  # left in WAL mode, in a folder where SQLite may not keep its index
            return _begin(path, "immutable=1", stack)
    # A crash left a journal that only a writer may play back, so that is done on a copy.
    folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
    for file in (path, *journals):
        shutil.copyfile(file, folder / file.name)
    return _begin(folder / path.name, "mode=rw", stack)


def _begin(path: Path, mode: str, stack: ExitStack) -> sqlite3.Connection:
    database = sqlite3.connect(uri(path, mode), uri=True, timeout=15, isolation_level=None)
    stack.enter_context(closing(database))
    database.execute("BEGIN")
    database.execute("SELECT count(*) FROM sqlite_master").fetchone()
    return database


def _check_format(database: sqlite3.Connection, path: Path) -> None:
    application, version, pages, page_size = (
        database.execute(f"PRAGMA {name}").fetchone()[0]
        for name in ("application_id", "user_version", "page_count", "page_size")
    )
    if application != APPLICATION_ID or version < 1:
        raise _foreign(path)
    if version > FORMAT:
        raise InputError(
            f"has format {version}, and this Barobench reads up to format {FORMAT}",
            file=path,
            remedy="Install a newer Barobench to open it",
        )
    journaled = any(companion(path.resolve(), ending).exists() for ending in _JOURNALS)
    if not journaled and path.stat().st_size < pages * page_size:
        raise InputError("is cut short", file=path, remedy=_RESTORE)


def _unreadable(path: Path, error: Exception) -> InputError:
    name = getattr(error, "sqlite_errorname", "")
    if name == "SQLITE_NOTADB":
        return _foreign(path)
    if name.startswith(("SQLITE_BUSY", "SQLITE_CANTOPEN")):
        return InputError(
            f"cannot be opened ({error})",
            file=path,
            remedy="Check your rights, and close any database program that holds it",
        )
    return InputError(f"is cut short or damaged ({error})", file=path, remedy=_RESTORE)


def _foreign(path: Path) -> InputError:
    return InputError("is not a Barobench run file", file=path, remedy="Choose a .run file")
