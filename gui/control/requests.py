"""The ways in which a run begins."""

from collections.abc import Sequence
from datetime import UTC, datetime
from functools import partial
from pathlib import Path
from re import sub

from daq.bench import Bench
from daq.protocol import Protocol
from daq.run import make_safe, monitor_bench, operate_bench, resume_run, run_protocol
from evaluation.setup import Job
from gui.base.preferences import preferences
from gui.content.following import WATCHABLE, Request


def new_path(name: str, simulated: bool) -> Path:
    """Simulated runs have a folder of their own, so that none is filed among the real ones."""
    folder = preferences().folder / "simulated" if simulated else preferences().folder
    stamp = datetime.now(UTC).astimezone().strftime("%Y-%m-%d-%H%M%S")
    plain = sub(r"[^\w-]+", "-", name).strip("-")[:60] or "run"
    return folder / f"{plain}-{stamp}.run"


def calibration(
    protocol: Protocol | str,
    bench: Bench | None = None,
    path: Path | None = None,
    *,
    simulate: bool = True,
    job: Job | None = None,
    speed: float = WATCHABLE,
    scripted: bool = True,
) -> Request:
    """With a protocol alone, a rehearsal on its own simulated bench."""
    path = path or new_path(protocol if isinstance(protocol, str) else protocol.name, simulate)
    session = partial(run_protocol, protocol, bench, path, simulate=simulate, job=job)
    return Request(path, session, speed=speed, scripted=scripted)


def monitoring(
    bench: Bench, simulate: bool, path: Path | None = None, interval: float = 1.0
) -> Request:
    path = path or new_path(f"monitor-{bench.name}", simulate or bench.simulated)
    session = partial(monitor_bench, bench, path, simulate=simulate, interval=interval)
    return Request(path, session, speed=1.0)


def by_hand(
    bench: Bench,
    path: Path,
    *,
    simulate: bool,
    job: Job | None = None,
    speed: float = WATCHABLE,
) -> Request:
    session = partial(operate_bench, bench, path, simulate=simulate, job=job)
    return Request(path, session, speed=speed, scripted=False)


def bench_to_safety(bench: Bench | Path) -> Request:
    """With no run, so nothing is stored."""
    return Request(Path(), partial(make_safe, bench=bench), scripted=False, only_safe=True)


def rescue(path: Path, vent: bool) -> Request:
    session = partial(make_safe, path, vent=vent)
    return Request(path, session, resumes=True, scripted=False, only_safe=True)


def resumption(path: Path, bench: Path | None = None, drop: Sequence[str] = ()) -> Request:
    """The user is asked before anything moves, on a simulated bench too."""
    session = partial(resume_run, path, bench=bench, drop=drop)
    return Request(path, session, resumes=True, scripted=False)
