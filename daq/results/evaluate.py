"""Evaluating a run: as it was recorded, or with a corrected certificate or weight set."""

from collections.abc import Iterable
from dataclasses import replace
from os import PathLike
from statistics import fmean

from daq.bench.load import load_bench
from daq.bench.model import Bench
from daq.bench.quantities import format_reading
from daq.bench.signals import signals
from daq.results.job_file import completed_job, job_file
from daq.results.observe import Observer
from daq.runfile.events import Event
from daq.runfile.reader import connect, select
from daq.runfile.verify import Verification, require_intact
from daq.unused import unused_in_run
from evaluation.base.errors import InputError
from evaluation.base.files import parse_toml
from evaluation.methods import evaluate
from evaluation.results.model import Evaluation, GaugeResult
from evaluation.setup.job import Job
from evaluation.setup.observations import Observations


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
        if job_file(run).is_file():
            job = completed_job(header.job, job_file(run), header.bench.roles.get("gauges", ()))
    except InputError as error:
        unread.append(f"The job beside the run is left out. {error}")
    try:
        found = evaluate_observed(observer, standards=standards, monte_carlo=monte_carlo, job=job)
    except InputError as error:
        raise error.at(file=run) from None
    return replace(found, warnings=(*found.warnings, *unread))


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
        bench = _with_standards(bench, standards)
    bench = bench.model_copy(update={"budget": (*bench.budget, *job.budget)})
    options = method.model_extra or {}
    # A run stores every key of its bench. That tells its release even where a checkout was
    # updated without installing it again, and so still records its old version.
    first_release = "budget" not in state.header.bench.model_fields_set
    if first_release:
        bench = _as_typed(bench, observer.bench_text)
    sets = observer.sets()
    observations = Observations(bench, method.method, options, sets, signals(bench), first_release)
    evaluation = evaluate(observations, monte_carlo)
    limits = _tolerances(evaluation, job) if first_release else []
    unused = map(str, unused_in_run(state.header, standards))
    return replace(
        evaluation,
        gauges=tuple(_with_truth(gauge, observer) for gauge in evaluation.gauges),
        warnings=(
            *evaluation.warnings,
            *limits,
            *_dropped(observer),
            *_corrections(observer),
            *unused,
        ),
        exclusions=(
            *evaluation.exclusions,
            *(describe_exclusion(observer, e) for e in observer.exclusions.values()),
        ),
        partial=state.next_step() is not None,
        simulated=state.header.simulated,
        departures=tuple(observer.departures),
        revised=(*evaluation.revised, *limits),
    )


def describe_exclusion(observer: Observer, event: Event) -> str:
    data = event.data
    if "reading" in data:
        what = f"reading {data['reading']} of {data['gauge']}"
    else:
        what = ", ".join(map(observer.describe_step, data["steps"]))
        what += f" for {data['gauge']}" if data["gauge"] else ""
    return f"Excluded {what}. {data['reason']} ({data['who']}; record {event.seq})"


def _as_typed(bench: Bench, text: str) -> Bench:
    """1.0.0 stored a liquid that had no name as sebacate. The file's own text tells."""
    if bench.liquid is None or not text or "name" in parse_toml(text, "bench").get("liquid", {}):
        return bench
    return bench.model_copy(update={"liquid": bench.liquid.model_copy(update={"name": ""})})


def _tolerances(evaluation: Evaluation, job: Job) -> list[str]:
    """The limits that 1.0.0 took as a share of the full scale, where that is not the span."""
    shares = {
        n for n, item in job.gauges.items() if item.tolerance and item.tolerance.of_full_scale
    }
    return [
        f"The tolerance of {gauge.name} is a share of its span, where Barobench 1.0.0 took its "
        "full scale. Check any statement of conformity that was issued."
        for gauge in evaluation.gauges
        if gauge.name in shares and gauge.span != gauge.full_scale
    ]


def _dropped(observer: Observer) -> list[str]:
    gauges = observer.state.header.bench.roles.get("gauges", ())
    return [
        f"{name} was dropped, and the rest of the run did without it."
        for name in observer.state.dropped
        if name not in gauges
    ]


def _corrections(observer: Observer) -> list[str]:
    return [
        f"The typed reading {seq} was corrected from {format_reading(data['was'], data['unit'])} "
        f"to {format_reading(data['value'], data['unit'])}. {data['reason']} ({data['who']})"
        for seq, data in ((seq, event.data) for seq, event in observer.corrections.items())
    ]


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


def _with_truth(gauge: GaugeResult, observer: Observer) -> GaugeResult:
    steps, points = observer.state.header.steps, []
    for point in gauge.points:
        # Where a point joins both directions, each counts alike, however often it was measured.
        sides: dict[str | None, list[float]] = {}
        for number in point.steps:
            for truth in observer.truths.get(number, ()):
                if (value := truth.get(gauge.name, {}).get(gauge.quantity)) is not None:
                    sides.setdefault(steps[number - 1].direction, []).append(value)
        points.append(replace(point, truth=fmean(map(fmean, sides.values()))) if sides else point)
    return replace(gauge, points=tuple(points))
