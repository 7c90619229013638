"""The pressure that each kind of standard generates or measures, as a model of its inputs."""

from dataclasses import replace
from functools import partial

from evaluation.physics import Number, vacuum
from evaluation.physics.gases import GASES
from evaluation.setup.standards import (
    LiquidColumn,
    OrificeFlow,
    PressureBalance,
    ReferenceGauge,
    StaticExpansion,
    TypedValue,
)
from evaluation.standards.balance import balance_pressure
from evaluation.standards.certificate import (
    corrected,
    correction_at,
    covers,
    range_of,
    reaches_zero,
)
from evaluation.standards.column import column_pressure
from evaluation.standards.scene import Scene
from evaluation.standards.snapshot import Unusable
from evaluation.uncertainty.inputs import calibrated, rectangular


def pressure_at(scene: Scene, gauge: str, across: Number = 0.0) -> Number:
    """The standard's pressure at a gauge's level. ``across`` is a zero indicator's reading."""
    pressure, level = standard_pressure(scene)
    return scene.lower_down(pressure + across, scene.depth_of(gauge, level))


def standard_pressure(scene: Scene) -> tuple[Number, float]:
    """The pressure, and the height at which it holds."""
    name = scene.snapshot.standard
    if name not in scene.generated:
        scene.generated[name] = _generate(scene, name)
    return scene.generated[name]


def _generate(scene: Scene, name: str) -> tuple[Number, float]:
    standard, instruments = scene.setup.standards.get(name), scene.setup.instruments
    empty = scene.snapshot.nominal == 0
    match standard:
        case ReferenceGauge():
            return _reference_gauge(scene, name, standard), instruments[standard.instrument].height
        case TypedValue():
            return _typed(scene, name, standard), instruments[standard.instrument].height
        case PressureBalance():
            return 0.0 if empty else balance_pressure(scene, name, standard), standard.height
        case LiquidColumn():
            return column_pressure(scene, name, standard)
        case StaticExpansion():
            return 0.0 if empty else _expansion(scene, name, standard), 0.0
        case OrificeFlow():
            return 0.0 if empty else _orifice(scene, name, standard), 0.0
    raise Unusable(f"the bench has no standard {name!r}")


def _reference_gauge(scene: Scene, name: str, standard: ReferenceGauge) -> Number:
    instrument, certificate = standard.instrument, f"certificate of {name}"
    if scene.snapshot.nominal == 0 and not scene.snapshot.base_is_read:
        u = correction_at(standard, 0.0)[1] if covers(standard, 0.0) else 0.0
        return scene.inputs(calibrated(certificate, 0.0, u, "Pa", name))
    shown, zero = scene.reading(instrument), scene.snapshot.zeros.get(instrument)
    reading = shown - scene.zero_value(instrument)
    if not (covers(standard, reading) or (reaches_zero(standard) and covers(standard, shown))):
        raise Unusable(
            f"{instrument} read outside the certificate of {name}, which covers "
            f"{range_of(standard)} and is not extrapolated"
        )
    correction, u = corrected(standard, shown, zero.value if zero else None)
    inside = (
        scene.indication(instrument)
        + scene.inputs(calibrated(certificate, correction, u, "Pa", name))
        + scene.inputs(rectangular(f"drift of {name}", standard.drift.at(reading), "Pa"))
    )
    return scene.in_vessel(instrument, inside) if reading > 0 else inside


def _typed(scene: Scene, name: str, standard: TypedValue) -> Number:
    empty = scene.snapshot.nominal == 0
    U = scene.snapshot.typed_U
    if U is None and standard.U is not None:
        U = standard.U.at(0.0 if empty else scene.reading(standard.instrument))
    if U is None and not empty:
        raise Unusable(f"no uncertainty of {name} was typed in")
    title, u = f"stated uncertainty of {name}", (U or 0.0) / standard.k
    error = scene.inputs(calibrated(title, 0.0, u, "Pa", name))
    if empty:  # what it states there, such as a head of oil, is still a pressure
        return scene.snapshot.readings.get(standard.instrument, 0.0) + error
    inside = scene.rounded(standard.instrument) + error
    return scene.in_vessel(standard.instrument, inside)


def _fill(scene: Scene, standard: StaticExpansion | OrificeFlow) -> tuple[Number, Number]:
    """The pressure and the temperature of the fill side, at the bench's level."""
    if scene.snapshot.fill is None:
        raise Unusable("the fill pressure was not read")
    side = replace(scene, snapshot=scene.snapshot.fill, thermometer=standard.fill_thermometer)
    pressure, level = standard_pressure(side)
    return side.lower_down(pressure, level), side.gas_temperature


def _expansion(scene: Scene, name: str, standard: StaticExpansion) -> Number:
    declared, stages = partial(scene.inputs.declared, standard=name), standard.stages
    if not 0 < scene.snapshot.stages <= len(stages):
        raise Unusable(f"the stages of {name} that were used are not recorded")
    ratios = [
        declared(f"expansion ratio {n + 1} of {name}", stages[n].ratio, "1")
        for n in range(len(stages) - scene.snapshot.stages, len(stages))
    ]
    if standard.added_volume and standard.start_volume:
        ratios[-1] = vacuum.ratio_with_added_volume(
            ratios[-1],
            declared(f"added volume of {name}", standard.added_volume, "m³"),
            declared(f"start volume of {name}", standard.start_volume, "m³"),
        )
    fill, before = _fill(scene, standard)
    pressure = fill * vacuum.real_gas_factor(GASES[scene.setup.gas], fill, before)
    for ratio in ratios:
        pressure = pressure * ratio
    rise = scene.inputs.declared(f"outgassing of {name}", standard.rise, "Pa")
    return pressure * scene.gas_temperature / before + rise


def _orifice(scene: Scene, name: str, standard: OrificeFlow) -> Number:
    declared = partial(scene.inputs.declared, standard=name)
    gas, chamber = GASES[scene.setup.gas], scene.gas_temperature
    fill, meter = _fill(scene, standard)
    throughput = (
        declared(f"flowmeter conductance of {name}", standard.meter_conductance, "m³/s")
        * declared(f"share of the flow of {name}", standard.share, "1", 1.0)
        * (fill * chamber / meter)
    )
    radius = declared(f"orifice radius of {name}", standard.radius, "m")
    pumping = (
        vacuum.orifice_conductance(gas, radius, chamber)
        * declared(f"geometry factor of {name}", standard.geometry_factor, "1")
        * (1 - declared(f"backstreaming of {name}", standard.backstreaming, "1"))
    )
    return vacuum.rarefied(gas, throughput / pumping, standard.rarefaction, radius, chamber)
