from pathlib import Path
from typing import Annotated

import typer

from daq.cli.common import Ask, Json, Speed, Who, parse_speed


def command(
    bench: Annotated[str, typer.Option(metavar="FILE", help="The bench.")],
    out: Annotated[Path, typer.Option(metavar="RUN", help="The new run file.")],
    simulate: Annotated[bool, typer.Option("--simulate", help="Simulate the bench.")] = False,
    method: Annotated[
        str | None, typer.Option(help="For the points; one that fits the bench unless stated.")
    ] = None,
    job: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Customer, gauges and tolerances.")
    ] = None,
    operator: Who = None,
    seed: Annotated[int, typer.Option(help="Of the simulated errors.")] = 1,
    speed: Speed = None,
    ask: Ask = False,
    as_json: Json = False,
) -> None:
    """Work a bench by hand.

    It takes one order a line, such as "set 2 bar", "open V", "take" or "vent".
    """
    from daq.bench.mounting import naming_the_job
    from daq.cli.common import user_name
    from daq.cli.terminal import Display, attend
    from daq.rig.control import RunControl
    from daq.run.session import operate_bench
    from daq.runfile.state import RunState
    from evaluation.base.files import load_toml
    from evaluation.setup.job import Job

    details = load_toml(job, Job) if job else Job()
    details = details.model_copy(
        update={"operator": user_name(operator or details.operator or None)}
    )
    control, state = RunControl(parse_speed(speed), scripted=not ask), RunState()
    with naming_the_job(job):
        attend(
            lambda listener: operate_bench(
                bench,
                out,
                simulate=simulate,
                seed=seed,
                method=method,
                job=details,
                listeners=[listener],
                control=control,
            ),
            control,
            Display(state, as_json),
            out,
        )
    if state.refused_orders:
        typer.echo(f"Refused: {'; '.join(state.refused_orders)}.", err=True)
        raise typer.Exit(1)
