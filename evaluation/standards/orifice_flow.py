"""Continuous expansion: a known flow into a chamber that is pumped through an orifice."""

from functools import partial
from typing import Annotated, ClassVar, Literal

from pydantic import Field

from evaluation.base.schema import Conductance, Fraction, Length
from evaluation.physics import T23, Number, vacuum
from evaluation.physics.gases import GASES
from evaluation.setup.apparatus import Apparatus
from evaluation.setup.assembly import Labels, Valve
from evaluation.setup.declared import BELOW_ONE, POSITIVE, Declared
from evaluation.setup.readings import ReadingSet
from evaluation.standards.filled import Filled
from evaluation.standards.scene import Scene
from evaluation.standards.standard import Way, standard_of


class OrificeFlow(Filled):
    kind: Literal["orifice-flow"]
    inlet: Valve
    """The valve from the flowmeter to the chamber."""
    meter_conductance: Annotated[Declared[Conductance, Conductance], POSITIVE]
    """The conductance through which the flowmeter's gas leaves it."""
    share: Annotated[Declared[Fraction, Fraction], POSITIVE] | None = None
    """The share of that flow which enters the chamber; all of it unless stated."""
    radius: Annotated[Declared[Length, Length], POSITIVE]
    """The radius of the orifice."""
    geometry_factor: Annotated[Declared[Fraction, Fraction], POSITIVE]
    """The factor on the conductance of an ideally thin orifice."""
    rarefaction: float = Field(0.0, ge=0)
    """The coefficient a in the factor 1 + a·2r/l, where l is the mean free path."""
    backstreaming: Annotated[Declared[Fraction, Fraction], BELOW_ONE] | None = None
    """The share of the gas that comes back through the orifice."""

    title = "Orifice flow"
    way = Way.FLOW
    labels: ClassVar[Labels] = {
        "inlet": ("Inlet valve", "Lets the gas in."),
        "meter_conductance": ("Flowmeter conductance", "Such as 2e-6 L/s."),
        "share": ("Share of the flow", "That enters this chamber. All of it unless stated."),
        "radius": ("Orifice radius",),
        "rarefaction": ("Rarefaction constant", "The apparatus's constant a in 1 + a·2r/l."),
        "backstreaming": ("Backstreaming", "The pressure below the orifice over the chamber's."),
    }

    def pressure(self, scene: Scene, name: str) -> tuple[Number, float]:
        if scene.snapshot.nominal == 0:
            return 0.0, 0.0
        declared = partial(scene.inputs.declared, standard=name)
        gas, chamber = GASES[scene.setup.gas], scene.gas_temperature
        throughput = self.throughput(scene, name)
        throughput = throughput * declared(f"share of the flow of {name}", self.share, "1", 1.0)
        radius = declared(f"orifice radius of {name}", self.radius, "m")
        pumping = (
            vacuum.orifice_conductance(gas, radius, chamber)
            * declared(f"geometry factor of {name}", self.geometry_factor, "1")
            * (1 - declared(f"backstreaming of {name}", self.backstreaming, "1"))
        )
        return vacuum.rarefied(gas, throughput / pumping, self.rarefaction, radius, chamber), 0.0

    def throughput(self, scene: Scene, name: str) -> Number:
        """Pa·m³/s out of the flowmeter, at the chamber's temperature."""
        fill, meter = self.fill_side(scene)
        title, stated = f"flowmeter conductance of {name}", self.meter_conductance
        conductance = scene.inputs.declared(title, stated, "m³/s", standard=name)
        return conductance * (fill * scene.gas_temperature / meter)

    def flow_ratio(self, setup: Apparatus) -> float:
        orifice: float = vacuum.orifice_conductance(GASES[setup.gas], self.radius.value, T23)
        share = self.share.value if self.share else 1.0
        returning = self.backstreaming.value if self.backstreaming else 0.0
        pumped = orifice * self.geometry_factor.value * (1 - returning)
        return self.meter_conductance.value * share / pumped

    @property
    def feed_valve(self) -> str:
        return self.inlet

    def sampled(self, setup: Apparatus) -> tuple[str, ...]:
        return standard_of(setup, self.fill).sampled(setup)

    def fill_set(self, point: ReadingSet, before: ReadingSet | None) -> ReadingSet | None:
        """A flowmeter is read with the gauges."""
        return point if self.fill_thermometer in point.samples else before
