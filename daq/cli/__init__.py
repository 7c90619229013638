"""The command line. Command modules import their work lazily, so that it starts quickly."""

import signal
import sys
from collections.abc import Callable
from functools import cache
from typing import Annotated

import typer

from daq.cli.common import Lab

app = typer.Typer(
    help="Run, record and evaluate pressure and vacuum calibrations.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"max_content_width": 100},
)


def _show_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"Barobench {version('barobench')}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version and exit.")
    ] = False,
    lab: Lab = None,
) -> None:
    """Typer takes the options that stand before a command from here."""


def main() -> None:
    from daq.cli.screen import filtered_output

    with filtered_output():
        _run()


@cache
def _whole_program() -> Callable[..., object]:
    """Built once, however often a process calls ``main``."""
    from daq.cli.commands import register

    register(app)
    return typer.main.get_command(app)


def _run() -> None:
    # As an exit, so that a file that is half written is taken away.
    before = signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    try:
        _whole_program()(prog_name="barobench")
    except KeyboardInterrupt:
        sys.exit(128 + signal.SIGINT)
    except Exception as error:
        from daq.cli.failure import report

        sys.exit(report(error))
    finally:
        signal.signal(signal.SIGTERM, before)
