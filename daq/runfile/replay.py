"""Playing a stored run back, and parsing its bytes again with today's drivers."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from os import PathLike
from typing import Any

from daq.bench.options import build_driver
from daq.runfile.events import ANNOTATIONS, Event, Kind, Listener, as_listeners
from daq.runfile.payloads import ReadingTaken
from daq.runfile.reader import read_events
from daq.runfile.state import RunState
from drivers.clock import RealClock, VirtualClock
from drivers.driver import Driver
from drivers.reading import Reading
from evaluation.base.arguments import as_number


@dataclass(frozen=True, slots=True)
class Mismatch:
    stored: Event
    today: Reading


def replay_run(
    run: str | PathLike[str], listeners: Iterable[Listener], speed: float = math.inf
) -> None:
    """Feed the stored events to the listeners of a live run. Gaps in the run are left out.

    >>> events = []
    >>> daq.replay_run("demo.run", [events.append])
    >>> events[-1].kind
    'ended'
    """
    listeners, clock, after = as_listeners(listeners), None, 0
    speed = as_number(speed, "speed", 1e-3, endless=True)
    while batch := _batch(run, after):
        for event in batch:
            if speed < math.inf and event.kind not in ANNOTATIONS:
                if clock is None or event.kind == Kind.RESUMED:
                    clock = RealClock(speed, event.time)
                clock.sleep(event.time - clock.now())
            for listener in listeners:
                listener(event)
        after = batch[-1].seq


def check_wire(run: str | PathLike[str]) -> tuple[int, list[Mismatch]]:
    """How many readings were parsed again, and those that came out differently."""
    state, clock = RunState(), VirtualClock()
    drivers: dict[str, Driver] = {}
    count, mismatches = 0, []
    for event in read_events(run):
        state.apply(event)
        if event.kind != Kind.READING or not event.raw:
            continue
        name = event.source
        if name not in drivers:
            drivers[name] = build_driver(state.header.bench, name, None, clock)
        drivers[name].restore(state.settings[name])
        today = drivers[name].decode(event.raw)
        count += 1
        stored = {"value": event.value, **event.read_as(ReadingTaken).extra}
        same = _same(stored, {"value": today.value, **today.extra})
        if not (same and (event.status, event.unit) == (today.status, today.unit)):
            mismatches.append(Mismatch(event, today))
    return count, mismatches


def _batch(run: str | PathLike[str], after: int) -> list[Event]:
    """Read in pieces, so that a slow replay does not hold the file against its writer."""
    return list(read_events(run, after=after, limit=20_000))


def _same(stored: Mapping[str, Any], today: Mapping[str, Any]) -> bool:
    """To the last digits, which another library's exponential may round otherwise."""
    return all(
        a == b or (a is not None and b is not None and math.isclose(a, b, rel_tol=1e-13))
        for a, b in ((value, today.get(key)) for key, value in stored.items())
    )
