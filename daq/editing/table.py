"""Reading a table for one of its uses, only to see how it is understood."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from evaluation.base.errors import InputError
from evaluation.base.files import suggestion
from evaluation.tables import Table
from evaluation.tables.account import Account, tables_read

COMPARISON, CORRECTIONS, WEIGHTS = "comparison", "corrections", "weights"
_MEANINGS = {
    COMPARISON: "lab nominal direction value u U k unit gauge cycle date traceable_to in_reference",
    CORRECTIONS: "reading correction error reference nominal direction U u k unit",
    WEIGHTS: "name mass u_mass density u_density unit",
}


@dataclass(frozen=True, slots=True)
class Tried:
    use: str
    account: Account | None
    """As far as the reading got; None if no table was found in the file."""
    problem: InputError | None


def uses() -> list[str]:
    from evaluation.methods import method_names

    return [*_MEANINGS, *method_names()]


def meanings_for(use: str) -> list[str]:
    """The columns that this use reads."""
    from evaluation.methods import method_named

    return _MEANINGS[use].split() if use in _MEANINGS else method_named(use).column_names()


def try_table(
    path: Path,
    use: str | None = None,
    columns: Mapping[str, str] | None = None,
    sheet: str | None = None,
    settings: Mapping[str, str] | None = None,
) -> Tried:
    """Without a ``use``, it is the one that reads the file best."""
    if use is None:
        every = [CORRECTIONS] if path.suffix.lower() == ".xml" else uses()
        return max((try_table(path, each, columns, sheet, settings) for each in every), key=_merit)
    if use not in uses():
        raise InputError(f"{use!r} is no use of a table", remedy=suggestion(use, uses()))
    problem = None
    with tables_read() as read:
        try:
            _read(path, use, columns or {}, sheet, settings or {})
        except InputError as error:
            problem = error
    if problem and read and isinstance(read[0], Table):
        read[0].expect(*meanings_for(use))
    return Tried(use, read[0].account() if read else None, problem)


def _merit(tried: Tried) -> tuple[int, bool, int]:
    columns = tried.account.columns if tried.account else ()
    known = sum(column.meaning is not None for column in columns)
    return known, tried.problem is None, -len(meanings_for(tried.use))


def _read(
    path: Path, use: str, columns: Mapping[str, str], sheet: str | None, settings: Mapping[str, str]
) -> None:
    from evaluation.comparison import assemble_comparison
    from evaluation.methods import evaluate_table
    from evaluation.setup import read_weights
    from evaluation.standards import read_corrections

    if use not in _MEANINGS:
        evaluate_table(path, use, settings, columns=columns, sheet=sheet)
    elif settings:
        raise InputError("only a table of readings has settings", remedy="Leave them out")
    elif use == COMPARISON:
        assemble_comparison([path], columns=columns, sheet=sheet)
    else:
        (read_weights if use == WEIGHTS else read_corrections)(path, columns, sheet)
