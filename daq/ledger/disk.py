"""The few file operations on which the record rests, and what is said when they fail."""

import hashlib
import os
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from evaluation.base.outputs import patiently

Content = bytes | Path


class RecordError(Exception):
    """The laboratory's record cannot be used: it is away, or it fails its verification."""


class AwayError(RecordError):
    """It may do later, as it is."""


@contextmanager
def reaching(folder: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise AwayError(
            f"{folder}: the laboratory's record cannot be read or written "
            f"({error.strerror or error}). Check the connection, the free space and your rights, "
            "and try again."
        ) from None


def file_digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def write_synced(path: Path, content: Content) -> None:
    with path.open("wb") as file:
        if isinstance(content, bytes):
            file.write(content)
        else:
            with content.open("rb") as source:
                shutil.copyfileobj(source, file)
        file.flush()
        os.fsync(file.fileno())


def sync_folder(folder: Path) -> None:
    """So that its names outlast a power cut. Windows and some shares have no such call."""
    if sys.platform != "win32":
        with suppress(OSError):
            handle = os.open(folder, os.O_RDONLY)
            try:
                os.fsync(handle)
            finally:
                os.close(handle)


def put(path: Path, content: bytes, drafts: Path | None = None) -> None:
    """Whole or not at all. It is written in the folder ``drafts``, or else beside its place."""
    draft = (drafts or path.parent) / f"{os.urandom(8).hex()}.part"
    draft.parent.mkdir(parents=True, exist_ok=True)
    try:
        write_synced(draft, content)
        patiently(lambda: draft.replace(path))
    finally:
        with suppress(OSError):
            draft.unlink()
