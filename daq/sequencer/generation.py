"""Generating a pressure, in the way that the kind of its standard asks for."""

import math
from collections.abc import Callable

from daq.events import Kind
from daq.protocol.model import Setting
from daq.sequencer.actuators import Actuators
from daq.sequencer.balances import Balances
from daq.sequencer.desk import Desk
from daq.sequencer.interlocks import Interlocks
from daq.sequencer.setters import Setter
from evaluation.setup.standards import OrificeFlow, PressureBalance, StaticExpansion
from evaluation.standards.planning import plan_fill

PUMPING_DWELLS = 3
"""How long an expansion system is pumped between two points."""


class Generation:
    def __init__(
        self,
        desk: Desk,
        actuators: Actuators,
        interlocks: Interlocks,
        setter: Setter,
        balances: Balances,
        setting: Setting,
    ) -> None:
        self._desk, self._actuators, self._interlocks = desk, actuators, interlocks
        self._setter, self._balances, self._dwell = setter, balances, setting.dwell
        self._layout, self._bench = desk.station.layout, desk.station.bench
        roles = self._bench.roles
        self._pump, self._vent, self._bypass = (
            roles.get(r, ()) for r in ("pump", "vent", "bypass")
        )
        self.piston_gauges = [n for n in roles.get("gauges", ()) if n in self._bench.piston_gauges]
        self._gas_between_stages = False

    def go(
        self,
        pressure: float,
        standard: str | None,
        instruction: str = "",
        read_fill: Callable[[], object] = lambda: None,
    ) -> None:
        """Without a ``standard`` that does it, the setter or the operator sets the pressure."""
        interlocks, layout = self._interlocks, self._layout
        self._desk.station.record(Kind.TARGET, pressure=pressure, band=self._setter.band(pressure))
        exposure = layout.exposure(pressure, standard)
        interlocks.protect(exposure)
        line = dict.fromkeys(layout.line, pressure)
        interlocks.admit(line, patient=False)
        venting = pressure == 0 and self._bench.mode == "gauge"
        if not venting:
            self._actuators.ensure(self._vent, "close")
        interlocks.ceiling = max(interlocks.ceiling, abs(pressure))
        self._actuators.ensure(self._bypass, "open")
        for name in self.piston_gauges:
            self._balances.load(name, pressure, instruction)
        if self._generate(pressure, standard, instruction, read_fill):
            interlocks.ceiling = abs(pressure)
        if venting:
            self._actuators.ensure(self._vent, "open")
        interlocks.admit(line, patient=True)
        interlocks.relight(pressure)

    def cross_float(self) -> None:
        """Part the piston gauge from the standard, and let it float."""
        self._actuators.ensure(self._bypass, "close")
        for name in self.piston_gauges:
            self._balances.await_float(name)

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
            self._interlocks.admit({gauge: pressure}, patient=True)
        return setter.set(pressure, standard)

    def _fill(self, pressure: float, name: str, reference: str) -> int:
        """Set the pressure ahead of an expansion or a flowmeter. Gives the number of stages."""
        fill, stages = plan_fill(self._bench, name, pressure)
        self._interlocks.protect(dict.fromkeys(self._layout.fill_gauges, fill))
        shut = [
            gauge
            for gauge in self._layout.fill_gauges
            if self._interlocks.is_shut_off(gauge) and fill <= self._layout.shut_above[gauge]
        ]
        if shut:
            self._setter.set(0.0, reference)
            self._desk.wait(PUMPING_DWELLS * self._dwell)
        for gauge in shut:
            self._interlocks.open(gauge)
        self._setter.set(fill, reference)
        return stages

    def _flow(self, pressure: float, name: str, standard: OrificeFlow) -> None:
        self._actuators.ensure(self._pump, "open")
        if not pressure:
            self._actuators.ensure([standard.inlet], "close")
        self._fill(pressure, name, standard.fill)
        if pressure:
            self._actuators.ensure([standard.inlet], "open")
        self._desk.wait(self._dwell)

    def _expand(
        self, pressure: float, name: str, standard: StaticExpansion, read_fill: Callable[[], object]
    ) -> None:
        ensure, stages = self._actuators.ensure, standard.stages
        self._pump_down(standard)
        first = len(stages) - self._fill(pressure, name, standard.fill)
        if not pressure:
            return
        self._interlocks.admit(dict.fromkeys(self._layout.line, pressure), patient=True)
        self._interlocks.relight(pressure)
        # The stages before the first in use only pass the gas on.
        ensure((stage.valve for stage in stages[first:]), "close")
        self._gas_between_stages = first > 0
        ensure([stages[0].inlet], "open")
        self._desk.wait(self._dwell)
        read_fill()
        for stage in stages[first:]:
            ensure([stage.inlet], "close")
            if stage is stages[-1]:
                ensure(self._pump, "close")
            ensure([stage.valve], "open")
            self._desk.wait(self._dwell)

    def _pump_down(self, standard: StaticExpansion) -> None:
        ensure, stages = self._actuators.ensure, standard.stages
        ensure([stages[0].inlet], "close")
        if self._gas_between_stages:  # it leaves through the gauges' vessel
            self._interlocks.protect(dict.fromkeys(self._layout.line, math.inf))
        ensure(self._pump, "open")
        for stage in reversed(stages):
            ensure([stage.valve] if stage is stages[0] else [stage.valve, stage.inlet], "open")
        self._gas_between_stages = False
        self._desk.wait(PUMPING_DWELLS * self._dwell)
