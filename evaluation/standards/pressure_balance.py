"""A pressure balance as a standard (after EURAMET cg-3)."""

import math
from collections.abc import Iterator, Mapping, Sequence
from statistics import fmean, linear_regression
from typing import Any, ClassVar, Literal, Self

from pydantic import Field, ValidationInfo, model_validator

from evaluation.base.findings import Finding
from evaluation.base.schema import Fraction
from evaluation.physics import Number, piston
from evaluation.setup.apparatus import Apparatus
from evaluation.setup.assembly import Labels
from evaluation.setup.balance import Balance, Piston
from evaluation.setup.readings import ReadingSet
from evaluation.standards.balance import force_at_20, mounted_on, of_piston, trim_cautions
from evaluation.standards.certified import Certified, Shift
from evaluation.standards.from_dcc import balance_from, completed
from evaluation.standards.loads import plan_load
from evaluation.standards.scene import Scene
from evaluation.standards.standard import DRIFT_PER_YEAR, Standard, Way, need_calibration_day
from evaluation.uncertainty.inputs import instability, rectangular


class PressureBalance(Standard, Balance):
    kind: Literal["pressure-balance"]
    dcc: str | None = None
    """The DCC of a cross-float. It gives the pistons, the weights and the traceability."""
    drift: Fraction = Field(0.0, ge=0)
    """The half-width of the drift of its areas, as a share of them."""
    drift_per_year: Fraction | None = Field(None, ge=0)
    """What is added to that half-width for each year since ``calibrated``."""

    title = "Pressure balance"
    way = Way.LOAD
    boundless = False
    labels: ClassVar[Labels] = {
        "dcc": ("Digital certificate", "Of a cross-float. It gives the pistons and the weights."),
        "drift": ("Drift", "Half-width of its areas' drift since calibration, such as 5 ppm."),
        "drift_per_year": DRIFT_PER_YEAR,
    }

    @model_validator(mode="before")
    @classmethod
    def _from_dcc(cls, table: Any, info: ValidationInfo) -> Any:
        return completed(table, info, balance_from)

    @model_validator(mode="after")
    def _dated(self) -> Self:
        need_calibration_day(self, self.drift_per_year)
        return self

    def pressure(self, scene: Scene, name: str) -> tuple[Number, float]:
        """``p·A₀(1 + λp)(1 + α(t − 20 °C)) = F``, at the balance's own level."""
        if scene.snapshot.nominal == 0:
            return 0.0, self.height
        load, mounted = mounted_on(scene, name, self)
        of = of_piston(name, self, mounted)
        area, distortion = _area_and_distortion(scene, name, mounted, of)
        area = area * (1 + scene.inputs(rectangular(f"drift of the area {of}", self.drift, "1")))
        area = area * (1 + scene.inputs(instability(name, self.instability)))
        undistorted = force_at_20(scene, name, self, load, mounted) / area
        above = scene.residual_pressure(self.residual_gauge)
        return piston.self_limited(undistorted, distortion) + above, self.height

    def aged(self, years: float) -> Self:
        return self.model_copy(update={"drift": self.drift + years * (self.drift_per_year or 0)})

    def certified(self, like: Self | None = None) -> Mapping[str, Certified]:
        allowed = self.drift + math.sqrt(3) * self.instability
        return {
            each.name: Certified(a.value, a.standard_uncertainty, allowed * a.value)
            for each in self.pistons
            for a in (each.area,)
        }

    def with_certified(self, figures: Mapping[str, Certified]) -> Self:
        pistons = (
            each.model_copy(update={"area": type(each.area)(value=new.value, u=new.u)})
            if (new := figures.get(each.name))
            else each
            for each in self.pistons
        )
        return self.model_copy(update={"pistons": tuple(pistons)})

    def shifted(self, shifts: Sequence[Shift]) -> Self:
        """In the area and the distortion of the piston that serves those pressures."""
        pressures = [each.pressure for each in shifts if each.pressure]
        shares = [-each.by / each.pressure for each in shifts if each.pressure]
        old = next(
            (p for p in self.pistons if fmean(pressures) <= (p.up_to or math.inf)), self.pistons[-1]
        )
        slope, share, changes = 0.0, fmean(shares), {}
        if old.distortion and len(pressures) > 1:
            slope, share = linear_regression(pressures, shares)
            moved = {"value": old.distortion.value + slope}
            changes["distortion"] = old.distortion.model_copy(update=moved)
        u = old.area.standard_uncertainty * fmean(each.widening for each in shifts)
        changes["area"] = type(old.area)(value=old.area.value * (1 + share), u=u)
        pistons = (p.model_copy(update=changes) if p is old else p for p in self.pistons)
        return self.model_copy(update={"pistons": tuple(pistons)})

    def cautions(
        self, setup: Apparatus, name: str, scenes: Sequence[Scene], sets: Sequence[ReadingSet]
    ) -> Iterator[Finding]:
        return trim_cautions(self, name, scenes)

    def check_reach(self, setup: Apparatus, name: str, nominal: float) -> None:
        super().check_reach(setup, name, nominal)
        plan_load(setup, self, nominal)


def _area_and_distortion(
    scene: Scene, name: str, mounted: Piston, of: str
) -> tuple[Number, Number]:
    """The part of the distortion's error that goes with the area's stands in the area's line."""
    area = scene.inputs.declared(f"area {of}", mounted.area, "m²", standard=name)
    stated, r, u_area = mounted.distortion, mounted.correlation, mounted.area.standard_uncertainty
    distortion = scene.inputs.declared(f"distortion {of}", stated, "1/Pa", standard=name)
    if not (stated and r and u_area):
        return area, distortion
    along = (area - mounted.area.value) * (r * stated.standard_uncertainty / u_area)
    return area, stated.value + along + (distortion - stated.value) * math.sqrt(1 - r * r)
