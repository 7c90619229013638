"""barobench completion: the script for a shell, and the answers to that script."""

import os
import sys
from typing import Annotated, Literal

import typer

LINE = "BAROBENCH_COMPLETE"
"""The command line up to the cursor. As an argument, Windows PowerShell would lose its quotes."""


def command(
    context: typer.Context,
    shell: Annotated[
        Literal["bash", "zsh", "fish", "powershell"],
        typer.Argument(metavar="SHELL", help="bash, zsh, fish or powershell."),
    ],
) -> None:
    """Print a shell's script for completion at the Tab key.

    \b
    bash, in ~/.bashrc:        eval "$(barobench completion bash)"
    zsh, in ~/.zshrc:          eval "$(barobench completion zsh)"
    fish, in config.fish:      barobench completion fish | source
    PowerShell, in $PROFILE:   barobench completion powershell | Out-String | Invoke-Expression
    """
    from pathlib import Path

    from daq.cli.offers import offers_for
    from daq.cli.screen import unfiltered

    if LINE in os.environ:
        found = offers_for(context.find_root().command, os.environ[LINE], shell != "powershell")
        lines = (f"{word}\t{meaning}" for word, meaning in found.words.items())
        text = "\n".join((found.paths, *lines, ""))
    else:
        ending = "ps1" if shell == "powershell" else shell
        text = (Path(__file__).with_name("shells") / f"barobench.{ending}").read_text("utf-8")
    out = unfiltered(sys.stdout)
    if hasattr(out, "reconfigure"):  # a bash on Windows takes no CR
        out.reconfigure(newline="\n")
    out.write(text)
