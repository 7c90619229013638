"""barobench lab register, retire, standards, due and trace."""

from pathlib import Path
from typing import Annotated

import typer

from daq.cli.common import Json, Lab, Who, print_json, print_table, progress_bar, user_name
from daq.cli.lab_common import Day, Why, day, file, opened, text
from daq.cli.table import Columns, Sheet

Name = Annotated[str, typer.Argument(metavar="NAME", help="By which benches refer to it.")]


def register(
    name: Name,
    source: Annotated[
        str | None,
        typer.Argument(
            metavar="[SOURCE]",
            help="A table of corrections, a DCC, a standard's table or a bench in TOML, or the "
            "number of a certificate in this record. None for a meter or a thermometer.",
        ),
    ] = None,
    certificate: Annotated[str, text("The certificate's number.")] = "",
    calibrated: Annotated[Day, day("The day of the calibration.")] = None,
    due: Annotated[Day, day("The day by which it must be calibrated again.")] = None,
    calibrated_by: Annotated[str, text("The laboratory that issued the certificate.")] = "",
    serial: Annotated[str, text("The standard's serial number.")] = "",
    description: Annotated[str, text("What certificates call it.")] = "",
    table: Annotated[str, text("Its name in SOURCE, if that is a bench with several.")] = "",
    columns: Columns = None,
    sheet: Sheet = None,
    attach: Annotated[list[Path] | None, file("Keep this too, such as the PDF.")] = None,
    adjusted: Annotated[
        bool, typer.Option("--adjusted", help="It was adjusted since the certificate before.")
    ] = False,
    reason: Annotated[str, text("Why a registered certificate is corrected.")] = "",
    who: Who = None,
    lab: Lab = None,
    as_json: Json = False,
) -> None:
    """Register a standard, or its next certificate."""
    from evaluation.tables.meanings import parse_meanings

    standard = opened(lab).register(
        name,
        source,
        who=user_name(who),
        table=table,
        attach=attach or (),
        adjusted=adjusted,
        reason=reason,
        certificate=certificate,
        calibrated=calibrated and calibrated.date(),
        due=due and due.date(),
        calibrated_by=calibrated_by,
        serial=serial,
        description=description,
        columns=parse_meanings(columns) if columns else None,
        sheet=sheet,
    )
    if as_json:
        print_json({"standards": [standard.to_json()]})
        return
    last = standard.certificates[-1]
    due_words = (
        f"due on {last.due}" if last.due else "with no due date, so lab due will not list it"
    )
    print(
        f"{standard.name} has the certificate {last.certificate} of {last.calibrated}, {due_words}."
    )
    for note in last.table.get("table_notes", ()):
        typer.echo(note, err=True)
    if len(standard.certificates) == 1:
        print(f'A bench refers to it with: registered = "{standard.name}"')
    elif "kind" in last.table:
        before = standard.certificates[-2].certificate
        print(
            "See what it means for earlier results:",
            f'barobench lab trace "{before}" --new "{last.certificate}"',
        )


def retire(name: Name, reason: Why = "", who: Who = None, lab: Lab = None) -> None:
    """Take a standard out of use, until it is registered again."""
    opened(lab).retire(name, who=user_name(who), reason=reason)
    print(f"{name} is out of use: no run starts with it.")


def standards(lab: Lab = None, as_json: Json = False) -> None:
    """The registered standards, with their certificates."""
    found = opened(lab).standards()
    if as_json:
        print_json({"standards": [each.to_json() for each in found]})
    elif not found:
        print("No standard is registered.")
    else:
        print_table("", found[0].HEADINGS, (row for each in found for row in each.rows()))


def due(
    within: Annotated[int, typer.Option(metavar="DAYS", min=0, help="How far to look ahead.")] = 60,
    everything: Annotated[bool, typer.Option("--all", help="All that has a due date.")] = False,
    lab: Lab = None,
    as_json: Json = False,
) -> None:
    """The standards and customers' gauges that fall due."""
    found = opened(lab).due(None if everything else within)
    if as_json:
        print_json({"due": [each.to_json() for each in found]})
    elif found:
        print_table("", found[0].HEADINGS, (each.row() for each in found))
    else:
        print("Nothing has a due date." if everything else f"Nothing is due within {within} days.")


def trace(
    standard: Annotated[
        str, typer.Argument(metavar="STANDARD", help="Its name, serial number or certificate.")
    ],
    new: Annotated[
        str | None,
        typer.Option(
            "--new",
            "--standards",
            metavar="FILE|NUMBER",
            help="Evaluate again with this certificate of the standard.",
        ),
    ] = None,
    interpolate: Annotated[
        bool, typer.Option("--interpolate", help="Take its drift as steady between the two.")
    ] = False,
    since: Annotated[Day, day("Only calibrations of this day or later.")] = None,
    unit: Annotated[str | None, text("The pressure unit, such as bar.")] = None,
    lab: Lab = None,
    as_json: Json = False,
) -> None:
    """The certificates that rest on a standard.

    Those that do so through working standards count too. The record is not changed.
    """
    with progress_bar() as progress:
        found = opened(lab).trace(
            standard, new, since=since, interpolate=interpolate, progress=progress
        )
    if as_json:
        print_json({"certificates": [each.to_json() for each in found]})
    elif not found:
        print(f"No certificate rests on {standard}.")
    else:
        count = None if new else -2
        print_table("", found[0].HEADINGS[:count], (each.row()[:count] for each in found))
        for each in found:
            if each.affected:
                print_table(each.certificate.number, *each.points(unit))
            elif each.problem:
                print(f"{each.certificate.number} was not evaluated again. {each.problem}")
    if any(each.problem for each in found):
        raise typer.Exit(1)
