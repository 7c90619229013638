"""What the first page lists: runs that wait, recent ones, and the simulated benches."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from pathlib import Path

from daq import builtin
from daq.results import job_beside
from daq.runfile import DamagedRunError, Header, read_events
from evaluation.base import InputError, parse_toml, read_text
from gui.content.display import Display, clock_text
from gui.content.recent import RecentRun, job_of, summarise
from gui.content.whose import whose

HEADINGS = ("Started", "Customer", "Gauge", "Serial number", "State", "Protocol", "File")
MOST_FOUND = 30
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
    return run.started, *run.whose[:3], state, run.title, run.path.name


def matching(runs: Sequence[RecentRun], search: str) -> list[RecentRun]:
    words = search.casefold().split()
    return [run for run in runs if all(w in _words(run) for w in words)]


def _words(run: RecentRun) -> str:
    return " ".join((*row_of(run), run.whose.orders)).casefold()


def found_in(
    folder: Path, search: str, listed: Sequence[Path], display: Display
) -> list[RecentRun]:
    """Runs that are no longer among the recent ones, the latest first. Only heads are searched."""
    heads = []
    for path in {*folder.glob("*.run"), *folder.glob("simulated/*.run")} - {*listed}:
        with suppress(InputError, DamagedRunError, OSError, ValueError):
            stamps = (each.stat().st_mtime for each in (path, job_beside(path)) if each.exists())
            heads.append(_head(path, max(stamps, default=0.0)))
    found = sorted(matching(heads, search), key=lambda run: run.started, reverse=True)
    return [summarise(run.path, display) for run in found[:MOST_FOUND]]


@lru_cache(20_000)
def _head(path: Path, changed: float) -> RecentRun:
    (first,) = read_events(path, limit=1)
    header = Header.from_event(first)
    started, about = clock_text(header.started), whose(header, job_of(path, header))
    return RecentRun(path, "", header.protocol.name, started, whose=about)


def waiting(runs: Sequence[RecentRun], abandoned: Sequence[Path] = ()) -> list[RecentRun]:
    """A real run that waits must not be crowded out by rehearsals.

    One that was abandoned is still shown while its bench is not safe.
    """
    runs = [replace(run, unfinished="") if run.path in abandoned else run for run in runs]
    found = [run for run in runs if run.unfinished or run.unsafe]
    return sorted(found, key=lambda run: (run.simulated, not run.unsafe))[:OFFERS]
