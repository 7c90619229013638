"""The commands, in the order of the help page."""

from importlib import import_module

import typer

# Each is the function or the group ``command`` in the module of that name.
NAMES = (
    "demo", "list", "new", "check", "run", "resume", "safe", "operate",
    "simulate", "probe", "read", "verify",
    "replay", "evaluate", "note", "exclude", "correct", "export", "certificate", "history",
    "lab", "compare", "table", "selftest", "completion",
)  # fmt: skip


def register(app: typer.Typer) -> None:
    for name in NAMES:
        command = import_module(f"daq.cli.{name}").command
        if isinstance(command, typer.Typer):
            app.add_typer(command, name=name)
        else:
            app.command(name)(command)
