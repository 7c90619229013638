"""A run's results as the window shows them: its table, its remarks, and what must be noticed."""

import threading
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from daq.results import (
    Observer,
    cut_waits,
    describe_exclusion,
    evaluate_observed,
    evaluate_stored,
    observe_run,
    stated_results,
)
from daq.runfile import describe
from evaluation.base import Finding, InputError
from evaluation.certificate import StatedResult
from evaluation.results import (
    Evaluation,
    GaugeResult,
    Point,
    pressure_unit,
    result_rows,
    shown_unit,
    titled,
    to_match,
)
from evaluation.setup import Job
from gui.content.display import Display
from gui.content.errors import error_text
from gui.content.rewording import plain

_OUTCOME_ROLES = {"fail": "bad", "conditional fail": "warning", "conditional pass": "warning"}
_evaluating = threading.Lock()


@dataclass(frozen=True, slots=True)
class Loaded:
    observer: Observer
    fingerprint: str
    evaluation: Evaluation | None
    problem: str = ""
    stated: Mapping[str, StatedResult] = field(default_factory=dict)
    """As the certificates would have them."""

    @property
    def job(self) -> Job:
        """With what was added after the run."""
        recorded = self.observer.state.header.job
        items = {name: each.record.item for name, each in self.stated.items()}
        return recorded.model_copy(update={"gauges": {**recorded.gauges, **items}})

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
        observer, evaluation, header = self.observer, self.evaluation, self.observer.state.header
        own = [describe_exclusion(observer, each) for each in observer.exclusions.values()]
        found = [text for text in evaluation.exclusions if text not in own] if evaluation else []
        return [
            *(("Exclusion", text) for text in (*own, *found)),
            *(_warning(each) for each in (evaluation.findings if evaluation else ())),
            *(("Departure", str(each)) for each in cut_waits(header.protocol, header.steps)),
            *(("Departure", text) for text in observer.departures),
            *(("Note", describe(note)) for note in observer.notes),
        ]


def _warning(found: Finding) -> tuple[str, str]:
    if found.code != "reading-corrected" or not (found.gauges and found.step):
        return "Warning", plain(str(found))
    # The number of its record means nothing at the desk.
    which = f"The value of {found.gauges[0]} in step {found.step}"
    return "Correction", str(found).replace(f"The typed reading {found.figures['reading']}", which)


def load(path: Path, monte_carlo: bool = False) -> Loaded:
    observer, verification = observe_run(path)
    try:
        evaluation = evaluate(observer, monte_carlo, path)
    except InputError as error:  # its readings can still be exported
        return Loaded(observer, verification.fingerprint, None, error_text(error))
    try:
        with _evaluating:
            stated = stated_results(path)
    except InputError as error:
        problem = f"Pass and fail cannot be shown. {error}"
        return Loaded(observer, verification.fingerprint, evaluation, problem)
    return Loaded(observer, verification.fingerprint, evaluation, "", stated)


def evaluate(observer: Observer, monte_carlo: bool = False, run: Path | None = None) -> Evaluation:
    """One at a time: GTC numbers its inputs from a counter that all threads share."""
    with _evaluating:
        if run:
            return evaluate_stored(observer, run, monte_carlo=monte_carlo)
        return evaluate_observed(observer, monte_carlo=monte_carlo)


def table_of(
    gauge: GaugeResult, display: Display, brief: bool = False, stated: StatedResult | None = None
) -> tuple[list[str], list[list[str]], list[str]]:
    """Headings, rows and their colours. ``brief`` is for little room: the table ends at U."""
    headings, rows = result_rows(gauge, display.unit)
    end = headings.index("k") if "k" in headings else len(headings)
    columns = list(zip(headings, *rows, strict=True))
    points = stated.points if stated and len(stated.points) == len(rows) else ()
    outcomes = [each.decision.outcome if each.decision else "" for each in points]
    added: list[tuple[str, ...]] = []
    if stated and points:
        unit, factor = shown_unit(gauge.unit, display.unit or pressure_unit([gauge]))
        stated_U = [float(each.U) / stated.factor * factor for each in points]
        if any(each.floor for each in points):
            added.append((titled("U as stated", unit), *(to_match(U, U) for U in stated_U)))
            columns = [each for each in columns if each[0] != titled("Least U to state", unit)]
        added += [("Outcome", *outcomes)] * any(outcomes)
    columns = [*columns[:end], *added, *columns[end:] * (not brief)]
    roles = [_OUTCOME_ROLES.get(outcome, "") for outcome in outcomes]
    lines = [list(line) for line in zip(*columns, strict=True)] or [[]]
    return lines[0], lines[1:], roles


def limits_of(stated: StatedResult | None) -> list[list[tuple[float, float]]]:
    """The tolerance's lines over the results, each as pressures and values in SI."""
    lines: dict[int, set[tuple[float, float]]] = {-1: set(), 1: set()}
    for each in stated.points if stated else ():
        target = stated and stated.record.quantity.target(each.point)
        if each.decision and isinstance(target, float | int):
            for side in each.decision.sides:
                lines[side].add((each.point.nominal, target + side * each.decision.tolerance_limit))
    return [sorted(line) for line in lines.values() if line]


def budget_shares(point: Point) -> list[tuple[str, float]]:
    """Each line's share of the sum of squared contributions, the largest first."""
    lines = sorted(point.budget, key=lambda line: -line.contribution)
    whole = sum(line.contribution**2 for line in lines) or 1.0
    return [(line.name, line.contribution**2 / whole) for line in lines]
