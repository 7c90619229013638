"""A pressure switch's two switching points and its dead band, from slow ramps through them."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from statistics import fmean
from typing import Annotated, ClassVar, NamedTuple

from pydantic import Field

from evaluation.base.findings import FindingKind
from evaluation.base.schema import SIGNED, Duration
from evaluation.methods.description import Method
from evaluation.methods.quantities.deviation import Deviation
from evaluation.methods.reduction import repeats
from evaluation.methods.reduction.budgets import Response, Term
from evaluation.methods.reduction.calibration import Calibration, Place, Row, by_place
from evaluation.methods.reduction.options import Options
from evaluation.methods.reduction.points import propagate
from evaluation.methods.reduction.repeats import Values
from evaluation.methods.reduction.workings import Worksheet
from evaluation.methods.tables.switch import POLL, RAMPS, RATE
from evaluation.physics import Number
from evaluation.physics.leak import slope_of
from evaluation.results.model import GaugeResult, Parameter, Point
from evaluation.standards.models import pressure_at
from evaluation.standards.scene import Scene
from evaluation.uncertainty.budget import combined, coverage_factor
from evaluation.uncertainty.inputs import UncertainInputs, rectangular
from evaluation.uncertainty.scatter import outlier

SWITCHING_POINT = Deviation(
    name="switching point",
    unit="Pa",
    dimension="pressure",
    meaning="The switching point is the pressure at which the contact would change on a very "
    "slow ramp. The repeatability is the range of the cycles.",
    reference_meaning="The reference pressure is that at the item's height, "
    "before the lag is taken out.",
    aims_at_nominal=True,
    widths=("repeatability",),
    ref_type="barobench_switchingPoint",
    plotted=False,
    parameters_title="Dead band",
)

NO_LAG = FindingKind(
    "lag-not-stated",
    "The doubt in the lag of {gauge} is not stated, and is not in U. "
    "Each 0.1 s would move a switching point by {shift:pressure}.",
)
FEW_CYCLES = FindingKind(
    "one-cycle", "{gauge} switched only once at a point: its budget holds no repeatability."
)
ONE_WAY = FindingKind("switched-one-way", "{gauge} has no dead band: it needs both directions.")
_ACTION = {
    True: "The contact closes on rising pressure, and opens on falling pressure.",
    False: "The contact opens on rising pressure, and closes on falling pressure.",
}


class SwitchOptions(Options):
    lag: Annotated[Duration, SIGNED] = Field(
        0.0,
        ge=-60,
        le=60,
        title="Lag",
        description="The delay of the switch, its hose and its input, less that of the standard",
    )
    lag_within: Duration | None = Field(
        None,
        ge=0,
        le=60,
        title="Uncertainty of the lag",
        description="Half-width of the doubt in the lag",
    )


class Edge(NamedTuple):
    """What one ramp shows of its own motion."""

    rate: float
    """Pa/s, with its sign."""
    poll: float
    """Seconds within which the contact changed."""
    later: float
    """Seconds from the standard's mean reading to the middle of that time."""


