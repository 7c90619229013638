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
    from daq.replay import check_wire, replay_run
    from daq.state import RunState

    times = parse_speed(speed)
    if not wire:
        with closing(Display(RunState(), as_json)) as display:
            replay_run(run, [display], times)
        return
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
    if rows:
        raise typer.Exit(1)
