import sys
from pathlib import Path
from typing import Annotated

import typer

from daq.cli.common import RunFile, option_quantity


def command(
    run: RunFile,
    out: Annotated[
        Path,
        typer.Option(metavar="FILE", help="Ends in .csv or .xlsx; .toml gives the bench file."),
    ],
    unit: Annotated[
        str | None, typer.Option(help="Of the pressures, such as bar. Pascals unless given.")
    ] = None,
) -> None:
    """Write a run's readings, points and events for a spreadsheet."""
    from daq.results.export import export_bench, open_run
    from daq.runfile.verify import salvaging

    if unit:
        option_quantity("--unit", f"1 {unit}", "pressure")
    with salvaging(run):
        if out.suffix.lower() == ".toml":
            print(export_bench(run, out))
            return
        opened = open_run(run)
        print(*opened.export(out, unit), sep="\n")
        if opened.problem:
            print(opened.problem, file=sys.stderr)
