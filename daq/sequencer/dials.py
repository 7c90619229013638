"""Several gauges that are typed at one point, each with the standard as it stood just then."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager

from daq.rig.supervisor import Supervisor
from daq.runfile.events import Event
from daq.sequencer.measuring import Measuring

Samples = dict[str, list[Event]]


def sample_by_turns(
    supervisor: Supervisor,
    measuring: Measuring,
    counts: Mapping[str, int],
    optional: Iterable[str],
    beside: Sequence[str],
) -> list[Samples]:
    """A set for each typed gauge, with its own readings of those ``beside`` it.

    They are taken while the next gauge is asked for, so the operator never waits for them.
    Gauges on a wire are in the last set, and thermometers and the like in all.
    """
    rack, layout = supervisor.rack, supervisor.rack.layout
    by_eye = [name for name in rack.present(counts) if name not in layout.wired]
    dials = [name for name in by_eye if name in layout.gauges]
    wanted = {name: counts[name] for name in beside if name in counts}
    if len(dials) < 2 or not wanted:
        return [measuring.sample(dict(counts), optional)]
    shared = measuring.sample({name: 1 for name in by_eye if name not in dials})
    parts: list[Samples] = []
    for dial in dials:
        with _filling(supervisor, parts, wanted):
            typed = measuring.read_by_eye(dial)
        parts.append({dial: [typed], **{name: [] for name in wanted}})
    last = measuring.sample({name: counts[name] for name in rack.wired(counts)}, optional)
    shared |= {name: events for name, events in last.items() if name not in layout.gauges}
    for part in parts:
        for name, count in wanted.items():
            if events := [*part.pop(name), *last.get(name, ())][:count]:
                part[name] = events
    return [*(shared | part for part in parts[:-1]), shared | last | parts[-1]]


@contextmanager
def _filling(
    supervisor: Supervisor, parts: Sequence[Samples], wanted: Mapping[str, int]
) -> Iterator[None]:
    """While a prompt waits, each new reading joins the sets that still lack one."""
    state, before = supervisor.rack.state, supervisor.meanwhile
    heard = dict.fromkeys(wanted, state.last_seq)

    def lacking(name: str) -> list[list[Event]]:
        return [part[name] for part in parts if len(part[name]) < wanted[name]]

    def take_in() -> None:
        before()
        for name in wanted:
            if (event := state.latest.get(name)) and event.seq > heard[name]:
                heard[name] = event.seq
                for events in lacking(name) if event.value is not None else ():
                    events.append(event)
        if not any(map(lacking, wanted)):
            polling.close()  # the answer may be hours away

    with ExitStack() as polling:
        names = [name for name in wanted if lacking(name)]
        polling.enter_context(supervisor.reading(names, state.header.protocol.sampling.interval))
        supervisor.meanwhile = take_in
        try:
            yield
        finally:
            supervisor.meanwhile = before
