"""From a bench file to open ports: real ones, or those of a bench that is simulated in memory."""

import contextlib
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from daq.bench.model import Bench
from daq.bench.options import build_driver, line_settings
from daq.rig.port import Port, Ports
from daq.rig.threaded import ThreadedPorts
from daq.rig.virtual import VirtualPorts
from daq.rig.world import ServedWorld, World, simulate_bench
from daq.runfile.events import Event
from daq.runfile.payloads import CommandSent, Prompted
from drivers.clock import Clock, RealClock, VirtualClock
from drivers.driver import Driver
from drivers.errors import DriverError, LinkError
from drivers.links import Link, MemoryLink, open_link

Settings = Mapping[str, Mapping[str, Any]]


@dataclass(frozen=True, slots=True)
class Wiring:
    ports: Ports
    world: World | None


def wire_real(
    bench: Bench,
    dropped: Collection[str] = (),
    settings: Settings | None = None,
    tolerant: bool = False,
) -> Wiring:
    """Open the bench file's addresses, and no others. ``settings`` are those of a run's past.

    If ``tolerant``, an address that cannot be opened is left out.
    """
    world = ServedWorld(bench.simulator) if bench.simulator else None
    clock = RealClock(*world.clock()) if world else RealClock()
    names = [name for name in bench.instruments if name not in dropped]
    ports = _open(
        bench,
        names,
        clock,
        lambda name, address: open_link(address, line_settings(bench, name)),
        tolerant,
    )
    _restore(ports, settings or {})
    return Wiring(ThreadedPorts(ports, clock), world)


def wire_simulated(
    bench: Bench,
    seed: int,
    start: float,
    history: Iterable[Event] = (),
    now: float | None = None,
    settings: Settings | None = None,
) -> Wiring:
    """The seed and a run's ``history`` of commands and tasks bring back the bench that it left."""
    world, clock = simulate_bench(bench, seed, start), VirtualClock(start)
    ports = _open(
        bench, bench.instruments, clock, lambda _, address: MemoryLink(world.port(address), clock)
    )
    drivers: dict[str, Driver] = {
        name: each for port in ports for name, each in port.drivers.items()
    }
    for event in history:
        clock.move_to(max(clock.now(), event.time))
        match event.payload:
            case Prompted(task=task):
                world.operate(task, clock.now())
            case CommandSent(action, value, error=None):
                with contextlib.suppress(DriverError):
                    drivers[event.source].perform(action, value)
    for port in ports:
        if port.link:
            port.link.take_traffic()
    _restore(ports, settings or {})
    clock.move_to(max(clock.now(), now or start))
    return Wiring(VirtualPorts(ports, clock), world)


def _open(
    bench: Bench,
    names: Iterable[str],
    clock: Clock,
    link_to: Callable[[str, str], Link],
    tolerant: bool = False,
) -> list[Port]:
    sharing: dict[str | None, list[str]] = {}
    for name in names:
        sharing.setdefault(bench.instruments[name].address, []).append(name)
    ports = []
    with contextlib.ExitStack() as opened:
        for address, group in sharing.items():
            try:
                link = link_to(group[0], address) if address else None
            except LinkError as error:
                if tolerant:
                    continue
                raise LinkError(about(bench, group[0], error)) from None
            if link:
                opened.callback(link.close)
            ports.append(Port(link, {n: build_driver(bench, n, link, clock) for n in group}, clock))
        opened.pop_all()
    return ports


def _restore(ports: Iterable[Port], settings: Settings) -> None:
    for port in ports:
        for name in port.drivers.keys() & settings.keys():
            port.drivers[name].restore(settings[name])


def about(bench: Bench, name: str, problem: object) -> str:
    """A problem, with the file and the place of the instrument that has it."""
    return f"{f'{bench.file}, ' if bench.file else ''}instruments.{name}: {problem}"
