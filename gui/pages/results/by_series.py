"""Each reading of a point on its own, where the results give the mean over the series."""

from collections import defaultdict
from collections.abc import Iterator
from copy import copy
from dataclasses import dataclass
from statistics import fmean, median_low

from daq.protocol import Step
from daq.results import Observer
from daq.runfile import Exclusion
from evaluation.base import InputError
from evaluation.methods import known_quantities
from evaluation.results import GaugeResult, Point, pressure_unit, shown_unit, titled, to_match
from evaluation.setup import Job
from gui.content.display import Display
from gui.pages.results.content import evaluate
from gui.pages.results.verdicts import Verdict, judge, points_done, verdict_of


@dataclass(frozen=True, slots=True)
class Line:
    step: Step
    reading: float | None
    """The gauge's mean, as read or corrected, with no zero taken off."""
    point: Point | None = None
    """The result of this step alone, if it has one."""
    verdict: Verdict | None = None
    excluded: bool = False
    corrected: bool = False

    @property
    def role(self) -> str:
        return "muted" if self.excluded else "bad" if self.verdict and self.verdict.fails else ""

    @property
    def remark(self) -> str:
        words = ["excluded"] * self.excluded + ["corrected"] * self.corrected
        if self.verdict and self.verdict.limits:
            words.insert(0, "fail" if self.verdict.fails else "pass")
        return ", ".join(words)


def lines_of(observer: Observer, job: Job) -> dict[str, list[Line]]:
    """By gauge, in the order of the protocol. ``job`` has the tolerances."""
    state, whole = observer.state, copy(observer)
    whole.exclusions = {
        n: e for n, e in observer.exclusions.items() if not e.read_as(Exclusion).steps
    }
    gauges = state.header.bench.roles.get("gauges", ())
    alone = dict(_alone(observer, job))
    out = {(number, each.gauge) for each in observer.excluded() for number in each.steps}
    read: dict[tuple[int, str], list[float]] = defaultdict(list)
    corrected = set()
    for each in whole.sets():
        for name in gauges if each.purpose == "point" else ():
            if name in each.samples or name in each.loads:
                samples = each.samples.get(name, ())
                read[each.step, name] += [sample.value for sample in samples]
                if any(sample.seq in observer.corrections for sample in samples):
                    corrected.add((each.step, name))
    lines = defaultdict(list)
    for (number, name), values in sorted(read.items()):
        point, verdict = alone.get((number, name), (None, None))
        step, reading = state.header.steps[number - 1], fmean(values) if values else None
        excluded = bool(out & {(number, name), (number, None)})
        fixed = (number, name) in corrected
        lines[name].append(Line(step, reading, point, verdict, excluded, fixed))
    return lines


def _alone(
    observer: Observer, job: Job
) -> Iterator[tuple[tuple[int, str], tuple[Point | None, Verdict | None]]]:
    """One evaluation takes the first visit to every pressure, the next the second, and so on."""
    visits: dict[float | None, list[Step]] = defaultdict(list)
    for step in points_done(observer.state):
        visits[step.pressure].append(step)
    zeros = visits.pop(0.0, [])  # they stay in, since the other points are counted from them
    everything = {step.number for steps in visits.values() for step in steps}
    for n in range(max(map(len, visits.values()), default=0)):
        kept = {steps[n].number for steps in visits.values() if n < len(steps)}
        try:
            gauges = evaluate(observer.without(everything - kept)).gauges
        except InputError:  # too few points for the method; the readings are still shown
            continue
        for gauge in gauges:
            for point in gauge.points:
                for number in kept.intersection(point.steps):
                    yield (
                        (number, gauge.name),
                        (point, verdict_of(observer.state, gauge, point, job)),
                    )
    for step in zeros:
        try:
            yield from (((step.number, v.gauge), (None, v)) for v in judge(observer, step, job))
        except InputError:
            continue


def rows_of(
    gauge: GaugeResult, lines: list[Line], read_in: str, display: Display
) -> tuple[list[str], list[list[str]]]:
    """``read_in`` is the SI unit of the gauge's readings. Columns with nothing in them go."""
    pressure, per_pascal = shown_unit("Pa", display.unit or pressure_unit([gauge]))
    readings = [None if read_in == "1" else line.reading for line in lines]  # 1 is a contact
    if not known_quantities()[gauge.quantity].indicates_pressure:
        read_in, readings = gauge.unit, [x.point.indication if x.point else None for x in lines]
    (unit, factor), (read, per_read) = (shown_unit(u, pressure) for u in (gauge.unit, read_in))
    usual = median_low(point.U for point in gauge.points)  # a slip must not cost its own digits
    U_at = {point.nominal: min(point.U, usual) * factor for point in gauge.points}

    def result(line: Line, value: float | None) -> str:
        return (
            "" if value is None else to_match(value * factor, U_at.get(line.step.pressure or 0, 0))
        )

    def value_of(line: Line) -> float | None:
        return line.point.value if line.point else line.verdict.error if line.verdict else None

    def limit_of(line: Line) -> float | None:
        return line.verdict.limits.size if line.verdict and line.verdict.limits else None

    references = [line.point.reference if line.point else None for line in lines]
    columns: dict[str, list[str]] = {
        "Step": [str(line.step.number) for line in lines],
        "Series": [str(line.step.labels.get("series", "")) for line in lines],
        titled("Nominal", pressure): [f"{(x.step.pressure or 0) * per_pascal:.8g}" for x in lines],
        "Direction": [line.step.direction or "" for line in lines],
        titled("Reference", pressure): _aligned(references, per_pascal),
        titled("Reading", read): _aligned(readings, per_read),
        titled(gauge.quantity.capitalize(), unit): [result(x, value_of(x)) for x in lines],
        titled("Tolerance", unit): [result(line, limit_of(line)) for line in lines],
        "Remark": [line.remark for line in lines],
    }
    kept = {title: cells for title, cells in columns.items() if any(cells)}
    return list(kept), [list(row) for row in zip(*kept.values(), strict=True)]


def _aligned(values: list[float | None], factor: float) -> list[str]:
    """Seven digits of the largest, less the zeros that all end in. Over decades, six of each."""
    shown = [None if value is None else value * factor for value in values]
    known = [value for value in shown if value is not None]
    largest = max(map(abs, known), default=0.0)
    if sum(0 < value < largest / 1e3 for value in known) * 4 > len(known):
        return ["" if value is None else f"{value:z#.6g}" for value in shown]
    most = max(6 - int(f"{largest:e}".partition("e")[2]), 0)
    decimals = next(n for n in range(most + 1) if all(round(v, n) == round(v, most) for v in known))
    return ["" if value is None else f"{value:z.{decimals}f}" for value in shown]
