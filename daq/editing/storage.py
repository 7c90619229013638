"""Opening and saving drafts, so that neither a crash nor another program loses any work."""

import itertools
import json
import os
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from daq import builtin
from daq.editing.data import Keys
from daq.editing.draft import Draft
from evaluation.base.errors import InputError
from evaluation.base.files import beside, read_text
from evaluation.base.outputs import replacing


@dataclass(frozen=True)
class Stored:
    """A draft as its file holds it. A new one has no file."""

    draft: Draft
    file: Path | None = None

    @property
    def is_own(self) -> bool:
        """Whether it may be saved in place."""
        return self.file is not None and self.file.parent not in (
            builtin.BENCHES,
            builtin.PROTOCOLS,
        )


def read_draft(file: Path) -> Stored:
    return Stored(Draft.parse(read_text(file), file), file.absolute())


def open_draft(source: str | os.PathLike[str], builtins: Path, what: str, foreign: str) -> Stored:
    """A file or a built-in. One with the key ``foreign`` is of another kind."""
    stored = read_draft(builtin.locate(source, builtins, what))
    if foreign in stored.draft.data:
        raise InputError(f"is not a {what} file", file=stored.file, remedy="Choose another")
    return stored


def write_draft(draft: Draft, file: Path, opened: Stored | None = None) -> Path | None:
    """If the file has changed since it was ``opened``, that version is kept, and its name given."""
    if file.absolute().parent in (builtin.BENCHES, builtin.PROTOCOLS):
        raise InputError("is among the built-in files", file=file, remedy="Choose another folder")
    kept = None
    with replacing(file) as new:
        _write(new, draft.text)
        if opened and opened.file == file and file.exists() and not _holds(file, opened.draft):
            names = (file.with_stem(f"{file.stem}-other-{n}") for n in itertools.count(1))
            kept = next(name for name in names if not name.exists())
            kept.write_bytes(file.read_bytes())
    return kept


def rebased(draft: Draft, places: Iterable[Keys], old: Path | None, new: Path) -> Draft:
    """The files named at these places, as seen from the folder ``new`` in place of ``old``."""
    for keys in places:
        name = draft.get(*keys)
        if isinstance(name, str) and (file := beside(old, name).absolute()).is_file():
            inside = file.is_relative_to(new)
            if old != new or (inside and Path(name).is_absolute()):
                draft = draft.set(keys, (file.relative_to(new) if inside else file).as_posix())
    return draft


def write_rescue(rescue: Path, draft: Draft | None, opened: Stored) -> None:
    """Keep unsaved work aside, or with None forget it."""
    if draft is None:
        rescue.unlink(missing_ok=True)
        return
    file = opened.file and str(opened.file)
    with replacing(rescue) as new:
        _write(new, json.dumps({"text": draft.text, "opened": opened.draft.text, "file": file}))


def read_rescue(rescue: Path) -> tuple[Draft, Stored] | None:
    try:
        kept = json.loads(rescue.read_text(encoding="utf-8"))
        opened = Stored(Draft.parse(kept["opened"]), kept["file"] and Path(kept["file"]))
        return Draft.parse(kept["text"]), opened
    except (OSError, ValueError, LookupError, TypeError):
        return None


def _holds(file: Path, draft: Draft) -> bool:
    try:
        return read_draft(file).draft.text == draft.text
    except InputError:
        return False


def _write(file: Path, text: str) -> None:
    with file.open("w", encoding="utf-8") as stream:
        stream.write(text)
        stream.flush()
        os.fsync(stream.fileno())
