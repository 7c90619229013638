"""What every way of generating a pressure works with."""

from collections.abc import Callable
from dataclasses import dataclass

from daq.bench.model import Bench
from daq.rig.gate import Gate
from daq.rig.supervisor import Supervisor
from daq.safety.plumbing import FILL
from daq.sequencer.actuators import Actuators
from daq.sequencer.balances import Balances
from daq.sequencer.interlocks import Interlocks
from daq.sequencer.setters import Setter
from evaluation.standards.standard import PUMPING_DWELLS


@dataclass(frozen=True, slots=True)
class Target:
    pressure: float
    standard: str
    """Empty on a bench that has none."""
    instruction: str
    read_fill: Callable[[], object]
    is_point: bool = False


@dataclass(frozen=True)
class Means:
    supervisor: Supervisor
    gate: Gate
    actuators: Actuators
    interlocks: Interlocks
    setter: Setter
    balances: Balances

    @property
    def bench(self) -> Bench:
        return self.supervisor.rack.bench

    @property
    def piston_gauges(self) -> list[str]:
        return [n for n in self.bench.roles.get("gauges", ()) if n in self.bench.piston_gauges]

    def dwell(self, times: int = 1) -> None:
        self.supervisor.wait(times * self.supervisor.rack.state.header.protocol.setting.dwell)

    def pump(self, action: str) -> None:
        self.actuators.ensure(self.gate.plumbing.pumps, action)

    def fill(self, target: Target) -> int:
        """Set the pressure ahead of an expansion or a flowmeter. Gives the number of stages."""
        standard = self.bench.standards[target.standard]
        fill, stages = standard.plan_fill(self.bench, target.pressure)
        if self.interlocks.waiting({FILL: fill}):
            self._set_fill(0.0, standard.fill_standard)
            self.dwell(PUMPING_DWELLS)
            self.interlocks.admit({FILL: fill}, patient=True)
        self._set_fill(fill, standard.fill_standard)
        return stages

    def _set_fill(self, fill: float, reference: str | None) -> None:
        if self.setter.set(fill, reference, fill=True):
            self.gate.picture.arrive({FILL: fill})
