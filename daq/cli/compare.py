"""barobench compare: reference values and degrees of equivalence."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from daq.cli.common import Json, option_quantity, print_table, progress_bar
from daq.cli.table import Columns, Explain, Sheet, print_account
from evaluation.base.errors import InputError
from evaluation.comparison.consensus.methods import method_names

if TYPE_CHECKING:
    from evaluation.comparison import Check, Form, Outcome
    from evaluation.results.model import Evaluation

_SOURCES = "A built-in, a comparison.toml, a table, or several runs, DCCs, evaluations and tables."
_METHODS = f"One of {', '.join(method_names())}."


def command(
    sources: Annotated[
        list[str] | None, typer.Argument(metavar="NAME|FILE...", help=_SOURCES)
    ] = None,
    method: Annotated[str | None, typer.Option(metavar="M", help=_METHODS)] = None,
    report: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write a PDF or xlsx.")
    ] = None,
    against: Annotated[
        list[Path] | None,
        typer.Option(metavar="FILE", help="Check a table of printed results; may be repeated."),
    ] = None,
    tolerance: Annotated[
        str, typer.Option(metavar="1%", help="With --against: allow this on top of rounding.")
    ] = "0",
    leave_out: Annotated[
        list[str] | None,
        typer.Option(metavar="LAB=REASON", help="Leave out of the reference; may be repeated."),
    ] = None,
    include: Annotated[
        list[str] | None,
        typer.Option(metavar="LAB", help="Put back into the reference; may be repeated."),
    ] = None,
    reference_lab: Annotated[
        str | None, typer.Option(metavar="LAB", help="Give the plain En against this laboratory.")
    ] = None,
    seed: Annotated[int | None, typer.Option(min=0, metavar="N", help="For the median.")] = None,
    pairs: Annotated[bool, typer.Option("--pairs", help="Print the pairs too.")] = False,
    sigma_pt: Annotated[
        str | None, typer.Option(metavar="SIGMA", help='Score by z with this σ_pt, such as "5 Pa".')
    ] = None,
    coded: Annotated[bool, typer.Option("--coded", help="Codes for names in the report.")] = False,
    settings: Annotated[
        list[str] | None,
        typer.Option(
            "--set", metavar="KEY=VALUE", help="Such as report.author=NAME; may be repeated."
        ),
    ] = None,
    participants: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Write a confidential report for each participant."),
    ] = None,
    notices: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Write a notice, with no figures, for each anomaly."),
    ] = None,
    form: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Only write a spreadsheet for participants to fill in."),
    ] = None,
    points: Annotated[
        str | None,
        typer.Option(metavar="LIST", help='For a form with no comparison yet: "0 2.5 5 bar".'),
    ] = None,
    unit: Annotated[
        str | None, typer.Option(help="With --points: that of the values, if it is another.")
    ] = None,
    columns: Columns = None,
    sheet: Sheet = None,
    explain: Explain = False,
    as_json: Json = False,
) -> None:
    """Evaluate a comparison between laboratories."""
    from evaluation import comparison as api
    from evaluation.tables.account import tables_read
    from evaluation.tables.meanings import parse_meanings

    if form and any((report, against, participants, notices, as_json)):
        raise InputError("--form evaluates nothing", remedy="Ask for the rest in another call")
    if form and points and not sources:
        _write_form(api.typed_form(points, unit), form)
        return
    if points or unit:
        raise InputError(
            "--points and --unit make a form by themselves",
            remedy="Give them with --form, and with no comparison",
        )
    if not sources:
        raise InputError("there is nothing to compare", remedy="Give a NAME or FILE")
    changes: dict[str, Any] = {
        key.strip(): value.strip()
        for key, _, value in (text.partition("=") for text in settings or ())
    }
    changes |= {"proficiency.sigma_pt": sigma_pt} if sigma_pt else {}
    changes |= {"proficiency.coded": True} if coded else {}
    allowed = abs(option_quantity("--tolerance", tolerance, "fraction"))
    if report:
        api.check_report_name(report)
        _refuse_to_replace(report, [*map(Path, sources), *(against or ())])
    meanings = parse_meanings(columns or ())
    with tables_read() as tables:
        try:
            if len(sources) == 1:
                comparison = api.load_comparison(
                    sources[0], _read_run, columns=meanings, sheet=sheet
                )
            else:
                comparison = api.assemble_comparison(
                    sources, _read_run, columns=meanings, sheet=sheet
                )
        finally:  # a refusal is when it is wanted most
            for table in tables if explain and not as_json else ():
                print_account(table.account())
    comparison = api.with_settings(comparison, changes)
    if form:
        _write_form(api.form_of(comparison), form)
        return
    if report and comparison.file:
        _refuse_to_replace(
            report, [comparison.file.parent / f for f in comparison.settings.files()]
        )
    reasons = {
        lab.strip(): why for lab, _, why in (text.partition("=") for text in leave_out or ())
    }
    comparison = api.leave_out(comparison, {**dict.fromkeys(include or ()), **reasons})
    with progress_bar() as progress:
        outcome = api.compare(
            comparison, method, reference_lab=reference_lab, seed=seed, progress=progress
        )
        progress(0, 1, "Checking the printed figures" if against else "Writing the report")
        with tables_read() as printed:
            check = api.check_printed(outcome, *against, tolerance=allowed) if against else None
        if report:
            api.write_report(outcome, report)
        sent = (
            api.write_participant_reports(outcome, participants, progress) if participants else {}
        )
        asked = api.write_notices(outcome, notices) if notices else {}
    if as_json:
        beside: dict[str, Any] = {"against": _check_json(check)} if check else {}
        beside |= {"tables": [table.account().as_data() for table in tables]} if explain else {}
        beside |= {"participants": {lab: str(f) for lab, f in sent.items()}} if participants else {}
        beside |= {"notices": {lab: str(f) for lab, f in asked.items()}} if notices else {}
        for piece in api.json_text(outcome, beside):
            print(piece, end="")
        print(flush=True)
    elif check:
        _print_check(outcome, check)
        for account in (table.account() for table in printed):
            for each in account.left_out:
                print(f"Not checked: {Path(account.file).name}, {each.what} ({each.why}).")
    else:
        _print_outcome(outcome, pairs)
    if report and not as_json:
        print(f"The report is in {report}.")
        if outcome.comparison.settings.report.stage != "Final report":
            print(*(f"It still lacks: {what}\n" for what in api.missing(outcome)), sep="", end="")
    if participants and not as_json:
        print(
            f"{len(sent)} reports are in {participants}. Keep the list of codes there to yourself."
        )
    if notices and not as_json:
        print(f"Notices for {', '.join(asked)} are in {notices}." if asked else "No notice is due.")
    if check and check.differences:
        raise typer.Exit(1)


def _write_form(form: "Form", file: Path) -> None:
    from evaluation.comparison import write_form

    write_form(form, file)
    print(f"The form is in {file}.")


def _read_run(path: Path) -> "Evaluation":
    from daq.results.evaluate import evaluate_run

    return evaluate_run(path)


def _refuse_to_replace(report: Path, inputs: list[Path]) -> None:
    if report.exists() and any(path.exists() and path.samefile(report) for path in inputs):
        raise InputError(
            "is an input of this comparison", file=report, remedy="Choose another name"
        )


def _print_outcome(outcome: "Outcome", pairs: bool) -> None:
    from evaluation.comparison import facts, text_tables

    print(outcome.comparison.title, end="\n\n")
    for title, (headings, rows) in text_tables(outcome, pairs).items():
        print_table(title, headings, rows)
    print(*outcome.notes, *(f"{name}: {fact}" for name, fact in facts(outcome)), sep="\n")


def _print_check(outcome: "Outcome", check: "Check") -> None:
    from evaluation.comparison.report.style import style_of

    style = style_of(outcome)
    for file in dict.fromkeys(figure.file for figure in check.differences):
        rows = (
            (
                figure.place,
                ", ".join(filter(None, (style.name(figure.key.point), *figure.key[2:]))),
                f"{figure.printed:.10g}",
                "no result" if figure.computed is None else f"{figure.computed:.6g}",
                f"{figure.allowed:.2g}",
            )
            for figure in check.differences
            if figure.file == file
        )
        print_table(Path(file).name, ["Place", "Of", "Printed", "Computed", "Allowed"], rows)
    differing = len(check.differences)
    print(f"{differing} of {len(check.figures)} figures differ by more than rounding explains.")
    for note in outcome.comparison.reading_notes:
        print(note)
    if check.unchecked:
        print(f"{check.unchecked} more are not given by this comparison, and are not checked.")
    if check.unknown_columns:
        print(f"These columns are not checked: {', '.join(check.unknown_columns)}.")


def _check_json(check: "Check") -> dict[str, Any]:
    fields = ("file", "place", "column", "printed", "computed", "allowed")
    return {
        "checked": len(check.figures),
        "unchecked": check.unchecked,
        "unknown_columns": list(check.unknown_columns),
        "differences": [
            figure.key._asdict() | {name: getattr(figure, name) for name in fields}
            for figure in check.differences
        ],
    }
