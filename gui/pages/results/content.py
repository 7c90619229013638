"""A run's results as the window shows them: its table, its remarks, and what must be noticed."""

import threading
from dataclasses import dataclass
from pathlib import Path

from daq.results import (
    Observer,
    describe_exclusion,
    evaluate_observed,
    evaluate_stored,
    observe_run,
)
from daq.runfile import describe
from evaluation.base import InputError
from evaluation.results import Evaluation, GaugeResult, Point, result_rows
from gui.content.display import Display

_evaluating = threading.Lock()


@dataclass(frozen=True, slots=True)
class Loaded:
    observer: Observer
    fingerprint: str
    evaluation: Evaluation | None
    problem: str = ""

    @property
    def unfinished(self) -> bool:
        state = self.observer.state
        return state.status != "complete" and not state.header.monitor

    @property
    def notice(self) -> str:
        if self.problem or not self.unfinished:
            return self.problem
        steps = f"{len(self.observer.state.done)} of {len(self.observer.state.header.steps)}"
        return f"Partial: the run is not finished. These results rest on {steps} steps."

    def remarks(self) -> list[tuple[str, str]]:
        """Each with its kind. The run's own exclusions come first, in their order."""
        observer, evaluation = self.observer, self.evaluation
        own = [describe_exclusion(observer, each) for each in observer.exclusions.values()]
        found = [text for text in evaluation.exclusions if text not in own] if evaluation else []
        return [
            *(("Exclusion", text) for text in (*own, *found)),
            *(("Warning", text) for text in (evaluation.warnings if evaluation else ())),
            *(("Departure", text) for text in observer.departures),
            *(("Note", describe(note)) for note in observer.notes),
        ]


def load(path: Path, monte_carlo: bool = False) -> Loaded:
    observer, verification = observe_run(path)
    try:
        return Loaded(observer, verification.fingerprint, evaluate(observer, monte_carlo, path))
    except InputError as error:  # its readings can still be exported
        return Loaded(observer, verification.fingerprint, None, str(error))


def evaluate(observer: Observer, monte_carlo: bool = False, run: Path | None = None) -> Evaluation:
    """One at a time: GTC numbers its inputs from a counter that all threads share."""
    with _evaluating:
        if run:
            return evaluate_stored(observer, run, monte_carlo=monte_carlo)
        return evaluate_observed(observer, monte_carlo=monte_carlo)


def table_of(
    gauge: GaugeResult, display: Display, brief: bool = False
) -> tuple[list[str], list[list[str]]]:
    """Headings and rows. ``brief`` is for little room: the table ends at U."""
    headings, rows = result_rows(gauge, display.unit)
    end = headings.index("k") if brief and "k" in headings else None
    return headings[:end], [cells[:end] for cells in rows]


def budget_shares(point: Point) -> list[tuple[str, float]]:
    """Each line's share of the sum of squared contributions, the largest first."""
    lines = sorted(point.budget, key=lambda line: -line.contribution)
    whole = sum(line.contribution**2 for line in lines) or 1.0
    return [(line.name, line.contribution**2 / whole) for line in lines]
