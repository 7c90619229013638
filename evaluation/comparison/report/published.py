"""Where an outcome departs from an earlier report of the same results."""

from collections import defaultdict
from pathlib import Path

from evaluation.base.findings import listed
from evaluation.comparison.analysis.outcome import Outcome
from evaluation.comparison.report.figures import figure_name
from evaluation.comparison.report.listing import Cell, Listing, Number
from evaluation.comparison.report.printed import PrintedFigure, check_printed, unrounded
from evaluation.tables.headings import parse_heading

MOST_TOLD = 5


def _files(outcome: Outcome) -> list[Path]:
    comparison = outcome.comparison
    folder = comparison.file.parent if comparison.file else Path()
    return [folder / name for name in comparison.settings.published.file]


def _signed(number: float | None) -> str:
    return f"{number:.2f}".replace("-", "−")


def overturned(outcome: Outcome) -> list[str]:
    """The verdicts that a printed En gives otherwise. One that is printed as 1.0 gives none."""
    changed = [
        figure
        for figure in unrounded(outcome, _files(outcome))
        if figure_name(parse_heading(figure.column).name, False) == "en"
        and figure.computed is not None
        and not figure.key.other
        and abs(abs(figure.printed) - 1) > figure.allowed
        and (abs(figure.printed) > 1) != (abs(figure.computed) > 1)
    ]
    said = [
        f"This overturns the published verdict on {f.key.lab} at "
        f"{outcome.comparison.name_of(f.key.point)}: En is "
        f"{_signed(f.computed)} here "
        f"({'equivalent' if abs(f.printed) > 1 else 'not equivalent'}), and "
        f"{_signed(f.printed)} there."
        for f in changed[:MOST_TOLD]
    ]
    more = len(changed) - MOST_TOLD
    return said + [f"Other published verdicts that it overturns: {more}."] * (more > 0)


def departures(outcome: Outcome) -> tuple[list[str], Listing | None]:
    """Sentences, and the figures that differ by more than rounding, counted for each column."""
    remarks = list(outcome.comparison.settings.published.remarks)
    if not (files := _files(outcome)):
        return remarks, None
    check = check_printed(outcome, *files)
    groups: dict[tuple[str, str], list[PrintedFigure]] = defaultdict(list)
    for figure in check.differences:
        groups[Path(figure.file).name, figure.column].append(figure)
    rows: list[list[Cell]] = [
        [
            file,
            column,
            Number(len(own), "g"),
            listed(
                list(dict.fromkeys(lab for f in own for lab in (f.key.lab, f.key.other) if lab)), 6
            ),
            listed(list(dict.fromkeys(outcome.comparison.name_of(f.key.point) for f in own))),
        ]
        for (file, column), own in groups.items()
    ]
    count, differing = len(check.figures), len(check.differences)
    first = (
        f"Of {count} published figures, {count - differing} are reproduced within "
        f"rounding, and {differing or 'none'} differ."
    )
    headings = ["Table", "Column", "Differ", "Laboratories", "Points"]
    return [first, *overturned(outcome), *remarks], Listing(
        "Figures that differ", headings, rows
    ) if rows else None
