"""The commands, in the order of the help page."""

from importlib import import_module
from importlib.util import find_spec

import typer

# Each is the function ``command`` in the module of that name.
_NAMES = (
    "demo", "list", "new", "check", "run", "resume", "simulate", "read", "verify", "replay",
    "evaluate", "note", "exclude", "correct", "export", "certificate", "history", "compare",
)  # fmt: skip


def register(app: typer.Typer) -> None:
    for name in _NAMES:
        if find_spec(f"daq.cli.{name}"):
            app.command(name)(import_module(f"daq.cli.{name}").command)
