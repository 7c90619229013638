"""Evaluating readings that were taken elsewhere and written into a spreadsheet."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date, datetime
from functools import partial
from numbers import Real
from os import PathLike
from pathlib import Path
from typing import NamedTuple

from evaluation.base.arguments import as_kind, as_path, as_text
from evaluation.base.errors import InputError
from evaluation.base.findings import Finding, FindingKind
from evaluation.base.typed_units import assumptions_in
from evaluation.methods.catalogue import method_named
from evaluation.methods.evaluating.observations import evaluate
from evaluation.methods.observations import Observations
from evaluation.methods.reduction.repeats import OUTLIER
from evaluation.methods.tables.columns import REFERENCE, U_REFERENCE, Columns, pressure_unit
from evaluation.methods.tables.on_bench import on_bench, read_standards
from evaluation.methods.tables.papers import PAPERS, read_papers
from evaluation.methods.tables.settings import read_settings
from evaluation.results.model import Evaluation, Point
from evaluation.setup.own_lines import OwnLines
from evaluation.standards.setup import Setup
from evaluation.tables import Table, read_table

MOST_ROWS = 10_000
OUTLYING_ROW = FindingKind(
    "outlying-row", "Suspected outlier, kept: {value:.7g} in row {step} below the headings."
)


def evaluate_table(
    path: str | PathLike[str],
    method: str,
    settings: Mapping[str, str] | None = None,
    monte_carlo: bool = False,
    *,
    columns: Mapping[str, str] | None = None,
    sheet: str | None = None,
) -> Evaluation:
    """Reduce a table as if it were a run. See docs/metrologist/tables-of-readings.md.

    ``columns`` gives headings their meaning, such as ``{"P ref": "reference (bar)"}``.

    >>> settings = {"unit": "bar", "resolution": "0.1"}
    >>> result = evaluation.evaluate_table("readings.csv", "dkd-r-6-1", settings)
    >>> result.gauges[0].quantity
    'deviation'
    """
    return reduce_table(path, method, settings, columns, sheet, monte_carlo).evaluation


class Reduced(NamedTuple):
    evaluation: Evaluation
    observations: Observations
    table: Table
    raw: bool
    days: tuple[date, ...]
    """Of the calibration, if they are stated."""
    of_reading: tuple[Finding, ...]
    """Those of the evaluation's findings that say how the table was understood."""


def reduce_table(
    path: str | PathLike[str],
    method: str,
    settings: Mapping[str, str] | None,
    columns: Mapping[str, str] | None,
    sheet: str | None,
    monte_carlo: bool = False,
    standards: Setup | None = None,
    lines: OwnLines = (),
) -> Reduced:
    """With all that a certificate needs. ``lines`` are a job's own budget lines.

    ``standards`` gives the papers of a stated reference, or else serves as the setting ``bench``.
    """
    path, typed = as_path(path, "path"), _texts(settings, "settings")
    kind = method_named(as_text(method, "method"))
    bench = read_standards(Path(typed["bench"])) if typed.get("bench") else None
    read = partial(
        read_table,
        path,
        sheet=None if sheet is None else as_text(sheet, "sheet"),
        columns=_texts(columns, "columns"),
        uncertain={REFERENCE: U_REFERENCE, "mass": "u_mass"},
    )
    first = ("nominal",) if bench else kind.layout.first_columns
    try:
        table = read([*first, *kind.layout.columns])
    except InputError:
        if bench or not (standards and kind.layout.states_reference):
            raise
        first, bench = ("nominal",), standards
        if (table := read([*first, *kind.layout.columns])).has(REFERENCE):
            raise
    if bench and kind.layout.settings.either_mode:
        typed = {"mode": bench.mode, **typed}
    papers = read_papers(typed, None if bench else standards)
    known = {*kind.layout.settings.model_fields, *kind.Options.model_fields}
    typed = {key: text for key, text in typed.items() if key in known or key not in PAPERS}
    table.reader = f"The method {method}"
    if len(table) > MOST_ROWS:
        problem = f"has more than the limit of {MOST_ROWS} rows of readings"
        raise InputError(problem, file=path, remedy="Give each calibration a table of its own")
    given, options = read_settings(
        method,
        kind.layout.settings,
        kind.Options,
        {**typed, "unit": pressure_unit(table, typed.get("unit"), first[0])},
    )
    try:
        read_as = Columns(table, given, bool(typed.get("unit")), first[0])
        setup, sets = kind.layout.read(read_as)
        if bench:
            setup, sets = on_bench(bench, read_as, setup, sets)
        else:
            setup = papers.put_on(setup)
        days = papers.days(table)
        setup = setup.model_copy(update={"budget": (*setup.budget, *lines)})
        day = max(days, default=datetime.now().astimezone().date())
        observations = Observations(setup, method, options, sets, day=day)
        evaluation = evaluate(observations, monte_carlo)
    except InputError as error:
        if error.file:
            raise
        # The place is in a bench file that nobody wrote. Its last key is the setting.
        place = f"--set {(error.place or '').rpartition('.')[2]}".strip()
        raise InputError(error.problem, place=place, remedy=error.remedy) from None
    if not evaluation.gauges:
        reasons = " ".join(evaluation.warnings[::-1][:3])
        raise InputError(f"no row gives a result. {reasons}", file=path, remedy="Check the table")
    of_reading = tuple(table.account().findings)
    found = (*evaluation.findings, *of_reading, *assumptions_in(typed), *kind.oversights(given))
    whole = _naming_rows(evaluation).with_findings({str(each): each for each in found}.values())
    return Reduced(whole, observations, table, bool(bench), days, of_reading)


def _texts(given: Mapping[str, str] | None, name: str) -> dict[str, str]:
    """A program may give a plain number or a switch as it is."""
    pairs = as_kind({} if given is None else given, Mapping, name).items()  # type: ignore[type-abstract]
    return {
        as_text(key, name): str(x)
        if isinstance(x, Real | PathLike)
        else as_text(x, f"{name}[{key}]")
        for key, x in pairs
    }


def _naming_rows(evaluation: Evaluation) -> Evaluation:
    """A table has rows where a run has steps."""

    def reworded(point: Point) -> Point:
        return point.with_findings(
            OUTLYING_ROW(gauges=f.gauges, step=f.step, **f.figures) if f.code == OUTLIER.code else f
            for f in point.findings
        )

    gauges = (replace(g, points=tuple(map(reworded, g.points))) for g in evaluation.gauges)
    return replace(evaluation, gauges=tuple(gauges))
