"""What gives a result, but may give a wrong one: the metrologist is told."""

from collections.abc import Iterator
from statistics import median

from evaluation.methods.calibration import Calibration
from evaluation.methods.snapshots import is_zero
from evaluation.observations import MOVE_SCALE
from evaluation.physics import air
from evaluation.physics.piston import sea_level_gravity
from evaluation.setup.bench import Setup
from evaluation.setup.standards import LiquidColumn, OrificeFlow, ReferenceGauge, StaticExpansion
from evaluation.units import format_pressure

GRAVITY_MARGIN = 0.002
"""Relative. Gravity falls with the square of the radius: by this much at 6 km above the sea."""


def cautions(calibration: Calibration) -> Iterator[str]:
    yield from _gravity(calibration.setup)
    yield from _air(calibration)
    yield from _rescaled(calibration)
    for name in calibration.setup.roles["standard"]:
        yield from _fill_offset(calibration, name)


def _gravity(setup: Setup) -> Iterator[str]:
    low = sea_level_gravity(0) * (1 - GRAVITY_MARGIN)
    high = sea_level_gravity(90) * (1 + GRAVITY_MARGIN)
    if setup.gravity and not low <= setup.gravity.value <= high:
        yield (
            f"Gravity is given as {setup.gravity.value:g} m/s², "
            f"but on Earth it lies between {low:.2f} and {high:.2f} m/s²."
        )


def _air(calibration: Calibration) -> Iterator[str]:
    setup = calibration.setup
    column = any(isinstance(standard, LiquidColumn) for standard in setup.standards.values())
    if setup.mode != "gauge" or not (setup.balances or column):
        return
    limits = {"room_pressure": air.PRESSURES, "room_temperature": air.TEMPERATURES}
    for role, (low, high) in limits.items():
        name = setup.role(role) or ""
        readings = (row.scene.snapshot.readings.get(name, low) for row in calibration.rows)
        if not all(low <= reading <= high for reading in readings):
            yield (
                "The room was outside the range of the formula for the density of air "
                "(600 to 1100 hPa, 15 to 27 °C)."
            )


def _rescaled(calibration: Calibration) -> Iterator[str]:
    for gauge in calibration.gauges:
        states = {
            sum(action in MOVE_SCALE for action in row.set.adjustments.get(gauge, ()))
            for row in calibration.rows_of(gauge)
        }
        if len(states) > 1:
            yield f"{gauge} has been adjusted during the run: its results mix both of its states."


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
