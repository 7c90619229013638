"""Evaluating a run: as it was recorded, or with a corrected certificate or weight set."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from os import PathLike
from statistics import fmean

from daq.bench.load import load_bench
from daq.bench.model import Bench
from daq.bench.mounting import as_in_run
from daq.bench.quantities import format_reading
from daq.bench.signals import signals
from daq.results import old_runs
from daq.results.departures import exclusion
from daq.results.job_file import completed_job, job_beside
from daq.results.observe import Observer
from daq.results.stages import by_stages
from daq.runfile.events import Event
from daq.runfile.payloads import Correction
from daq.runfile.reader import connect, select
from daq.runfile.verify import Verification, require_intact
from daq.unused import unused_in_run
from evaluation.base.errors import InputError
from evaluation.base.findings import FORMATS, Finding, FindingKind, sentences
from evaluation.methods import read_method
from evaluation.methods.observations import Observations
from evaluation.results.model import Evaluation, GaugeResult
from evaluation.setup.job import Job

FORMATS["reading"] = format_reading
JOB_UNREAD = FindingKind("job-unread", "The job beside the run is left out. {error}")
DID_WITHOUT = FindingKind(
    "did-without", "{gauge} was dropped, and the rest of the run did without it."
)
CORRECTED = FindingKind(
    "reading-corrected",
    "The typed reading {reading} was corrected from {was:reading {shown_in}} "
    "to {value:reading {shown_in}}. {reason} ({who})",
)


def evaluate_run(
    run: str | PathLike[str],
    *,
    standards: Bench | str | PathLike[str] | None = None,
    monte_carlo: bool = False,
) -> Evaluation:
    """A run that is unfinished, or still being written, is evaluated as far as it goes.

    ``standards`` is a bench whose standards, piston gauges, meters and budget lines replace
    the recorded ones.

    >>> (gauge,) = daq.evaluate_run("demo.run").gauges
    >>> gauge.quantity, gauge.unit, len(gauge.points)
    ('deviation', 'Pa', 5)
    """
    return evaluate_stored(observe_run(run)[0], run, standards=standards, monte_carlo=monte_carlo)


def evaluate_stored(
    observer: Observer,
    run: str | PathLike[str],
    *,
    standards: Bench | str | PathLike[str] | None = None,
    monte_carlo: bool = False,
) -> Evaluation:
    """With the budget lines of a job file that lies beside the run, as its certificate has them."""
    header, job, unread = observer.state.header, None, []
    try:
        if job_beside(run).is_file():
            job = completed_job(header.job, job_beside(run), header.bench.roles.get("gauges", ()))
    except InputError as error:
        unread.append(JOB_UNREAD(error=str(error)))
    try:
        found = evaluate_observed(observer, standards=standards, monte_carlo=monte_carlo, job=job)
    except InputError as error:
        raise error.at(file=run) from None
    return found.with_findings((*found.findings, *unread))


def evaluate_events(events: Iterable[Event], monte_carlo: bool = False) -> Evaluation:
    observer = Observer()
    for event in events:
        observer(event)
    return evaluate_observed(observer, monte_carlo=monte_carlo)


def observe_run(run: str | PathLike[str]) -> tuple[Observer, Verification]:
    """Both are of the same records. Raises DamagedRunError if these fail their verification."""
    observer = Observer()
    with connect(run) as database:
        verification = require_intact(run, database)
        for event in select(database, run, "ORDER BY seq"):
            observer(event)
    return observer, verification


def evaluate_observed(
    observer: Observer,
    *,
    standards: Bench | str | PathLike[str] | None = None,
    monte_carlo: bool = False,
    job: Job | None = None,
) -> Evaluation:
    """``job`` takes the place of the recorded one, for its budget lines."""
    state, job = observer.state, job or observer.state.header.job
    method, bench = state.header.protocol.evaluation, state.header.bench
    if method is None:
        raise InputError("its protocol names no method of evaluation", remedy="Export its readings")
    if standards is not None:
        standards = standards if isinstance(standards, Bench) else load_bench(standards)
        standards = as_in_run(standards, bench, state.header.job)
        bench = _with_standards(bench, standards)
    bench = bench.model_copy(update={"budget": (*bench.budget, *job.budget)})
    options = method.model_extra or {}
    if first_release := old_runs.is_old(state.header.bench):
        bench = old_runs.as_typed(bench, observer.bench_text)
    sets = observer.sets()
    observations = Observations(bench, method.method, options, sets, signals(bench), first_release)
    evaluation = by_stages(observer, observations, monte_carlo)
    kept = " with zero" * read_method(method.method, options).options.keeps_zero
    limits = old_runs.tolerances(evaluation, job) if first_release else []
    own = (*_dropped(observer), *_corrections(observer), *unused_in_run(state.header, standards))
    exclusions = (
        *evaluation.exclusion_findings,
        *(exclusion(state.header, event) for event in observer.exclusions.values()),
    )
    return replace(
        evaluation.with_findings((*evaluation.findings, *limits, *own)),
        gauges=tuple(_with_truth(gauge, observer, kept) for gauge in evaluation.gauges),
        as_found=tuple(_with_truth(gauge, observer, kept) for gauge in evaluation.as_found),
        exclusions=sentences(exclusions),
        exclusion_findings=exclusions,
        partial=state.next_step() is not None,
        simulated=state.header.simulated,
        departures=sentences(observer.departed),
        departure_findings=tuple(observer.departed),
        revised=(*evaluation.revised, *sentences(limits)),
    )


def describe_exclusion(observer: Observer, event: Event) -> str:
    return str(exclusion(observer.state.header, event))


def _dropped(observer: Observer) -> list[Finding]:
    gauges = observer.state.header.bench.roles.get("gauges", ())
    return [DID_WITHOUT(gauge=name) for name in observer.state.dropped if name not in gauges]


def _corrections(observer: Observer) -> Iterator[Finding]:
    readings = observer.counted_readings() if observer.corrections else {}
    for seq, event in observer.corrections.items():
        gauge = readings[seq].source if seq in readings else None
        figures = event.read_as(Correction).as_data()
        unit = observer.state.header.bench.own_units.get(gauge or "", figures["unit"])
        yield CORRECTED(gauge=gauge, step=observer.step_of(seq), shown_in=unit, **figures)


def _with_standards(recorded: Bench, corrected: Bench) -> Bench:
    changes: dict[str, object] = {"meters": corrected.meters, "budget": corrected.budget}
    for table in ("standards", "piston_gauges"):
        old, new = getattr(recorded, table), getattr(corrected, table)
        for name in old:
            if type(new.get(name)) is not type(old[name]):
                raise InputError(
                    f"the run used {name!r}, which is missing here or of another kind",
                    file=corrected.file,
                    place=table,
                    remedy="Start from the run's own bench, and change only its figures",
                )
        changes[table] = {name: new[name] for name in old}
    return recorded.model_copy(update=changes)


def _with_truth(gauge: GaugeResult, observer: Observer, kept: str) -> GaugeResult:
    steps, points = observer.state.header.steps, []
    for point in gauge.points:
        # Where a point joins both directions, each counts alike, however often it was measured.
        sides: dict[str | None, list[float]] = {}
        for number in point.steps:
            for truth in observer.truths.get(number, ()):
                own = truth.get(gauge.name, {})
                if (value := own.get(gauge.quantity + kept, own.get(gauge.quantity))) is not None:
                    sides.setdefault(steps[number - 1].direction, []).append(value)
        points.append(replace(point, truth=fmean(map(fmean, sides.values()))) if sides else point)
    return replace(gauge, points=tuple(points))
