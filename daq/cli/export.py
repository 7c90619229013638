from pathlib import Path
from typing import Annotated

import typer

from daq.cli.common import RunFile
from evaluation.errors import InputError


def command(
    run: RunFile,
    out: Annotated[
        Path,
        typer.Option(metavar="FILE", help="Ends in .csv or .xlsx; .toml gives the bench file."),
    ],
) -> None:
    """Write a run's readings, points and events for a spreadsheet."""
    from daq.export import open_run
    from daq.runfile.reader import read_events

    if out.suffix.lower() != ".toml":
        print(*open_run(run).export(out), sep="\n")
    elif out.exists():
        raise InputError("exists already", file=out, remedy="Choose another name")
    else:
        (started,) = read_events(run, limit=1)
        out.write_text(started.data["bench_text"], encoding="utf-8")
        print(out)
