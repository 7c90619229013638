from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from daq.cli.common import Json, Settings, option_quantity, parse_settings, print_json, progress_bar
from daq.cli.table import Columns, Explain, Sheet, print_account
from evaluation.base.errors import InputError
from evaluation.base.outputs import check_outputs

if TYPE_CHECKING:
    from evaluation.results.model import Evaluation
    from evaluation.tables.account import Account

TABLES = (".csv", ".tsv", ".txt", ".dat", ".lvm", ".xlsx", ".xls", ".ods")


def command(
    files: Annotated[
        list[Path], typer.Argument(metavar="RUN...|TABLE", help="Runs, or a table of readings.")
    ],
    method: Annotated[str | None, typer.Option(help="The reduction, for a table.")] = None,
    settings: Settings = None,
    standards: Annotated[
        Path | None,
        typer.Option(
            metavar="BENCH",
            help="Use this bench's certificates and weights, and show what changes.",
        ),
    ] = None,
    monte_carlo: Annotated[
        bool, typer.Option("--monte-carlo", help="Check each budget after JCGM 101.")
    ] = False,
    budget: Annotated[bool, typer.Option("--budget", help="Print each point's budget.")] = False,
    unit: Annotated[
        str | None,
        typer.Option(help="Of the printed pressures, and those of --as-shown."),
    ] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the results as CSV or xlsx.")
    ] = None,
    as_shown: Annotated[
        bool,
        typer.Option("--as-shown", help="Write --out rounded and in each gauge's unit, not in SI."),
    ] = False,
    plot: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Draw them as PNG, SVG or PDF.")
    ] = None,
    columns: Columns = None,
    sheet: Sheet = None,
    explain: Explain = False,
    as_json: Json = False,
) -> None:
    """Turn runs, or a table of readings, into results."""
    from dataclasses import asdict

    from daq.cli.results import print_differences, print_evaluation
    from daq.results.workbook import write_results
    from evaluation.results import differences, to_json, write_csv, write_plot
    from evaluation.results.data import write_shown
    from evaluation.tables.meanings import parse_meanings

    if as_shown and not out:
        raise InputError("--as-shown says how a file is written", remedy="Add --out FILE")
    if unit:
        option_quantity("--unit", f"1 {unit}", "pressure")
    _check_options(
        files,
        method,
        bool(settings or columns or sheet),
        standards,
        [path for path in (out, plot) if path],
    )
    work = partial(
        _evaluate,
        method=method,
        settings=parse_settings(settings),
        standards=standards,
        monte_carlo=monte_carlo,
        columns=parse_meanings(columns or ()),
        sheet=sheet,
    )
    failures = []
    for file, (result, accounts) in zip(files, _each(work, files), strict=True):
        for account in accounts if explain and not as_json else ():
            print_account(account)
        if isinstance(result, Exception):
            failures.append(result)
            continue
        evaluation, recorded = result
        changes = differences(recorded, evaluation) if recorded else []
        check_outputs(path for path in (out, plot) if path)
        shown_in = unit or parse_settings(settings).get("unit")
        if out and method and as_shown:
            write_shown(evaluation, out, shown_in)
        elif out and method:
            write_csv(evaluation, out)
        elif out:
            write_results(evaluation, out, file, standards, as_shown=as_shown, unit=unit)
        if plot:
            write_plot(evaluation, plot)
        if as_json:
            beside = (
                {"recorded": to_json(recorded), "differences": list(map(asdict, changes))}
                if recorded
                else {}
            )
            tables = {"tables": [each.as_data() for each in accounts]} if explain else {}
            print_json({**to_json(evaluation), "file": str(file), **beside, **tables})
            continue
        print(file)
        print_evaluation(evaluation, shown_in, budget)
        if recorded:
            print_differences(changes, evaluation, unit)
    if failures:
        from daq.cli.failure import report

        raise typer.Exit(max(map(report, failures)))


def _check_options(
    files: list[Path],
    method: str | None,
    settings: bool,
    standards: Path | None,
    written: list[Path],
) -> None:
    if written and len(files) > 1:
        raise InputError(
            "--out and --plot take the results of one file", remedy="Give one at a time"
        )
    for file in files:
        if file.suffix.lower() in TABLES and not method:
            from evaluation.methods import method_names

            remedy = f"Add --method with one of: {', '.join(method_names())}"
            raise InputError("a table needs its method", file=file, remedy=remedy)
        if (
            (standards and method)
            or (settings and not method)
            or (method and file.suffix == ".run")
        ):
            remedy = (
                "Use --method, --set, --column and --sheet for a table, and --standards for a run"
            )
            raise InputError("the options do not fit this file", file=file, remedy=remedy)


def _each(work: Any, files: list[Path]) -> Iterator[Any]:
    if len(files) == 1:
        yield work(files[0])
        return
    from concurrent.futures import ProcessPoolExecutor

    with ProcessPoolExecutor() as pool, progress_bar() as progress:
        for done, result in enumerate(pool.map(work, files), 1):
            progress(done, len(files))
            yield result


def _evaluate(
    file: Path,
    method: str | None,
    settings: dict[str, str],
    standards: Path | None,
    monte_carlo: bool,
    columns: dict[str, str],
    sheet: str | None,
) -> "tuple[tuple[Evaluation, Evaluation | None] | Exception, list[Account]]":
    """A failure is handed back, so that one bad file does not stop an archive."""
    from daq.results.evaluate import evaluate_run
    from evaluation.methods import evaluate_table
    from evaluation.tables.account import tables_read

    result: tuple[Evaluation, Evaluation | None] | Exception
    with tables_read() as tables:
        try:
            if method:
                result = (
                    evaluate_table(
                        file, method, settings, monte_carlo, columns=columns, sheet=sheet
                    ),
                    None,
                )
            else:
                evaluation = evaluate_run(file, standards=standards, monte_carlo=monte_carlo)
                result = evaluation, evaluate_run(file) if standards else None
        except Exception as error:
            result = error
    return result, [table.account() for table in tables]
