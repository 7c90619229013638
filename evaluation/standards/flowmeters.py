"""Orifice flow whose flow is measured: by what a sealed flowmeter loses while the gauges are read.

Both kinds follow from the gas in the meter, ``n = p·V/(R·T)``. The flow is carried in mol/s, since
a throughput means nothing without its temperature.
"""

from collections.abc import Iterator, Mapping
from typing import Annotated, ClassVar, Literal

from evaluation.base.findings import FindingKind
from evaluation.base.schema import SIGNED, Area, Measured, Volume
from evaluation.physics import GAS_CONSTANT, Number, vacuum
from evaluation.physics.gases import GASES
from evaluation.setup.apparatus import Apparatus
from evaluation.setup.assembly import Labels, Reads, Valve
from evaluation.setup.declared import POSITIVE, Declared
from evaluation.standards.orifice_flow import OrificeFlow
from evaluation.standards.scene import Scene
from evaluation.standards.snapshot import Unusable
from evaluation.uncertainty.inputs import rectangular

PressureRate = Annotated[float, Measured("pressure rate")]

NO_FLOW = FindingKind("no-flow-measured", "the flowmeter of {standard} lost no gas")


class Flowmeter(OrificeFlow):
    seal: Valve
    """The valve that shuts the flowmeter off from its supply."""
    meter_volume: Annotated[Declared[Volume, Volume], POSITIVE]
    """The flowmeter's volume."""
    background: Annotated[Declared[PressureRate, PressureRate], SIGNED] | None = None
    """The flowmeter's rise in pressure with the flow shut off."""

    least_samples = 3
    labels: ClassVar[Labels] = {
        "meter_conductance": ("Nominal conductance", "Of its leak. It only serves to plan fills."),
        "seal": ("Sealing valve", "Shuts the flowmeter off from its supply while it is read."),
        "meter_volume": ("Flowmeter volume", "Between the sealing valve and the leak."),
        "background": (
            "Rise with the flow shut off",
            "Of the sealed flowmeter's pressure, such as 2e-4 Pa/s. A fall is negative.",
        ),
    }

    def throughput(self, scene: Scene, name: str) -> Number:
        return self.molar_flow(scene, name) * GAS_CONSTANT * scene.gas_temperature

    def molar_flow(self, scene: Scene, name: str) -> Number:
        side, (fill, warm) = self.fill_scene(scene), self.fill_side(scene)
        declared, gauge = scene.inputs.declared, self._fill_gauge(scene.setup)
        reading = side.reading(gauge.instrument)
        # A fall in its readings is a fall in pressure by the slope of its certificate.
        scale = gauge.slope(side, self.fill, reading)
        gained = declared(f"background of {name}", self.background, "Pa/s")
        falling = gained - side.rate(gauge.instrument, "Pa/s") * scale
        falling = falling + fill / warm * side.rate(self.fill_thermometer, "K/s")
        volume = declared(f"flowmeter volume of {name}", self.meter_volume, "m³", standard=name)
        real = vacuum.real_gas_factor(GASES[scene.setup.gas], fill, warm)
        lost = (volume * falling * real + fill * self._swept(side, name)) * real
        if isinstance(lost, float) and lost <= 0:
            raise Unusable(NO_FLOW(standard=name))
        # The flow follows the meter's pressure, which has moved on when a slow gauge is read.
        (first, last), title = side.snapshot.lags, "time at which the gauges were read"
        lag = scene.inputs(rectangular(title, (last - first) / 2, "s", value=(first + last) / 2))
        later = 1 + side.rate(gauge.instrument, "Pa/s") * lag / fill
        return lost * later / (GAS_CONSTANT * warm)

    def _swept(self, side: Scene, name: str) -> Number:
        """m³/s by which its volume shrinks."""
        return 0.0

    @property
    def seal_valve(self) -> str:
        return self.seal

    def sampled(self, setup: Apparatus) -> tuple[str, ...]:
        return (*super().sampled(setup), self.fill_thermometer, *self.indicators)


class ConstantVolumeFlow(Flowmeter):
    kind: Literal["constant-volume-flow"]  # type: ignore[assignment]

    title = "Orifice flow, from a flowmeter of constant volume"

    def ideal_rates(self, setup: Apparatus, nominal: float) -> Mapping[str, float]:
        lost = self.plan_fill(setup, nominal)[0] * self.meter_conductance.value
        gained = self.background.value if self.background else 0.0
        return {self._fill_gauge(setup).instrument: gained - lost / self.meter_volume.value}

    def words(self) -> Iterator[str]:
        yield (
            "p comes from a flow q through an orifice of conductance C: p = q · R · T / C. "
            "The flow was measured at constant volume, as q = −(V / R) · d(p / T)/dt."
        )


class ConstantPressureFlow(Flowmeter):
    kind: Literal["constant-pressure-flow"]  # type: ignore[assignment]
    displacement: Annotated[str, Reads("m", "travel of the flowmeter's piston", indicates=True)]
    """The instrument that reads the travel of the flowmeter's piston."""
    piston_area: Annotated[Declared[Area, Area], POSITIVE]
    """That piston's area."""

    title = "Orifice flow, from a flowmeter of constant pressure"
    labels: ClassVar[Labels] = {
        "displacement": ("Piston's travel read by", "It reads more as the volume shrinks."),
        "piston_area": ("Piston's cross-section", "The volume that it sweeps, over its travel."),
    }

    def _swept(self, side: Scene, name: str) -> Number:
        area = side.inputs.declared(f"piston of {name}", self.piston_area, "m²", standard=name)
        return area * side.rate(self.displacement, "m/s")

    def ideal_rates(self, setup: Apparatus, nominal: float) -> Mapping[str, float]:
        return {self.displacement: self.meter_conductance.value / self.piston_area.value}

    def words(self) -> Iterator[str]:
        yield (
            "p comes from a flow q through an orifice of conductance C: p = q · R · T / C. "
            "The flow was measured at constant pressure, as q = p · (dV/dt) / (R · T)."
        )
