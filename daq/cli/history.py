"""barobench history: each gauge's calibrations over the years."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from daq.cli.common import Json, print_json, print_table, progress_bar

MOST_COLUMNS = 6
"""Beside the nominal pressure. A year of checks goes on in further tables."""


def command(
    folder: Annotated[Path, typer.Argument(metavar="FOLDER")],
    serial: Annotated[str | None, typer.Option(metavar="NUMBER", help="Only this gauge.")] = None,
    plot: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write a plot: PNG, SVG or PDF.")
    ] = None,
    unit: Annotated[
        str | None, typer.Option(metavar="TEXT", help="The pressure unit, such as bar.")
    ] = None,
    as_json: Json = False,
) -> None:
    """Find a gauge's runs by serial number, and show its drift."""
    from daq.results.history import gauge_histories
    from evaluation.history import output

    with progress_bar() as progress:
        archive = gauge_histories(folder, serial, progress)
    for reason in archive.left_out:
        print(f"Left out: {reason}", file=sys.stderr)
    if plot:
        output.write_plot(archive.gauges, plot, unit)
    if as_json:
        gauges = [output.to_json(history) for history in archive.gauges]
        findings = [each.as_data() for each in archive.findings]
        print_json({"gauges": gauges, "left_out": archive.left_out, "findings": findings})
        return
    for history in archive.gauges:
        headings, rows = output.rows(history, unit)
        print(output.title(history))
        for record in history.records:
            print(f"  {record.day}  {record.source}")
        for start in range(1, len(headings), MOST_COLUMNS):
            first, *others = (
                [row[0], *row[start : start + MOST_COLUMNS]] for row in (headings, *rows)
            )
            print_table(f"{history.quantity.capitalize()} ± U", first, others)
        print(output.advice(history), output.bench_line(history), sep="\n", end="\n\n")
    if not archive.gauges:
        print("No gauge has a history here.")
