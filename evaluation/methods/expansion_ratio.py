"""The ratio of an expansion stage, from the pressure that one or many expansions build up."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from statistics import fmean
from typing import ClassVar
from xml.etree.ElementTree import Element

from evaluation.base.errors import InputError
from evaluation.base.findings import FindingKind
from evaluation.dcc.constants import Constant, Row as DccRow, constants_result
from evaluation.methods.description import Method, Stated
from evaluation.methods.quantities.quantity import Quantity
from evaluation.methods.reduction import repeats
from evaluation.methods.reduction.budgets import Response, Term
from evaluation.methods.reduction.calibration import Calibration, Row, by_place
from evaluation.methods.reduction.points import propagate
from evaluation.methods.reduction.quotient import READ_ONCE
from evaluation.methods.reduction.workings import Worksheet
from evaluation.methods.tables.expansions import EXPANSIONS
from evaluation.physics import Number
from evaluation.results.model import GaugeResult, Parameter, Point
from evaluation.setup.readings import ReadingSet
from evaluation.standards.expansion_stage import ExpansionStage
from evaluation.standards.from_dcc import EXPANSION
from evaluation.standards.models import standard_pressure
from evaluation.standards.scene import Scene
from evaluation.standards.setup import Setup
from evaluation.standards.snapshot import Snapshot, Unusable, pooled
from evaluation.uncertainty.budget import combined, coverage_factor
from evaluation.uncertainty.inputs import UncertainInputs

RATIO = Quantity(
    name="expansion ratio",
    meaning="The expansion ratio is the start volume over the start volume plus the vessel.",
    reference_meaning="The reference pressure is that which the expansions left in the vessel.",
    ref_type="barobench_expansionRatio",
    drifts_as_a_whole=True,
)
MEAN = "mean ratio"

DISAGREES = FindingKind(
    "ratios-disagree",
    "The ratio at {nominal:pressure} lies farther from the mean than its uncertainty allows. "
    "Look for a leak, for outgassing, or for an error of a gauge.",
)


class ExpansionRatio(Method):
    name = "expansion-ratio"
    label = "Ratio of an expansion stage"
    quantities = (RATIO,)
    layout = EXPANSIONS
    example: ClassVar = {"unit": "Pa", "resolution": "0.01", "u_temperature": "0.03 K"}

    def check(self, setup: Setup) -> None:
        super().check(setup)
        first, *others = setup.roles["standard"]
        if others or not isinstance(setup.standards[first], ExpansionStage):
            raise InputError(
                f"the method {self.name} measures one stage",
                place="roles.standard",
                remedy='Name one standard, with kind = "expansion-stage"',
            )

    @property
    def corrects_transpiration(self) -> bool:
        return True

    def reduce(self, calibration: Calibration, gauge: str) -> GaugeResult:
        found = calibration.usable(gauge, _with_fills(calibration, gauge), _ratio)
        placed, points, numbers = by_place(found, directed=False), [], []
        for place, values in placed.items():
            rows, repeated = [row for row, _ in values], repeats.independent(values)
            value = fmean([value for _, value in repeated])
            pressure = fmean([standard_pressure(row.scene)[0] for row in rows])
            noise = repeats.noise(values, {gauge: 1}, value / pressure)
            if len(repeated) == 1 and not noise[1]:
                calibration.warn(READ_ONCE(gauge=gauge))
            scatter = repeats.repeatability(gauge, place, repeated, "1", noise)
            response = Response(pressure, value / pressure)
            point, shared = propagate(
                calibration, gauge, place, rows, _ratio, value, response, [Term(scatter)]
            )
            flags = repeats.suspects(calibration, gauge, gauge, values, repeated, value / pressure)
            points.append(replace(point, reference=pressure).with_findings(point.findings + flags))
            numbers.append(shared + UncertainInputs(calibration.errors)(scatter))
        mean = [_mean(calibration, gauge, points, numbers)] if points else []
        sheet = Worksheet(calibration, gauge, list(placed.values()))
        _explain(sheet)
        return sheet.attach(RATIO.result(gauge, points, mean))

    def words(self, result: GaugeResult) -> Iterator[str]:
        yield "It holds for the valve sequence, and the gauges, with which it was measured."
        yield "The mean ratio weights each point by 1/u², and keeps the errors that they share."

    def constants(
        self, setup: Setup, result: GaugeResult, stated: Mapping[str, Stated]
    ) -> Element | None:
        value, U, k = stated[MEAN]
        stage = DccRow("stage", "Stage", [Constant("ratio", RATIO.title, value, "1", U, k)])
        return constants_result(EXPANSION, "Expansion stage", [stage])


METHOD = ExpansionRatio


def _stage(scene: Scene) -> ExpansionStage:
    stage = scene.setup.standards[scene.snapshot.standard]
    assert isinstance(stage, ExpansionStage)  # by check
    return stage


def _ratio(scene: Scene) -> Number:
    return _stage(scene).measured_ratio(scene, scene.snapshot.standard)


def _with_fills(calibration: Calibration, gauge: str) -> Iterator[Row]:
    """Each set with the one fill that, repeated, would have done what its step's fills did."""
    taken: dict[int, list[ReadingSet]] = defaultdict(list)
    for each in calibration.sets:
        taken[each.step] += [each] * (each.purpose == "fill")
    for row in (row for row in calibration.rows_of(gauge) if row.nominal):
        snapshot, sets = row.scene.snapshot, taken[row.set.step]
        read = (calibration.snapshots.fill(snapshot.standard, row.set, each) for each in sets)
        fills, ratio = list(filter(None, read)), 0.0
        needed = calibration.setup.standards[_stage(row.scene).fill].indicators
        if not all(name in fill.readings for fill in fills for name in needed):
            fills = []
        for _ in range(3):  # the weights need the ratio only roughly
            fill = _weighted(fills, ratio) if fills else None
            whole = calibration.row(row.set, replace(snapshot, fill=fill, stages=len(fills)))
            try:
                ratio = _ratio(whole.scene)
            except (Unusable, ArithmeticError):
                break
        yield whole


