"""Starting and resuming a run, and making a bench safe. Each call blocks until it is over."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

from daq.bench.layout import Layout
from daq.bench.load import load_bench
from daq.bench.model import Bench
from daq.protocol.load import load_protocol, own_bench
from daq.protocol.model import Method, Protocol
from daq.protocol.orders import method_for
from daq.protocol.sections import Sampling
from daq.protocol.steps.wait import WaitTable
from daq.rig.control import RunControl
from daq.rig.preflight import preflight
from daq.run.jobs import mounted, with_room
from daq.run.running import PathName, Session, software as software
from daq.runfile.events import Listener
from daq.runfile.recorder import Recorder
from daq.sequencer.engine import Engine
from daq.sequencer.monitor import monitor
from daq.sequencer.rescue import rescue
from drivers.errors import DriverError
from evaluation.base.arguments import as_kind, as_list, as_text, as_whole
from evaluation.base.errors import InputError
from evaluation.base.files import suggestion
from evaluation.setup.job import Job


@dataclass(frozen=True, slots=True)
class Outcome:
    status: str
    """``complete``; or ``aborted``, ``interrupted`` or ``failed``, which can be resumed."""
    message: str
    """Why it ended, and what is left to do by hand."""


def run_protocol(
    protocol: Protocol | PathName,
    bench: Bench | PathName | None = None,
    out: PathName | None = None,
    *,
    simulate: bool = False,
    seed: int = 1,
    job: Job | None = None,
    listeners: Iterable[Listener] = (),
    control: RunControl | None = None,
) -> Outcome:
    """Run a protocol into the new file ``out``; only a simulated run may go without one.

    What is wrong with the files or the instruments is raised before anything moves.

    >>> daq.run_protocol("dkd-r-6-1-c", out="new.run", simulate=True).status
    'complete'
    """
    seed, job = as_whole(seed, "seed", -(2**63)), Job() if job is None else as_kind(job, Job, "job")
    if not isinstance(protocol, Protocol):
        protocol = load_protocol(protocol)
    if bench is None and not simulate:
        raise InputError("a run needs a bench", remedy="Give --bench FILE, or --simulate")
    if not isinstance(bench, Bench):
        bench = load_bench(own_bench(protocol) if bench is None else bench)
    _need_a_file(out, simulate, bench)
    job = with_room(protocol, bench, job)
    bench = mounted(bench, job)
    with Session(listeners, control) as session:
        session.start(protocol, bench, out, seed if simulate else None, job)
        _carry_out(session)
    return _outcome(session.recorder)


def operate_bench(
    bench: Bench | PathName,
    out: PathName | None = None,
    *,
    control: RunControl,
    simulate: bool = False,
    seed: int = 1,
    method: str | None = None,
    job: Job | None = None,
    listeners: Iterable[Listener] = (),
) -> Outcome:
    """Work a bench by the orders of ``control``, until its ``finish``. Then it is made safe.

    Points are evaluated by ``method``, or else by the first of the usual ones that fits the bench.

    >>> control = daq.RunControl()
    >>> for order in ("set 20 bar", "take", "set 90 bar"):
    ...     control.order(order)
    >>> control.finish()
    >>> daq.operate_bench("dkd-r-6-1-c-bench", "hand.run", simulate=True, control=control).status
    'complete'
    >>> [event.data["order"] for event in daq.read_events("hand.run") if event.data.get("refusal")]
    ['set 90 bar']
    """
    seed, job = as_whole(seed, "seed", -(2**63)), Job() if job is None else as_kind(job, Job, "job")
    bench = mounted(bench, job)
    _need_a_file(out, simulate, bench)
    name = method_for(bench) if method is None else as_text(method, "method")
    protocol = _idle("by-hand", "Points set and taken by hand", 10.0).model_copy(
        update={"evaluation": Method(method=name) if name else None}
    )
    with Session(listeners, control) as session:
        session.start(protocol, bench, out, seed if simulate else None, job, by_hand=True)
        _carry_out(session)
    return _outcome(session.recorder)


def monitor_bench(
    bench: Bench | PathName,
    out: PathName | None = None,
    *,
    interval: float = 1.0,
    simulate: bool = False,
    seed: int = 1,
    listeners: Iterable[Listener] = (),
    control: RunControl,
) -> Outcome:
    """Read and log every instrument, and move nothing, until ``control`` stops it."""
    bench = mounted(bench, Job())
    protocol = _idle("monitor", "Monitoring", interval)
    with Session(listeners, control) as session:
        session.start(protocol, bench, out, seed if simulate else None, Job(), monitor=True)
        preflight(session.rack)
        with session.recording() as supervisor:
            monitor(supervisor)
    return _outcome(session.recorder)


def resume_run(
    run: PathName,
    *,
    bench: Bench | PathName | None = None,
    drop: Iterable[str] = (),
    listeners: Iterable[Listener] = (),
    control: RunControl | None = None,
) -> Outcome:
    """Go on with an unfinished run. ``listeners`` hear only the new events.

    Of ``bench`` only the addresses are taken, for ports that have changed their names.
    ``drop`` names instruments that have failed meanwhile.

    >>> daq.resume_run("interrupted.run").status
    'complete'
    """
    with Session(listeners, control) as session:
        past = session.take_up(run)
        header = past.state.header
        if past.state.status == "complete" or header.monitor:
            problem = "is a log with no protocol" if header.monitor else "is complete"
            raise InputError(
                f"{problem}, so there is nothing to resume", file=run, remedy="Start a new run"
            )
        with _advising(run, past.unsafe):
            session.resume(past, bench, _droppable(Layout(header.bench), drop))
            preflight(session.rack)
        with session.recording() as supervisor:
            Engine(supervisor, session.wiring.world, past.events, past.unsafe).run()
    return _outcome(session.recorder)


def make_safe(
    run: PathName | None = None,
    *,
    bench: Bench | PathName | None = None,
    vent: bool = False,
    listeners: Iterable[Listener] = (),
    control: RunControl | None = None,
) -> Outcome:
    """Bring a run's bench to its safe state, and record that in the run. It is ``complete`` if so.

    With a ``run``, ``bench`` gives only addresses. With a ``bench`` alone, nothing is stored.

    >>> daq.make_safe("interrupted.run").status
    'complete'
    """
    with Session(listeners, control) as session:
        if run is not None:
            past = session.take_up(run)
            status, history = past.state.status, past.events
            session.resume(past, bench, only_safe=True)
        elif bench is not None:
            status, history = "complete", ()
            bench = mounted(bench, Job())
            session.start(
                _idle("safe", "Making safe", 1.0), bench, None, None, Job(), tolerant=True
            )
        else:
            raise InputError("no bench is named", remedy="Give a run, or --bench FILE")
        with session.recording(insist=False) as supervisor:
            ending = "interrupted" if status == "running" or status == "paused" else status
            left = rescue(supervisor, history, vent, ending)
    message = f"{left} {session.recorder.failure or ''}".strip()
    return Outcome("failed" if message else "complete", message)


def _idle(name: str, title: str, interval: float) -> Protocol:
    return Protocol(
        name=name,
        title=title,
        sampling=Sampling(log_interval=interval),
        steps=(WaitTable(do="wait", duration=0.0, text=title),),
    )


def _carry_out(session: Session) -> None:
    preflight(session.rack)
    with session.recording() as supervisor:
        Engine(supervisor, session.wiring.world).run()


def _need_a_file(out: PathName | None, simulate: bool, bench: Bench) -> None:
    if out is None and not (simulate or bench.simulated):
        raise InputError("a run on a real bench needs a file", remedy="Give --out FILE")


@contextmanager
def _advising(run: PathName, unsafe: str) -> Iterator[None]:
    try:
        yield
    except DriverError as error:
        advice = "If ports have new names, resume with --bench; if a gauge has failed, with --drop."
        if unsafe:
            advice += f' {unsafe} Make it safe with: barobench safe "{run}"'
        raise type(error)(f"{run}, {error} {advice}") from None


def _outcome(recorder: Recorder) -> Outcome:
    state, failure = recorder.state, str(recorder.failure or "")
    if failure:
        return Outcome(
            "failed",
            state.message if failure in state.message else f"{failure} {state.message}".strip(),
        )
    return Outcome(state.status, state.message)


def _droppable(layout: Layout, names: Iterable[str]) -> Sequence[str]:
    names = as_list(names, "drop")
    allowed = [name for name in layout.bench.instruments if not layout.is_essential(name)]
    for name in names:
        if name not in allowed:
            raise InputError(
                f"{name!r} cannot be dropped", place="--drop", remedy=suggestion(str(name), allowed)
            )
    return names
