"""Reading and evaluating a comparison. All of this runs off the GUI thread."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path

from daq.results import evaluate_run
from evaluation import comparison as comparisons
from evaluation.comparison import CONSENSUS, Comparison, Outcome, Style
from gui.content.rewording import plain

MOST_PAIRS_LISTED = 20_000


@dataclass(frozen=True)
class Compared:
    outcome: Outcome
    style: Style
    summary: str
    tables: Mapping[str, tuple[list[str], list[list[str]]]]
    """Headings and rows, by title."""
    notes: str


@dataclass(frozen=True)
class Choices:
    method: str | None = None
    reference_lab: str | None = None


def load(
    source: str | PathLike[str], columns: Mapping[str, str] | None = None, sheet: str | None = None
) -> Comparison:
    return comparisons.load_comparison(source, evaluate_run, columns=columns, sheet=sheet)


def assemble(title: str, files: list[tuple[Path, str]]) -> Comparison:
    """Each file with its laboratory, or with "" to let the file say."""
    built = comparisons.assemble_comparison(
        [(lab or None, file) for file, lab in files], evaluate_run
    )
    return replace(built, title=title or built.title)


def evaluate(
    comparison: Comparison, choices: Choices, progress: Callable[[float, float], None]
) -> Compared:
    of_one = choices.method and CONSENSUS[choices.method].takes_laboratory
    lab = choices.reference_lab if of_one else None
    outcome = comparisons.compare(comparison, choices.method, reference_lab=lab, progress=progress)
    pairs = sum(len(matrix.labs) ** 2 // 2 for matrix in outcome.matrices)
    tables = comparisons.text_tables(
        outcome, pairs=pairs <= MOST_PAIRS_LISTED and not outcome.scored
    )
    return Compared(
        outcome,
        comparisons.style_of(outcome),
        comparisons.summary(outcome),
        tables,
        _notes(outcome),
    )


def _notes(outcome: Outcome) -> str:
    settings = outcome.comparison.settings
    published = (f"Published report: {remark}" for remark in settings.published.remarks)
    formulas = (
        "\n    ".join((title, *lines)) for title, lines in comparisons.formulas(outcome).items()
    )
    source = [f"Data: {settings.source}"] * bool(settings.source)
    return "\n\n".join((*source, *map(plain, outcome.notes), *published, *formulas))
