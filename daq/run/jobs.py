"""A job on a bench before its run: whether it fits, and which runs it takes."""

from collections.abc import Collection
from os import PathLike

from daq.bench.layout import Layout
from daq.bench.load import load_bench
from daq.bench.model import ROOM, Bench
from daq.bench.mounting import mount
from daq.protocol.fit import tolerance_cautions
from daq.protocol.load import load_protocol
from daq.protocol.merging import Merger
from daq.protocol.model import Protocol
from daq.protocol.planning import plan
from evaluation.base.arguments import as_kind, as_path
from evaluation.base.files import load_toml
from evaluation.base.findings import Finding
from evaluation.setup.job import Job
from evaluation.standards.checks import check_lines

PathName = str | PathLike[str]


def load_job(job: PathName) -> Job:
    """A job file, with all that its gauges take from their types.

    >>> _ = Path("job.toml").write_text('[gauges.dial]\\nplace = "A"\\nfull_scale = "100 psi"')
    >>> daq.load_job("job.toml").gauges["dial"].unit
    'psi'
    """
    return load_toml(as_path(job, "job"), Job)


def mounted(bench: Bench | PathName, job: Job) -> Bench:
    whole = mount(bench if isinstance(bench, Bench) else load_bench(bench), job)
    check_lines(whole, job.budget)
    return whole


def with_room(protocol: Protocol, bench: Bench, job: Job) -> Job:
    """Where the protocol needs the room's temperature and no thermometer gives it, it is typed."""
    wanted = any(each.role == "room_temperature" for each in protocol.conditions)
    placed = any(item.place for item in job.gauges.values())
    if not wanted or placed or job.typed_room or bench.role("room_temperature"):
        return job
    # What the bench has typed already is asked for as often as its file says.
    typed = {name for role in ROOM for name in bench.roles.get(role, ())} - Layout(bench).wired
    return job.model_copy(update={"typed_room": bench.typed_room if typed else "start-and-end"})


def check_job(protocol: Protocol | PathName, bench: Bench | PathName, job: Job) -> list[Finding]:
    """Raises InputError for a job that cannot run. Gives the tolerances that it cannot judge well.

    >>> dial = {"place": "A", "full_scale": "1 bar", "resolution": "1 mbar", "accuracy_class": 0.1}
    >>> job = evaluation.Job(gauges={"dial": dial})
    >>> [found.code for found in daq.check_job("dkd-r-6-1-c", "standing-bench", job)]
    ['tolerance-below-U']
    """
    protocol = protocol if isinstance(protocol, Protocol) else load_protocol(protocol)
    bench = bench if isinstance(bench, Bench) else load_bench(bench)
    whole = mounted(bench, with_room(protocol, bench, as_kind(job, Job, "job")))
    return list(tolerance_cautions(protocol, Layout(whole), plan(protocol, whole), job))


def jobs_in_sequence(protocol: Protocol | PathName, bench: Bench | PathName, job: Job) -> list[Job]:
    """The job in parts that can each share one run. Gauges may also take turns at one place.

    >>> dial = {"place": "A", "full_scale": "6 bar", "resolution": "0.02 bar"}
    >>> job = evaluation.Job(gauges={"first": dial, "second": dial})
    >>> [list(part.gauges) for part in daq.jobs_in_sequence("dkd-r-6-1-c", "standing-bench", job)]
    [['first'], ['second']]
    """
    protocol = protocol if isinstance(protocol, Protocol) else load_protocol(protocol)
    bench = bench if isinstance(bench, Bench) else load_bench(bench)
    turns: list[dict[str, str]] = []
    for name, item in as_kind(job, Job, "job").gauges.items():
        if item.place:
            turns += [{}] * all(item.place in turn for turn in turns)
            next(turn for turn in turns if item.place not in turn)[item.place] = name
    parts = [
        _part(job, names)
        for turn in turns
        for names in Merger(protocol, Layout(mount(bench, _part(job, turn.values())))).runs()
    ] or [job]
    for part in parts:
        plan(protocol, mounted(bench, with_room(protocol, bench, part)))
    return parts


def _part(job: Job, names: Collection[str]) -> Job:
    """The bench's own gauges cannot be taken off, so they are in every part."""
    gone = {name for name, item in job.gauges.items() if item.place and name not in names}
    lines = tuple(
        line.model_copy(update={"gauges": kept})
        for line in job.budget
        if (kept := tuple(name for name in line.gauges if name not in gone)) or not line.gauges
    )
    gauges = {name: item for name, item in job.gauges.items() if name not in gone}
    return job.model_copy(update={"gauges": gauges, "budget": lines})
