"""The record's own settings, its pattern of numbers, and making a new record."""

import re
from datetime import date
from pathlib import Path
from string import Formatter

from pydantic import Field, field_validator

from daq.ledger.acts import Created
from daq.ledger.disk import put, reaching
from daq.ledger.log import Deed, Log
from daq.ledger.state import State, plain
from evaluation.base.errors import InputError
from evaluation.base.files import load_toml, read_text, validate, with_literal_paths
from evaluation.base.places import KEPT, LOG, RECORD_SETTINGS
from evaluation.base.schema import FormatVersion, Schema
from evaluation.certificate.laboratory import (
    BUILTIN_SETTINGS,
    Laboratory,
    load_laboratory,
    settings_path,
)

LETTERHEAD = BUILTIN_SETTINGS.name
LONGEST_PATTERN = 45

_BUILTIN = Path(__file__).with_name(RECORD_SETTINGS)
_RESERVED = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.IGNORECASE)


class Settings(Schema):
    format: FormatVersion = 1
    """The version of the file's format, which is 1."""
    numbers: str = Field("K-{year}-{n:04}", max_length=LONGEST_PATTERN)
    """The pattern of a certificate's number, in which ``{n}`` is the count. With ``{year}``,
    ``{yy}`` or ``{month}``, each year or month is counted from 1."""
    first_number: int = Field(1, ge=1, lt=10**9)
    """The count of the record's very first certificate, to go on from an older series."""
    self_approval: bool = False
    """The operator, or whoever issued the draft, may approve it. The log then says so."""
    approvers: tuple[str, ...] = ()
    """The names of those who may approve. With none, anybody may."""
    require_signature: bool = False
    """No certificate is approved without a key that signs it."""
    interval_months: int = Field(12, ge=0, le=240)
    """The months after which a customer's gauge falls due; 0 for never."""

    @field_validator("numbers")
    @classmethod
    def _is_a_pattern(cls, pattern: str) -> str:
        try:
            fields = [part[1:] for part in Formatter().parse(pattern) if part[1] is not None]
        except ValueError:
            fields = []
        counts = [f for f in fields if f[0] == "n" and re.fullmatch(r"(0[1-9]d?)?", f[1] or "")]
        days = [f for f in fields if f[0] in ("year", "yy", "month") and not f[1]]
        sound = len(counts) == 1 and len(days) == len(fields) - 1 and not any(f[2] for f in fields)
        if not (sound and pattern.isprintable()) or "{{" in pattern or "}}" in pattern:
            raise InputError(
                f"{pattern!r} is no pattern of numbers",
                remedy='Write it like "K-{year}-{n:04}": {n} once; also {year}, {yy}, {month}',
            )
        return " ".join(pattern.split())

    def next_numbers(self, state: State, day: date, wanted: int) -> list[tuple[str, str, int]]:
        """Each with its series and its count. A new year or month in the pattern counts anew."""
        series = self.numbers
        for key, code in (("year", "%Y"), ("yy", "%y"), ("month", "%m")):
            series = series.replace(f"{{{key}}}", day.strftime(code))
        count = state.counts.get(series, 0 if state.counts else self.first_number - 1)
        # Also where an earlier pattern gave the same number, or the same name to its folder.
        taken = {plain(file_name(each.number)) for each in state.certificates.values()}
        found: list[tuple[str, str, int]] = []
        while len(found) < wanted:
            count += 1
            if plain(file_name(number := series.format(n=count))) not in taken:
                found.append((number, series, count))
        return found


def file_name(text: str) -> str:
    """One that every system takes, whatever was typed."""
    name = re.sub(r"[^A-Za-z0-9._+-]+", "_", text)[:60].strip(".") or "_"
    return f"_{name}" if _RESERVED.match(name) else name


def load_settings(log: Log) -> Settings:
    file = log.folder / RECORD_SETTINGS
    settings = load_toml(file, Settings)
    if not settings.model_fields_set:  # as after a failed save, which must not lift the rules
        remedy = "Put it back from a backup. For the default rules, write format = 1 into it"
        raise InputError("is empty", file=file, remedy=remedy)
    return settings


def letterhead(log: Log) -> Laboratory:
    return load_laboratory(log.folder / LETTERHEAD)


def create(folder: Path, who: str, numbers: str | None, first_number: int | None) -> None:
    """A kill leaves a folder with which this can be done again."""
    import tomlkit

    given = {"numbers": numbers, "first_number": first_number}
    chosen = {key: value for key, value in given.items() if value is not None}
    validate(chosen, Settings)
    document = tomlkit.parse(_BUILTIN.read_text(encoding="utf-8"))
    document.update(chosen)
    log = Log(folder)
    exists = InputError("is a laboratory's record already", file=folder, remedy="Name a new folder")
    if folder.is_file():
        raise InputError("is a file", file=folder, remedy="Name a new folder")
    with reaching(folder):
        if (folder / LOG).is_dir() and any((folder / LOG).iterdir()):
            raise exists
        if used := [name for name in KEPT if (folder / name).exists() and name != LOG]:
            remedy = "Name a new folder, and then file your runs with barobench lab add"
            raise InputError(f"has a folder {used[0]} of its own", file=folder, remedy=remedy)
        (folder / LOG).mkdir(parents=True, exist_ok=True)
        if chosen or not (folder / RECORD_SETTINGS).exists():
            put(folder / RECORD_SETTINGS, tomlkit.dumps(document).encode())
        if not (folder / LETTERHEAD).exists():
            _copy_letterhead(folder)
    log.forget()
    if not log.append(who, lambda state: None if state.entries else Deed(Created())):
        raise exists


def _copy_letterhead(folder: Path) -> None:
    """This PC's settings, with their logo and template, so that every PC prints the same."""
    import tomlkit

    source = settings_path() if settings_path().is_file() else BUILTIN_SETTINGS
    own = load_laboratory(source)
    document = tomlkit.parse(with_literal_paths(read_text(source)))
    for key, name in (("logo", own.logo), ("template", own.template)):
        if name and Path(name).is_file():
            put(folder / Path(name).name, Path(name).read_bytes())
            document[key] = Path(name).name
    put(folder / LETTERHEAD, tomlkit.dumps(document).encode())
