"""A liquid column, whose instrument reads the difference of the two levels."""

from collections.abc import Iterator, Sequence
from typing import Annotated, ClassVar, Literal

from pydantic import Field

from evaluation.base.findings import Finding, FindingKind
from evaluation.base.schema import Density, Fraction, Height, PerPressure
from evaluation.base.unused import Rule
from evaluation.physics import STANDARD_ATMOSPHERE, Number, fluids
from evaluation.setup.apparatus import Apparatus
from evaluation.setup.assembly import (
    Labels,
    Reads,
    ResidualGauge,
    Rules,
    Thermometer,
    only_in_absolute_mode,
)
from evaluation.setup.declared import POSITIVE, Declared
from evaluation.setup.readings import ReadingSet
from evaluation.standards.scene import Scene
from evaluation.standards.standard import PassedOver, Standard
from evaluation.uncertainty.inputs import Input

SURFACE_HELD = FindingKind(
    "column-surface-held",
    "The lower surface of {standard} is taken as held at its height. If it falls as the "
    'column grows, state surface_fall: "50 %" in an even U-tube.',
)
TWO_HEIGHTS = FindingKind(
    "column-height", "The height of {standard} counts, and not that of its scale {gauge}."
)
VAPOUR_UNSEEN = FindingKind(
    "column-vapour",
    "{gauge} read less than mercury's vapour pressure, which is taken "
    "instead. If it does not see the vapour, give {standard} add_vapour = true.",
)


class LiquidColumn(Standard):
    kind: Literal["liquid-column"]
    instrument: Annotated[str, Reads("m", "indication of {}", indicates=True)]
    """The instrument that reads the column's length."""
    thermometer: Thermometer
    """The instrument that reads the liquid's temperature."""
    density: Annotated[Declared[Density, Density], POSITIVE]
    """The liquid's density at atmospheric pressure and 20 °C."""
    expansion: Annotated[float, Field(ge=0)] = 0.0
    """The liquid's cubic expansion for each kelvin, as a bare number."""
    compressibility: PerPressure | None = Field(None, ge=0, le=1e-8)
    """The liquid's compressibility. Mercury has its own unless this is stated."""
    height: Height = 0.0
    """The height of the liquid's surfaces when both are level; unless stated, its instrument's."""
    surface_fall: Fraction | None = Field(None, ge=0, le=1)
    """The share of the length by which the lower surface falls: 50 % in an even U-tube."""
    residual_gauge: ResidualGauge = None
    """The instrument above the column. Absolute mode needs one."""
    add_vapour: bool = False
    """The residual gauge does not see mercury's vapour, so its pressure is added."""

    title = "Liquid column"
    weighs = True
    labels: ClassVar[Labels] = {
        "density": ("Density of the liquid", "At 20 °C."),
        "expansion": ("Cubic expansion", "Of the liquid, per kelvin."),
        "compressibility": (
            "Compressibility",
            "Unless stated, 4e-11 /Pa for mercury and none for any other liquid.",
        ),
        "surface_fall": (
            "Fall of the lower surface",
            "As a share of the length: 50 % in an even U-tube, 0 if it is held still.",
        ),
        "add_vapour": (
            "Add mercury's vapour",
            "Tick it if the residual gauge does not see the vapour.",
        ),
    }
    rules: ClassVar[Rules] = (
        only_in_absolute_mode("residual_gauge add_vapour"),
        Rule(
            "not-in-the-model",
            "add_vapour",
            lambda it: not it.table.is_mercury,
            "only mercury's vapour pressure is known",
            "Let the residual gauge read it, and remove it",
        ),
    )

    @property
    def is_mercury(self) -> bool:
        """No other liquid comes near its density."""
        return 13_400 < self.density.value < 13_700

    @property
    def raised(self) -> bool:
        return True

    def pressure(self, scene: Scene, name: str) -> tuple[Number, float]:
        """At the lower surface, which falls as the column grows."""
        scale = self.instrument
        level = self.height or scene.setup.instruments[scale].height
        if scene.snapshot.nominal == 0:
            return 0.0, level
        reading, u = scene.reading(scale), scene.setup.instruments[scale].u_length
        length = scene.inputs(Input(f"length by {scale}", reading, u, "m"))
        length = length + scene.errors(scale, reading, "m")
        density = fluids.expanded_density(
            scene.inputs.declared(
                f"density of the liquid of {name}", self.density, "kg/m³", standard=name
            ),
            self.expansion,
            scene.temperature(self.thermometer),
        )
        above = scene.residual_pressure(self.residual_gauge) + self.unseen_vapour(scene)
        usual = fluids.MERCURY_COMPRESSIBILITY if self.is_mercury else 0.0
        if squeeze := usual if self.compressibility is None else self.compressibility:
            half_way = scene.atmosphere + above + density * scene.gravity * length / 2
            density = density * (1 + squeeze * (half_way - STANDARD_ATMOSPHERE))
        carried = fluids.head(density, scene.air_density, scene.gravity, length)
        return carried + above, level - (self.surface_fall or 0.0) * reading

    def unseen_vapour(self, scene: Scene) -> float:
        """Pa of mercury's vapour above the column that its residual gauge does not show."""
        if not (self.is_mercury and self.residual_gauge and scene.setup.mode == "absolute"):
            return 0.0
        vapour = fluids.mercury_vapour_pressure(scene.reading(self.thermometer))
        return vapour if self.add_vapour else max(0.0, vapour - scene.reading(self.residual_gauge))

    def cautions(
        self, setup: Apparatus, name: str, scenes: Sequence[Scene], sets: Sequence[ReadingSet]
    ) -> Iterator[Finding]:
        if not scenes:
            return
        if self.surface_fall is None and (self.is_mercury or setup.mode == "absolute"):
            yield SURFACE_HELD(standard=name)
        if self.height and setup.instruments[self.instrument].height not in (0, self.height):
            yield TWO_HEIGHTS(standard=name, gauge=self.instrument)
        needed = {self.thermometer, self.residual_gauge}
        read = (scene for scene in scenes if needed <= scene.snapshot.readings.keys())
        if not self.add_vapour and any(map(self.unseen_vapour, read)):
            yield VAPOUR_UNSEEN(standard=name, gauge=self.residual_gauge)

    def shifts(self, scene: Scene, pressure: float) -> Iterator[tuple[str, float]]:
        yield "mercury's vapour", self.unseen_vapour(scene) / pressure

    def passed_over(self, name: str) -> Iterator[PassedOver]:
        yield PassedOver("mercury's compression", "standards", name, {"compressibility": 0.0})
        yield PassedOver(f"the height of {name}", "instruments", self.instrument, {"height": 0.0})
