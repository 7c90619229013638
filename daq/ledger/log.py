"""Reading the log, and adding to it from several PCs with no lock.

An entry is a folder. It is made under a private name, with all the files that it adds, and then
renamed to the next number. No system lets a folder take the name of one that has files in it, so
one writer wins, whole, and any other looks again. The winner, or whoever comes next if it is
killed, then moves those files to their places.
"""

import io
import os
import shutil
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from datetime import UTC, datetime
from functools import partial
from pathlib import Path
from typing import NamedTuple

from daq.ledger.acts import Act, Entry
from daq.ledger.disk import (
    AwayError,
    Content,
    RecordError,
    file_digest,
    put,
    reaching,
    sync_folder,
    write_synced,
)
from daq.ledger.entries import (
    FIRST_HASH,
    BadEntryError,
    NewerEntryError,
    digest,
    following,
    sealed,
)
from daq.ledger.state import State
from evaluation.base.collection import collection_paused
from evaluation.base.errors import InputError
from evaluation.base.outputs import patiently
from evaluation.base.places import LOG, RECORD_SETTINGS, cache_folder, home

ENTRY = "entry.json"
HEAD = "head.txt"
INCOMING = "incoming"
LAG = (0.05, 0.2, 0.5, 1.0, 2.0, 4.0, 4.0)
"""Seconds between looks at an entry that a share's cache does not show yet."""
ABANDONED_SECONDS = 7 * 86400


class Deed(NamedTuple):
    act: Act
    files: Mapping[str, Content] = {}


