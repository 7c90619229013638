"""A pressure balance with its true pistons and weights, as a standard or under test."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from simulators.plant.hidden import Hidden, Table, spread
from simulators.plant.medium import Medium
from simulators.plant.room import CELSIUS
from simulators.plant.volume import Curve

CONVENTIONAL_AIR = 1.2
CONVENTIONAL_DENSITY = 8000.0
"""kg/m³, also of the trim masses."""


@dataclass(frozen=True, slots=True)
class TruePiston:
    area: float
    distortion: float
    expansion: float
    submerged_volume: float
    up_to: float

    def area_at(self, pressure: float) -> float:
        """At 20 °C."""
        return self.area * (1 + self.distortion * pressure)


@dataclass(frozen=True, slots=True)
class Stack:
    """A piston and all that stands on it."""

    piston: TruePiston
    mass: float
    volume: float

    def trimmed(self, trim: float) -> "Stack":
        return Stack(self.piston, self.mass + trim, self.volume + trim / CONVENTIONAL_DENSITY)


class Balance:
    def __init__(self, table: Table, medium: Medium, residual: float, hidden: Hidden) -> None:
        self.table = table
        self.height: float = table.get("height", 0.0)
        self.residual = residual * (1 + hidden.rectangular("residual", 0.2)) * medium.absolute
        self.stack: Stack | None = None
        self.trim = 0.0
        self.floats_from = math.inf
        self.moved = 0.0
        """Pa that it makes beyond its equation, under the present load."""
        self._floor = floor_error(
            table, hidden, table["pistons"][0], hidden.of(table["pistons"][0]["name"])
        )
        self._medium = medium
        self._trim_error = hidden.normal("trim", table.get("u_trim", 0.0))
        self._warmth = 0.3 + hidden.rectangular("warmth", 0.2)
        self._pistons = {p["name"]: _piston(p, hidden.of(p["name"])) for p in table["pistons"]}
        self._today = 1 + hidden.normal("instability", table.get("instability", 0.0))
        conventional = table.get("masses") == "conventional"
        self._weights: dict[str, tuple[float, float]] = {}
        for weight in table["weights"]:
            own = hidden.of(f"weight {weight['name']}")
            miss = (hidden if table.get("correlated") else own).normal("mass")
            self._weights[weight["name"]] = _weight(weight, conventional, miss, own)

    def distort(self, more: float) -> None:
        """No bench file states the distortion of a piston gauge under test."""
        for name, piston in self._pistons.items():
            self._pistons[name] = replace(piston, distortion=piston.distortion + more)

    @property
    def true_trim(self) -> float:
        return self.trim + self._trim_error if self.trim else 0.0

    def temperature(self, time: float) -> float:
        """Of the piston-cylinder, which handling keeps a little above the room's."""
        return self._medium.room.temperature(time) + self._warmth

    def floating(self, time: float) -> bool:
        return time >= self.floats_from

    def load(self, piston: str, weights: Sequence[str], trim: float) -> None:
        self.stack, self.trim, self.floats_from = None, trim, math.inf
        if weights:
            masses, volumes = zip(*(self._weights[name] for name in weights), strict=True)
            self.stack = Stack(self._pistons[piston], sum(masses), sum(volumes))

    def line_pressure(self, stack: Stack) -> Curve:
        """What floats the piston, at the bench's level.

        At the balance's own level, p·A₀(1 + λp)(1 + α(t − 20 °C)) equals the weight of the load,
        less buoyancy, plus the pull of a liquid's meniscus (the model of EURAMET cg-3).
        """
        medium, piston = self._medium, stack.piston
        beyond = self.residual + self.moved + self._floor
        meniscus = medium.surface_tension * math.sqrt(4 * math.pi * piston.area)

        def pressure(time: float) -> float:
            air = medium.surrounding_density(time)
            force = medium.gravity * (stack.mass - air * stack.volume) + meniscus
            warm = 1 + piston.expansion * (self.temperature(time) - CELSIUS - 20)
            p = force / (piston.area * warm)
            if piston.submerged_volume:
                excess = medium.density(p + self.residual, time) - air
                force -= medium.gravity * piston.submerged_volume * excess
            for _ in range(3):  # Each round gains a factor λp, below 1e-3.
                p = force / (piston.area_at(p) * self._today * warm)
            return medium.higher_up(p + beyond, -self.height, time)

        return pressure

    def trim_for(self, stack: Stack, pressure: float, time: float) -> float:
        """The trim that comes nearest to this pressure. It is negative if mass must come off."""
        step = self.table.get("trim")
        if not step:
            return self.trim
        bare, loaded = (self.line_pressure(stack.trimmed(m))(time) for m in (0.0, 1e-3))
        needed = (pressure - bare) / (loaded - bare) * 1e-3 - self._trim_error
        most = self.table.get("most_trim", math.inf)
        return float(max(-most, min(most, round(needed / step) * step)))

    def truth(self, nominal: float) -> dict[str, float]:
        pistons = list(self._pistons.values())
        piston = next((p for p in pistons if nominal <= p.up_to), pistons[-1])
        return {
            "effective area": piston.area_at(nominal),
            "A0": piston.area,
            "distortion": piston.distortion,
        }


def floor_error(table: Table, hidden: Hidden, part: Table, of_part: Hidden) -> float:
    """A fixed error. One that adds linearly goes the way of the error of ``part``'s area."""
    floor: float = table.get("floor", 0.0)
    if floor and table.get("floor_adds") == "linear" and (u := spread(part["area"])):
        return float(floor * (part["area"]["value"] - of_part.true_value(part, "area")) / u)
    return hidden.normal("floor", floor)


def _piston(table: Table, hidden: Hidden) -> TruePiston:
    area, distortion = hidden.true_value(table, "area"), hidden.true_value(table, "distortion")
    if (r := table.get("correlation")) and table.get("distortion") and spread(table["area"]):
        stated, off = table["distortion"], (area - table["area"]["value"]) / spread(table["area"])
        own = (distortion - stated["value"]) * math.sqrt(1 - r**2)
        distortion = stated["value"] + own + r * off * spread(stated)
    return TruePiston(
        area,
        distortion,
        hidden.true_value(table, "expansion"),
        table.get("submerged_volume", 0.0),
        table.get("up_to") or math.inf,
    )


def _weight(table: Table, conventional: bool, miss: float, hidden: Hidden) -> tuple[float, float]:
    """Its true mass, ``miss`` standard uncertainties from the certificate's, and its volume."""
    mass = table["mass"] + miss * table["u_mass"]
    density = table["density"] + hidden.normal("density", table.get("u_density", 0.0))
    if conventional:
        mass *= (1 - CONVENTIONAL_AIR / CONVENTIONAL_DENSITY) / (1 - CONVENTIONAL_AIR / density)
    return mass, mass / density
