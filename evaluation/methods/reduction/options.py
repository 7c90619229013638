"""What ``[evaluation]`` may say under every method, and what tells whether an option counts."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from pydantic import Field

from evaluation.base.schema import Fraction, Schema
from evaluation.base.unused import Rule
from evaluation.physics.transpiration import Form
from evaluation.standards.setup import Setup


class Options(Schema):
    transpiration_form: Form = Field(
        "vessel",
        title="Transpiration goes by",
        description="Whose pressure enters the equation of thermal transpiration",
    )
    outlier_significance: Fraction = Field(
        0.001,
        gt=0,
        lt=1,
        title="Outlier significance",
        description="Of the Grubbs test that flags a value",
    )
    trials: int = Field(
        100_000,
        ge=1000,
        le=1_000_000,
        title="Monte Carlo trials",
        description="Of the Monte Carlo check",
    )

    @property
    def keeps_zero(self) -> bool:
        """Whether the gauges' readings keep their zero, or the base pressure."""
        return False

    @property
    def of_the_whole_line(self) -> bool:
        """Whether every set is of every item, although none of them is read."""
        return False

    @property
    def u_vessel(self) -> float:
        """Of the vessel's temperature, where its thermometer declares none."""
        return 0.0


class PlannedPoint(NamedTuple):
    pressure: float
    direction: str | None
    series: str | int | None


@dataclass(frozen=True, slots=True)
class Planned:
    """A calibration before it is run: the facts on which a method's rules rest."""

    setup: Setup
    options: Any
    """The method's own."""
    points: Sequence[PlannedPoint]
    has_head: bool
    """Whether a gauge under test may stand at another height than a standard."""
    corrects_a_head: bool
    """Whether the thermal transpiration of any instrument is worked out."""

    @property
    def gauges(self) -> list[str]:
        """The instruments under test."""
        return [n for n in self.setup.roles.get("gauges", ()) if n in self.setup.instruments]

    @property
    def visits(self) -> set[int]:
        """How often the points are set. Directions are kept apart once any is falling."""
        falling = any(point.direction == "down" for point in self.points)
        places = Counter((p.pressure, falling and p.direction) for p in self.points if p.pressure)
        return set(places.values())


COMMON_RULES: tuple[Rule[Planned], ...] = (
    Rule(
        "not-on-this-bench",
        "transpiration_form",
        lambda plan: not plan.corrects_a_head,
        "thermal transpiration is worked out for no instrument",
    ),
)
