"""A standard that states its own pressure: an FPG8601, a PG7000, or one worked out by hand."""

from collections.abc import Iterator
from typing import ClassVar, Literal

from pydantic import Field

from evaluation.base.findings import FindingKind
from evaluation.physics import Number
from evaluation.setup.assembly import Labels, PressureGauge
from evaluation.setup.declared import PressureSpread
from evaluation.standards.scene import Scene
from evaluation.standards.snapshot import Unusable
from evaluation.standards.standard import PassedOver, Standard
from evaluation.uncertainty.inputs import calibrated

NOT_TYPED = FindingKind("uncertainty-not-typed", "no uncertainty of {standard} was typed in")


class TypedValue(Standard):
    kind: Literal["typed"]
    instrument: PressureGauge
    """The instrument that states the pressure."""
    U: PressureSpread | None = None
    """The expanded uncertainty of that pressure. Without it, the operator types U at each point."""
    k: float = Field(2.0, gt=0)
    """The coverage factor of ``U``."""

    title = "Standard that states its own pressure"
    labels: ClassVar[Labels] = {
        "U.absolute": ("Uncertainty U, fixed part", "Leave both empty to type U at each point."),
        "U.relative": ("Uncertainty U, share", "Such as 70 ppm."),
        "k": ("Coverage factor k", "Of its stated uncertainty."),
    }

    def pressure(self, scene: Scene, name: str) -> tuple[Number, float]:
        instrument, empty, U = self.instrument, scene.snapshot.nominal == 0, scene.snapshot.typed_U
        level = scene.setup.instruments[instrument].height
        if U is None and self.U is not None:
            U = self.U.at(0.0 if empty else scene.reading(instrument))
        if U is None and not empty:
            raise Unusable(NOT_TYPED(standard=name))
        title, u = f"stated uncertainty of {name}", (U or 0.0) / self.k
        error = scene.inputs(calibrated(title, 0.0, u, "Pa", name))
        if empty:  # what it states there, such as a head of oil, is still a pressure
            return scene.snapshot.readings.get(instrument, 0.0) + error, level
        return scene.in_vessel(instrument, scene.rounded(instrument) + error), level

    @property
    def typed_coverage(self) -> float | None:
        return self.k if self.U is None else None

    def passed_over(self, name: str) -> Iterator[PassedOver]:
        cause = f"the heated head of {name}"
        yield PassedOver(cause, "instruments", self.instrument, {"head_temperature": None})
