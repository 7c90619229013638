"""The one way in which a file is written: whole or not at all, and never over what must stay."""

import errno
import html
import io
import os
import re
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TypeVar

from evaluation.base.errors import InputError
from evaluation.base.places import refuse_kept

Result = TypeVar("Result")

PAUSES = (0.02, 0.05, 0.1, 0.2, 0.4, 0.8, 1.5)
"""Seconds between the tries at a file that another program holds."""
LARGEST_EXAMINED_BYTES = 30_000_000
LARGEST_EXAMINED_WORKBOOK_BYTES = 1_000_000

_HELD = (5, 32, 33)
"""Windows errors: access denied, sharing violation and lock violation."""
_FULL = (errno.ENOSPC, errno.EFBIG, errno.EDQUOT)
_SQLITE = b"SQLite format 3\0"
_HEADINGS = (
    ({"reading", "indication"}, {"correction", "error", "deviation", "reference", "pressure"}),
    ({"mass"}, {"density"}),
)
"""A table of corrections, of readings or of weights has one of each side in a row."""
_NUMBERS = (
    re.compile(rb"<dc:title>.{0,80}?>(SIMULATED |DRAFT |)Calibration certificate ([^<]*)<"),
    re.compile(rb"<(?:\w+:)?uniqueIdentifier>\s*(SIMULATED |DRAFT |)([^<]*)<"),
)

_read: set[Path] = set()
_written: dict[Path, tuple[int, int]] = {}


def note_input(path: Path) -> None:
    """From now on no output replaces this file, unless it is itself an output of this process."""
    _read.add(_real(path))


def patiently(action: Callable[[], Result]) -> Result:
    """On Windows a virus scanner or an indexer holds a new file for a moment."""
    for pause in PAUSES:
        try:
            return action()
        except OSError as error:
            if getattr(error, "winerror", None) not in _HELD:
                raise
        time.sleep(pause)
    return action()


def check_outputs(paths: Iterable[Path], number: str | None = None) -> None:
    """Raises InputError unless each may be written. ``number`` is that of a certificate."""
    seen = set()
    for path in paths:
        if _real(path) in seen:
            problem = "one output could replace another under this name"
            raise InputError(problem, file=path, remedy="Give each a name of its own")
        seen.add(_real(path))
        _check_records(path, number)
        if not Path(path).is_file() or _written.get(_real(path)) == _stamp(path):
            continue
        if _real(path) in _read:
            raise _kept(path, "an input")
        if path.suffix.lower() not in (".svg", ".png", ".pdf") and _is_standards_table(path):
            raise _kept(path, "a standard's table, or one of readings")


@contextmanager
def output(path: Path, number: str | None = None) -> Iterator[Path]:
    """A draft for a result: a table, a plot, a report, or the certificate with this ``number``."""
    check_outputs([path], number)
    with _drafted(path) as draft:
        yield draft
    _written[_real(path)] = _stamp(path)


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A draft for a file that was edited, and so may replace an input."""
    _check_records(path, None)
    with _drafted(path) as draft:
        yield draft


def unwritable(path: Path | str, error: OSError) -> InputError:
    remedy = "Close it if a program has it open, or choose another name or folder"
    if error.errno in _FULL:
        remedy = "Free some space, or choose another disk"
    return InputError(f"cannot be written ({error.strerror or error})", file=path, remedy=remedy)


@contextmanager
def _drafted(path: Path) -> Iterator[Path]:
    draft = path.with_name(f".{path.name[:50]}.{os.urandom(4).hex()}.part")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            yield draft
            with draft.open("rb+") as file:  # a share may tell only now that it is full
                os.fsync(file.fileno())
            patiently(lambda: draft.replace(path))
        finally:
            with suppress(OSError):
                patiently(draft.unlink)
    except OSError as error:
        raise unwritable(path, error) from None


def _check_records(path: Path, number: str | None) -> None:
    """Runs and certificates are known by what they hold, whatever they are called."""
    refuse_kept(Path(path))
    if Path(path).is_dir():
        raise InputError("is a folder", file=path, remedy="Give a file's name")
    if Path(path).exists() and not Path(path).is_file():
        raise InputError("is a device, and no file", file=path, remedy="Give a file's name")
    run = re.sub(r"(-wal|-shm|-journal|\.lock)$", "", str(path))
    if _SQLITE in (_start(path, len(_SQLITE)), _start(Path(run), len(_SQLITE))):
        raise _kept(path, "a run")
    start = _start(path, 4096).replace(b"\0", b"")
    is_pdf = start.startswith(b"%PDF-")
    if not (is_pdf or b"digitalCalibrationCertificate" in start):
        return
    content = _start(path, LARGEST_EXAMINED_BYTES)
    found = _NUMBERS[not is_pdf].search(content)
    ours = re.search(rb"/Creator ?\((Typst|Matplotlib) " if is_pdf else rb">Barobench<", content)
    if not ours or not (found or is_pdf):
        raise _kept(path, "another program's document")
    if not found:
        return
    old = " ".join(html.unescape(found[2].decode(errors="replace")).split())
    if number is None:
        raise _kept(path, f"the certificate {old}")
    if old != " ".join(number.split()) and found[1] != b"DRAFT ":
        raise InputError(
            f"holds the certificate {old}, which is kept",
            file=path,
            remedy=f"Choose another name for {number}",
        )


def _is_standards_table(path: Path) -> bool:
    """By its headings. A run holds a copy of its standards' tables, and does not read them."""
    for row in _first_rows(path):
        words = {word[0] for cell in row if (word := re.match(r"\w+", str(cell).strip().lower()))}
        if any(re.fullmatch(r"[-+]?\d[\d.e+-]*", str(cell).strip()) for cell in row):
            continue  # a row of data
        if any(words & first and words & second for first, second in _HEADINGS):
            return True
    return False


def _first_rows(path: Path, count: int = 30) -> list[Sequence[object]]:
    start = _start(path, 8192)
    if not start.startswith(b"PK"):
        text = start.replace(b"\0", b"").decode("ascii", "ignore").replace('"', "")
        # The JSON in an export's events names a bench's keys, and is no row of headings.
        lines = (line for line in text.splitlines()[:count] if "{" not in line)
        return [re.split(r"[,;\t#]|  +", line) for line in lines]
    if path.stat().st_size > LARGEST_EXAMINED_WORKBOOK_BYTES:
        return []
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(path.read_bytes()))
        sheets = map(book.get_sheet_by_name, book.sheet_names)
        return [row for sheet in sheets for row in sheet.to_python(nrows=count)]
    except CalamineError:
        return []


def _kept(path: Path, what: str) -> InputError:
    return InputError(
        f"an output under this name could replace {what}", file=path, remedy="Choose another name"
    )


def _start(path: Path, size: int) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(size)
    except (FileNotFoundError, NotADirectoryError, IsADirectoryError):
        return b""
    except OSError as error:
        raise unwritable(path, error) from None


def _real(path: Path) -> Path:
    return Path(os.path.realpath(path))


def _stamp(path: Path) -> tuple[int, int]:
    status = path.stat()
    return status.st_size, status.st_mtime_ns
