"""What makes a vacuum pressure: a dosing valve, expansion stages and flow through an orifice."""

import math

from simulators.plant.hidden import Hidden, Table
from simulators.plant.manifold import Manifold
from simulators.plant.medium import Medium
from simulators.plant.volume import Curve, Volume

BETWEEN_STAGES = 50.0
"""The vessel between two stages, in start volumes of the second. No result depends on it."""


class Leak:
    """A dosing valve against a pump. Its flow is only roughly logarithmic in its position."""

    def __init__(self, lowest: float, highest: float, hidden: Hidden) -> None:
        if lowest >= highest:
            raise ValueError("simulation.leak_lowest must be below simulation.leak_highest")
        self._lowest, self._span = lowest, math.log(highest / lowest)
        self._bow = hidden.rectangular("bow", 0.05)

    def pressure(self, opening: float) -> float:
        """Pa above base, once steady."""
        if opening <= 0:
            return 0.0
        bowed = opening + self._bow * math.sin(math.pi * opening)
        return self._lowest * math.exp(self._span * bowed)


class Expansion:
    """Start volumes and vessels, from the supply to the chamber, sized by the true ratios."""

    def __init__(
        self, table: Table, manifold: Manifold, supply: Volume, chamber: Volume, hidden: Hidden
    ) -> None:
        self.rise = hidden.true_value(table, "rise")
        stages = table.get("stages") or [table]
        ratios = [hidden.of(f"stage {i}").true_value(s, "ratio") for i, s in enumerate(stages)]
        if start_volume := hidden.true_value(table, "start_volume"):
            ratios[-1] = 1 / (
                1 / ratios[-1] + hidden.true_value(table, "added_volume") / start_volume
            )
        self.ratio = ratios[-1]
        vessel, receiving = chamber, chamber.size
        for stage, ratio in zip(reversed(stages), reversed(ratios), strict=True):
            start = manifold.add_volume(receiving * ratio / (1 - ratio), supply.temperature)
            manifold.join(stage["valve"], start, vessel)
            if stage is stages[0]:
                vessel = supply
            else:
                vessel = manifold.add_volume(BETWEEN_STAGES * start.size, supply.temperature)
            manifold.join(stage["inlet"], vessel, start)
            receiving = vessel.size + start.size


class Orifice:
    """A known flow from the flowmeter, pumped away through an orifice of known conductance."""

    def __init__(self, table: Table, medium: Medium, meter: Volume, hidden: Hidden) -> None:
        self.inlet: str = table["inlet"]
        self._flowmeter = meter
        self._gas = medium.gas
        self._meter = hidden.true_value(table, "meter_conductance")
        self._meter *= hidden.true_value(table, "share", 1.0)
        self._radius = hidden.true_value(table, "radius")
        self._area = math.pi * self._radius**2 * hidden.true_value(table, "geometry_factor")
        self._area *= 1 - hidden.true_value(table, "backstreaming")
        self._rarefaction: float = table.get("rarefaction", 0.0)

    def pressure(self, chamber: Volume) -> Curve:
        """Pa above base: the flow in, p·C/T, equals the flow out."""
        flowmeter = self._flowmeter

        def above_base(time: float) -> float:
            temperature = chamber.temperature(time)
            speed = self._gas.mean_speed(temperature)
            flow = self._meter * flowmeter.pressure(time) / flowmeter.temperature(time)
            molecular = flow * temperature / (self._area * speed / 4)
            # The conductance grows by a·2r/l = b·p, so p solves p·(1 + b·p) = molecular.
            b = self._rarefaction * 8 * self._radius / (math.pi * self._gas.viscosity * speed)
            return 2 * molecular / (1 + math.sqrt(1 + 4 * b * max(0.0, molecular)))

        return above_base
