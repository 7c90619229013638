from typing import Annotated

import typer

from daq.cli.common import RunFile, Who, user_name


def command(
    run: RunFile, text: Annotated[str, typer.Argument(help="The note.")], who: Who = None
) -> None:
    """Add a note to a run."""
    from daq.results.annotate import add_note

    print(f"The note is record {add_note(run, text, who=user_name(who))}.")
