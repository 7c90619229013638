from typing import Annotated

import typer

from daq.cli.common import Reason, RunFile, Who, user_name


def command(
    run: RunFile,
    reading: Annotated[int, typer.Option(metavar="RECORD", help="The typed reading.")],
    value: Annotated[str, typer.Option(help="The right value, with its unit.")],
    reason: Reason,
    who: Who = None,
) -> None:
    """Put right a value that was typed wrongly. The old one stays in the run."""
    from daq.results.annotate import correct_reading

    seq = correct_reading(run, reading, value, who=user_name(who), reason=reason)
    print(f"The correction is record {seq}.")
