"""The report of a comparison, as a PDF or a workbook."""

from os import PathLike
from pathlib import Path

from evaluation.base.arguments import as_kind, as_path
from evaluation.base.errors import InputError
from evaluation.base.outputs import output
from evaluation.comparison.analysis.outcome import Outcome
from evaluation.comparison.report.coding import coded
from evaluation.comparison.report.draft import cover, draft
from evaluation.comparison.report.formulas import formulas
from evaluation.comparison.report.organisation import by_laboratory, participants, schedule
from evaluation.comparison.report.published import departures
from evaluation.comparison.report.summary import facts
from evaluation.comparison.report.tables import sheets
from evaluation.tables import write_table
from evaluation.tables.writing import Sheet

ENDINGS = (".pdf", ".xlsx")


def check_report_name(path: str | PathLike[str]) -> None:
    if Path(path).suffix.lower() not in ENDINGS:
        raise InputError("a report cannot have this ending", file=path, remedy="Use .pdf or .xlsx")


def write_report(outcome: Outcome, path: str | PathLike[str]) -> None:
    """Write the pilot's report, as a PDF or an xlsx by the file's ending.

    >>> import evaluation
    >>> outcome = evaluation.compare(evaluation.load_comparison("coomet-m-p-k14"))
    >>> evaluation.write_report(outcome, "report.pdf")
    >>> Path("report.pdf").read_bytes()[:4]
    b'%PDF'
    """
    as_kind(outcome, Outcome, "outcome")
    path = as_path(path, "path")
    check_report_name(path)
    outcome = coded(outcome) if outcome.comparison.settings.proficiency.coded else outcome
    if path.suffix.lower() == ".xlsx":
        _write_workbook(outcome, path)
        return
    from evaluation.comparison.report.plots import plots

    document = draft(outcome, plots(outcome, "svg")).pdf()
    with output(path) as new:
        new.write_bytes(document)


def _write_workbook(outcome: Outcome, path: Path) -> None:
    from evaluation.comparison.report.plots import plots

    comparison, front = outcome.comparison, cover(outcome)
    said, differing = departures(outcome)
    about = [
        *facts(outcome),
        ("Report", front.kind),
        ("Confidential", front.confidential),
        ("Author", comparison.settings.report.author),
        ("Transfer standard", comparison.settings.transfer.description),
        *(("Published report", each) for each in said),
        *(("Note", note) for note in outcome.notes),
        *((title, line) for title, lines in formulas(outcome).items() for line in lines),
    ]
    tables: dict[str, Sheet] = {
        "Summary": (["Comparison", comparison.title], [a for a in about if a[1]])
    }
    first = by_laboratory(outcome), participants(comparison), schedule(comparison), differing
    for sheet in (*first, *sheets(outcome, pairs=not outcome.scored, inputs=True)):
        if sheet and sheet.rows:
            tables.setdefault(sheet.title, (sheet.headings, sheet.values()))
    write_table(
        path, tables, {plot.title: plot.pictures for plot in plots(outcome, "png").values()}
    )
