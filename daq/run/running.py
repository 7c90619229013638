"""What every way of working a bench needs: its ports, its record, and a guard on the exits."""

import math
import platform
import time
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from importlib import metadata
from os import PathLike
from typing import Any

from daq.bench.layout import Layout
from daq.bench.load import load_bench
from daq.bench.model import Bench
from daq.bench.mounting import as_in_run
from daq.protocol.model import Protocol
from daq.protocol.planning import plan
from daq.rig.claim import claimed
from daq.rig.control import RunControl
from daq.rig.rack import Rack
from daq.rig.supervisor import Supervisor
from daq.rig.wiring import Wiring, wire_real, wire_simulated
from daq.run.exits import awake, guarded
from daq.runfile.events import Event, Kind, Listener, as_listeners
from daq.runfile.line_pressure import LineState, left_unsafe
from daq.runfile.payloads import Dropped, RunResumed, RunStarted, Warned
from daq.runfile.reader import read_events
from daq.runfile.recorder import Recorder
from daq.runfile.shares import folder_warning
from daq.runfile.state import Header, RunState
from daq.runfile.writer import RunWriter
from daq.safety.foresight import check_safe_state
from daq.safety.plumbing import Plumbing
from evaluation.base.arguments import as_kind, as_path
from evaluation.base.errors import InputError
from evaluation.base.findings import FindingKind
from evaluation.setup.job import Job

PathName = str | PathLike[str]

SIMULATED_GAP = 60.0
"""Seconds for which a simulated bench is taken to have stood still."""


NOT_AWAKE = FindingKind(
    "awake", "The PC cannot be kept awake. Switch off its sleep for the length of the run."
)


@dataclass(frozen=True, slots=True)
class Past:
    """A stored run, as it is taken up again."""

    state: RunState
    events: Sequence[Event]
    """Without the readings."""
    unsafe: str
    """How it left its bench, if that was not in the safe state."""


class Session(ExitStack):
    """One spell of work on a bench. On leaving it, the file and the ports are closed."""

    wiring: Wiring
    recorder: Recorder
    rack: Rack

    def __init__(self, listeners: Iterable[Listener], control: RunControl | None) -> None:
        super().__init__()
        self._listeners = as_listeners(listeners)
        self._control = RunControl() if control is None else as_kind(control, RunControl, "control")
        self._writer: RunWriter | None = None
        self._asleep = False

    def __enter__(self) -> "Session":
        self.enter_context(guarded(self._control))
        return self

    def start(
        self,
        protocol: Protocol,
        bench: Bench,
        out: PathName | None,
        seed: int | None,
        job: Job,
        *,
        monitor: bool = False,
        by_hand: bool = False,
        tolerant: bool = False,
    ) -> None:
        """If ``tolerant``, a port that cannot be opened is left out."""
        steps = plan(protocol, bench)
        if by_hand:
            check_safe_state(Plumbing(Layout(bench)))
        if out is not None:
            self._writer = self.enter_context(RunWriter(as_path(out, "out"), new=True))
        if seed is None:
            self._wire_real(bench, (), {}, tolerant)
        else:  # a whole second, so that rounding cannot make one seed give two results
            self._own(wire_simulated(bench, seed, math.floor(time.time())))
        self.recorder = Recorder(self.wiring.ports.now)
        self.recorder.record(
            RunStarted(
                protocol=protocol.model_dump(mode="json"),
                bench=bench.model_dump(mode="json"),
                job=job.model_dump(mode="json"),
                steps=[step.as_data() for step in steps],
                protocol_text=protocol.toml,
                bench_text=bench.toml,
                simulated=seed is not None or bench.simulated or bool(bench.simulator),
                seed=seed,
                monitor=monitor,
                by_hand=by_hand,
                software=software(),
            )
        )
        self.rack = Rack(Layout(bench), self.wiring.ports, self.recorder, self._control)

    def take_up(self, run: PathName) -> Past:
        self._writer = self.enter_context(RunWriter(as_path(run, "run"), new=False))
        state, events = RunState(), list[Event]()
        line = LineState(state)
        for event in read_events(run):
            state.apply(event)
            line(event)
            if event.kind != Kind.READING:
                events.append(event)
        return Past(state, events, left_unsafe(state, line.now()))

    def resume(
        self,
        past: Past,
        bench: Bench | PathName | None,
        dropped: Collection[str] = (),
        only_safe: bool = False,
    ) -> None:
        """Of ``bench`` only the addresses are taken."""
        state, header = past.state, past.state.header
        addresses = dict(state.addresses) | (_addresses(bench, header) if bench else {})
        layout = Layout(_at(header.bench, addresses))
        if header.seed is None:
            self._wire_real(layout.bench, (*state.dropped, *dropped), state.settings, only_safe)
        else:
            now = state.time + SIMULATED_GAP
            self._own(
                wire_simulated(
                    layout.bench, header.seed, header.started, past.events, now, state.settings
                )
            )
        self.recorder = recorder = Recorder(self.wiring.ports.now, state)
        recorder.record(
            RunResumed(
                gap=self.wiring.ports.now() - state.time,
                after=state.status,
                addresses=addresses,
                software=software(),
                **({"only_safe": True} if only_safe else {}),
            )
        )
        if self._writer and self._writer.doubt:
            recorder.record(Warned(self._writer.doubt, code="journal"))
        for name in dropped:
            recorder.record(Dropped(reason="It was dropped when the run was resumed."), name)
        self.rack = Rack(layout, self.wiring.ports, recorder, self._control)

    @contextmanager
    def recording(self, insist: bool = True) -> Iterator[Supervisor]:
        """From here on the events are stored. To ``insist`` is to do nothing unrecorded."""
        recorder = self.recorder
        if self._asleep and not recorder.state.header.simulated:
            recorder.record(Warned.of(NOT_AWAKE()))
        if self._writer and not recorder.state.header.simulated:
            for text in filter(None, [folder_warning(self._writer.path)]):
                recorder.record(Warned(text, code="folder"))
        try:
            recorder.begin(self._writer, self._listeners)
            if recorder.failure and insist:
                raise recorder.failure
            with recorder.state.header.bench.in_its_units():
                yield Supervisor(self.rack, self._control, self.wiring.world)
        finally:
            recorder.flush()

    def _wire_real(
        self, bench: Bench, dropped: Collection[str], settings: Any, tolerant: bool
    ) -> None:
        self.enter_context(claimed(bench))
        wired = any(table.address for table in bench.instruments.values())
        self._asleep = not self.enter_context(awake()) and wired
        self._own(wire_real(bench, dropped, settings, tolerant))

    def _own(self, wiring: Wiring) -> None:
        self.wiring = wiring
        self.callback(wiring.ports.close)


def software() -> str:
    python = f"Python {platform.python_version()}"
    return f"Barobench {metadata.version('barobench')}, {python}, {platform.system()}"


def _addresses(given: Bench | PathName, header: Header) -> dict[str, str]:
    """By instrument, and under the empty name that of a served bench's operator."""
    bench, own = given if isinstance(given, Bench) else load_bench(given), header.bench
    bench = as_in_run(bench, own, header.job)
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
