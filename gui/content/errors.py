"""An error in the words that the user sees, and the field at which it is mended."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from daq import builtin
from daq.laboratory import RecordError
from daq.rig import DriverError
from daq.runfile import DamagedRunError, StorageError
from evaluation.base import InputError
from gui.content.rewording import PARTS, place_words, plain

EXPECTED = (InputError, DriverError, StorageError, DamagedRunError, RecordError, OSError)
"""Errors whose text is written for the user. Any other is a fault of the program."""


_PLAIN_WORD = re.compile(r"^(a|an|it|its|no|the|this|there|with|in|only|every|one)\b")
_OF_THE_JOB = "the job's "


@dataclass(frozen=True, slots=True)
class Field:
    """A place in an editor. ``source`` is a file, or a built-in by its name."""

    page: str
    source: str
    place: str


def error_text(error: BaseException) -> str:
    if isinstance(error, InputError):
        return _refusal(error)
    if isinstance(error, EXPECTED):
        return plain(str(error))
    return f"Unexpected error ({type(error).__name__}: {error}). The log file has the details."


def in_form_words(error: InputError, labels: Mapping[str, str]) -> str:
    """The problem and its remedy, for the field itself."""
    text = plain(". ".join(filter(None, (error.problem, error.remedy))) + ".", labels)
    # Only plain words get a capital: a name or a unit must stay as it is.
    return _PLAIN_WORD.sub(lambda m: m[0].capitalize(), text)


def field_of(error: BaseException, bench: str, protocol: str | None) -> Field | None:
    """Where a refusal of this bench and protocol is mended. Pass it to ``Shell.show_field``."""
    if not isinstance(error, InputError):
        return None
    if lacking := re.match(r"the bench has no role '?([\w-]+)", error.problem):
        return Field("Bench", bench, f"roles.{lacking[1]}")
    place, page = error.place or "", _page_of(error)
    if page is None and place and error.file:
        named = {Path(bench).stem: "Bench", Path(protocol or "").stem: "Protocol"}
        page = named.get(Path(error.file).stem)
    source = {"Bench": bench, "Protocol": protocol}.get(page or "")
    return Field(page, source, place) if page and source else None


def _page_of(error: InputError) -> str | None:
    first = re.split(r"[.\[]", error.place or "")[0]
    is_table = bool(error.file) and Path(error.file or "").suffix not in ("", ".toml")
    return PARTS[first][0] if first in PARTS and not is_table else None


def _refusal(error: InputError) -> str:
    place, file = error.place or "", Path(error.file or "")
    if place.startswith(_OF_THE_JOB):
        where = [place_words(place.removeprefix(_OF_THE_JOB))]
    elif _page_of(error) or (file.suffix == ".toml" and re.fullmatch(r"\S+", place)):
        where = [file.stem, place_words(place)]
    elif file.parent in (builtin.BENCHES, builtin.PROTOCOLS):
        where = [file.stem, place]
    else:  # a table's row, or a line of a file that only a text editor can mend
        where = [", ".join(filter(None, (error.file, place)))]
        if where[0]:
            problem = ". ".join(filter(None, (error.problem, error.remedy)))
            return f"{where[0]}: {plain(f'{problem}.')}"
    lead = " › ".join(filter(None, where))
    return f"{lead}: " * bool(lead) + in_form_words(error, {})
