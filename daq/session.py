"""Starting and resuming a run. Each call blocks until its run has ended."""

import math
import platform
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from importlib import metadata
from os import PathLike
from pathlib import Path

from daq.acquisition.wiring import Wiring, wire_real, wire_simulated
from daq.bench.layout import Layout
from daq.bench.load import load_bench
from daq.bench.model import Bench
from daq.control import RunControl
from daq.events import Event, Kind, Listener
from daq.protocol.load import load_protocol, own_bench
from daq.protocol.model import Protocol, Sampling, WaitStep
from daq.protocol.plan import plan
from daq.recorder import Recorder
from daq.runfile.reader import read_events
from daq.runfile.writer import RunWriter
from daq.sequencer.desk import Desk
from daq.sequencer.engine import Engine
from daq.sequencer.monitor import monitor
from daq.sequencer.preflight import preflight
from daq.sequencer.station import Station
from daq.state import RunState
from drivers.errors import DriverError
from evaluation.errors import InputError
from evaluation.files import suggestion
from evaluation.job import Job

PathName = str | PathLike[str]

SIMULATED_GAP = 60.0
"""Seconds for which a simulated bench is taken to have stood still."""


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
    """
    if not isinstance(protocol, Protocol):
        protocol = load_protocol(protocol)
    if bench is None and not simulate:
        raise InputError("a run needs a bench", remedy="Give --bench FILE, or --simulate")
    if not isinstance(bench, Bench):
        bench = load_bench(own_bench(protocol) if bench is None else bench)
    if out is None and not (simulate or bench.simulated):
        raise InputError("a run on a real bench needs a file", remedy="Give --out FILE")
    return _start(protocol, bench, out, seed if simulate else None, job, listeners, control, False)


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
    protocol = Protocol(
        name="monitor",
        title="Monitoring",
        sampling=Sampling(log_interval=interval),
        steps=(WaitStep(do="wait", duration=0.0, text="Monitoring"),),
    )
    bench = bench if isinstance(bench, Bench) else load_bench(bench)
    return _start(protocol, bench, out, seed if simulate else None, None, listeners, control, True)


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
    """
    with ExitStack() as stack:
        writer = stack.enter_context(RunWriter(Path(run), new=False))
        stack.enter_context(_advising(run))
        state, history = RunState(), list[Event]()
        for event in read_events(run):
            state.apply(event)
            if event.kind != Kind.READING:
                history.append(event)
        header = state.header
        if state.status == "complete" or header.monitor:
            problem = "is a log with no protocol" if header.monitor else "is complete"
            raise InputError(
                f"{problem}, so there is nothing to resume", file=run, remedy="Start a new run"
            )
        addresses = dict(state.addresses) | (_addresses(bench, header.bench) if bench else {})
        layout = Layout(_at(header.bench, addresses))
        dropped = _droppable(layout, drop)
        if header.seed is None:
            wiring = wire_real(layout.bench, (*state.dropped, *dropped), state.settings)
        else:
            now = state.time + SIMULATED_GAP
            wiring = wire_simulated(
                layout.bench, header.seed, header.started, history, now, state.settings
            )
        recorder = Recorder(wiring.ports.now, state)
        gap = wiring.ports.now() - state.time
        recorder.record(
            Kind.RESUMED, gap=gap, after=state.status, addresses=addresses, software=software()
        )
        for name in dropped:
            recorder.record(Kind.DROPPED, name, reason="It was dropped when the run was resumed.")
        with _running(layout, wiring, recorder, writer, listeners, control) as desk:
            Engine(desk, wiring.world, history).run()
    return _outcome(recorder)


def software() -> str:
    python = f"Python {platform.python_version()}"
    return f"Barobench {metadata.version('barobench')}, {python}, {platform.system()}"


