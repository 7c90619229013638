"""What expansions and flowmeters share: a fill pressure, which a reference gauge reads."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from statistics import median
from typing import Annotated, ClassVar

from evaluation.base.errors import InputError
from evaluation.base.findings import Finding, FindingKind
from evaluation.base.units import format_pressure
from evaluation.base.unused import Rule
from evaluation.physics import Number
from evaluation.setup.apparatus import Apparatus
from evaluation.setup.assembly import Labels, Names, Reads, Rules
from evaluation.setup.needs import need_absolute, need_role
from evaluation.setup.readings import ReadingSet
from evaluation.standards.models import standard_pressure
from evaluation.standards.reference_gauge import ReferenceGauge
from evaluation.standards.scene import Scene
from evaluation.standards.snapshot import Unusable
from evaluation.standards.standard import Standard

FILL_MARGIN = 0.03
"""A fill pressure is set to a few per cent, so it is best kept this far below a table's end."""

FILL_OFFSET = FindingKind(
    "fill-offset",
    "{gauge} read {offset:pressure 3} at base pressure, which is not subtracted. "
    "Give {standard} fill_zero = true if that is its offset, false if it is gas.",
)

NO_FILL = FindingKind("fill-not-read", "the fill pressure was not read")


class Filled(Standard):
    fill: Annotated[str, Names("reference-gauge")]
    """The reference gauge that reads the fill pressure, as the name of a standard."""
    fill_thermometer: Annotated[str, Reads("K", "temperature of the fill")]
    """The instrument that reads the temperature of the fill."""
    fill_zero: bool | None = None
    """Each zero empties the fill side too, so what the fill gauge reads then is its zero."""

    boundless = False
    labels: ClassVar[Labels] = {
        "fill": (
            "Fill pressure read by",
            "A standard of the kind reference gauge. Do not tick it under “What does what”.",
        ),
        "fill_thermometer": ("Thermometer of the fill",),
        "fill_zero": (
            "At base pressure, the fill is",
            "If it is empty, what its gauge reads then is subtracted.",
        ),
    }
    rules: ClassVar[Rules] = (
        Rule(
            "never-reached",
            "fill_zero",
            lambda it: it.takes_no_zero,
            "the protocol takes no zero",
            "Add a zero step, or remove it",
        ),
    )

    def ratios(self, setup: Apparatus, nominal: float) -> dict[int, float]:
        """About its pressure over the fill's, by the number of stages, the best choice first."""
        return {0: self.flow_ratio(setup)}

    def fill_scene(self, scene: Scene) -> Scene:
        if scene.snapshot.fill is None:
            raise Unusable(NO_FILL())
        return replace(scene, snapshot=scene.snapshot.fill, thermometer=self.fill_thermometer)

    def fill_side(self, scene: Scene) -> tuple[Number, Number]:
        """The pressure and the temperature of the fill, at the bench's level."""
        side = self.fill_scene(scene)
        pressure, level = standard_pressure(side)
        return side.lower_down(pressure, level), side.gas_temperature

    def cautions(
        self, setup: Apparatus, name: str, scenes: Sequence[Scene], sets: Sequence[ReadingSet]
    ) -> Iterator[Finding]:
        """The readings cannot tell a fill gauge's offset from gas that was left: the bench must."""
        gauge = self._fill_gauge(setup)
        read = [each for each in sets if each.samples.get(gauge.instrument)]
        at_base = [s.value for each in read if each.is_zero for s in each.samples[gauge.instrument]]
        if self.fill_zero is not None or not at_base or any(s.purpose == "fill-zero" for s in read):
            return
        if abs(offset := median(at_base)) > gauge.corrections[0].U:
            yield FILL_OFFSET(gauge=gauge.instrument, offset=offset, standard=name)

    def check(self, setup: Apparatus, name: str) -> None:
        need_absolute(setup, f"the standard {name}")
        need_role(setup, "thermometer", f"the standard {name}")
        super().check(setup, name)
        if self.fill_thermometer not in setup.roles.get(
            "fill_thermometer", [self.fill_thermometer]
        ):
            raise InputError(
                f"the thermometer of the fill of {name} is not among these",
                place="roles.fill_thermometer",
                remedy=f"Add {self.fill_thermometer}",
            )

    def check_reach(self, setup: Apparatus, name: str, nominal: float) -> None:
        super().check_reach(setup, name, nominal)
        self.plan_fill(setup, nominal)

    @property
    def fill_standard(self) -> str:
        return self.fill

    @property
    def fill_is_emptied(self) -> bool:
        return bool(self.fill_zero)

    def fill_set(self, point: ReadingSet, before: ReadingSet | None) -> ReadingSet | None:
        return before

    def plan_fill(self, setup: Apparatus, nominal: float) -> tuple[float, int]:
        if nominal == 0:
            return 0.0, 0
        gauge = self._fill_gauge(setup)
        choices = [(nominal / ratio, n) for n, ratio in self.ratios(setup, nominal).items()]
        for margin in (FILL_MARGIN, 0.0):
            for fill, stages in choices:
                inside = gauge.covers(fill) and gauge.covers(fill * (1 + margin))
                if inside and fill <= (gauge.up_to or math.inf):
                    return fill, stages
        needed = " or ".join(format_pressure(fill, 3) for fill, _ in choices)
        raise InputError(
            f"{format_pressure(nominal)} needs a fill pressure of {needed}, and the certificate of "
            f"{self.fill} covers {gauge.range}",
            remedy="Leave the point out, or read the fill pressure with another gauge",
        )

    def shifts(self, scene: Scene, pressure: float) -> Iterator[tuple[str, float]]:
        if fill := scene.snapshot.fill:
            yield from self._fill_gauge(scene.setup).shifts(replace(scene, snapshot=fill), pressure)

    def _fill_gauge(self, setup: Apparatus) -> ReferenceGauge:
        gauge = setup.standards[self.fill]
        assert isinstance(gauge, ReferenceGauge)  # by check
        return gauge
