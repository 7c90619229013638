"""Options and output that several commands share."""

import getpass
import json
import math
import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any, Protocol

import typer

from daq.cli.screen import filtered_output, unfiltered
from evaluation.base.errors import InputError
from evaluation.base.letters import for_terminal

LONGEST_FOLDED_TABLE = 500
"""Rows. Fitting cells to the terminal takes a millisecond for each."""


def _use(context: typer.Context, folder: Path | None) -> Path | None:
    """For the length of the command, whatever part of it looks for the record."""
    if folder:
        from evaluation.base.places import using_record

        context.with_resource(using_record(folder))
    return folder


Json = Annotated[bool, typer.Option("--json", help="Print JSON, in SI units.")]
Settings = Annotated[
    list[str] | None, typer.Option("--set", metavar="KEY=VALUE", help="A setting; may be repeated.")
]
RunFile = Annotated[Path, typer.Argument(metavar="RUN", help="A run file.")]
Speed = Annotated[
    str | None,
    typer.Option(metavar="X|max", help="So many times real time; max unless stated."),
]
Ask = Annotated[
    bool, typer.Option("--ask", help="On a simulated bench, answer the prompts yourself.")
]
Who = Annotated[str | None, typer.Option(help="Your name; your login unless stated.")]
Lab = Annotated[
    Path | None,
    typer.Option(metavar="DIR", help="The laboratory's record; else this PC's.", callback=_use),
]
Reason = Annotated[
    str, typer.Option(help="Why. It is stored; an exclusion's is printed on the certificate.")
]


class Progress(Protocol):
    def __call__(self, done: float, total: float, text: str = "") -> None: ...


def parse_settings(pairs: Iterable[str] | None) -> dict[str, str]:
    settings: dict[str, str] = {}
    for pair in pairs or ():
        key, equals, value = pair.partition("=")
        if not equals or not key.strip():
            raise InputError(f"{pair!r} is no setting", place="--set", remedy="Write KEY=VALUE")
        if settings.setdefault(key.strip(), value.strip()) != value.strip():
            raise InputError("it has two values", place=f"--set {key.strip()}", remedy="Keep one")
    return settings


def option_quantity(option: str, text: str, dimension: str) -> float:
    from evaluation.base.units import parse_quantity

    try:
        return parse_quantity(text, dimension)
    except InputError as error:
        raise error.at(place=option) from None


def typed_value(text: str) -> Any:
    """A setting's value as a bench file would hold it: a number, a switch, a list, or text."""
    import tomllib

    try:
        return tomllib.loads(f"value = {text}")["value"]
    except (ValueError, RecursionError):
        return text


def parse_speed(text: str | None) -> float:
    if text is None or text.lower() == "max":
        return math.inf
    try:
        speed = float(text.replace(",", "."))
    except ValueError:
        speed = math.nan
    if not 1e-3 <= speed <= 1e12:
        remedy = "Give a positive number, such as 60, or max"
        raise InputError(f"{text!r} is not a speed", place="--speed", remedy=remedy)
    return speed


def user_name(given: str | None = None) -> str:
    try:
        return getpass.getuser() if given is None else given
    except (OSError, KeyError, ImportError):  # an account with no name
        return ""


def same_record() -> str:
    """For a command that is suggested: the record, if it was named for this one alone."""
    from evaluation.base.places import is_named, record_folder

    return f' --lab "{record_folder()}"' if is_named() else ""


def print_json(data: Any) -> None:
    print(json.dumps(data, allow_nan=False), flush=True)


def print_table(title: str, headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    cells = [["" if cell is None else for_terminal(str(cell)) for cell in row] for row in rows]
    cells = [row + [""] * (len(headings) - len(row)) for row in cells]
    title, headings = for_terminal(title), [for_terminal(heading) for heading in headings]
    if len(cells) > LONGEST_FOLDED_TABLE:
        widths = [max(map(len, column)) for column in zip(headings, *cells, strict=True)]
        lines = ("   ".join(map(str.ljust, row, widths)).rstrip() for row in (headings, *cells))
        print(title, "", *lines, "", sep="\n")
        return
    from rich import box
    from rich.console import Console
    from rich.table import Table

    from daq.cli.columns import fitted

    console = Console(markup=False, highlight=False, emoji=False, color_system=None)
    parts: Iterable[Mapping[int, int | None]] = [dict.fromkeys(range(len(headings)))]
    if console.is_terminal:
        parts = fitted([headings, *cells], console.width)
    else:
        console.width = 200
    for part in parts:
        table = Table(title=title or None, title_justify="left", box=box.SIMPLE_HEAD)
        for n, width in part.items():
            table.add_column(headings[n], overflow="fold", width=width)
        for row in cells:
            table.add_row(*(row[n] for n in part))
        with console.capture() as captured:
            console.print(table)
        print("\n".join(line.rstrip() for line in captured.get().splitlines()))
        title = ""


@contextmanager
def progress_bar() -> Iterator[Progress]:
    """A bar on standard error, if that is a terminal."""
    from rich import progress
    from rich.console import Console

    console = Console(file=unfiltered(sys.stderr))
    columns = (
        progress.BarColumn(),
        progress.TaskProgressColumn(),
        progress.TextColumn("{task.description}", markup=False),
    )
    # Drawn only when it moves: a steady redrawing would wipe out what the operator is typing.
    with (
        progress.Progress(
            *columns,
            console=console,
            transient=True,
            auto_refresh=False,
            disable=not console.is_terminal,
        ) as bar,
        filtered_output(),
    ):  # the bar has put streams of its own in their place
        task = bar.add_task("")

        def update(done: float, total: float, text: str = "") -> None:
            bar.update(
                task, completed=done, total=total, description=for_terminal(text), refresh=True
            )

        yield update
