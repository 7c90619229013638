from typing import Annotated

import typer

from daq.cli.common import Ask, Json, Lab, RunFile, Speed, parse_speed


def command(
    run: RunFile,
    speed: Speed = None,
    bench: Annotated[
        str | None, typer.Option(metavar="FILE", help="Take the instruments' addresses from here.")
    ] = None,
    drop: Annotated[
        list[str] | None, typer.Option(metavar="GAUGE", help="Go on without this one.")
    ] = None,
    ask: Ask = False,
    lab: Lab = None,
    as_json: Json = False,
) -> None:
    """Go on with an unfinished run."""
    from daq.cli.terminal import Display, attend
    from daq.rig.control import RunControl
    from daq.run.session import resume_run
    from daq.runfile.line_pressure import unsafe_after
    from daq.runfile.reader import read_events
    from daq.runfile.state import RunState
    from daq.runfile.verify import require_intact

    control = RunControl(parse_speed(speed), scripted=not ask)
    # A script that resumes whatever it finds has then got what it wanted.
    if require_intact(run).complete:
        typer.echo(f"{run} is complete: there is nothing to resume.", err=True)
        return
    if unsafe := unsafe_after(run):
        typer.echo(f'{unsafe} To make it safe only: barobench safe "{run}"', err=True)
    attend(
        lambda listener: resume_run(
            run, bench=bench, drop=drop or (), listeners=[listener], control=control
        ),
        control,
        Display(RunState(), as_json, past=read_events(run, readings=False)),
        run,
    )
