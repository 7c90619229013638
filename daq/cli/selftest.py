"""barobench selftest: this installed copy against published values."""

from pathlib import Path
from typing import Annotated

import typer

from daq.cli.common import Json, Who, print_json, print_table, progress_bar, user_name


def command(
    report: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Write the dated record: .pdf, .json, or else text."),
    ] = None,
    who: Who = None,
    as_json: Json = False,
) -> None:
    """Recompute published examples and a run, for an assessor."""
    from daq.laboratory.selftest import self_test
    from daq.laboratory.validation import HEADINGS, write_validation
    from evaluation.base.outputs import check_outputs

    check_outputs([report] if report else [])
    with progress_bar() as progress:
        validation = self_test(user_name(who), progress)
    if report:
        write_validation(validation, report)
    if as_json:
        print_json(validation.to_json())
    else:
        print_table("", HEADINGS, (each.row() for each in validation.checks))
        print(validation.verdict())
        print(f"The record is in {report}." if report else "Keep a record with --report FILE.pdf.")
    raise typer.Exit(int(not validation.ok))