class PressureSwitch(Method):
    name = "pressure-switch"
    label = "Switching points of a pressure switch"
    quantities = (SWITCHING_POINT,)
    reduces, reads_gauges = "switch", False
    options: SwitchOptions
    layout = RAMPS
    example: ClassVar = {
        "unit": "kPa",
        "resolution": "0.1",
        "rate": "2 kPa/s",
        "poll": "0.1 s",
        "lag": "0.15 s",
        "lag_within": "0.05 s",
    }

    def reduce(self, calibration: Calibration, gauge: str) -> GaugeResult:
        edges = {r: e for r in calibration.rows_of(gauge) if (e := _edge(calibration, gauge, r))}
        read = calibration.usable(gauge, edges, lambda scene: pressure_at(scene, gauge))
        places = by_place([(r, p + edges[r].rate * edges[r].later) for r, p in read], directed=True)
        ramps = [[edges[row] for row, _ in values] for values in places.values()]
        found = [
            self._point(calibration, gauge, place, values, each)
            for (place, values), each in zip(places.items(), ramps, strict=True)
        ]
        if edges and self.options.lag_within is None:
            fastest = max(abs(edge.rate) for edge in edges.values())
            calibration.warn(NO_LAG(gauge=gauge, shift=float(f"{0.1 * fastest:.2g}")))
        bands = list(_dead_bands(found))
        if found and not bands:
            calibration.warn(ONE_WAY(gauge=gauge))
        sheet = Worksheet(calibration, gauge, list(places.values()))
        self._explain(sheet, ramps)
        return sheet.attach(SWITCHING_POINT.result(gauge, [point for point, _ in found], bands))

    def _point(
        self, calibration: Calibration, gauge: str, place: Place, seen: Values, edges: list[Edge]
    ) -> tuple[Point, Number]:
        """With its whole uncertain number. The standard and the lag are shared by both points."""
        lag, rate = self.options.lag, fmean(edge.rate for edge in edges)
        values = [(row, p - edge.rate * lag) for (row, p), edge in zip(seen, edges, strict=True)]
        doubt = rectangular(f"lag of {gauge}", self.options.lag_within or 0.0, "s", value=lag)

        def model(scene: Scene) -> Number:
            return pressure_at(scene, gauge) - rate * scene.inputs(doubt)

        rows, pressures = [row for row, _ in values], [p for _, p in values]
        value, half = fmean(pressures), fmean(edge.poll for edge in edges) / 2
        terms = [
            Term(repeats.repeatability(gauge, place, values, "Pa", (0.0, 0))),
            Term(rectangular(f"polling of {gauge}", half, "s", place.scope), -rate),
        ]
        point, number = propagate(
            calibration, gauge, place, rows, model, value, Response(value, 1.0), terms
        )
        inputs = UncertainInputs(calibration.errors)
        number += sum(inputs(term.quantity) * term.sensitivity for term in terms)
        details = {"repeatability": max(pressures) - min(pressures)} if len(rows) > 1 else {}
        if not details:
            calibration.warn(FEW_CYCLES(gauge=gauge))
        # Cycles that fall between the same two polls agree by no merit of the switch.
        n = outlier(pressures, self.options.outlier_significance, abs(2 * half * rate))
        odd = [] if n is None else [values[n]]
        flags = tuple(repeats.OUTLIER(gauge=gauge, step=row.set.step, value=p) for row, p in odd)
        point = replace(point, reference=fmean(p for _, p in seen), details=details)
        return point.with_findings(point.findings + flags), number

    def _explain(self, sheet: Worksheet, ramps: Sequence[Sequence[Edge]]) -> None:
        sheet.say(
            "p is taken midway between the last poll of the old state and the first of the new.",
            "The switching point is the mean of p − r · τ over the cycles.",
            "The dead band is the rising switching point less the falling one.",
        )
        for rows in sheet.rows[:1]:
            if len(states := rows[0].set.samples[sheet.gauge]) > 1:
                sheet.say(_ACTION[bool(states[-1].value) == (rows[0].set.direction == "up")])
        sheet.constant("τ", "lag", "s", self.options.lag)
        rates = [float(f"{fmean(edge.rate for edge in each):.3g}") for each in ramps]
        sheet.exact_column("r", "rate of the ramp", "Pa/s", rates)
        sheet.exact_column("n", "number of cycles", "1", [len(each) for each in ramps])
        sheet.reference()


METHOD = PressureSwitch


def _edge(calibration: Calibration, gauge: str, row: Row) -> Edge | None:
    """A table states the rate. A run's is measured, and never taken from the controller."""
    contact = row.set.samples[gauge]
    if RATE in (stated := contact[0].extra):
        return Edge(stated[RATE], stated[POLL], -stated[POLL] / 2)
    samples = row.set.samples.get(calibration.standard_instrument(row) or "", ())
    times = [sample.time for sample in samples]
    if len(contact) < 2 or len(set(times)) < 2:
        return None
    rate, (old, new) = slope_of(times, [each.value for each in samples])[0], contact
    return Edge(rate, new.time - old.time, (old.time + new.time) / 2 - fmean(times))


def _dead_bands(found: Sequence[tuple[Point, Number]]) -> Iterator[Parameter]:
    """Each falling point goes with the rising one whose ramp came just before its own."""
    falling = {
        step: each for each in found if each[0].direction == "down" for step in each[0].steps
    }
    rising = [each for each in found if each[0].direction == "up"]
    for n, (up, upper) in enumerate(rising, 1):
        if later := [step for step in falling if step > up.steps[0] or len(rising) == 1]:
            down, lower = falling[min(later)]
            u, dof = combined(upper - lower)
            name = "Dead band" if len(rising) == 1 else f"Dead band {n}"
            yield Parameter(name, "Pa", up.value - down.value, u, coverage_factor(dof) * u)
