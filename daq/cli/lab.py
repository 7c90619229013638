"""barobench lab: the laboratory's record."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from daq.cli import lab_certificates as certificates, lab_keys as keys, lab_standards as standards
from daq.cli.common import Json, Lab, Who, print_json, print_table, progress_bar, user_name
from daq.cli.lab_common import Day, day, opened, print_certificates, text

command = typer.Typer(no_args_is_help=True, rich_markup_mode=None)


@command.callback()
def _group(lab: Lab = None) -> None:
    """The laboratory's record: runs, certificates, standards."""


def init(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A new folder; it may be a share.")],
    numbers: Annotated[str | None, text("The pattern; K-{year}-{n:04} unless given.")] = None,
    first_number: Annotated[int | None, typer.Option(help="To go on from an older series.")] = None,
    who: Who = None,
    as_json: Json = False,
) -> None:
    """Make a record."""
    from daq.laboratory import LaboratoryRecord

    name = user_name(who)
    made = LaboratoryRecord.create(folder, who=name, numbers=numbers, first_number=first_number)
    if as_json:
        print_json({"folder": str(made.folder)})
        return
    print(f"The record is in {made.folder}.")
    print("Check the laboratory's name in laboratory.toml there, and its rules in record.toml.")
    print(f'To have a PC file its runs there: barobench lab use "{made.folder}"')


def use(
    folder: Annotated[Path | None, typer.Argument(metavar="[DIR]")] = None,
    none: Annotated[bool, typer.Option("--none", help="Use no record on this PC.")] = False,
) -> None:
    """Choose the record in which this PC files its runs, or show it."""
    from daq.laboratory import LaboratoryRecord
    from evaluation.base.places import choose_record, record_folder

    if folder:
        record = LaboratoryRecord(folder)
        record.entries()
        choose_record(record.folder)
    elif none:
        choose_record(None)
    print(f"This PC uses {f'the record in {f}' if (f := record_folder()) else 'no record'}.")


def add(
    runs: Annotated[list[Path] | None, typer.Argument(metavar="[RUN]...")] = None,
    who: Who = None,
    lab: Lab = None,
    as_json: Json = False,
) -> None:
    """File finished runs, and those that were waiting for the record."""
    from daq.cli.failure import report
    from daq.laboratory import Filing
    from daq.runfile.verify import DamagedRunError
    from evaluation.base.errors import InputError

    record, status, filings = opened(lab, catch_up=False), 0, []
    with progress_bar() as progress:
        for n, run in enumerate(runs or ()):
            progress(n, len(runs or ()), run.name)
            try:
                filings.append(record.add(run, who=user_name(who)))
            except (InputError, DamagedRunError) as error:
                status = max(status, report(error))
                filings += [Filing(run, problem=str(error))] * as_json
            else:
                if not filings[-1].filed:
                    print(filings[-1], file=sys.stderr)
    for filing in (waiting := record.file_waiting()):
        if not filing.filed:
            print(filing, file=sys.stderr)
    filings += waiting
    if not runs:
        record.entries()  # says so if it is still away
    if as_json:
        print_json({"runs": [each.to_json() for each in filings]})
    else:
        done = [str(each) for each in filings if each.filed]
        print("\n".join(done) or "Nothing was filed.")
    raise typer.Exit(status or int(not all(each.filed for each in filings)))


def find(
    words: Annotated[list[str] | None, typer.Argument(metavar="[TEXT]...")] = None,
    customer: Annotated[str, text("A part of the customer's name.")] = "",
    serial: Annotated[str, text("A part of the item's serial number.")] = "",
    order: Annotated[str, text("A part of the order.")] = "",
    standard: Annotated[str, text("A standard's name, serial number or certificate.")] = "",
    state: Annotated[str, text("draft, approved, withdrawn or replaced.")] = "",
    since: Annotated[Day, day("Calibrated on this day or later.")] = None,
    until: Annotated[Day, day("Calibrated on this day or earlier.")] = None,
    lab: Lab = None,
    as_json: Json = False,
) -> None:
    """Find certificates, and runs that have none yet.

    Each word of TEXT must occur in the number, customer, order, item, serial number, operator,
    day or standards.
    """
    record, wanted = opened(lab), " ".join(words or ())
    only = {"customer": customer, "serial": serial, "order": order, "standard": standard}
    asked = {**only, "state": state, "since": since, "until": until}
    found, runs = record.find(wanted, **asked), record.uncertified(wanted, **asked)
    if as_json:
        filed = [{**r.model_dump(mode="json"), "file": str(record.folder / r.file)} for r in runs]
        print_json({"certificates": [each.to_json() for each in found], "runs": filed})
        return
    if found:
        print_certificates(found)
    if runs:
        rows = (
            (
                r.day,
                r.customer,
                r.order,
                ", ".join(filter(None, r.serials.values())),
                record.folder / r.file,
            )
            for r in runs
        )
        print_table(
            "Runs with no certificate", ("Ended", "Customer", "Order", "Serial", "File"), rows
        )
    if not (found or runs):
        print("Nothing was found.")


def log(
    number: Annotated[str | None, typer.Argument(metavar="[NUMBER]")] = None,
    lab: Lab = None,
    as_json: Json = False,
) -> None:
    """Who did what: in all, or to one certificate."""
    entries = opened(lab).entries(number)
    if as_json:
        print_json({"entries": [each.model_dump(mode="json") for each in entries]})
    else:
        print_table("", entries[0].HEADINGS, (each.row() for each in entries))


def verify(
    fingerprint: Annotated[
        str | None, typer.Option(metavar="F", help="Prove that the log still holds all up to this.")
    ] = None,
    lab: Lab = None,
    as_json: Json = False,
) -> None:
    """Find any changed, missing or added entry or file."""
    from dataclasses import asdict

    with progress_bar() as progress:
        audit = opened(lab, catch_up=False).verify(fingerprint, progress)
    if as_json:
        print_json({"ok": audit.ok, **asdict(audit)})
    elif audit.ok:
        counts = f"entries: {audit.entries}, files: {audit.files}, signatures: {audit.signatures}"
        print(f"The record is sound ({counts}).\nFingerprint  {audit.fingerprint}")
    else:
        print(*audit.problems, sep="\n")
    for warning in audit.warnings:
        print(warning, file=sys.stderr)
    if not audit.ok:
        print(
            "The record is not as its log says. Put back from a backup what was changed or is "
            "missing, and take out what was added.",
            file=sys.stderr,
        )
        raise typer.Exit(1)


for each in (
    *(init, use, add, certificates.issue, certificates.show, certificates.approve),
    *(certificates.withdraw, find, standards.register, standards.retire, standards.standards),
    *(standards.due, standards.trace, keys.key, keys.trust, log, verify),
):
    command.command()(each)