class Log:
    """Not for two threads at once: give each its own."""

    def __init__(self, folder: Path) -> None:
        self.folder = Path(os.path.abspath(folder))  # noqa: PTH100  resolve() would ask the share
        self._entries = self.folder / LOG
        self.state = State()
        self._contents: list[bytes] = []
        key = digest(os.fsencode(os.path.normcase(self.folder)))[:32]
        self.waiting_room = home() / "to-file" / key
        """Where this PC notes the runs that it has yet to file."""
        self._copy = cache_folder() / "logs" / key
        self._copied = 0

    def place(self, seq: int) -> Path:
        return self._entries / f"{seq:06d}"

    @collection_paused()
    def read(self) -> State:
        """As it stands now. Raises RecordError if the folder is away or the chain is broken."""
        with reaching(self.folder):
            self.require_there()
            if not self._contents:
                self._take_copy()
            head = self._head_seq()
            if self._contents and self._stored(len(self._contents)) != self._contents[-1]:
                self._start_again()
            self._read_on()
            self._require_head(head)
        if self.state.last:
            with suppress(OSError):  # a reader may have no right to write
                self._finish(self.state.last)
        self._save_copy()
        return self.state

    def remembered(self) -> State:
        """As this PC last saw it."""
        if not self._contents:
            self._take_copy()
        return self.state

    def forget(self) -> None:
        """For a new record under a name that another had."""
        with suppress(OSError):
            self._copy.unlink()

    def append(self, who: str, plan: Callable[[State], Deed | None]) -> Entry | None:
        """``plan`` is asked again whenever another writer came first. None adds nothing."""
        staged = self.folder / INCOMING / os.urandom(8).hex()
        try:
            while True:
                deed = plan(self.read())
                if deed is None:
                    return None
                with reaching(self.folder):
                    if content := self._commit(staged, who, deed):
                        break
        finally:
            shutil.rmtree(staged, ignore_errors=True)
        self._take(content)
        entry = self.state.last
        with suppress(OSError, AwayError):  # the act stands, and the next command tidies up
            self.read()
            self._sweep()
        return entry

    def path(self, name: str) -> Path:
        """Of a kept file, which may still be waiting in the last entry's folder."""
        last = self.state.last
        with suppress(OSError):
            if last and name in last.files and (waiting := self.waiting(last)[name]).exists():
                return waiting
        return self.folder / name

    def intact(self, name: str) -> Path:
        """The same, for a file on which something is to be built."""
        wanted = next(e.files[name] for e in reversed(self.state.entries) if name in e.files)
        with reaching(self.folder):
            path = self.path(name)
            if path.is_file() and file_digest(path) == wanted:
                return path
            self.require_there()
        raise self._damaged(f"{name} is missing or was changed")

    def waiting(self, entry: Entry) -> dict[str, Path]:
        return {name: self.place(entry.seq) / f"{n}.part" for n, name in enumerate(entry.files, 1)}

    def head(self) -> str:
        """The fingerprint of a late entry. Without it, the loss of the last ones would not show."""
        try:
            return patiently((self.folder / LOG / HEAD).read_bytes).decode("latin-1").strip()
        except FileNotFoundError:
            return ""

    def require_there(self) -> None:
        if (self.folder / LOG).is_dir():
            return
        if (self.folder / RECORD_SETTINGS).is_file():
            raise self._damaged("its log is missing")
        if self.folder.is_file() or (self.folder.is_dir() and any(self.folder.iterdir())):
            remedy = "Name the folder that barobench lab init made"
            raise InputError("is no laboratory's record", file=self.folder, remedy=remedy)
        raise AwayError(
            f"{self.folder}: the laboratory's record is not there. If it is on a share, connect "
            "that and try again. A new one is made with barobench lab init."
        )

    def _head_seq(self) -> int:
        seq = self.head().partition(":")[0]
        return int(seq) if seq.isdecimal() and len(seq) < 12 else 0

    def _stored(self, seq: int) -> bytes | None:
        # With no Path and no buffer, which cost as much as the rest of reading a long log.
        def content() -> bytes:
            with io.FileIO(f"{self._entries}{os.sep}{seq:06d}{os.sep}{ENTRY}") as file:
                return file.readall()

        try:
            return patiently(content)
        except (FileNotFoundError, NotADirectoryError):
            return None

    def _take(self, content: bytes) -> None:
        self.state.apply(following(content, self.state.last))
        self._contents.append(content)

    def _read_on(self) -> None:
        while (content := self._stored(seq := len(self._contents) + 1)) is not None:
            try:
                self._take(content)
            except NewerEntryError as error:
                remedy = "Install a newer Barobench on this PC"
                raise InputError(str(error), file=self.place(seq), remedy=remedy) from None
            except (BadEntryError, InputError) as error:
                raise self._damaged(f"entry {seq} of its log {error}") from None

    def _start_again(self) -> None:
        """The log is not what this PC saw. That is no fault if another record has the name now."""
        self.require_there()
        if self._stored(1) in (None, self._contents[0]):
            raise self._damaged(
                f"entry {len(self._contents)} of its log, which this PC has seen, is missing or "
                "was changed",
                f" If an older backup was put back on purpose, delete {self._copy}.",
            )
        self.state, self._contents, self._copied = State(), [], 0

    def _require_head(self, wanted: int) -> None:
        for pause in LAG[:3]:
            if len(self._contents) < wanted:
                time.sleep(pause)
                self._read_on()
        if len(self._contents) < wanted:
            raise self._damaged(f"entry {len(self._contents) + 1} of its log is missing")

    def _damaged(self, problem: str, more: str = "") -> RecordError:
        return RecordError(
            f"{self.folder}: {problem}. See barobench lab verify, and put back what it names from "
            f"a backup.{more}"
        )

    def _commit(self, staged: Path, who: str, deed: Deed) -> bytes | None:
        """The new entry, or None if another writer came first."""
        last = self.state.last
        if last:
            self._finish(last)
        seq, previous = (last.seq + 1, last.hash) if last else (1, FIRST_HASH)
        if self.place(seq + 1).exists() and self._stored(seq) is None:
            raise self._damaged(f"entry {seq} of its log is missing")
        if taken := [name for name in deed.files if (self.folder / name).exists()]:
            if self._stored(seq) is not None:
                return None
            raise RecordError(
                f"{self.folder / taken[0]}: the log does not know this file, and it is in the way. "
                "See barobench lab verify."
            )
        files = self._stage(staged, deed.files)
        now = datetime.now(UTC).astimezone()
        entry = Entry(seq=seq, previous=previous, time=now, who=who, act=deed.act, files=files)
        write_synced(staged / ENTRY, content := sealed(entry))
        sync_folder(staged)
        try:
            patiently(lambda: staged.rename(self.place(seq)))
        except OSError:
            # A share may have renamed it and lost its answer, or not show the winner yet.
            for pause in LAG:
                if (stored := self._stored(seq)) is not None or not self.place(seq).exists():
                    break
                time.sleep(pause)
            if stored is None:
                raise
            if stored != content or staged.exists():
                return None
        sync_folder(self.folder / LOG)
        return content

    def _stage(self, staged: Path, files: Mapping[str, Content]) -> dict[str, str]:
        shutil.rmtree(staged, ignore_errors=True)
        staged.parent.mkdir(exist_ok=True)  # never its parents: that would hide a missing share
        staged.mkdir()
        digests = {}
        for n, (name, content) in enumerate(files.items(), 1):
            digests[name] = digest(content) if isinstance(content, bytes) else file_digest(content)
            write_synced(staged / f"{n}.part", content)
            if file_digest(staged / f"{n}.part") != digests[name]:
                raise OSError("a file was read back unlike it was written")
        return digests

    def _finish(self, entry: Entry) -> None:
        """Any number of programs may do this at once."""
        for name, waiting in self.waiting(entry).items():
            if waiting.exists():
                target = self.folder / name
                target.parent.mkdir(parents=True, exist_ok=True)
                with suppress(FileNotFoundError):
                    patiently(partial(waiting.rename, target))
                    sync_folder(target.parent)
                    with suppress(OSError):
                        target.chmod(0o444)
        if self._head_seq() < entry.seq:
            put(self.folder / LOG / HEAD, f"{entry.fingerprint}\n".encode(), self.folder / INCOMING)

    def _sweep(self) -> None:
        """What killed writers left. It is renamed first, so no writer can commit half of it."""
        for left in (self.folder / INCOMING).iterdir():
            if time.time() - left.stat().st_mtime > ABANDONED_SECONDS:
                gone = left.rename(left.with_name(f"{os.urandom(8).hex()}.gone"))
                shutil.rmtree(gone) if gone.is_dir() else gone.unlink()

    def _take_copy(self) -> None:
        """The chain proves the copy, once its last entry is found in the folder."""
        with suppress(OSError, BadEntryError, InputError):
            for content in self._copy.read_bytes().split(b"\0"):
                self._take(content)
        self._copied = len(self._contents)

    def _save_copy(self) -> None:
        """Two programs that add to it at once may spoil it. The next then writes it anew."""
        old, new = self._contents[: self._copied], self._contents[self._copied :]
        with suppress(OSError):
            if (
                new
                and old
                and self._copy.is_file()
                and self._copy.stat().st_size == sum(map(len, old)) + len(old) - 1
            ):
                with self._copy.open("ab") as file:
                    file.write(b"\0".join((b"", *new)))
            elif new:
                put(self._copy, b"\0".join(self._contents))
        self._copied = len(self._contents)
