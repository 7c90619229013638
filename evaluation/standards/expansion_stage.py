"""One stage of a static expansion, set up to have its ratio measured.

The start volume is filled and let into the vessel again and again, without pumping between, until
the vessel holds a pressure that a reference gauge reads well.
"""

import math
from collections.abc import Iterator, Sequence
from typing import Annotated, ClassVar, Literal, Self

from pydantic import model_validator

from evaluation.base.errors import InputError
from evaluation.base.findings import Finding, FindingKind
from evaluation.base.schema import Fraction, Pressure
from evaluation.base.units import format_pressure
from evaluation.physics import Number, vacuum
from evaluation.physics.gases import GASES
from evaluation.setup.apparatus import Apparatus
from evaluation.setup.assembly import Labels, Names, Valve
from evaluation.setup.declared import SHARE, Declared
from evaluation.setup.readings import ReadingSet
from evaluation.standards.filled import FILL_MARGIN, Filled
from evaluation.standards.scene import Scene
from evaluation.standards.snapshot import Unusable
from evaluation.standards.standard import Stage, Way, standard_of

MOST_EXPANSIONS = 200

NOT_EXPANDED = FindingKind(
    "vessel-not-below-fill", "the vessel's pressure does not lie between zero and the fill pressure"
)


class ExpansionStage(Filled):
    kind: Literal["expansion-stage"]
    vessel: Annotated[str, Names("reference-gauge")]
    """The reference gauge on the vessel, as the name of a standard."""
    ratio: Annotated[Declared[Fraction, Fraction], SHARE]
    """The nominal ratio, by which the fills are planned."""
    inlet: Valve
    """The valve through which the start volume is filled."""
    valve: Valve
    """The valve from the start volume to the vessel."""
    rise: Declared[Pressure, Pressure] | None = None
    """The rise of pressure by outgassing, until the reading."""

    title = "Expansion stage whose ratio is measured"
    way = Way.EXPANSION
    only_method = "expansion-ratio"
    labels: ClassVar[Labels] = {
        "vessel": (
            "Vessel's pressure read by",
            "A standard of the kind reference gauge. Its instrument is the gauge under test.",
        ),
        "ratio": ("Nominal ratio", "It only serves to plan the fills."),
        "inlet": ("Inlet valve", "Through which the start volume is filled."),
        "valve": ("Expansion valve", "From the start volume to the vessel."),
        "rise": ("Rise by outgassing", "Between closing the pump valve and reading."),
    }

    @model_validator(mode="after")
    def _two_gauges(self) -> Self:
        if self.vessel == self.fill:
            raise InputError("fill and vessel are one gauge", remedy="Give each volume its own")
        return self

    def pressure(self, scene: Scene, name: str) -> tuple[Number, float]:
        """In the vessel, as its gauge reads it."""
        return standard_of(scene.setup, self.vessel).pressure(scene, self.vessel)

    def measured_ratio(self, scene: Scene, name: str) -> Number:
        """After ``snapshot.stages`` expansions, whose weighted mean is ``snapshot.fill``."""
        gas, warm = GASES[scene.setup.gas], scene.gas_temperature
        rise = scene.inputs.declared(f"outgassing of {name}", self.rise, "Pa")
        after = scene.lower_down(*self.pressure(scene, name)) - rise
        filled = vacuum.gas_density(gas, *self.fill_side(scene))
        share = vacuum.gas_density(gas, after, warm) / filled
        warmer = warm / self.start_temperature(scene)
        if isinstance(reached := share * warmer, float) and not 0 < reached < 1:
            raise Unusable(NOT_EXPANDED())
        return vacuum.accumulated_ratio(share, scene.snapshot.stages, warmer)

    def start_temperature(self, scene: Scene) -> Number:
        """After the last expansion. The vessel's, where it was not read then."""
        read = scene.temperatures_with(self.fill_thermometer)
        return scene.vessel_temperature(self.fill_thermometer) if read else scene.gas_temperature

    def cautions(
        self, setup: Apparatus, name: str, scenes: Sequence[Scene], sets: Sequence[ReadingSet]
    ) -> Iterator[Finding]:
        yield from super().cautions(setup, name, scenes, sets)
        yield from standard_of(setup, self.vessel).cautions(setup, self.vessel, scenes, sets)

    def check(self, setup: Apparatus, name: str) -> None:
        super().check(setup, name)
        gauge = standard_of(setup, self.vessel).reference_instrument
        if setup.roles.get("gauges") != (gauge,):
            raise InputError(
                f"the ratio of {name} is the result of the gauge on its vessel",
                place="roles.gauges",
                remedy=f'Write gauges = "{gauge}"',
            )

    def check_reach(self, setup: Apparatus, name: str, nominal: float) -> None:
        super().check_reach(setup, name, nominal)
        standard_of(setup, self.vessel).check_reach(setup, self.vessel, nominal)

    def expansions(self, setup: Apparatus, nominal: float) -> int:
        """As few as the highest fill allows."""
        gauge = self._fill_gauge(setup)
        highest = min(gauge.corrections[-1].reading / (1 + FILL_MARGIN), gauge.up_to or math.inf)
        left = 1 - nominal / highest if highest > 0 else 0.0
        count = math.log(left) / math.log1p(-self.ratio.value) if left > 0 else math.inf
        if count > MOST_EXPANSIONS:
            raise InputError(
                f"{format_pressure(nominal)} takes more than the limit of {MOST_EXPANSIONS} "
                f"expansions from {format_pressure(highest, 3)}",
                remedy="Take a lower point",
            )
        return max(1, math.ceil(count))

    def ratios(self, setup: Apparatus, nominal: float) -> dict[int, float]:
        return {1: 1 - (1 - self.ratio.value) ** self.expansions(setup, nominal)}

    @property
    def feed_valve(self) -> str:
        return self.inlet

    @property
    def expansion_stages(self) -> tuple[Stage, ...]:
        return (Stage(ratio=self.ratio, inlet=self.inlet, valve=self.valve),)
