"""A fixed part of a standard's uncertainty, such as a laboratory states beside its budget."""

from typing import ClassVar, Literal

from pydantic import Field

from evaluation.base.schema import Pressure
from evaluation.base.unused import Rule
from evaluation.physics import Number
from evaluation.setup.assembly import Assembly, Labels, Service
from evaluation.setup.declared import Declared
from evaluation.standards.scene import Scene
from evaluation.uncertainty.inputs import calibrated

NO_FLOOR: Rule[Service] = Rule(
    "needs-another-key",
    "floor_adds",
    lambda it: not it.table.floor,
    "there is no floor",
    "Add floor, or remove it",
)


class Floored(Assembly):
    floor: Pressure = Field(0.0, ge=0)
    """A fixed standard uncertainty of its pressure."""
    floor_adds: Literal["squares", "linear"] = "squares"
    """How that adds to the part from the area."""

    labels: ClassVar[Labels] = {
        "floor": ("Fixed part of its uncertainty", "A standard uncertainty, at every pressure."),
        "floor_adds": ("That part adds in", "A plain sum adds it to the part of the area."),
    }

    def floor_error(self, scene: Scene, name: str, area: Declared[float, float]) -> Number:
        """To add linearly it is one error with the area's, and stands in that line."""
        if self.floor_adds == "squares" or not area.standard_uncertainty:
            return scene.inputs(calibrated(f"floor of {name}", 0.0, self.floor, "Pa", name))
        drawn = scene.inputs.declared(f"area of {name}", area, "m²", standard=name)
        return (area.value - drawn) * (self.floor / area.standard_uncertainty)
