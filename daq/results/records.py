"""From a run file to each gauge's record, on which certificates and histories are built."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import UTC, datetime

import daq.sequencer.engine  # noqa: F401  # it declares the kinds of the findings that a run stores
from daq.bench.load import load_bench
from daq.bench.model import Bench, Instrument
from daq.bench.mounting import as_in_run
from daq.results.course import Course
from daq.results.equipment import equipment_used, reported_serial, standards_used
from daq.results.evaluate import evaluate_observed
from daq.results.job_file import PathName, completed_job, job_beside
from daq.runfile.reader import connect, select
from daq.runfile.verify import require_intact
from daq.unused import unused_in_run
from evaluation.base.errors import InputError
from evaluation.base.findings import FindingKind, behind
from evaluation.certificate.record import CalibratedItem, Condition
from evaluation.methods import read_method
from evaluation.results import differences
from evaluation.results.model import Evaluation, GaugeResult
from evaluation.setup.job import Job
from evaluation.setup.traceability import Traceability

LOGGED = {
    "room_temperature": ("room temperature", "temperature"),
    "room_pressure": ("air pressure", "pressure"),
    "room_humidity": ("relative humidity", "humidity"),
    "thermometer": ("temperature of the medium", "temperature"),
}
REEVALUATED = FindingKind(
    "re-evaluated", "The results rest on corrected data of the standards, not on those of the run."
)


@dataclass(frozen=True, slots=True)
class RunRecords:
    records: Mapping[str, CalibratedItem]
    """By gauge, for those that have results."""
    bench: Bench
    job: Job
    """With what was added after the run."""
    recorded_job: Job

    @property
    def gauges(self) -> tuple[str, ...]:
        """All that were under test."""
        return self.bench.roles.get("gauges", ())


def read_records(
    run: PathName, job: Job | PathName | None = None, standards: Bench | PathName | None = None
) -> RunRecords:
    """Raises DamagedRunError for a run that fails its verification.

    With no ``job``, the job file beside the run is used if it is there.
    """
    log = Course()
    with connect(run) as database:
        fingerprint = require_intact(run, database).fingerprint
        for event in select(database, run, "ORDER BY seq"):
            log(event)
        origin, counted = (
            database.execute("SELECT hex(hash) FROM records WHERE seq = ?", (seq,)).fetchone()[0]
            for seq in (1, log.last_counted)
        )
    state, header = log.state, log.state.header
    gauges = header.bench.roles.get("gauges", ())
    if job is None and job_beside(run).is_file():
        job = job_beside(run)
    whole_job = completed_job(header.job, job, gauges)
    corrected = standards if isinstance(standards, Bench | None) else load_bench(standards)
    corrected = corrected and as_in_run(corrected, header.bench, header.job)
    evaluation, bench, changed = _evaluated(log, run, corrected, whole_job)
    cautions = (*unused_in_run(header, corrected), *log.housekeeping())
    method = header.protocol.evaluation
    options = (method.model_extra if method else None) or {}

    def record(result: GaugeResult) -> CalibratedItem:
        name, remarks = result.name, result.findings
        steps = {n for point in result.points for n in point.steps}
        further = read_method(evaluation.method, options).further_standards(bench, name)
        used = (*standards_used(state, steps), *further)
        equipment = tuple(equipment_used(state, bench, name, used))
        return CalibratedItem(
            result,
            bench,
            evaluation.method,
            header.protocol.title or header.protocol.name,
            datetime.fromtimestamp(header.started, UTC).astimezone(),
            datetime.fromtimestamp(log.last_point or state.time, UTC).astimezone(),
            fingerprint,
            source=str(run),
            origin=origin,
            options=options,
            job=whole_job.for_gauge(name),
            reported_serial=reported_serial(state, name),
            standards=used,
            conditions=tuple(_conditions(log, name, steps)),
            exclusions=tuple(log.exclusions_of(name)),
            departures=tuple(log.departures_of(name, [each.name for each in equipment])),
            remarks=(*remarks, REEVALUATED()) if name in changed else remarks,
            simulated=evaluation.simulated,
            partial=evaluation.partial,
            equipment=equipment,
            counted_hash=counted,
            software=header.software.partition(",")[0],
            revised=behind(evaluation.revised, evaluation.findings),
            cautions=cautions,
        )

    records = {gauge.name: record(gauge) for gauge in evaluation.gauges}
    divided = datetime.fromtimestamp(state.divided_at or state.time, UTC).astimezone()
    for found in evaluation.as_found:
        # What happened in the run is told once, with the results as left.
        before = replace(record(found), ended=divided, exclusions=(), departures=(), partial=False)
        before = replace(before, origin=f"{origin} as found", cautions=())
        records[found.name] = replace(records[found.name], began=divided, as_found=before)
    return RunRecords(records, bench, whole_job, header.job)


def _conditions(log: Course, gauge: str, steps: Collection[int]) -> Iterator[Condition]:
    bench, extremes = log.state.header.bench, log.extremes(steps)
    watched: dict[str, tuple[str, str]] = {}
    for role, meaning in LOGGED.items():
        if name := bench.role(role):
            watched.setdefault(name, meaning)
    if balance := bench.piston_gauges.get(gauge):
        watched.setdefault(balance.thermometer, ("piston temperature", "temperature"))
    return (Condition(*watched[name], *extremes[name]) for name in watched if name in extremes)


def _evaluated(
    log: Course, run: PathName, corrected: Bench | None, job: Job
) -> tuple[Evaluation, Bench, set[str]]:
    """With the bench that it rests on, and the gauges whose results ``corrected`` changed."""
    bench = log.state.header.bench
    try:
        recorded = evaluate_observed(log, job=job)
        if corrected is None:
            return recorded, bench, set()
        evaluation = evaluate_observed(log, standards=corrected, job=job)
    except InputError as error:
        raise error.at(file=run) from None
    taken = {key: getattr(corrected, key) for key in ("standards", "meters", "budget")}
    # The papers of a thermometer may be supplied afterwards, as those of a standard may.
    taken["instruments"] = {
        name: _with_papers(table, corrected.instruments.get(name))
        for name, table in bench.instruments.items()
    }
    changed = {each.gauge for each in differences(recorded, evaluation)}
    return evaluation, bench.model_copy(update=taken), changed


def _with_papers(recorded: Instrument, corrected: Instrument | None) -> Instrument:
    papers = {key: getattr(corrected, key, None) for key in Traceability.model_fields}
    return recorded.model_copy(update={key: value for key, value in papers.items() if value})
