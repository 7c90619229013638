"""A laboratory's result from its run file, or from the JSON of that run's evaluation."""

import json
import math
from collections.abc import Callable
from pathlib import Path

from pydantic import BaseModel, ConfigDict

from evaluation.base.direction import Direction
from evaluation.base.errors import InputError
from evaluation.base.files import read_text, suggestion, validate
from evaluation.base.findings import FindingKind
from evaluation.comparison.inputs.components import WHOLE, component_name
from evaluation.comparison.inputs.laboratories import Entry
from evaluation.comparison.inputs.model import (
    Blame,
    NominalPoint,
    Part,
    Result,
    Rounded,
    blame_key,
    name_key,
    nominal_key,
)
from evaluation.comparison.inputs.results import Series, chosen_gauges
from evaluation.comparison.inputs.rows import declared_date
from evaluation.comparison.inputs.settings import Results, Transfer
from evaluation.methods import known_quantities
from evaluation.results.model import Evaluation

RunReader = Callable[[Path], Evaluation]
ENDINGS = (".run", ".json", ".xml")
"""Of results that are no tables."""
LARGEST_JSON_BYTES = 20_000_000
SIMULATED = FindingKind("results-simulated", "The results of {lab} are simulated.")
_PARTIAL = FindingKind("results-partial", "The run of {lab} is not complete.")
_TWICE = FindingKind(
    "instability-taken-out",
    "The budget of {lab} holds the transfer standard's instability. It is taken out, "
    "and the comparison's own is used, so that it counts once.",
)


class _Read(BaseModel):
    """The part of an evaluation that a comparison needs."""

    model_config = ConfigDict(from_attributes=True, allow_inf_nan=False, defer_build=True)


class _Line(_Read):
    name: str
    contribution: float
    kind: str | None = None
    of: str = ""


class _Point(_Read):
    nominal: float
    direction: Direction | None = None
    value: float | None
    u: float | None
    k: float | None = None
    budget: list[_Line] = []
    truth: float | None = None


class _Gauge(_Read):
    name: str
    quantity: str
    points: list[_Point]


class _Evaluation(_Read):
    gauges: list[_Gauge]
    simulated: bool = False
    partial: bool = False


def read_run(
    source: Results,
    folder: Path,
    reader: RunReader | None,
    blame: Blame,
    transfer: Transfer | None = None,
) -> Series:
    """Where ``transfer`` has an instability, it takes the place of that in the budgets."""
    path = folder / source.file
    lab = source.lab or path.stem
    refuse_keys_of_tables(source, blame)
    evaluation = _evaluation(path, reader)
    chosen = chosen_gauges(source, [gauge.name for gauge in evaluation.gauges], blame)
    gauges = [gauge for gauge in evaluation.gauges if name_key(gauge.name) in chosen]
    if len({gauge.quantity for gauge in gauges}) != 1:
        raise InputError(
            "has no results, or gauges with different quantities",
            file=path,
            remedy="Choose the transfer standard with `gauges` in comparison.toml",
        )
    stated = transfer is not None and transfer.instability != "none"
    twice = stated and sum(map(_take_out_instability, gauges)) > 0
    results = [
        _result(source, path, lab, gauge, point, named=len(gauges) > 1)
        for gauge in gauges
        for point in gauge.points
        if point.value is not None
    ]
    simulated = evaluation.simulated or any(p.truth is not None for g in gauges for p in g.points)
    kinds = {SIMULATED: simulated, _PARTIAL: evaluation.partial, _TWICE: twice}
    found = [kind(lab=lab) for kind, holds in kinds.items() if holds]
    quantity = known_quantities().get(gauges[0].quantity)
    dimension = quantity.dimension if quantity else None
    unit = quantity.unit if quantity and dimension else ""
    return Series(
        results, [Entry(lab)], dimension, unit, True, gauges[0].quantity, found, simulated
    )


def refuse_keys_of_tables(source: Results, blame: Blame) -> None:
    if unused := sorted(source.model_fields_set & {"value", "unit", "join", "assume", "sheet"}):
        raise blame(f"the key {unused[0]!r} is for tables, not for a run or a DCC", "Remove it")


def _take_out_instability(gauge: _Gauge) -> int:
    """Gives the number of lines. Their names stay, for a comparison file may list them."""
    count = 0
    for point in gauge.points:
        for line in point.budget:
            # The JSON of release 1.0.0 has only the name.
            named = line.kind is None and line.name == f"long-term instability of {gauge.name}"
            if point.u and (named or (line.kind, line.of) == ("instability", gauge.name)):
                point.u = math.sqrt(max(point.u**2 - line.contribution**2, 0.0))
                line.contribution, count = 0.0, count + 1
    return count


def _evaluation(path: Path, reader: RunReader | None) -> _Evaluation:
    if path.suffix.lower() == ".run":
        if reader is None:
            remedy = "Pass read_run=daq.evaluate_run, or give its evaluation as JSON"
            raise InputError("a run file cannot be read here", file=path, remedy=remedy)
        return _Evaluation.model_validate(reader(path))
    text = read_text(path, LARGEST_JSON_BYTES)
    try:
        data = json.loads(text)
    except (ValueError, RecursionError):
        data = None
    if not isinstance(data, dict):
        remedy = "Write it with: barobench evaluate RUN --json"
        raise InputError("is not the evaluation of one run", file=path, remedy=remedy)
    return validate(data, _Evaluation, file=path)


def _result(
    source: Results, path: Path, lab: str, gauge: _Gauge, point: _Point, named: bool
) -> Result:
    blame = blame_key(path, f"gauge {gauge.name!r} at {point.nominal:g} Pa")
    lines: dict[str, float] = {}
    for line in point.budget:
        lines[name_key(line.name)] = math.hypot(
            lines.get(name_key(line.name), 0), line.contribution
        )
    parts = []
    for component in source.uncertainty:
        u = lines.get(name_key(component.column))
        known = (
            {name_key(line.name) for p in gauge.points for line in p.budget} if u is None else {}
        )
        if u is None and name_key(component.column) not in known:
            problem = f"the budget has no line {component.column!r}"
            raise blame(problem, suggestion(component.column, known))
        across = component.correlated_across
        parts.append(Part(component_name(component), Rounded(u or 0.0), False, across))
    rest = math.sqrt(max((point.u or 0.0) ** 2 - sum(part.u.value**2 for part in parts), 0.0))
    name, across = ("rest", ()) if parts else ("u", WHOLE.correlated_across)
    positive = point.u is not None and point.u > 0
    return Result(
        lab,
        source.gauge or (gauge.name if named else ""),
        source.cycle or (source.date.isoformat() if source.date else "1"),
        NominalPoint(nominal_key(point.nominal), point.direction),
        declared_date(source),
        Rounded(point.value or 0.0),
        (*parts, Part(name, Rounded(rest), False, across)),
        blame,
        None if positive else blame("the uncertainty is missing or not positive", "Skip the point"),
        k=point.k,
    )
