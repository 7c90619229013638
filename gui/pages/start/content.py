"""What the first page lists: runs that wait, recent ones, and the simulated benches."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

from daq import builtin
from evaluation.base import parse_toml, read_text
from gui.content.recent import RecentRun

HEADINGS = ("Started", "Customer", "Gauge", "Serial number", "State", "Protocol", "File")
OFFERS = 2
"""Unfinished runs that get a card. The others are resumed from the list."""


@dataclass(frozen=True, slots=True)
class Example:
    name: str
    title: str
    description: str


@cache
def examples() -> list[Example]:
    found = []
    for name in builtin.protocol_names():
        file = builtin.PROTOCOLS / f"{name}.toml"
        table = parse_toml(read_text(file), file)
        found.append(Example(name, table["title"], table["description"]))
    return found


def row_of(run: RecentRun) -> tuple[str, ...]:
    state = run.state + ", simulated" * run.simulated
    return run.started, *run.whose, state, run.title, run.path.name


def matching(runs: Sequence[RecentRun], search: str) -> list[RecentRun]:
    words = search.casefold().split()
    return [run for run in runs if all(w in " ".join(row_of(run)).casefold() for w in words)]


def waiting(runs: Sequence[RecentRun], abandoned: Sequence[Path] = ()) -> list[RecentRun]:
    """A real run that waits must not be crowded out by rehearsals.

    One that was abandoned is still shown while its bench is not safe.
    """
    runs = [replace(run, unfinished="") if run.path in abandoned else run for run in runs]
    found = [run for run in runs if run.unfinished or run.unsafe]
    return sorted(found, key=lambda run: (run.simulated, not run.unsafe))[:OFFERS]
