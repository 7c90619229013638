"""What gives a result, but may give a wrong one: the metrologist is told."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from statistics import median

from evaluation.base.findings import Finding, FindingKind, as_finding
from evaluation.base.units import format_pressure
from evaluation.methods.reduction.calibration import Calibration
from evaluation.methods.reduction.snapshots import is_zero
from evaluation.physics import air
from evaluation.physics.piston import sea_level_gravity
from evaluation.results.model import GaugeResult
from evaluation.setup.bench import Setup
from evaluation.setup.observations import MOVE_SCALE
from evaluation.setup.standards import LiquidColumn, OrificeFlow, ReferenceGauge, StaticExpansion
from evaluation.standards.certificate import reaches_zero
from evaluation.standards.column import column_cautions
from evaluation.standards.planning import instruments_of
from evaluation.standards.scene import Scene

GRAVITY_MARGIN = 0.002
"""Relative. Gravity falls with the square of the radius: by this much at 6 km above the sea."""

NO_METER = FindingKind(
    "meter-not-in-budget",
    "{instrument} is read by a meter whose uncertainty is not in the budget: add [meters].",
)
STAND_IN = FindingKind(
    "reading-assumed",
    "{instrument} gave no reading at some points. Its nearest reading stands in, or a usual "
    "value if it has none, and the budgets allow for that.",
)
IDLE_LINE = FindingKind(
    "idle-budget-line", "The budget line {line!r} applies to no point: check its gauges and range."
)
AS_SEBACATE = FindingKind(
    "liquid-as-sebacate", "The liquid has no name, and is taken as sebacate, whose density it has."
)
AS_INCOMPRESSIBLE = FindingKind(
    "liquid-as-incompressible", "The liquid has no name, and is taken as incompressible."
)
NO_SEBACATE = FindingKind(
    "liquid-unlike-sebacate",
    "The liquid is named sebacate and is compressed as such, but its density of "
    "{density:g} kg/m³ is not that oil's.",
)
ODD_GRAVITY = FindingKind(
    "implausible-gravity",
    "Gravity is given as {gravity:g} m/s², "
    "but on Earth it lies between {low:.2f} and {high:.2f} m/s².",
)
ODD_ROOM = FindingKind(
    "room-outside-formula",
    "The room was outside the range of the formula for the density of air "
    "(600 to 1100 hPa, 15 to 27 °C).",
)
RESCALED = FindingKind(
    "adjusted-during-run",
    "{gauge} has been adjusted during the run: its results mix both of its states.",
)


def cautions(calibration: Calibration) -> Iterator[Finding | str]:
    yield from _gravity(calibration.setup)
    yield from _air(calibration)
    yield from _liquid(calibration.setup)
    for name in calibration.setup.roles["standard"]:
        yield from _fill_offset(calibration, name)
        standard = calibration.setup.standards[name]
        scenes = [row.scene for row in calibration.rows if row.scene.snapshot.standard == name]
        if isinstance(standard, LiquidColumn) and scenes:
            yield from column_cautions(name, standard, scenes)
        if isinstance(standard, ReferenceGauge):
            yield from _offset(name, standard, scenes)
        yield from _trim(calibration, name)


def gauge_cautions(calibration: Calibration, gauge: str) -> Iterator[Finding]:
    yield from _rescaled(calibration, gauge)
    yield from (replace(as_finding(each), gauges=(gauge,)) for each in _trim(calibration, gauge))
    setup = calibration.setup
    standards = dict.fromkeys(row.scene.snapshot.standard for row in calibration.rows_of(gauge))
    read = [n for name in standards if name in setup.standards for n in instruments_of(setup, name)]
    for name in filter(calibration.signals.get, (gauge, setup.role("zero_indicator") or "", *read)):
        own = setup.instruments[name]
        if not (setup.meter_of(name) or own.u_pressure or own.u_temperature or own.u_length):
            yield NO_METER(gauge=gauge, instrument=name)


def assumptions(result: GaugeResult) -> Iterator[Finding]:
    lines = (line for point in result.points for line in point.budget)
    for name in dict.fromkeys(line.of for line in lines if line.kind == "assumed"):
        yield STAND_IN(gauge=result.name, instrument=name)


def idle_lines(calibration: Calibration) -> Iterator[Finding]:
    """For the laboratory alone."""
    points = {(g, row.nominal) for g in calibration.gauges for row in calibration.rows_of(g)}
    for line in calibration.setup.budget:
        if points and not any(line.applies(*point) for point in points):
            yield IDLE_LINE(line=line.name)


def _liquid(setup: Setup) -> Iterator[Finding]:
    liquid = setup.liquid
    if liquid and not liquid.name:
        yield AS_SEBACATE() if liquid.is_sebacate else AS_INCOMPRESSIBLE()
    elif liquid and liquid.is_sebacate and not liquid.as_dense_as_sebacate:
        yield NO_SEBACATE(density=liquid.density.value)


def _offset(name: str, standard: ReferenceGauge, scenes: Sequence[Scene]) -> Iterator[str]:
    """A first row that undoes the zero may hold the offset that the zero has already removed."""
    zeros = [s.zero_value(standard.instrument) for s in scenes if s.snapshot.nominal]
    first = min(standard.corrections, key=lambda row: abs(row.reading))
    if not zeros or reaches_zero(standard) or abs(zero := median(zeros)) <= first.U:
        return
    if abs(first.correction) > first.U and abs(zero + first.correction) < abs(zero) / 2:
        yield (
            f"{standard.instrument} read {format_pressure(zero, 3)} at zero, which is subtracted. "
            f"The certificate of {name} has no row at zero, so it is taken as of zeroed readings. "
            "If it holds that offset too, add the row."
        )


def _trim(calibration: Calibration, name: str) -> Iterator[str]:
    loads = [row.set.loads[name] for row in calibration.rows if name in row.set.loads]
    balance, most = (
        calibration.setup.balances.get(name),
        max((abs(x.trim) for x in loads), default=0),
    )
    if balance and most > balance.most_trim:
        yield (
            f"{name} has carried up to {most * 1e3:g} g as trim, more than its trim masses hold. "
            "That is given the relative uncertainty of its heaviest weight."
        )


def _gravity(setup: Setup) -> Iterator[Finding]:
    low = sea_level_gravity(0) * (1 - GRAVITY_MARGIN)
    high = sea_level_gravity(90) * (1 + GRAVITY_MARGIN)
    if setup.gravity and not low <= setup.gravity.value <= high:
        yield ODD_GRAVITY(gravity=setup.gravity.value, low=low, high=high)


def _air(calibration: Calibration) -> Iterator[Finding]:
    setup = calibration.setup
    column = any(isinstance(standard, LiquidColumn) for standard in setup.standards.values())
    if setup.mode != "gauge" or not (setup.balances or column):
        return
    limits = {"room_pressure": air.PRESSURES, "room_temperature": air.TEMPERATURES}
    for role, (low, high) in limits.items():
        name = setup.role(role) or ""
        readings = (row.scene.snapshot.readings.get(name, low) for row in calibration.rows)
        if not all(low <= reading <= high for reading in readings):
            yield ODD_ROOM()


def _rescaled(calibration: Calibration, gauge: str) -> Iterator[Finding]:
    states = {
        sum(action in MOVE_SCALE for action in row.set.adjustments.get(gauge, ()))
        for row in calibration.rows_of(gauge)
    }
    if len(states) > 1:
        yield RESCALED(gauge=gauge)


def _fill_offset(calibration: Calibration, name: str) -> Iterator[str]:
    """The readings cannot tell a fill gauge's offset from gas that was left: the bench must."""
    standards = calibration.setup.standards
    standard = standards[name]
    if not isinstance(standard, StaticExpansion | OrificeFlow) or standard.fill_zero is not None:
        return
    fill = standards[standard.fill]
    assert isinstance(fill, ReferenceGauge)
    read = [each for each in calibration.sets if each.samples.get(fill.instrument)]
    at_base = [s.value for each in filter(is_zero, read) for s in each.samples[fill.instrument]]
    if not at_base or any(each.purpose == "fill-zero" for each in read):
        return
    if abs(offset := median(at_base)) > fill.corrections[0].U:
        yield (
            f"{fill.instrument} read {format_pressure(offset, 3)} at base pressure, which is not "
            f"subtracted. Give {name} fill_zero = true if that is its offset, false if it is gas."
        )
