"""What goes into an effective area: the load, the air, the temperature and the level."""

import math

from evaluation.base.sentences import Sentence
from evaluation.methods.reduction.workings import Worksheet
from evaluation.physics import Number
from evaluation.setup.balance import Piston
from evaluation.standards.balance import mass_and_volume
from evaluation.standards.scene import Scene

_MASSES = {
    "true": "True masses of the weights",
    "conventional": "Conventional masses of the weights",
}


def explain_area(sheet: Worksheet) -> None:
    setup, gauge = sheet.calibration.setup, sheet.gauge
    balance = setup.piston_gauges[gauge]
    pistons = {each.name: each for each in balance.pistons}

    def piston(scene: Scene) -> Piston:
        return pistons[scene.snapshot.loads[gauge].piston]

    def load(scene: Scene) -> tuple[Number, Number]:
        return mass_and_volume(scene, gauge, balance, scene.snapshot.loads[gauge])

    force, carried = "m · g", "p"
    sheet.measured("m", "true mass of the whole load", "kg", lambda scene: load(scene)[0])
    sheet.gravity()
    if setup.mode == "gauge":
        force += " · (1 − ρ(air) / ρ(load))"
        sheet.measured("ρ(load)", "its mean density", "kg/m³", lambda s: load(s)[0] / load(s)[1])
        sheet.air()
    elif balance.residual_gauge:
        carried, name = "(p − p(residual))", "pressure under the bell jar"
        sheet.measured(
            "p(residual)", name, "Pa", lambda s: s.residual_pressure(balance.residual_gauge)
        )
    if any(sheet.means(lambda scene: piston(scene).submerged_volume)):
        force += " − V · g · " + ("(ρ(medium) − ρ(air))" if setup.mode == "gauge" else "ρ(medium)")
        sheet.declared("V", "submerged volume", "m³", lambda s: piston(s).submerged_volume)
        sheet.medium()
    if setup.liquid and (tension := setup.liquid.surface_tension):
        force += " + γ · C"
        sheet.constant("γ", "surface tension", "N/m", tension.value)
        sheet.declared(
            "C", "circumference", "m", lambda s: 2 * math.sqrt(math.pi * piston(s).area.value)
        )
    name = "thermal expansion of piston and cylinder together"
    sheet.declared("α", name, "1/K", lambda scene: piston(scene).expansion.value)
    sheet.measured(
        "T(piston)", "temperature of the piston", "K", lambda s: s.temperature(balance.thermometer)
    )
    area = f"({force}) / ({carried} · (1 + α · (T(piston) − 20 °C)))"
    sheet.say(Sentence("Effective area = {area}.", area=area))
    sheet.level()
    sheet.constant(
        "h(item)", "height of the item's reference level on the bench", "m", balance.height
    )
    sheet.reference()
    if indicator := setup.role("zero_indicator"):
        sheet.say("p includes the difference Δp(0) that the zero indicator showed.")
        sheet.measured(
            "Δp(0)", "difference at the zero indicator", "Pa", lambda scene: scene.across(indicator)
        )
    used = {name for rows in sheet.rows for row in rows for name in row.set.loads[gauge].weights}
    weights = [each for each in balance.weights if each.name in used]
    masses = {each.name: each.mass for each in weights}
    sheet.listed(_MASSES[balance.masses], "kg", masses)
    if setup.mode == "gauge" or balance.masses == "conventional":
        sheet.listed("Their densities", "kg/m³", {each.name: each.density for each in weights})
    if any(trims := sheet.means(lambda scene: scene.snapshot.loads[gauge].trim)):
        sheet.column("Trim", "trim masses, included in m", "kg", trims)
