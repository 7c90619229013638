"""A dead-weight tester's whole certificate: its fitted area, and the pressure of each load."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, ClassVar, Literal
from xml.etree.ElementTree import Element

from pydantic import Field

from evaluation.base.schema import Acceleration
from evaluation.base.units import format_pressure
from evaluation.dcc.constants import Constant, Row as DccRow, constants_result
from evaluation.methods.description import Stated
from evaluation.methods.piston_gauge import AreaOptions, PistonGauge
from evaluation.methods.reduction.calibration import Calibration, Row
from evaluation.methods.reduction.workings import Worksheet
from evaluation.physics import Number, piston
from evaluation.physics.air import CONVENTIONAL_AIR
from evaluation.results.model import GaugeResult, Parameter
from evaluation.setup.balance import Balance, Piston
from evaluation.setup.readings import Load
from evaluation.standards.balance import load_force, mounted_on
from evaluation.standards.from_dcc import BALANCE, UNITS
from evaluation.standards.loads import plan_load
from evaluation.standards.setup import Setup
from evaluation.uncertainty.budget import combined, coverage_factor
from evaluation.uncertainty.inputs import Inputs, UncertainInputs

if TYPE_CHECKING:
    from evaluation.methods.reduction.area_fit import AreaFit


class CrossFloatOptions(AreaOptions):
    fit: Literal[True] = Field(True, title="Fit the areas", description="This method always does")
    site_gravity: Acceleration | None = Field(
        None,
        ge=9.7,
        le=9.9,
        title="Gravity at the customer's",
        description="For the pressures of the loads; the bench's own unless stated",
    )


class CrossFloat(PistonGauge):
    name = "cross-float"
    label = "Dead-weight tester, by cross-float"
    options: CrossFloatOptions
    example: ClassVar = {
        "unit": "MPa",
        "gravity": "9.81253 m/s2",
        "expansion": "23e-6 /K",
        "surface_tension": "31 mN/m",
    }

    def from_fit(
        self, calibration: Calibration, gauge: str, fit: "AreaFit", rows: list[Row]
    ) -> Iterator[Parameter]:
        """The weights are in the area too, so most of their error cancels here."""
        from GTC import value

        setup, snapshot = calibration.setup, rows[0].scene.snapshot
        balance, gravity = setup.piston_gauges[gauge], self._gravity(setup)
        laid_down = {each.nominal: plan_load(setup, gauge, each.nominal) for each in balance.loads}
        floated = {row.nominal: row.set.loads[gauge] for row in rows}
        air = CONVENTIONAL_AIR if setup.mode == "gauge" else 0.0

        def generated(nominal: float, load: Load, inputs: Inputs) -> Number:
            bare = replace(snapshot, nominal=nominal, loads={gauge: replace(load, trim=0.0)})
            scene = calibration.scene(bare, inputs, "loads")
            force = load_force(scene, gauge, *mounted_on(scene, gauge, balance), air, gravity)
            return piston.self_limited(force / fit.area, fit.distortion)

        for nominal, load in sorted((laid_down | floated).items()):
            # The line is not extrapolated.
            if load.piston == snapshot.loads[gauge].piston and nominal <= max(floated):
                pressure = generated(nominal, load, UncertainInputs(calibration.errors))
                u, dof = combined(pressure)
                on = " + ".join(each.name for each in balance.weights if each.name in load.weights)
                name = f"p({format_pressure(nominal)}: {on})"
                yield Parameter(name, "Pa", value(pressure), u, coverage_factor(dof) * u)

    def _gravity(self, setup: Setup) -> float:
        assert setup.gravity  # by check
        return self.options.site_gravity or setup.gravity.value

    def explain(self, sheet: Worksheet) -> None:
        super().explain(sheet)
        setup = sheet.calibration.setup
        name = "gravity for which the pressures of the loads are stated"
        sheet.constant("g(loads)", name, "m/s²", self._gravity(setup))
        sheet.say(
            "The pressures of the loads hold in air of 1.2 kg/m³."
            if setup.mode == "gauge"
            else "The pressures of the loads hold in vacuum. Add the residual pressure."
        )

    def words(self, result: GaugeResult) -> Iterator[str]:
        yield from super().words(result)
        if result.parameters:
            yield (
                "Each p(…) is the pressure that the named weights generate at the item's reference "
                "level, at 20 °C and under the gravity g(loads)."
            )
        if result.parameters and self.options.fit_offset:
            yield "The pressure offset is not in them."

    def constants(
        self, setup: Setup, result: GaugeResult, stated: Mapping[str, Stated]
    ) -> Element | None:
        balance = setup.piston_gauges[result.name]
        found = {each.name: each for each in result.parameters}
        rows = []
        for each in balance.pistons:
            suffix = f" ({each.name})" * (len(balance.pistons) > 1)
            if f"A0{suffix}" in found:
                reach = [p.nominal for p in result.points if _piston_at(balance, p.nominal) is each]
                constants = _piston(each, suffix, found, stated, max(reach, default=each.up_to))
                rows.append(DccRow("piston", each.name, constants))
        if not rows:
            return None
        return constants_result(BALANCE, "Pressure balance", (*rows, *_weights(balance)))


METHOD = CrossFloat


def _piston_at(balance: Balance, nominal: float) -> Piston | None:
    return next((p for p in balance.pistons if p.up_to is None or nominal <= p.up_to), None)


def _number(key: str, title: str, value: float) -> Constant:
    return Constant(key, title, value, UNITS[key])


def _piston(
    mounted: Piston,
    suffix: str,
    found: Mapping[str, Parameter],
    stated: Mapping[str, Stated],
    highest: float | None,
) -> Iterator[Constant]:
    yield Constant("name", "Piston", mounted.name)
    for key, name in (("area", "A0"), ("distortion", "distortion")):
        value, U, k = stated[name + suffix]
        yield Constant(key, name, value, UNITS[key], U, k)
    # What a floor has added to the area's uncertainty is not correlated with the distortion.
    area, (_, U, k) = found[f"A0{suffix}"], stated[f"A0{suffix}"]
    kept = min(1.0, area.u * k / float(U)) if U else 0.0
    r = area.correlations[f"distortion{suffix}"] * kept
    yield _number("correlation", "Their correlation", round(r, 4))
    alpha, u = mounted.expansion.value, mounted.expansion.standard_uncertainty
    yield Constant("expansion", "Thermal expansion", alpha, UNITS["expansion"], 2 * u)
    yield _number("submerged_volume", "Submerged volume", mounted.submerged_volume)
    if highest:
        yield _number("up_to", "Calibrated up to", highest)
    if mounted.tare:
        yield Constant("tare", "Always on", mounted.tare)


def _weights(balance: Balance) -> Iterator[DccRow]:
    shared = Constant("correlated", "Weights share a reference", str(balance.correlated).lower())
    yield DccRow(
        "set", "Weight set", (Constant("masses", "The masses are", balance.masses), shared)
    )
    for each in balance.weights:
        constants = (
            Constant("name", "Weight", each.name),
            _number("mass", "Mass", each.mass),
            _number("u_mass", "Standard uncertainty of the mass", each.u_mass),
            _number("density", "Density", each.density),
            _number("u_density", "Standard uncertainty of the density", each.u_density),
        )
        yield DccRow("weight", each.name, constants)
    for load in (load for load in balance.loads if load.weights):
        nominal = _number("nominal", "Nominal pressure", load.nominal)
        yield DccRow("load", "Load", (nominal, Constant("weights", "Weights", load.weights)))
