"""The commands, in the order of the help page."""

from importlib import import_module

import typer

# Each is the function ``command`` in the module of that name.
NAMES = (
    "demo", "list", "new", "check", "run", "resume", "safe", "operate",
    "simulate", "probe", "read", "verify",
    "replay", "evaluate", "note", "exclude", "correct", "export", "certificate", "history",
    "compare", "table",
)  # fmt: skip


def register(app: typer.Typer) -> None:
    for name in NAMES:
        app.command(name)(import_module(f"daq.cli.{name}").command)
