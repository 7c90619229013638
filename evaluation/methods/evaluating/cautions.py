"""What gives a result, but may give a wrong one: the metrologist is told."""

from collections.abc import Iterator
from dataclasses import replace

from evaluation.base.findings import Finding, FindingKind
from evaluation.methods.reduction.calibration import Calibration
from evaluation.physics import air
from evaluation.physics.piston import sea_level_gravity
from evaluation.results.model import GaugeResult
from evaluation.setup.readings import MOVE_SCALE
from evaluation.standards.balance import trim_cautions
from evaluation.standards.planning import instruments_of
from evaluation.standards.setup import Setup
from evaluation.standards.vessel import left_out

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
DRIFT_CORRECTED = FindingKind(
    "drift-corrected",
    "The standard {standard} was corrected for its drift since its last calibration, at the rate "
    "that its certificates show.",
)


def cautions(calibration: Calibration) -> Iterator[Finding]:
    setup = calibration.setup
    yield from _gravity(setup)
    yield from _air(calibration)
    yield from _liquid(setup)
    yield from left_out(setup, calibration.sets)
    for name in setup.roles["standard"]:
        scenes = [row.scene for row in calibration.rows if row.scene.snapshot.standard == name]
        yield from setup.standards[name].cautions(setup, name, scenes, calibration.sets)
        if setup.standards[name].correct_drift:
            yield DRIFT_CORRECTED(standard=name)


def gauge_cautions(calibration: Calibration, gauge: str) -> Iterator[Finding]:
    yield from _rescaled(calibration, gauge)
    setup = calibration.setup
    if balance := setup.piston_gauges.get(gauge):
        found = trim_cautions(balance, gauge, (row.scene for row in calibration.rows))
        yield from (replace(each, gauges=(gauge,)) for each in found)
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


def _gravity(setup: Setup) -> Iterator[Finding]:
    low = sea_level_gravity(0) * (1 - GRAVITY_MARGIN)
    high = sea_level_gravity(90) * (1 + GRAVITY_MARGIN)
    if setup.gravity and not low <= setup.gravity.value <= high:
        yield ODD_GRAVITY(gravity=setup.gravity.value, low=low, high=high)


def _air(calibration: Calibration) -> Iterator[Finding]:
    setup = calibration.setup
    parts = (*setup.standards.values(), *setup.piston_gauges.values())
    if setup.mode != "gauge" or not any(each.weighs for each in parts):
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
