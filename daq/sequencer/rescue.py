"""Making a bench safe outside a run, as after a crash. What does not answer holds nothing up."""

from collections.abc import Sequence

from daq.events import Event, Kind
from daq.safety.moves import Move
from daq.safety.plumbing import LINE
from daq.sequencer.desk import Desk
from daq.sequencer.gate import Gate
from daq.sequencer.interruptions import Interruption, Unanswered
from daq.sequencer.safe_state import SafeState


def rescue(desk: Desk, history: Sequence[Event], vent: bool, outcome: str) -> str:
    """Gives what is left to do, or nothing. ``outcome`` is what the run's end says afterwards."""
    station = desk.station
    gate = Gate(desk, history)
    safe = SafeState(desk, gate)
    station.connect(name for name in station.bench.instruments if station.has_port(name))
    desk.log(station.layout.line, station.state.header.protocol.sampling.log_interval)
    safe.take()
    left = safe.shortfall()
    if vent and not left:
        try:
            with desk.heeding("stop"):
                _vent(desk, gate)
        except (Interruption, Unanswered) as trouble:
            left = f"The line was not vented. {trouble}".strip()
        station.read(station.layout.line)
    station.record(Kind.ENDED, outcome=outcome, reason=left)
    return left


def _vent(desk: Desk, gate: Gate) -> None:
    plumbing, layout = gate.plumbing, desk.station.layout
    controllers = [name for name in layout.of_role("setter") if "vent" in layout.actions[name]]
    for pump in plumbing.pumps:
        gate.send(Move(pump, "close"))
    if controllers and plumbing.supply == LINE:
        gate.send(Move(controllers[0], "vent"))
    elif plumbing.vents:
        gate.send(Move(plumbing.vents[0], "open"))
    else:
        desk.station.record(Kind.TARGET, pressure=plumbing.ambient, band=0.0)
        desk.confirm("Vent the line.", {"task": "set-pressure", "pressure": plumbing.ambient})
