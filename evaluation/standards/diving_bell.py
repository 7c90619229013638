"""A diving bell: a cup upside down in a liquid, which the pressure under it lifts with its load.

Each point is read at the depth of the zero, so the bell's own weight, its buoyancy and its meniscus
cancel. What is left is a balance with no tare.
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import ClassVar, Literal, Self

from pydantic import model_validator

from evaluation.base.errors import InputError
from evaluation.physics import Number
from evaluation.setup.apparatus import Apparatus
from evaluation.setup.assembly import Labels, Rows, Rules
from evaluation.standards.floor import NO_FLOOR, Floored
from evaluation.standards.pressure_balance import PressureBalance
from evaluation.standards.scene import Scene


class DivingBell(PressureBalance, Floored):
    kind: Literal["diving-bell"]  # type: ignore[assignment]

    title = "Diving bell"
    to_float = "Bring the bell of {name} to the depth of its zero."
    labels: ClassVar[Labels] = {
        "pistons.expansion": ("Thermal expansion", "Of its area: 36e-6 /K for brass."),
        "pistons.tare": ("Always on", "None: the bell's own weight is in its zero."),
    }
    rows: ClassVar[Mapping[str, Rows]] = {
        **PressureBalance.rows,
        "weights": replace(PressureBalance.rows["weights"], text="Type each value with its unit."),
        "pistons": Rows("The bell", "", "bell", as_grid=False, first=({"name": "bell"},)),
    }
    rules: ClassVar[Rules] = (*PressureBalance.rules, NO_FLOOR)

    @model_validator(mode="after")
    def _one_bell(self) -> Self:
        if len(self.pistons) > 1 or self.pistons[0].tare or self.pistons[0].submerged_volume:
            raise InputError(
                "a diving bell is one bell, whose own weight and buoyancy are in its zero",
                remedy="Give one entry under pistons, without tare and submerged_volume",
            )
        return self

    def pressure(self, scene: Scene, name: str) -> tuple[Number, float]:
        pressure, level = super().pressure(scene, name)
        if scene.snapshot.nominal:
            pressure = pressure + self.floor_error(scene, name, self.pistons[0].area)
        return pressure, level

    def words(self) -> Iterator[str]:
        yield (
            "p comes from a diving bell, read at the depth of its zero under an added load m: "
            "p = m · g · (1 − ρ(air) / ρ(m)) / (A · (1 + α · (t − 20 °C)))."
        )

    def check(self, setup: Apparatus, name: str) -> None:
        if setup.mode != "gauge" or setup.liquid:
            raise InputError(
                f"the diving bell {name} makes gauge pressure in a gas",
                place="liquid" if setup.liquid else "mode",
                remedy='Use a bench with mode = "gauge" and no [liquid]',
            )
        super().check(setup, name)
