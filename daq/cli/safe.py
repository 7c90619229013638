from pathlib import Path
from typing import Annotated

import typer

from daq.cli.common import Ask, Json


def command(
    run: Annotated[
        Path | None, typer.Argument(metavar="[RUN]", help="The run that was cut off.")
    ] = None,
    bench: Annotated[
        str | None,
        typer.Option(metavar="FILE", help="The bench; with a RUN, only its addresses are taken."),
    ] = None,
    vent: Annotated[
        bool, typer.Option("--vent", help="Vent the line too, if every gauge can bear that.")
    ] = False,
    ask: Ask = False,
    as_json: Json = False,
) -> None:
    """Bring a bench to its safe state, as after a crash."""
    from daq.cli.terminal import Display, attend
    from daq.rig.control import RunControl
    from daq.run.session import make_safe
    from daq.runfile.reader import read_events
    from daq.runfile.state import RunState

    control = RunControl(scripted=not ask)
    attend(
        lambda listener: make_safe(
            run, bench=bench, vent=vent, listeners=[listener], control=control
        ),
        control,
        Display(RunState(), as_json, past=read_events(run, readings=False) if run else ()),
    )
