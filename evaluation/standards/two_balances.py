"""A small difference of pressure at a line pressure, from two balances that were nulled."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Annotated, ClassVar, Literal, Self

from pydantic import Field, model_validator

from evaluation.base.errors import InputError
from evaluation.base.findings import Finding, FindingKind
from evaluation.base.schema import Pressure, TemperatureDifference
from evaluation.base.sentences import Sentence
from evaluation.base.units import format_pressure
from evaluation.physics import Number
from evaluation.setup.apparatus import Apparatus
from evaluation.setup.assembly import Labels, Names
from evaluation.setup.needs import need_role
from evaluation.setup.readings import Load, ReadingSet
from evaluation.standards.balance import mounted_on, trim_cautions
from evaluation.standards.loads import plan_increment, plan_load
from evaluation.standards.scene import Scene
from evaluation.standards.snapshot import Unusable
from evaluation.standards.standard import Pair, Standard, Way, standard_of
from evaluation.uncertainty.inputs import Input

NOT_NULLED = FindingKind("balances-not-nulled", "the two balances were not read at their null")


class TwoBalances(Standard):
    kind: Literal["two-balances"]
    high: Annotated[str, Names("pressure-balance")]
    """The pressure balance on the high side, as the name of a standard."""
    low: Annotated[str, Names("pressure-balance")]
    """The pressure balance on the low side."""
    line_pressure: Pressure = Field(gt=0)
    """The pressure at which both balances float."""
    u_null: Pressure = Field(0.0, ge=0)
    """The standard uncertainty of the null."""
    u_temperature_change: TemperatureDifference = Field(0.0, ge=0, le=5)
    """The standard uncertainty of a piston's warming since the null."""

    title = "Two balances at line pressure"
    way = Way.PAIR
    boundless = False
    only_method = "two-balances"
    labels: ClassVar[Labels] = {
        "high": ("Balance on the high side", "Tick neither under “What does what”."),
        "low": ("Balance on the low side", "It is trimmed for the null, so it needs trim masses."),
        "line_pressure": ("Line pressure", "At which both float."),
        "u_null": ("Uncertainty of the null", "Standard uncertainty of how well a null holds."),
        "u_temperature_change": (
            "Uncertainty of a change in temperature",
            "Of each piston, between the null and the reading.",
        ),
    }

    @model_validator(mode="after")
    def _two(self) -> Self:
        if self.high == self.low:
            raise InputError("high and low are one balance", remedy="Name two balances")
        return self

    def pressure(self, scene: Scene, name: str) -> tuple[Number, float]:
        """High less low, at the bench's level."""
        return self.difference(scene, name, 0.0), 0.0

    def difference(self, scene: Scene, name: str, depth: Number) -> Number:
        """What each side has gained since the null, so that areas and large weights drop out."""
        if scene.snapshot.nominal == 0:
            return 0.0
        if scene.snapshot.fill is None:
            raise Unusable(NOT_NULLED())
        null = replace(scene, snapshot=scene.snapshot.fill, scope=f"{scene.scope} null")
        high, low = (
            self._side(scene, side, depth)
            - self._side(null, side, depth)
            + self._warming(scene, side)
            for side in (self.high, self.low)
        )
        holds = scene.inputs(Input(f"null of {name}", 0.0, self.u_null, "Pa", scope=scene.scope))
        return high - low + null.across(scene.setup.roles["zero_indicator"][0]) + holds

    def _side(self, scene: Scene, side: str, depth: Number) -> Number:
        pressure, level = standard_of(scene.setup, side).pressure(scene, side)
        return scene.lower_down(pressure, level + depth)

    def _warming(self, scene: Scene, side: str) -> Number:
        """A thermometer's own error cancels. How well it follows the piston does not."""
        _, piston = mounted_on(scene, side, scene.setup.balances[side])
        title, u = f"change in temperature of {side}", self.u_temperature_change
        change = scene.inputs(Input(title, 0.0, u, "K", scope=scene.scope))
        return change * (-self.line_pressure * piston.expansion.value)

    def cautions(
        self, setup: Apparatus, name: str, scenes: Sequence[Scene], sets: Sequence[ReadingSet]
    ) -> Iterator[Finding]:
        return trim_cautions(setup.balances[self.low], self.low, scenes)

    def words(self) -> Iterator[str]:
        yield Sentence(
            "p is a difference of pressure, high side less low, at a line pressure of {line}. "
            "Two pressure balances were nulled before each point, and weights were added to one.",
            line=format_pressure(self.line_pressure),
        )

    def check(self, setup: Apparatus, name: str) -> None:
        super().check(setup, name)
        for role in ("zero_indicator", "bypass"):
            need_role(setup, role, f"the standard {name}")
        if not setup.balances[self.low].trim:
            raise InputError(
                "the null is found with trim masses on the low side",
                place=f"standards.{self.low}.trim",
                remedy='Give the smallest, such as trim = "1 mg"',
            )
        for gauge in setup.roles.get("gauges", ()):
            if gauge in setup.instruments and setup.instruments[gauge].mode != "differential":
                raise InputError(
                    f"{name} makes a difference of pressure, and {gauge} is not said to read one",
                    place=f"instruments.{gauge}.mode",
                    remedy='Write mode = "differential"',
                )
        for gauge in (*setup.roles.get("gauges", ()), *setup.roles["zero_indicator"]):
            if gauge in setup.instruments and not setup.instruments[gauge].full_scale:
                raise InputError(
                    f"{gauge} cannot be kept from a one-sided line pressure without its range",
                    place=f"instruments.{gauge}.full_scale",
                    remedy="Add it, and its limit if it bears more",
                )

    def check_reach(self, setup: Apparatus, name: str, nominal: float) -> None:
        super().check_reach(setup, name, abs(nominal))
        for side, pressure in self.loads_for(name, nominal).items():
            self.planned_load(setup, side, pressure)

    @property
    def pair(self) -> Pair:
        return Pair(self.high, self.low, self.line_pressure)

    def loads_for(self, name: str, nominal: float) -> Mapping[str, float]:
        """A negative difference is made on the low side. At 0 the whole line is let down."""
        line = self.line_pressure if nominal else 0.0
        return {self.low: line + max(0.0, -nominal), self.high: line + max(0.0, nominal)}

    def planned_load(self, setup: Apparatus, balance: str, pressure: float) -> Load:
        if pressure <= self.line_pressure:
            return plan_load(setup, balance, pressure)
        base = plan_load(setup, balance, self.line_pressure)
        return plan_increment(setup, balance, base, pressure - self.line_pressure)
