"""From a table of readings to each gauge's record, as ``records`` does for a run."""

import hashlib
import json
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from datetime import date, datetime, time
from pathlib import Path

from daq.bench.load import load_bench
from daq.bench.model import Bench
from daq.results.job_file import PathName, completed_job, job_beside
from daq.results.records import LOGGED, RunRecords, read_records
from evaluation.base.errors import InputError
from evaluation.base.files import load_toml
from evaluation.certificate.record import CalibratedItem, Condition, Equipment, TableOrigin
from evaluation.methods import method_named, method_names
from evaluation.methods.evaluating.table import Reduced, reduce_table
from evaluation.methods.tables.on_bench import read_standards
from evaluation.results.model import GaugeResult
from evaluation.setup.job import Job
from evaluation.setup.needs import ROOM
from evaluation.standards.setup import Setup
from evaluation.tables.plausible import possible_numbers

TABLES = (".csv", ".tsv", ".txt", ".dat", ".lvm", ".xlsx", ".xls", ".ods")
_OF_ITEMS = ("full_scale", "range_start", "resolution", "dial", "mode")


@dataclass(frozen=True, slots=True)
class TableUse:
    """How a table is to be read: the arguments of ``evaluate_table``."""

    method: str
    settings: Mapping[str, str] = field(default_factory=dict)
    columns: Mapping[str, str] = field(default_factory=dict)
    sheet: str | None = None


def is_table(file: PathName) -> bool:
    return Path(file).suffix.lower() in TABLES


def read_readings(
    file: PathName,
    job: Job | PathName | None = None,
    standards: Bench | PathName | None = None,
    use: TableUse | None = None,
) -> RunRecords:
    """Those of a run, or of a table. Without a ``job``, the job file beside it is used."""
    if Path(file).suffix.lower() == ".run" or not (use or is_table(file)):
        return read_records(file, job, standards)
    if use is None or not use.method:
        remedy = f"Add --method with one of: {', '.join(method_names())}"
        raise InputError("a table needs its method", file=file, remedy=remedy)
    if job is None and job_beside(file).is_file():
        job = job_beside(file)
    given = job if isinstance(job, Job) else load_toml(Path(job), Job) if job else Job()
    bench = standards if isinstance(standards, Bench | None) else _standards(Path(standards))
    settings = {**_from_job(given, use), **use.settings}
    reduced = reduce_table(
        file, use.method, settings, use.columns, use.sheet, standards=bench, lines=given.budget
    )
    setup, evaluation = reduced.observations.setup, reduced.evaluation
    whole_job = completed_job(Job(), job, setup.roles["gauges"])
    room = list(_room(reduced))
    cautions = [each for each in evaluation.findings if each not in reduced.of_reading]
    cautions += reduced.table.account().findings  # now that the room's columns are read too
    digest = hashlib.sha256(Path(file).read_bytes()).hexdigest()
    results = [(each.value, each.U) for gauge in evaluation.gauges for each in gauge.points]
    counted = json.dumps([digest, use.method, [f"{x:.6g}" for pair in results for x in pair]])
    days = reduced.days or (datetime.now().astimezone().date(),)
    records = {
        result.name: CalibratedItem(
            replace(result, own_unit=whole_job.gauges[result.name].unit)
            if result.name in whole_job.gauges
            else result,
            setup,
            evaluation.method,
            method_named(use.method).label,
            _noon(min(days)),
            _noon(max(days)),
            f"sha256:{digest}",
            source=str(file),
            origin=f"{digest} {use.sheet or ''}",
            options=reduced.observations.options,
            job=whole_job.for_gauge(result.name),
            standards=tuple(setup.standards_behind(_used(reduced, result))),
            conditions=tuple({each.name: each for each in (*room, *_taken(reduced))}.values()),
            remarks=result.findings,
            equipment=tuple(_equipment(reduced)),
            counted_hash=hashlib.sha256(counted.encode()).hexdigest(),
            cautions=tuple(each for each in cautions if each not in result.findings),
            table=TableOrigin(
                Path(file).name,
                reduced.table.account().sheet or "",
                len(reduced.table),
                reduced.raw,
                bool(reduced.days),
            ),
        )
        for result in evaluation.gauges
    }
    return RunRecords(records, Bench.model_construct(**dict(setup)), whole_job, Job())


def _standards(file: Path) -> Setup:
    """For a table, a bench file needs no wires."""
    try:
        return load_bench(file)
    except InputError:
        return read_standards(file)


def _used(reduced: Reduced, result: GaugeResult) -> list[str | None]:
    steps = {step for point in result.points for step in point.steps}
    return [each.standard for each in reduced.observations.sets if each.step in steps]


def _noon(day: date) -> datetime:
    return datetime.combine(day, time(12)).astimezone()


def _from_job(job: Job, use: TableUse) -> dict[str, str]:
    """The settings that a job's one gauge states already."""
    name = use.settings.get("name") or (next(iter(job.gauges)) if len(job.gauges) == 1 else "")
    if name not in job.gauges:
        return {}
    fields = method_named(use.method).layout.settings.model_fields
    stated = {key: getattr(job.gauges[name], key) for key in _OF_ITEMS if key in fields}
    return {"name": name} | {
        key: f"{value!r} Pa" if isinstance(value, float) else str(value)
        for key, value in stated.items()
        if value not in (None, "differential")
    }


def _room(reduced: Reduced) -> Iterator[Condition]:
    """A certificate states these columns, whether or not the method needs them."""
    for column in ROOM:
        if reduced.table.has(column):
            values = possible_numbers(reduced.table, column, LOGGED[column][1])
            yield Condition(*LOGGED[column], min(values), max(values))


def _taken(reduced: Reduced) -> Iterator[Condition]:
    setup = reduced.observations.setup
    for role, meaning in LOGGED.items():
        name = setup.role(role) or ""
        if any(balance.thermometer == name for balance in setup.piston_gauges.values()):
            meaning = ("piston temperature", "temperature")
        if values := [x.value for s in reduced.observations.sets for x in s.samples.get(name, ())]:
            yield Condition(*meaning, min(values), max(values))


def _equipment(reduced: Reduced) -> Iterator[Equipment]:
    """The instruments of a bench on whose readings a raw table rests."""
    setup = reduced.observations.setup
    uses = {name: use for role, (use, _) in LOGGED.items() if (name := setup.role(role))}
    for standard in setup.standards.values():
        for key, name in standard.named_instruments().items():
            reads = standard.instrument_keys()[key]
            if reads.purpose and not reads.indicates:
                uses.setdefault(name, reads.purpose.format("the standard"))
    for name, use in uses.items() if reduced.raw else ():
        yield Equipment(name, use, setup.instruments[name])
