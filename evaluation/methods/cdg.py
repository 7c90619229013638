"""Capacitance diaphragm gauges after EUROMET.M.P-K1.a: reading over the pressure in the head."""

from collections.abc import Iterator
from typing import ClassVar

from pydantic import Field

from evaluation.base.findings import Finding, FindingKind
from evaluation.base.schema import TemperatureDifference
from evaluation.base.sentences import Sentence
from evaluation.base.unused import Rule
from evaluation.methods.description import Method
from evaluation.methods.quantities.ratio import RATIO
from evaluation.methods.reduction.calibration import Calibration
from evaluation.methods.reduction.options import Options, Planned
from evaluation.methods.reduction.quotient import divisor, places, quotient_point
from evaluation.methods.reduction.workings import Worksheet
from evaluation.methods.tables.settings import Settings
from evaluation.methods.tables.vacuum import DIAPHRAGMS
from evaluation.physics import Number
from evaluation.results.model import GaugeResult
from evaluation.setup.needs import need_absolute
from evaluation.standards.scene import Scene
from evaluation.standards.setup import Setup

UNHEATED = FindingKind(
    "head-taken-as-unheated",
    "The head is taken as unheated. If it is heated, add --set head_temperature=...",
)


class CdgOptions(Options):
    u_temperature: TemperatureDifference = Field(
        0.2,
        ge=0,
        title="Uncertainty of temperature",
        description="Of the vessel's temperature, unless its thermometer declares one",
    )

    @property
    def u_vessel(self) -> float:
        return self.u_temperature


def _thermometer_has_its_own(plan: Planned) -> bool:
    named = map(plan.setup.instruments.get, plan.setup.roles.get("thermometer", ()))
    return any(each and each.u_temperature for each in named)


class Cdg(Method):
    name = "cdg"
    label = "Calibration ratio (CDG)"
    averages_sets = True
    quantities = (RATIO,)
    options: CdgOptions
    rules = (
        Rule(
            "overridden",
            "u_temperature",
            _thermometer_has_its_own,
            "the vessel's thermometer declares its own",
            "Change that in the bench, and remove this",
        ),
        Rule(
            "not-on-this-bench",
            "u_temperature",
            lambda plan: not plan.setup.role("thermometer"),
            "the bench has no role thermometer",
        ),
    )
    layout = DIAPHRAGMS._replace(columns=("nominal", "reading"))
    example: ClassVar = {"unit": "Pa", "resolution": "0.0001", "head_temperature": "45 degC"}

    def check(self, setup: Setup) -> None:
        super().check(setup)
        need_absolute(setup, f"the method {self.name}")

    @property
    def corrects_transpiration(self) -> bool:
        return True

    def reduce(self, calibration: Calibration, gauge: str) -> GaugeResult:
        def ratio(scene: Scene) -> Number:
            return scene.indication(gauge) / scene.in_head(gauge, divisor(scene, gauge))

        found = places(calibration, gauge, ratio)
        points = (
            quotient_point(calibration, gauge, place, values, ratio, each_set=True, widen=True)
            for place, values in found.items()
        )
        sheet = Worksheet(calibration, gauge, list(found.values()))
        sheet.say(Sentence("Ratio = x / {pressure}.", pressure=sheet.transpiration()))
        sheet.zero()
        sheet.reference()
        return sheet.attach(RATIO.result(gauge, points))

    @classmethod
    def oversights(cls, settings: Settings) -> Iterator[Finding]:
        yield from super().oversights(settings)
        if "head_temperature" not in settings.model_fields_set:
            yield UNHEATED()


METHOD = Cdg
