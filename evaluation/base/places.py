"""Where this PC keeps its settings and caches, and where the laboratory's record is."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path

from evaluation.base.errors import InputError

RECORD_SETTINGS = "record.toml"
LOG = "log"
TRUSTED = "trusted"
KEPT = (LOG, "certificates", "runs", "standards", "layouts", TRUSTED)
"""The record's folders. Only an entry of its log puts a file there."""
RECORD_VARIABLE = "BAROBENCH_LAB"
NAME_A_RECORD = f"Give --lab DIR, set {RECORD_VARIABLE}, or choose one with barobench lab use"

_named: ContextVar[Path | None] = ContextVar("record", default=None)


def home() -> Path:
    from platformdirs import user_config_path

    return Path(os.environ.get("BAROBENCH_HOME") or user_config_path("barobench", False))


def cache_folder() -> Path:
    """All in it may be deleted."""
    from platformdirs import user_cache_path

    if named := os.environ.get("BAROBENCH_CACHE"):
        return Path(named)
    moved = os.environ.get("BAROBENCH_HOME")
    return home() / "cache" if moved else user_cache_path("barobench", False)


def record_choice() -> Path:
    """The file that names this PC's record."""
    return home() / "record-folder.txt"


def record_folder() -> Path | None:
    """The record that is in use, whether or not it can be reached."""
    if named := _named.get() or os.environ.get(RECORD_VARIABLE):
        return Path(named)
    with suppress(OSError, ValueError):
        if chosen := record_choice().read_text(encoding="utf-8-sig").strip():
            return Path(chosen)
    return None


def is_named() -> bool:
    """Whether the record was named for the work in hand, as by --lab."""
    return _named.get() is not None


def choose_record(folder: Path | None) -> None:
    """For this PC, from now on."""
    if folder is None:
        record_choice().unlink(missing_ok=True)
    else:
        home().mkdir(parents=True, exist_ok=True)
        record_choice().write_text(f"{folder}\n", encoding="utf-8")


@contextmanager
def using_record(folder: Path | None) -> Iterator[None]:
    """In place of this PC's own, on this thread."""
    token = _named.set(folder or _named.get())
    try:
        yield
    finally:
        _named.reset(token)


def is_record(folder: Path) -> bool:
    return (folder / RECORD_SETTINGS).is_file() and (folder / LOG).is_dir()


def is_kept(path: Path) -> bool:
    """Whether this name lies among the files that a record keeps."""
    folders = Path(os.path.realpath(path)).parents
    return any(each.name.lower() in KEPT and is_record(each.parent) for each in folders)


def refuse_kept(path: Path) -> None:
    if is_kept(path):
        raise InputError(
            "belongs to the laboratory's record, in which no file is changed or added by hand",
            file=path,
            remedy="Work in another folder, on a copy; barobench lab add files an amended run",
        )