def _weighted(fills: Sequence[Snapshot], ratio: float) -> Snapshot:
    """Each later expansion takes a share ``ratio`` of a fill's gas back out of the vessel."""
    mean, readings = pooled(fills), {}
    for name in mean.readings:
        read = [(n, f.readings[name]) for n, f in enumerate(fills[::-1]) if name in f.readings]
        readings[name] = fmean([x for _, x in read], [(1 - ratio) ** n for n, _ in read])
    return replace(mean, readings=readings)


def _mean(
    calibration: Calibration, gauge: str, points: Sequence[Point], numbers: Sequence[Number]
) -> Parameter:
    from GTC import value

    exact = not all(point.u for point in points)
    weights = [1.0 if exact else point.u**-2 for point in points]
    mean = sum(w * number for w, number in zip(weights, numbers, strict=True)) / sum(weights)
    for point, number in zip(points, numbers, strict=True):
        if abs(value(number - mean)) > 1.5 * point.U > 0:
            calibration.warn(DISAGREES(gauge=gauge, nominal=point.nominal))
    u, dof = combined(mean)
    return Parameter(MEAN, "1", value(mean), u, coverage_factor(dof) * u)


def _explain(sheet: Worksheet) -> None:
    sheet.say(
        "N expansions from p(fill), with no pumping between them, leave p in the vessel. "
        "With n = p / (T + B · p / R) and τ = T / T(start), the ratio is "
        "(1 − q) / (1 − q + q · τ), where q is the N-th root of 1 − τ · n / n(fill).",
        "p(fill) and T(fill) are means, in which each fill counts by what is left of its gas.",
    )
    sheet.standards()
    sheet.declared("N", "number of expansions", "1", lambda scene: scene.snapshot.stages)
    sheet.measured("p(fill)", "fill pressure", "Pa", lambda s: _stage(s).fill_side(s)[0])
    sheet.measured("T(fill)", "its temperature", "K", lambda s: _stage(s).fill_side(s)[1])
    sheet.temperature()
    name = "temperature of the start volume at the end"
    sheet.measured("T(start)", name, "K", lambda scene: _stage(scene).start_temperature(scene))
