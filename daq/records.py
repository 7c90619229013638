"""From a run file to each gauge's record, on which certificates and histories are built."""

import re
from array import array
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from datetime import UTC, datetime

from daq.bench.load import load_bench
from daq.bench.model import Bench
from daq.evaluate import describe_exclusion, evaluate_observed
from daq.events import Event, Kind
from daq.job_file import PathName, completed_job, job_file
from daq.observe import Observer
from daq.runfile.reader import connect, select
from daq.runfile.verify import require_intact
from drivers.catalog import driver_class, model_names
from evaluation.certificate.record import Condition, Record
from evaluation.errors import InputError
from evaluation.job import Job
from evaluation.output import differences
from evaluation.results import Evaluation, GaugeResult

_LOGGED = {
    "room_temperature": ("room temperature", "temperature"),
    "room_pressure": ("air pressure", "pressure"),
    "room_humidity": ("relative humidity", "humidity"),
    "thermometer": ("temperature of the medium", "temperature"),
}
_REEVALUATED = "The results rest on corrected data of the standards, not on those of the run."


@dataclass(frozen=True, slots=True)
class RunRecords:
    records: Mapping[str, Record]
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
    log = _Log()
    with connect(run) as database:
        fingerprint = require_intact(run, database).fingerprint
        origin = database.execute("SELECT hex(hash) FROM records WHERE seq = 1").fetchone()[0]
        for event in select(database, run, "ORDER BY seq"):
            log(event)
    state, header = log.state, log.state.header
    gauges = header.bench.roles.get("gauges", ())
    if job is None and job_file(run).is_file():
        job = job_file(run)
    whole_job = completed_job(header.job, job, gauges)
    evaluation, bench, changed = _evaluated(log, run, standards)
    method = header.protocol.evaluation

    def record(result: GaugeResult) -> Record:
        name = result.name
        remarks = _about(name, gauges, evaluation.warnings)
        return Record(
            result,
            bench,
            evaluation.method,
            header.protocol.title or header.protocol.name,
            datetime.fromtimestamp(header.started, UTC).astimezone(),
            datetime.fromtimestamp(log.last_point or state.time, UTC).astimezone(),
            fingerprint,
            source=str(run),
            origin=origin,
            options=(method.model_extra if method else None) or {},
            job=whole_job,
            reported_serial=_reported_serial(log, name),
            standards=_standards_used(log, result),
            conditions=tuple(log.conditions()),
            exclusions=tuple(
                describe_exclusion(log, event)
                for event in log.exclusions.values()
                if event.data["gauge"] == name or event.data["gauge"] not in gauges
            ),
            departures=_about(name, gauges, log.departures),
            remarks=(*remarks, _REEVALUATED) if name in changed else remarks,
            simulated=evaluation.simulated,
            partial=evaluation.partial,
        )

    return RunRecords({g.name: record(g) for g in evaluation.gauges}, bench, whole_job, header.job)


class _Log(Observer):
    """Also keeps what the room's instruments read while points were taken."""

    def __init__(self) -> None:
        super().__init__()
        self.last_point = 0.0
        self._watched: dict[str, tuple[str, str]] = {}
        self._seqs: dict[str, array[int]] = defaultdict(lambda: array("q"))
        self._values: dict[str, array[float]] = defaultdict(lambda: array("d"))

    def __call__(self, event: Event) -> None:
        super().__call__(event)
        step = self.state.step
        if event.kind == Kind.STARTED:
            self._watched = _watched(self.state.header.bench)
        elif event.kind == Kind.READING and step and step.kind in ("point", "measure", "check"):
            self.last_point = event.time
            if event.source in self._watched and event.value is not None:
                self._seqs[event.source].append(event.seq)
                self._values[event.source].append(event.value)

    def conditions(self) -> Iterator[Condition]:
        excluded = {event.data.get("reading") for event in self.exclusions.values()}
        for name, (title, dimension) in self._watched.items():
            values = [
                self.corrections[seq].data["value"] if seq in self.corrections else value
                for seq, value in zip(self._seqs[name], self._values[name], strict=True)
                if seq not in excluded
            ]
            if values:
                yield Condition(title, dimension, min(values), max(values))


def _watched(bench: Bench) -> dict[str, tuple[str, str]]:
    watched: dict[str, tuple[str, str]] = {}
    for role, meaning in _LOGGED.items():
        if name := bench.role(role):
            watched.setdefault(name, meaning)
    for name, balance in bench.piston_gauges.items():
        watched.setdefault(balance.thermometer, (f"piston temperature ({name})", "temperature"))
    return watched


def _evaluated(
    log: Observer, run: PathName, standards: Bench | PathName | None
) -> tuple[Evaluation, Bench, set[str]]:
    """With the bench that it rests on, and the gauges whose results ``standards`` changed."""
    bench = log.state.header.bench
    try:
        recorded = evaluate_observed(log)
        if standards is None:
            return recorded, bench, set()
        corrected = standards if isinstance(standards, Bench) else load_bench(standards)
        evaluation = evaluate_observed(log, standards=corrected)
    except InputError as error:
        raise error.at(file=run) from None
    bench = bench.model_copy(update={"standards": corrected.standards})
    return evaluation, bench, {each.gauge for each in differences(recorded, evaluation)}


def _reported_serial(log: Observer, gauge: str) -> str:
    """A controller or a meter answers with its own number, whichever head is plugged in."""
    serial = log.state.identities.get(gauge, {}).get("serial")
    if not serial:
        return ""
    instrument = log.state.header.bench.instruments[gauge]
    if instrument.rotor_diameter or instrument.model not in model_names():
        return ""
    options = driver_class(instrument.model).Options.model_fields
    return "" if "channel" in options or "meter" in options else str(serial)


def _standards_used(log: Observer, result: GaugeResult) -> tuple[str, ...]:
    header = log.state.header
    used = {header.steps[n - 1].standard for point in result.points for n in point.steps}
    standards = header.bench.standards
    used |= {getattr(each, "fill", None) for name, each in standards.items() if name in used}
    return tuple(name for name in standards if name in used)


def _about(gauge: str, gauges: Iterable[str], sentences: Iterable[str]) -> tuple[str, ...]:
    """Without the sentences whose subject is another gauge, which may be another customer's."""
    others = "|".join(re.escape(name) for name in gauges if name != gauge)
    subject = rf"(Dropped |\d+ sets? of |A0 of |The errors of )?({others})(\.| has| at| is| stay) "
    return tuple(text for text in sentences if not (others and re.match(subject, text)))
