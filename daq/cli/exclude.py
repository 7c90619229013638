from typing import Annotated, Literal

import typer

from daq.cli.common import Reason, RunFile, Who, option_quantity, user_name
from evaluation.base.errors import InputError


def command(
    run: RunFile,
    reason: Reason,
    point: Annotated[
        str | None, typer.Option(metavar="PRESSURE", help="A point, in every cycle.")
    ] = None,
    direction: Annotated[Literal["up", "down"] | None, typer.Option(help="Of that point.")] = None,
    step: Annotated[
        list[int] | None, typer.Option(metavar="N", help="One step; may be repeated.")
    ] = None,
    gauge: Annotated[str | None, typer.Option(help="For this gauge alone.")] = None,
    reading: Annotated[int | None, typer.Option(metavar="RECORD", help="One reading.")] = None,
    withdraw: Annotated[
        int | None, typer.Option(metavar="RECORD", help="Take an exclusion back.")
    ] = None,
    who: Who = None,
) -> None:
    """Leave a reading or a point out of the result. It stays in the run."""
    from daq.results import annotate

    chosen = [each for each in (point, step, reading, withdraw) if each is not None]
    if len(chosen) != 1 or (direction and not point) or (gauge and not (point or step)):
        remedy = (
            "Give one of --point, --step, --reading and --withdraw; --gauge goes with the first two"
        )
        raise InputError("it is not clear what to exclude", remedy=remedy)
    name = user_name(who)
    if reading is not None:
        seq = annotate.exclude_reading(run, reading, who=name, reason=reason)
    elif withdraw is not None:
        seq = annotate.withdraw_exclusion(run, withdraw, who=name, reason=reason)
    else:
        steps = step or annotate.steps_at(
            run, option_quantity("--point", point or "", "pressure"), direction
        )
        seq = annotate.exclude_steps(run, steps, who=name, reason=reason, gauge=gauge)
    print(f"This is record {seq}.")