def _start(
    protocol: Protocol,
    bench: Bench,
    out: PathName | None,
    seed: int | None,
    job: Job | None,
    listeners: Iterable[Listener],
    control: RunControl | None,
    monitoring: bool,
) -> Outcome:
    steps, job = plan(protocol, bench), job or Job()
    for name in job.gauges.keys() - bench.roles.get("gauges", ()):
        remedy = suggestion(name, bench.roles.get("gauges", ()))
        raise InputError(
            f"{name!r} is not a gauge under test", place="the job's gauges", remedy=remedy
        )
    with ExitStack() as stack:
        writer = stack.enter_context(RunWriter(Path(out), new=True)) if out else None
        # A whole second, so that rounding cannot make one seed give two results.
        wiring = (
            wire_real(bench)
            if seed is None
            else wire_simulated(bench, seed, math.floor(time.time()))
        )
        recorder = Recorder(wiring.ports.now)
        recorder.record(
            Kind.STARTED,
            protocol=protocol.model_dump(mode="json"),
            bench=bench.model_dump(mode="json"),
            job=job.model_dump(mode="json"),
            steps=[step.model_dump(mode="json", exclude_defaults=True) for step in steps],
            protocol_text=protocol.toml,
            bench_text=bench.toml,
            simulated=seed is not None or bench.simulated or bool(bench.simulator),
            seed=seed,
            monitor=monitoring,
            software=software(),
        )
        with _running(Layout(bench), wiring, recorder, writer, listeners, control) as desk:
            if monitoring:
                monitor(desk)
            else:
                Engine(desk, wiring.world).run()
    return _outcome(recorder)


@contextmanager
def _running(
    layout: Layout,
    wiring: Wiring,
    recorder: Recorder,
    writer: RunWriter | None,
    listeners: Iterable[Listener],
    control: RunControl | None,
) -> Iterator[Desk]:
    control = control or RunControl()
    try:
        station = Station(layout, wiring.ports, recorder, control)
        preflight(station)
        recorder.begin(writer, listeners)
        if recorder.failure:
            raise recorder.failure
        yield Desk(station, control, wiring.world)
    finally:
        recorder.flush()
        wiring.ports.close()


@contextmanager
def _advising(run: PathName) -> Iterator[None]:
    try:
        yield
    except DriverError as error:
        advice = "If ports have new names, resume with --bench; if a gauge has failed, with --drop."
        raise type(error)(f"{run}, {error} {advice}") from None


def _outcome(recorder: Recorder) -> Outcome:
    state, failure = recorder.state, str(recorder.failure or "")
    if failure:
        return Outcome(
            "failed",
            state.message if failure in state.message else f"{failure} {state.message}".strip(),
        )
    return Outcome(state.status, state.message)


def _addresses(given: Bench | PathName, own: Bench) -> dict[str, str]:
    """By instrument, and under the empty name that of a served bench's operator."""
    bench = given if isinstance(given, Bench) else load_bench(given)
    if (bench.simulated or bench.simulator) and not (own.simulated or own.simulator):
        raise InputError(
            "is simulated, and the run is not", file=bench.file, remedy="Give the real bench"
        )
    found = {
        name: table.address for name, table in bench.instruments.items() if name in own.instruments
    }
    return {name: address for name, address in {**found, "": bench.simulator}.items() if address}


def _at(bench: Bench, addresses: dict[str, str]) -> Bench:
    instruments = {
        name: table.model_copy(update={"address": addresses.get(name, table.address)})
        for name, table in bench.instruments.items()
    }
    return bench.model_copy(
        update={"instruments": instruments, "simulator": addresses.get("", bench.simulator)}
    )


def _droppable(layout: Layout, names: Iterable[str]) -> Sequence[str]:
    names = list(names)
    allowed = [name for name in layout.bench.instruments if not layout.is_essential(name)]
    for name in names:
        if name not in allowed:
            raise InputError(
                f"{name!r} cannot be dropped", place="--drop", remedy=suggestion(name, allowed)
            )
    return names
