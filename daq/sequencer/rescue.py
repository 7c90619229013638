"""Making a bench safe outside a run, as after a crash. What does not answer holds nothing up."""

from collections.abc import Sequence

from daq.rig.gate import Gate
from daq.rig.interruptions import Interruption, Unanswered
from daq.rig.safe_state import SafeState
from daq.rig.supervisor import Supervisor
from daq.runfile.events import Event
from daq.runfile.payloads import Ending, RunEnded, TargetSet
from daq.safety.moves import Move
from daq.safety.plumbing import LINE


def rescue(supervisor: Supervisor, history: Sequence[Event], vent: bool, outcome: Ending) -> str:
    """Gives what is left to do, or nothing. ``outcome`` is what the run's end says afterwards."""
    rack = supervisor.rack
    gate = Gate(supervisor, history)
    safe = SafeState(supervisor, gate)
    rack.connect(name for name in rack.bench.instruments if rack.has_port(name))
    supervisor.log(rack.layout.line, rack.state.header.protocol.sampling.log_interval)
    safe.take()
    left = safe.shortfall()
    if vent and not left:
        try:
            with supervisor.heeding("stop"):
                _vent(supervisor, gate)
        except (Interruption, Unanswered) as trouble:
            left = f"The line was not vented. {trouble}".strip()
        rack.read(rack.layout.line)
    rack.record(RunEnded(outcome=outcome, reason=left))
    return left


def _vent(supervisor: Supervisor, gate: Gate) -> None:
    plumbing, layout = gate.plumbing, supervisor.rack.layout
    controllers = [name for name in layout.of_role("setter") if "vent" in layout.actions[name]]
    for pump in plumbing.pumps:
        gate.send(Move(pump, "close"))
    if controllers and plumbing.supply == LINE:
        gate.send(Move(controllers[0], "vent"))
    elif plumbing.vents:
        gate.send(Move(plumbing.vents[0], "open"))
    else:
        supervisor.rack.record(TargetSet(pressure=plumbing.ambient, band=0.0))
        supervisor.confirm("Vent the line.", {"task": "set-pressure", "pressure": plumbing.ambient})
