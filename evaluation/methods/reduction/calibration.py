"""What every method starts from: the sets of each point, ready for a model."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from evaluation.base.direction import Direction
from evaluation.base.findings import Finding, FindingKind, as_finding
from evaluation.methods.observations import Observations
from evaluation.methods.reduction.options import Options
from evaluation.methods.reduction.snapshots import Snapshots
from evaluation.physics import Number
from evaluation.setup.readings import ReadingSet
from evaluation.standards.scene import Scene
from evaluation.standards.snapshot import Snapshot, Unusable
from evaluation.uncertainty.inputs import Errors, Inputs

Model = Callable[[Scene], Number]

LEFT_OUT = FindingKind(
    "sets-left-out",
    "{count} sets of {gauge} at {nominals:pressures} could not be used: {reason}.",
    one="1 set of {gauge} at {nominals:pressures} could not be used: {reason}.",
)
BEYOND_FORMULAS = FindingKind(
    "beyond-formulas", "the readings are outside what the formulas can take"
)


class Place(NamedTuple):
    """Where a result stands."""

    nominal: float
    direction: Direction | None

    @property
    def scope(self) -> str:
        return f"{self.nominal!r} {self.direction}"


@dataclass(frozen=True, slots=True, eq=False)
class Row:
    """One set of a point, with its scene in plain floats."""

    set: ReadingSet
    scene: Scene

    @property
    def nominal(self) -> float:
        return self.scene.snapshot.nominal


class Calibration:
    def __init__(self, observations: Observations, options: Options, monte_carlo: bool) -> None:
        self.setup, self.sets = observations.setup, observations.sets
        self.options, self.monte_carlo = options, monte_carlo
        self.gauges = self.setup.roles["gauges"]
        self.signals = observations.signals
        self.errors = Errors()
        # A gauge that keeps the base pressure in its readings needs a reference that does so too.
        self.snapshots = Snapshots(
            self.setup, self.sets, options.keeps_zero and self.setup.mode == "absolute"
        )
        self.rows = [
            self.row(each, self.snapshots.of(each))
            for each in self.sets
            if each.purpose == "point" and each.nominal is not None
        ]
        self.pooled_scenes: dict[tuple[Place, tuple[Row, ...]], tuple[Scene, Scene]] = {}
        """Plain and uncertain, by the rows that were pooled. Gauges share them."""
        self._findings: dict[str, Finding] = {}
        self._left_out: dict[tuple[str, Finding], dict[float, int]] = defaultdict(dict)

    def row(self, each: ReadingSet, snapshot: Snapshot) -> Row:
        return Row(each, self.scene(snapshot, Inputs()))

    def scene(self, snapshot: Snapshot, inputs: Inputs, scope: str = "") -> Scene:
        form, u_vessel = self.options.transpiration_form, self.options.u_vessel
        return Scene(self.setup, snapshot, inputs, scope, form, u_vessel, signals=self.signals)

    def rows_of(self, gauge: str) -> list[Row]:
        """Where a gauge was read, or a piston gauge loaded."""
        if self.options.of_the_whole_line:
            return self.rows
        return [r for r in self.rows if r.set.samples.get(gauge) or gauge in r.set.loads]

    def usable(
        self, gauge: str, rows: Iterable[Row], model: Model, quietly: bool = False
    ) -> list[tuple[Row, float]]:
        """Each row with the model's value. Those that give none are named in a warning."""
        values = []
        for row in rows:
            try:
                values.append((row, _finite(model, row.scene)))
            except Unusable as reason:
                counts = {} if quietly else self._left_out[gauge, as_finding(reason.args[0])]
                counts[row.nominal] = counts.get(row.nominal, 0) + 1
        return values

    def standard_instrument(self, row: Row) -> str | None:
        """The instrument whose readings are the standard's pressure, if there is one."""
        standard = self.setup.standards.get(row.scene.snapshot.standard)
        return standard.reference_instrument if standard else None

    def warn(self, finding: Finding) -> None:
        """What is found again for another gauge is said once, and is about both."""
        first = self._findings.setdefault(words := str(finding), finding)
        if not set(finding.gauges) <= set(first.gauges):
            both = tuple(dict.fromkeys((*first.gauges, *finding.gauges)))
            self._findings[words] = replace(first, gauges=both)

    def findings(self) -> list[Finding]:
        left_out = (
            LEFT_OUT(gauge=gauge, count=sum(counts.values()), nominals=list(counts), reason=reason)
            for (gauge, reason), counts in self._left_out.items()
        )
        return [*self._findings.values(), *left_out]


def by_place(
    values: Sequence[tuple[Row, float]], directed: bool
) -> dict[Place, list[tuple[Row, float]]]:
    """The rows of each point: rising points first, then falling ones, if they are kept apart."""
    places: dict[Place, list[tuple[Row, float]]] = defaultdict(list)
    for row, value in values:
        places[Place(row.nominal, row.set.direction if directed else None)].append((row, value))

    def order(place: Place) -> tuple[bool, float]:
        falling = place.direction == "down"
        return falling, -place.nominal if falling else place.nominal

    return {place: places[place] for place in sorted(places, key=order)}


def _finite(model: Model, scene: Scene) -> float:
    try:
        value = model(scene)
    except ArithmeticError:
        value = math.nan
    if isinstance(value, complex) or not math.isfinite(value):
        raise Unusable(BEYOND_FORMULAS())
    return float(value)
