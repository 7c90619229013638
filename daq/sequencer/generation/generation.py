"""What goes before and after every way of generating a pressure."""

from collections.abc import Callable

from daq.runfile.payloads import TargetSet
from daq.safety.plumbing import LINE
from daq.sequencer.generation.expansion import generate as by_expansion
from daq.sequencer.generation.flow import generate as by_flow
from daq.sequencer.generation.load import generate as by_load
from daq.sequencer.generation.means import Means, Target
from daq.sequencer.generation.pair import generate as by_pair
from daq.sequencer.generation.setter import generate as by_setter
from evaluation.standards.standard import Way

_WAYS: dict[Way, Callable[[Means, Target], bool]] = {
    Way.SETTER: by_setter,
    Way.LOAD: by_load,
    Way.EXPANSION: by_expansion,
    Way.FLOW: by_flow,
    Way.PAIR: by_pair,
}
"""Each says whether the pressure is then known."""


class Generation(Means):
    def go(
        self,
        pressure: float,
        standard: str | None,
        instruction: str = "",
        read_fill: Callable[[], object] | None = None,
        approach: bool = False,
    ) -> None:
        """Without a ``standard`` that does it, the setter or the operator sets the pressure.

        An ``approach`` only leads to the side from which the next point is to be reached.
        Only a point has ``read_fill``.
        """
        interlocks, plumbing = self.interlocks, self.gate.plumbing
        band = self.setter.band(pressure)
        self.supervisor.rack.record(
            TargetSet(pressure, band, approach=approach, instruction=instruction)
        )
        exposure = plumbing.exposure(pressure, standard)
        line = {LINE: exposure[LINE]}
        self.gate.shield(exposure)
        interlocks.admit(line, patient=False)
        self.gate.picture.set_out()
        venting = pressure == 0 and self.bench.mode == "gauge"
        if not venting:
            self.actuators.ensure(plumbing.vents, "close")
        self.actuators.ensure(plumbing.bypasses, "open")
        way = self.supervisor.rack.layout.way_of(standard)
        self._rest_the_others(standard, way)
        for name in self.piston_gauges:
            self.balances.load(name, pressure, instruction)
        read = read_fill or (lambda: None)
        if self._generate(
            Target(pressure, standard or "", instruction, read, bool(read_fill)), way
        ):
            self.gate.picture.arrive(line)
        if venting:
            self.actuators.ensure(plumbing.vents, "open")
        interlocks.admit(line, patient=True)
        interlocks.relight(exposure)

    def cross_float(self) -> None:
        """Part the piston gauge from the standard, and let it float."""
        self.actuators.ensure(self.gate.plumbing.bypasses, "close")
        for name in self.piston_gauges:
            self.balances.await_float(name)

    def _rest_the_others(self, standard: str | None, way: Way | None) -> None:
        """What made the last pressure must not go on feeding the line."""
        picture = self.gate.picture
        for name, other in self.bench.standards.items():
            if name != standard and other.feed_valve and picture.is_open(other.feed_valve):
                self.actuators.ensure([other.feed_valve], "close")
        by_hand = way in (Way.LOAD, Way.PAIR, None)
        if by_hand and picture.is_driving(self.bench.role("setter") or ""):
            self.setter.give_way()

    def _generate(self, target: Target, way: Way | None) -> bool:
        if way:
            return _WAYS[way](self, target)
        self.setter.by_hand(target.pressure)
        return True
