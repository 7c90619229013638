"""The report of a comparison, as a PDF or a workbook."""

from collections.abc import Iterator
from os import PathLike
from pathlib import Path
from typing import Any

from evaluation.base.arguments import as_kind, as_path
from evaluation.base.errors import InputError
from evaluation.base.letters import lack_of
from evaluation.base.outputs import output
from evaluation.base.typeset import compile_pdf, lacking_letters
from evaluation.comparison.analysis.outcome import Outcome, PairMatrix
from evaluation.comparison.report.style import Style, style_of, to_digits_of
from evaluation.comparison.report.tables import Listing, Number, sheets
from evaluation.tables import write_table
from evaluation.tables.writing import Sheet

TEMPLATE = Path(__file__).with_name("report.typ")
ENDINGS = (".pdf", ".xlsx")
SIMULATED = "SIMULATED: some results come from no real bench"
MOST_PRINTED_PAIRS = 20_000
_MATRIX_COLUMNS = 10


def check_report_name(path: str | PathLike[str]) -> None:
    if Path(path).suffix.lower() not in ENDINGS:
        raise InputError("a report cannot have this ending", file=path, remedy="Use .pdf or .xlsx")


def write_report(outcome: Outcome, path: str | PathLike[str]) -> None:
    """Write the tables and plots, as a PDF or an xlsx by the file's ending.

    >>> import evaluation
    >>> outcome = evaluation.compare(evaluation.load_comparison("coomet-m-p-k14"))
    >>> evaluation.write_report(outcome, "report.pdf")
    >>> Path("report.pdf").read_bytes()[:4]
    b'%PDF'
    """
    as_kind(outcome, Outcome, "outcome")
    path = as_path(path, "path")
    check_report_name(path)
    if path.suffix.lower() == ".xlsx":
        _write_workbook(outcome, path)
        return
    document = _pdf(outcome)
    with output(path) as draft:
        draft.write_bytes(document)


def summary(outcome: Outcome) -> str:
    """The outcome in one sentence."""
    if not outcome.reference:
        return "No point is compared."
    judged = [entry for entry in outcome.equivalence if entry.En is not None]
    pairs = sum(len(m.labs) * (len(m.labs) - 1) // 2 for m in outcome.matrices)
    apart = sum(int((abs(m.d) > m.U).sum()) // 2 for m in outcome.matrices)
    return (
        f"{sum(e.equivalent for e in judged)} of {len(judged)} results are equivalent to the "
        f"reference value, and {pairs - apart} of {pairs} pairs to each other (k = 2)."
    )


def facts(outcome: Outcome) -> list[tuple[str, str]]:
    settings = outcome.comparison.settings
    found = [
        ("Warning", SIMULATED * outcome.comparison.simulated),
        ("Data", settings.source),
        ("Quantity", settings.quantity or ""),
        ("Pilot", ", ".join(settings.pilot)),
        ("Method", outcome.method),
        ("Outcome", summary(outcome)),
    ]
    return [fact for fact in found if fact[1]]


def _write_workbook(outcome: Outcome, path: Path) -> None:
    from evaluation.comparison.report.plots import plots

    about = [*facts(outcome), *(("Note", note) for note in outcome.notes)]
    tables: dict[str, Sheet] = {"Summary": (["Comparison", outcome.comparison.title], about)}
    for sheet in sheets(outcome, pairs=True, inputs=True):
        tables[sheet.title] = sheet.headings, sheet.values()
    write_table(path, tables, {plot.title: plot.pictures for plot in plots(outcome, "png")})


def _pdf(outcome: Outcome) -> bytes:
    from evaluation.comparison.report.plots import plots

    style, files, drawn = style_of(outcome), dict[str, bytes](), []
    for plot in plots(outcome, "svg"):
        names = [f"plot-{len(files) + n}.svg" for n in range(len(plot.pictures))]
        files.update(zip(names, plot.pictures, strict=True))
        drawn.append({"title": plot.title, "caption": plot.caption, "files": names})
    printable = sum(len(m.labs) ** 2 for m in outcome.matrices) <= 2 * MOST_PRINTED_PAIRS
    left_off = [] if printable else ["The pairs are too many to print; the xlsx report has them."]
    data = {
        "title": outcome.comparison.title,
        "simulated": SIMULATED * outcome.comparison.simulated,
        "facts": facts(outcome),
        "notes": [*outcome.notes, *left_off],
        "tables": [_table(sheet) for sheet in sheets(outcome)],
        "plots": drawn,
        "unit": style.difference_unit,
        "matrices": [part for m in outcome.matrices if printable for part in _matrix(m, style)],
    }
    data["notes"] = [*outcome.notes, *left_off, *lack_of(lacking_letters(data))]
    return compile_pdf(TEMPLATE, data, files)


def _table(sheet: Listing) -> dict[str, Any]:
    return {
        "title": sheet.title,
        "headings": sheet.headings,
        "numeric": [
            any(isinstance(c, Number) for c in own) for own in zip(*sheet.rows, strict=True)
        ],
        "rows": sheet.texts(),
        "failed": sheet.failed(),
    }


def _matrix(matrix: PairMatrix, style: Style) -> Iterator[dict[str, Any]]:
    """The lower triangle, in strips that fit the page."""
    factor, count = style.differences[matrix.point], len(matrix.labs)
    d, expanded = (matrix.d * factor).tolist(), (matrix.U * factor).tolist()

    def cell(i: int, j: int) -> dict[str, Any] | None:
        texts = [to_digits_of(number, expanded[i][j]) for number in (d[i][j], expanded[i][j])]
        return {"texts": texts, "failed": abs(d[i][j]) > expanded[i][j]} if j < i else None

    for start in range(0, count - 1, _MATRIX_COLUMNS):
        strip = range(start, min(start + _MATRIX_COLUMNS, count - 1))
        yield {
            "title": style.name(matrix.point) + ", continued" * (start > 0),
            "columns": [matrix.labs[j] for j in strip],
            "rows": [
                {"lab": matrix.labs[i], "cells": [cell(i, j) for j in strip]}
                for i in range(start + 1, count)
            ],
        }
