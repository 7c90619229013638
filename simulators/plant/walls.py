"""Gas that a chamber's walls give off or take up after a change of pressure."""

import math
from dataclasses import dataclass

from simulators.plant.settings import Settings

SATURATION = 0.01
"""Pa at which half the walls' sites are taken (Langmuir's isotherm)."""
REMEMBERED = 200
"""Changes of pressure. Older ones have died away."""


@dataclass(frozen=True, slots=True)
class Walls:
    settings: Settings
    changes: tuple[tuple[float, float], ...] = ()
    """When each was made, and the Pa that it set free."""

    @classmethod
    def at_start(cls, settings: Settings, start: float) -> "Walls":
        """A chamber that was open to the air has its walls full."""
        if settings.pumped_for is None:
            return cls(settings)
        return cls(settings, ((start - settings.pumped_for, settings.wall_share * SATURATION),))

    def at(self, time: float) -> float:
        """Pa from gas that they still give off (or, if negative, take up)."""
        if not self.changes:
            return 0.0
        return sum(size * self._left(max(0.0, time - made)) for made, size in self.changes)

    def after(self, old: float, new: float, time: float) -> "Walls":
        """They lag a change of pressure, and more so the emptier they are."""
        settings = self.settings
        before, now = (p * SATURATION / (p + SATURATION) for p in (old, new))
        freed, earlier = settings.wall_share * (before - now), self.at(time)
        if not (settings.wall_power or settings.wall_slow_share):  # an exponential has no memory
            return Walls(settings, ((time, max(-new, earlier + freed)),))
        kept = self.changes[-REMEMBERED:]
        return Walls(settings, (*kept, (time, max(-new - earlier, freed))))

    def _left(self, elapsed: float) -> float:
        settings = self.settings
        age, slow = elapsed / settings.wall_time, settings.wall_slow_share
        first: float = (1 + age) ** -settings.wall_power if settings.wall_power else math.exp(-age)
        return (1 - slow) * first + slow * math.exp(-elapsed / settings.wall_slow_time)
