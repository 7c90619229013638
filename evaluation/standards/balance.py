"""The force on a balance's piston, as a standard and under test (after EURAMET cg-3)."""

from collections.abc import Iterable, Iterator

from evaluation.base.findings import Finding, FindingKind
from evaluation.physics import Number, piston
from evaluation.setup.balance import Balance, Piston
from evaluation.setup.readings import Load
from evaluation.standards.scene import Scene
from evaluation.standards.snapshot import Unusable
from evaluation.uncertainty.inputs import Input, calibrated

MUCH_TRIM = FindingKind(
    "much-trim",
    "{balance} has carried up to {grams:g} g as trim, more than its trim masses hold. "
    "That is given the relative uncertainty of its heaviest weight.",
)

NOT_FLOATED = FindingKind("no-pressure-to-float", "the standard gave no pressure to float a piston")
NO_LOAD = FindingKind("no-load", "no load of {balance} was recorded")
NO_PISTON = FindingKind("unknown-piston", "{balance} has no piston {piston!r}")
NO_WEIGHT = FindingKind("unknown-weight", "{balance} has no weight {weight!r}")


def effective_area(scene: Scene, name: str, pressure: Number) -> Number:
    """m² at 20 °C of a piston gauge that floats on ``pressure``, given at its own level."""
    balance = scene.setup.piston_gauges[name]
    load, mounted = mounted_on(scene, name, balance)
    carried = pressure - scene.residual_pressure(balance.residual_gauge)
    if isinstance(carried, float) and carried <= 0:
        raise Unusable(NOT_FLOATED())
    return force_at_20(scene, name, balance, load, mounted) / carried


def trim_cautions(balance: Balance, name: str, scenes: Iterable[Scene]) -> Iterator[Finding]:
    loads = filter(None, (scene.snapshot.loads.get(name) for scene in scenes))
    if (most := max((abs(load.trim) for load in loads), default=0)) > balance.most_trim:
        yield MUCH_TRIM(balance=name, mass=most, grams=most * 1e3)


def trim_uncertainty(balance: Balance, trim: float) -> float:
    """More trim than the set of trim masses holds was weights, and is no better than they are."""
    if abs(trim) <= balance.most_trim:
        return balance.u_trim if trim else 0.0
    heaviest = max(balance.weights, key=lambda weight: weight.mass)
    return max(balance.u_trim, abs(trim) * heaviest.u_mass / heaviest.mass)


def _standard(scene: Scene, name: str) -> str:
    return name if name in scene.setup.standards else ""


def mounted_on(scene: Scene, name: str, balance: Balance) -> tuple[Load, Piston]:
    load = scene.snapshot.loads.get(name)
    if load is None or not load.weights:
        raise Unusable(NO_LOAD(balance=name))
    for mounted in balance.pistons:
        if mounted.name == load.piston:
            return load, mounted
    raise Unusable(NO_PISTON(balance=name, piston=load.piston))


def of_piston(name: str, balance: Balance, mounted: Piston) -> str:
    return f"of {name}, piston {mounted.name}" if len(balance.pistons) > 1 else f"of {name}"


def force_at_20(scene: Scene, name: str, balance: Balance, load: Load, mounted: Piston) -> Number:
    """The force on the piston, over the factor by which warmth has widened it."""
    force = load_force(scene, name, load, mounted, scene.air_density, scene.gravity)
    of = of_piston(name, balance, mounted)
    expansion = scene.inputs.declared(
        f"thermal expansion {of}", mounted.expansion, "1/K", standard=_standard(scene, name)
    )
    return force / piston.thermal_factor(expansion, scene.temperature(balance.thermometer))


def load_force(
    scene: Scene, name: str, load: Load, mounted: Piston, air: Number, gravity: Number
) -> Number:
    mass, volume = mass_and_volume(scene, name, scene.setup.balances[name], load)
    if mounted.submerged_volume:
        excess = scene.medium_density(scene.snapshot.nominal) - air
        mass = mass - mounted.submerged_volume * excess
    force = piston.weight_in_air(mass, volume, air, gravity)
    if liquid := scene.setup.liquid:
        tension = scene.inputs.declared("surface tension", liquid.surface_tension, "N/m")
        force = force + piston.meniscus_force(tension, mounted.area.value)
    return force


def mass_and_volume(scene: Scene, name: str, balance: Balance, load: Load) -> tuple[Number, Number]:
    by_name = {weight.name: weight for weight in balance.weights}
    if unknown := [each for each in load.weights if each not in by_name]:
        raise Unusable(NO_WEIGHT(balance=name, weight=unknown[0]))
    weights = [by_name[each] for each in load.weights]
    conventional, buoyant = balance.masses == "conventional", scene.setup.mode == "gauge"
    standard, u_trim = _standard(scene, name), trim_uncertainty(balance, load.trim)
    trim = Input(f"trim masses of {name}", load.trim, u_trim, "kg", kind="trim", of=name)
    total = scene.inputs(trim)
    volume = total / piston.CONVENTIONAL_DENSITY
    if balance.correlated:
        stated, u = sum(w.mass for w in weights), sum(w.u_mass for w in weights)
        whole = calibrated(f"mass of the load of {name}", stated, u, "kg", standard)
        total = total + scene.inputs(whole) - stated
    for weight in weights:
        of = f"of {name}, weight {weight.name}"
        u = 0.0 if balance.correlated else weight.u_mass
        mass = scene.inputs(calibrated(f"mass {of}", weight.mass, u, "kg", standard))
        if conventional or buoyant:
            of = f"of the load of {name}" if balance.correlated and len(weights) == 1 else of
            density = scene.inputs(
                calibrated(f"density {of}", weight.density, weight.u_density, "kg/m³", standard)
            )
            mass = piston.true_mass(mass, density) if conventional else mass
            volume = volume + mass / density
        total = total + mass
    return total, volume
