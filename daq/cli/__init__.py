"""The command line. Command modules import their work lazily, so that it starts quickly."""

import sys

import typer

app = typer.Typer(
    help="Run, record and evaluate pressure and vacuum calibrations.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"max_content_width": 100},
)


def main() -> None:
    from daq.cli.commands import register

    register(app)
    for stream in (sys.stdout, sys.stderr):
        # A Windows pipe has a legacy code page, which lacks µ, Ω or a customer's name.
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(encoding="utf-8", errors="replace")
    try:
        app(prog_name="barobench")
    except Exception as error:
        from daq.cli.failure import report

        sys.exit(report(error))
