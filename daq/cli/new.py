from pathlib import Path
from typing import Annotated

import typer


def command(
    name: Annotated[str, typer.Argument(help="As barobench list shows it.")],
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="Where the copy goes.")],
) -> None:
    """Copy a built-in file for editing."""
    from daq.builtin import copy_builtin
    from evaluation.methods import method_named, method_names

    copies = copy_builtin(name, folder)
    print(*copies, sep="\n")
    if copies[0].suffix == ".csv" and (method := copies[0].stem) in method_names():
        settings = " ".join(
            f'--set "{key}={value}"' for key, value in method_named(method).example.items()
        )
        print(f'Evaluate it with: barobench evaluate "{copies[0]}" --method {method} {settings}')
