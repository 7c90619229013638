"""The uncertainty that a run will give, in a line and in full. It reads the disk."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from daq.bench import Bench, Layout
from daq.protocol import (
    Forecast,
    ForeseenGauge,
    ForeseenPoint,
    Protocol,
    assumptions,
    conclusions,
    forecast_rows,
    foresee,
    line_rows,
    own_laboratory,
    plan,
    where,
)
from daq.results import like_run
from evaluation.base import listed
from evaluation.setup import Job

Rows = tuple[list[str], list[list[str]]]
MOST_NAMED = 4
_LOOKS = {"unfit": "bad", "coarse": "warning"}


class Planned(NamedTuple):
    protocol: Protocol
    bench: Bench
    """With the job's gauges on it."""
    job: Job


@dataclass(frozen=True, slots=True)
class Sheet:
    gauge: str
    points: Rows
    looks: list[str]
    """The colour of each row."""
    budgets: list[Rows]
    words: str


@dataclass(frozen=True, slots=True)
class Foreseen:
    headline: str
    sheets: tuple[Sheet, ...]
    notes: str


def foreseen(planned: Planned, like: Path | None = None) -> Foreseen:
    protocol, bench, job = planned
    (settings, unread), steps = own_laboratory(), plan(protocol, bench)
    known, taken = like_run(like, bench, job) if like else ({}, [])
    forecast = foresee(protocol, Layout(bench), steps, job, settings, known)
    notes = "\n".join(map(str, (*assumptions(forecast), *unread, *taken)))
    return Foreseen(_headline(forecast), tuple(map(_sheet, forecast.gauges)), notes)


def _sheet(gauge: ForeseenGauge) -> Sheet:
    looks = [_LOOKS.get(p.verdict or "", "warning" * p.outside_scope) for p in gauge.points]
    budgets = [line_rows(gauge, each) for each in gauge.points]
    words = "\n".join(map(str, conclusions(gauge)))
    return Sheet(gauge.name, forecast_rows(gauge), looks, budgets, words)


def _headline(forecast: Forecast) -> str:
    cases: dict[str, Callable[[ForeseenPoint], bool]] = {
        "U will not do for {}.": lambda each: each.verdict == "unfit",
        "The capability does not cover {}.": lambda each: each.outside_scope,
        "The bench is coarse for {}.": lambda each: each.verdict == "coarse",
    }
    for said, holds in cases.items():
        if gauges := [gauge for gauge in forecast.gauges if any(map(holds, gauge.points))]:
            whose = listed([gauge.name for gauge in gauges], MOST_NAMED)
            at = listed(where(gauges[0], list(filter(holds, gauges[0].points))), MOST_NAMED)
            return "⚠ " + said.format(f"{whose} at {at}" if len(gauges) == 1 else whose)
    if forecast.findings:
        return f"⚠ {forecast.findings[0]}"
    if any(each.verdict for gauge in forecast.gauges for each in gauge.points):
        return "✓ U will do at every point that has a tolerance."
    if len(forecast.gauges) == 1:
        return next(map(str, conclusions(forecast.gauges[0])), "")
    return "U is foreseen for each gauge. None has a tolerance." * bool(forecast.gauges)
