from typing import Annotated

import typer

from daq.cli.common import Json, RunFile, print_json


def command(
    run: RunFile,
    fingerprint: Annotated[
        str | None, typer.Option(metavar="F", help="Prove that the run still holds all up to this.")
    ] = None,
    as_json: Json = False,
) -> None:
    """Check that a run holds all its records, unaltered."""
    from daq.runfile.line_pressure import unsafe_after
    from daq.runfile.verify import verify_run

    found = verify_run(run, fingerprint)
    if as_json:
        print_json(found.to_json())
    elif found.ok:
        stage = "complete" if found.complete else "unfinished"
        print(f"{run}: all {found.last_seq} records are sound, and the run is {stage}.")
        print(f"Started      {found.started}\nEnded        {found.ended or 'not yet'}")
        print(f"Fingerprint  {found.fingerprint}")
        if fingerprint:
            print("It holds everything up to the fingerprint that was given.")
    if found.warning:
        typer.echo(found.warning, err=True)
    if found.ok and not found.complete and (unsafe := unsafe_after(run)):
        typer.echo(f'{unsafe} Make it safe with: barobench safe "{run}"', err=True)
    if not found.ok:
        typer.echo(f"{run}: {found.problem}. Use a backup of the run.", err=True)
        raise typer.Exit(1)
