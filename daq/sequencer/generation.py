"""Generating a pressure, in the way that the kind of its standard asks for."""

from collections.abc import Callable

from daq.rig.gate import Gate
from daq.rig.supervisor import Supervisor
from daq.runfile.events import Kind
from daq.safety.plumbing import FILL, LINE
from daq.sequencer.actuators import Actuators
from daq.sequencer.balances import Balances
from daq.sequencer.interlocks import Interlocks
from daq.sequencer.setters import Setter
from evaluation.setup.standards import OrificeFlow, PressureBalance, StaticExpansion
from evaluation.standards.planning import plan_fill

PUMPING_DWELLS = 3
"""How long an expansion system is pumped between two points."""


class Generation:
    def __init__(
        self,
        supervisor: Supervisor,
        gate: Gate,
        actuators: Actuators,
        interlocks: Interlocks,
        setter: Setter,
        balances: Balances,
    ) -> None:
        self._supervisor, self._actuators, self._interlocks = supervisor, actuators, interlocks
        self._gate, self._picture, self._plumbing = gate, gate.picture, gate.plumbing
        self._setter, self._balances = setter, balances
        self._dwell = supervisor.rack.state.header.protocol.setting.dwell
        self._layout, self._bench = supervisor.rack.layout, supervisor.rack.bench
        self._pump = gate.plumbing.pumps
        gauges = self._bench.roles.get("gauges", ())
        self.piston_gauges = [name for name in gauges if name in self._bench.piston_gauges]

    def go(
        self,
        pressure: float,
        standard: str | None,
        instruction: str = "",
        read_fill: Callable[[], object] = lambda: None,
        approach: bool = False,
    ) -> None:
        """Without a ``standard`` that does it, the setter or the operator sets the pressure.

        An ``approach`` only leads to the side from which the next point is to be reached.
        """
        interlocks, plumbing = self._interlocks, self._plumbing
        more = {"approach": approach, "instruction": instruction}
        self._supervisor.rack.record(
            Kind.TARGET,
            pressure=pressure,
            band=self._setter.band(pressure),
            **{key: value for key, value in more.items() if value},
        )
        exposure, line = plumbing.exposure(pressure, standard), {LINE: pressure}
        self._gate.shield(exposure)
        interlocks.admit(line, patient=False)
        self._picture.set_out()
        venting = pressure == 0 and self._bench.mode == "gauge"
        if not venting:
            self._actuators.ensure(plumbing.vents, "close")
        self._actuators.ensure(plumbing.bypasses, "open")
        self._rest_the_others(standard)
        for name in self.piston_gauges:
            self._balances.load(name, pressure, instruction)
        if self._generate(pressure, standard, instruction, read_fill):
            self._picture.arrive(line)
        if venting:
            self._actuators.ensure(plumbing.vents, "open")
        interlocks.admit(line, patient=True)
        interlocks.relight(exposure)

    def cross_float(self) -> None:
        """Part the piston gauge from the standard, and let it float."""
        self._actuators.ensure(self._plumbing.bypasses, "close")
        for name in self.piston_gauges:
            self._balances.await_float(name)

    def _rest_the_others(self, standard: str | None) -> None:
        """What made the last pressure must not go on feeding the line."""
        for name, other in self._bench.standards.items():
            if name != standard and isinstance(other, OrificeFlow | StaticExpansion):
                inlet = other.inlet if isinstance(other, OrificeFlow) else other.stages[0].inlet
                if self._picture.is_open(inlet):
                    self._actuators.ensure([inlet], "close")
        by_hand = standard in self._bench.balances or (standard is None and self._layout.standards)
        if by_hand and self._picture.is_driving(self._bench.role("setter") or ""):
            self._setter.give_way()

    def _generate(
        self, pressure: float, name: str | None, instruction: str, read_fill: Callable[[], object]
    ) -> bool:
        """Whether the pressure is then known."""
        standard = self._bench.standards.get(name or "")
        if name is None and self._layout.standards:
            self._setter.by_hand(pressure)
        elif name and isinstance(standard, PressureBalance):
            self._balances.load(name, pressure, "" if self.piston_gauges else instruction)
            self._balances.await_float(name)
        elif name and isinstance(standard, StaticExpansion):
            self._expand(pressure, name, standard, read_fill)
            return pressure > 0
        elif name and isinstance(standard, OrificeFlow):
            self._flow(pressure, name, standard)
            return pressure > 0
        elif not self.piston_gauges or self._bench.role("zero_indicator"):
            return self._set(pressure, name)
        return True  # the piston gauge makes the pressure, and the standard reads it

    def _set(self, pressure: float, standard: str | None) -> bool:
        setter = self._setter
        if setter.is_valve or setter.is_controller:
            self._actuators.ensure(
                self._pump, "open" if setter.is_valve or not pressure else "close"
            )
        gauge = setter.steers_by(standard)
        if pressure and gauge and self._interlocks.is_shut_off(gauge):
            setter.set(0.0, standard)
            self._interlocks.open(gauge)
        return setter.set(pressure, standard)

    def _fill(self, pressure: float, name: str, reference: str) -> int:
        """Set the pressure ahead of an expansion or a flowmeter. Gives the number of stages."""
        fill, stages = plan_fill(self._bench, name, pressure)
        if self._interlocks.waiting({FILL: fill}):
            self._set_fill(0.0, reference)
            self._supervisor.wait(PUMPING_DWELLS * self._dwell)
            self._interlocks.admit({FILL: fill}, patient=True)
        self._set_fill(fill, reference)
        return stages

    def _set_fill(self, fill: float, reference: str) -> None:
        if self._setter.set(fill, reference, fill=True):
            self._picture.arrive({FILL: fill})

    def _flow(self, pressure: float, name: str, standard: OrificeFlow) -> None:
        self._actuators.ensure(self._pump, "open")
        if not pressure:
            self._actuators.ensure([standard.inlet], "close")
        self._fill(pressure, name, standard.fill)
        if pressure:
            self._actuators.ensure([standard.inlet], "open")
        self._supervisor.wait(self._dwell)

    def _expand(
        self, pressure: float, name: str, standard: StaticExpansion, read_fill: Callable[[], object]
    ) -> None:
        ensure, stages = self._actuators.ensure, standard.stages
        self._pump_down(standard)
        first = len(stages) - self._fill(pressure, name, standard.fill)
        if not pressure:
            return
        self._interlocks.admit({LINE: pressure}, patient=True)
        self._interlocks.relight(self._plumbing.exposure(pressure, name))
        # The stages before the first in use only pass the gas on.
        ensure((stage.valve for stage in stages[first:]), "close")
        ensure([stages[0].inlet], "open")
        self._supervisor.wait(self._dwell)
        read_fill()
        for stage in stages[first:]:
            ensure([stage.inlet], "close")
            if stage is stages[-1]:
                ensure(self._pump, "close")
            ensure([stage.valve], "open")
            self._supervisor.wait(self._dwell)

    def _pump_down(self, standard: StaticExpansion) -> None:
        """The gas between the stages leaves through the line, so the gate shuts heads off."""
        ensure, stages = self._actuators.ensure, standard.stages
        ensure([stages[0].inlet], "close")
        ensure(self._pump, "open")
        for stage in reversed(stages):
            ensure([stage.valve] if stage is stages[0] else [stage.valve, stage.inlet], "open")
        self._supervisor.wait(PUMPING_DWELLS * self._dwell)
