"""Extrapolating a piston gauge to zero rotation.

Air acts on spinning weights with a force that grows as the square of their speed, whatever the load
(Sutton, J. Phys. E 12, 1979, 466). So one coefficient k serves all points: ``p = p₀ + k·f²``.
"""

import math
from collections import defaultdict
from dataclasses import replace
from statistics import fmean

from evaluation.base.errors import InputError
from evaluation.base.findings import FindingKind
from evaluation.base.sentences import Sentence
from evaluation.base.units import parse_quantity
from evaluation.methods.reduction import repeats
from evaluation.methods.reduction.calibration import Calibration, Model, Row
from evaluation.methods.reduction.repeats import Values
from evaluation.methods.reduction.workings import Worksheet
from evaluation.physics import Number
from evaluation.standards.scene import Scene
from evaluation.uncertainty.inputs import Input

SPEED = "speed"
"""The counter of the loop that varies it."""
_SQUARE = "\0speed²"
"""Among a snapshot's readings, where no instrument can have this name."""

NOT_EXTRAPOLATED = FindingKind(
    "speeds-not-fitted",
    "{gauge} is not extrapolated to zero rotation. That takes a speed such as '30 rpm' for every "
    "float, two speeds at one load, and two floats more than there are loads.",
)


def speed_of(label: object) -> float | None:
    """In Hz. None for a word, such as ``slow``."""
    try:
        return abs(parse_quantity(label, "frequency")) if isinstance(label, str) else None
    except InputError:
        return None


class Spin:
    def __init__(self, calibration: Calibration, gauge: str) -> None:
        self._calibration, self._gauge = calibration, gauge
        self._coefficient: Input | None = None
        self.rows = [self._with_speed(row) for row in calibration.rows_of(gauge) if row.nominal]

    def _with_speed(self, row: Row) -> Row:
        if (speed := speed_of(row.set.labels.get(SPEED))) is None:
            return row
        snapshot = row.scene.snapshot
        readings = {**snapshot.readings, _SQUARE: speed**2}
        return self._calibration.row(row.set, replace(snapshot, readings=readings))

    def pressure(self, scene: Scene) -> Number:
        """What the rotation adds to the piston's pressure. Nothing until it is fitted."""
        if self._coefficient is None:
            return 0.0
        return scene.inputs(self._coefficient) * scene.snapshot.readings[_SQUARE]

    def fit(self, areas: Values, pressure: Model) -> bool:
        """Within each load, so that neither the area nor the distortion can pass for it."""
        if len({row.set.labels.get(SPEED) for row, _ in areas}) < 2:
            return False
        loads = defaultdict(list)
        for row, area in repeats.by_step(areas):
            square = row.scene.snapshot.readings.get(_SQUARE, math.nan)
            loads[row.nominal].append((square, area, pressure(row.scene)))
        pairs = []
        for floats in loads.values():
            square, area, made = map(fmean, zip(*floats, strict=True))
            pairs += [(each - square, made * (1 - found / area)) for each, found, _ in floats]
        spread, dof = sum(x * x for x, _ in pairs), len(pairs) - len(loads) - 1
        if not spread > 1e-12 or dof < 1:
            self._calibration.warn(NOT_EXTRAPOLATED(gauge=self._gauge))
            return False
        slope = sum(x * y for x, y in pairs) / spread
        u = math.sqrt(sum((y - slope * x) ** 2 for x, y in pairs) / dof / spread)
        self._coefficient = Input(f"rotation of {self._gauge}", slope, u, "Pa/Hz²", "t", dof)
        return True

    def explain(self, sheet: Worksheet) -> None:
        if found := self._coefficient:
            said = (
                "The areas are extrapolated to zero rotation: Δp(f) = k · f² is taken off p, "
                "with k = {value} Pa/Hz² and a standard uncertainty of {u} Pa/Hz²."
            )
            sheet.say(Sentence(said, value=f"{found.value:.4g}", u=f"{found.u:.2g}"))
            sheet.measured("Δp(f)", "pressure added by the rotation", "Pa", self.pressure)
