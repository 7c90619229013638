"""barobench table: how a file is understood, before anything rests on it."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from daq.cli.common import Json, Settings, parse_settings, print_json, print_table

if TYPE_CHECKING:
    from evaluation.tables.account import Account

Columns = Annotated[
    list[str] | None,
    typer.Option(
        "--column",
        metavar="HEADING=MEANING",
        help='A column\'s meaning, like "P ref=reference (bar)" or "C=ignore"; may be repeated.',
    ),
]
Sheet = Annotated[str | None, typer.Option(metavar="NAME", help="The sheet of a workbook.")]
Explain = Annotated[
    bool, typer.Option("--explain", help="Show how each table was understood, column by column.")
]
_USES = "comparison, corrections, weights, or the method for a table of readings."


def command(
    file: Annotated[Path, typer.Argument(metavar="TABLE", help="A table, or a DCC.")],
    use: Annotated[str | None, typer.Option("--as", "--method", metavar="USE", help=_USES)] = None,
    columns: Columns = None,
    sheet: Sheet = None,
    settings: Settings = None,
    as_json: Json = False,
) -> None:
    """Show how a table is understood, and what is left out of it."""
    from daq.editing.table import try_table
    from evaluation.tables.meanings import parse_meanings

    tried = try_table(file, use, parse_meanings(columns or ()), sheet, parse_settings(settings))
    if as_json:
        problem = tried.problem and str(tried.problem)
        about = tried.account.as_data() if tried.account else {"file": str(file)}
        print_json({**about, "use": tried.use, "ok": not problem, "problem": problem})
    elif tried.account:
        print(f"Read as: {tried.use}" + " (choose another use with --as)" * (use is None))
        print_account(tried.account)
        print(*(f"Warning: {text}" for text in tried.account.warnings), sep="\n")
    if tried.problem:
        raise tried.problem


def print_account(account: "Account") -> None:
    sheet = f", sheet {account.sheet}" if account.sheet else ""
    print_table(
        f"{account.file}{sheet}: {account.rows} rows are used",
        ("Column", "Heading", "First cell", "Meaning", "Unit", "Remark"),
        ((c.column, c.heading, c.first, c.meaning, c.unit, c.remark) for c in account.columns),
    )
    if account.left_out:
        print_table("Left out", ("What", "Why"), ((x.what, x.why) for x in account.left_out))
