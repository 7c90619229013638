"""Static expansion: one stage, or several in series. The last one's vessel holds the gauges."""

import math
from collections.abc import Iterator, Mapping
from functools import partial
from typing import Annotated, ClassVar, Literal, Self

from pydantic import Field, model_validator

from evaluation.base.errors import InputError
from evaluation.base.findings import FindingKind
from evaluation.base.schema import Pressure, Volume
from evaluation.base.sentences import Sentence
from evaluation.base.unused import Rule
from evaluation.physics import Number, vacuum
from evaluation.physics.gases import GASES
from evaluation.setup.apparatus import Apparatus
from evaluation.setup.assembly import Labels, Rows, Rules
from evaluation.setup.declared import POSITIVE, Declared
from evaluation.standards.filled import Filled
from evaluation.standards.scene import Scene
from evaluation.standards.snapshot import Unusable
from evaluation.standards.standard import Stage, Way

NO_STAGES = FindingKind(
    "stages-not-recorded", "the stages of {standard} that were used are not recorded"
)


class StaticExpansion(Filled):
    kind: Literal["static-expansion"]
    stages: tuple[Stage, ...] = Field(min_length=1)
    """Its stages. A point uses as few of the last ones as keep the fill pressure inside its
    certificate."""
    start_volume: Annotated[Declared[Volume, Volume], POSITIVE] | None = None
    """The start volume of the last stage, which ``added_volume`` needs."""
    added_volume: Declared[Volume, Volume] | None = None
    """The volume that the gauges add to the vessel."""
    rise: Declared[Pressure, Pressure] | None = None
    """The rise of pressure by outgassing, until the reading."""

    title = "Static expansion"
    way = Way.EXPANSION
    labels: ClassVar[Labels] = {
        "start_volume": ("Start volume", "Of the last stage. Needed with an added volume."),
        "added_volume": ("Added volume", "Of the gauges on the vessel, and their pipes."),
        "rise": ("Rise by outgassing", "Between closing the pump valve and reading."),
        "stages.ratio": (
            "Expansion ratio",
            "The start volume over the start volume plus all that it expands into.",
        ),
        "stages.dcc": ("Or its digital certificate", "From the protocol expansion-ratio."),
        "stages.certificate": ("Certificate of the ratio", "A digital one fills this in."),
        "stages.inlet": ("Inlet valve", "Through which the start volume is filled."),
        "stages.valve": ("Expansion valve", "From the start volume to the vessel."),
    }
    rows: ClassVar[Mapping[str, Rows]] = {
        "stages": Rows(
            "Stages", "The last one's vessel holds the gauges.", "stage", as_grid=False, first=({},)
        )
    }
    rules: ClassVar[Rules] = (
        Rule(
            "needs-another-key",
            "start_volume",
            lambda it: not it.table.added_volume,
            "it serves only to allow for a volume that is added to the vessel",
            "Add added_volume, or remove it",
        ),
        *Filled.rules,
    )

    @model_validator(mode="after")
    def _both_volumes(self) -> Self:
        if self.added_volume and not self.start_volume:
            raise InputError("added_volume needs start_volume", remedy="Add start_volume")
        return self

    def pressure(self, scene: Scene, name: str) -> tuple[Number, float]:
        if scene.snapshot.nominal == 0:
            return 0.0, 0.0
        declared, stages = partial(scene.inputs.declared, standard=name), self.stages
        if not 0 < scene.snapshot.stages <= len(stages):
            raise Unusable(NO_STAGES(standard=name))
        ratios = [
            declared(f"expansion ratio {n + 1} of {name}", stages[n].ratio, "1")
            for n in range(len(stages) - scene.snapshot.stages, len(stages))
        ]
        if self.added_volume and self.start_volume:
            ratios[-1] = vacuum.ratio_with_added_volume(
                ratios[-1],
                declared(f"added volume of {name}", self.added_volume, "m³"),
                declared(f"start volume of {name}", self.start_volume, "m³"),
            )
        fill, before = self.fill_side(scene)
        pressure = fill * vacuum.real_gas_factor(GASES[scene.setup.gas], fill, before)
        for ratio in ratios:
            pressure = pressure * ratio
        rise = scene.inputs.declared(f"outgassing of {name}", self.rise, "Pa")
        return pressure * scene.gas_temperature / before + rise, 0.0

    def words(self) -> Iterator[str]:
        said = "The ratio of expansion stage {stage} is that of the certificate {number}."
        for n, stage in enumerate(self.stages, 1):
            if stage.certificate:
                yield Sentence(said, stage=n, number=stage.certificate)

    def ratios(self, setup: Apparatus, nominal: float) -> dict[int, float]:
        ratios = [stage.ratio.value for stage in reversed(self.stages)]
        if self.added_volume and self.start_volume:
            added, start = self.added_volume.value, self.start_volume.value
            ratios[0] = vacuum.ratio_with_added_volume(ratios[0], added, start)
        return {n: math.prod(ratios[:n]) for n in range(1, len(ratios) + 1)}

    @property
    def feed_valve(self) -> str:
        return self.stages[0].inlet

    @property
    def expansion_stages(self) -> tuple[Stage, ...]:
        return self.stages
