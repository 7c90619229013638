from pathlib import Path
from typing import Annotated

import typer

from daq.cli.common import Json, RunFile, Speed, parse_speed, print_json, print_table


def command(
    run: RunFile,
    speed: Speed = None,
    wire: Annotated[
        bool, typer.Option("--wire", help="Parse the stored bytes again with today's drivers.")
    ] = False,
    as_json: Json = False,
) -> None:
    """Play a run back, with no instruments."""
    from contextlib import closing

    from daq.cli.terminal import Display
    from daq.runfile.replay import replay_run
    from daq.runfile.state import RunState
    from daq.runfile.verify import salvaging

    times, same = parse_speed(speed), True
    with salvaging(run):
        if wire:
            same = _parse_again(run, as_json)
        else:
            with closing(Display(RunState(), as_json)) as display:
                replay_run(run, [display], times)
    if not same:
        raise typer.Exit(1)


def _parse_again(run: Path, as_json: bool) -> bool:
    from daq.runfile.replay import check_wire

    count, mismatches = check_wire(run)
    rows = [
        {
            "seq": each.stored.seq,
            "source": each.stored.source,
            "raw": each.stored.raw.decode("latin-1"),
            "stored": {"value": each.stored.value, "status": each.stored.status},
            "today": {"value": each.today.value, "status": each.today.status.value},
        }
        for each in mismatches
    ]
    if as_json:
        print_json({"ok": not rows, "readings": count, "differences": rows})
    else:
        if rows:
            print_table(
                "",
                ("Record", "Instrument", "Bytes", "Stored", "Today"),
                (
                    (
                        old.seq,
                        old.source,
                        repr(old.raw)[1:],
                        f"{old.value} ({old.status})",
                        f"{new.value} ({new.status})",
                    )
                    for old, new in ((each.stored, each.today) for each in mismatches)
                ),
            )
        print(f"{count} readings were parsed again, and {len(rows)} differ.")
    return not rows
