"""How the gauges and thermometers of a run behaved: what may be expected of them next time."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from os import PathLike
from statistics import fmean, median, stdev, variance
from typing import Any, NamedTuple

from daq.bench.layout import Layout
from daq.bench.model import Bench
from daq.protocol.forecast.budgets import quantity_in, rehearsed, stages
from daq.protocol.model import Protocol
from daq.results.evaluate import evaluate_observed, observe_run
from daq.results.observe import Observer
from evaluation.base.errors import InputError
from evaluation.base.findings import Finding, FindingKind
from evaluation.base.units import split_quantity
from evaluation.results.model import GaugeResult, Point
from evaluation.setup.declared import PressureSpread
from evaluation.setup.expected import Expected
from evaluation.setup.job import GaugeType, Job
from evaluation.setup.readings import ReadingSet
from evaluation.setup.typed_job import typed_gauge
from evaluation.uncertainty.scatter import fit_line

TRIAL = PressureSpread(relative=1e-3)
"""A repeatability with which it is tried how a method counts one."""
LARGE_ERROR = 0.02
KNEES = 48

TAKEN = FindingKind("expected-from-run", "From the earlier run, for {gauge}: expected = {keys}")
SIMULATED = FindingKind(
    "expected-from-simulation", "That run is SIMULATED, and says nothing of a real gauge."
)
PathName = str | PathLike[str]


class Seen(NamedTuple):
    """A variance in Pa², of which ``known`` has another cause."""

    pressure: float
    variance: float
    dof: int
    known: float = 0.0


def behaviour(observer: Observer) -> dict[str, Expected]:
    """By name, to two digits. A gauge's figures hold the scatter of its standard too."""
    header, evaluation = observer.state.header, evaluate_observed(observer)
    layout, steps = Layout(header.bench), stages(header.steps)[-1]
    sets = [each for each in observer.sets() if each.step >= steps[0].number]
    found = dict(_thermometers(layout, sets))
    sealed = [each for each in sets if header.steps[each.step - 1].gives == "leak"]
    leak = _two_digits(_leak(layout, sealed) / (len(evaluation.gauges) or 1))  # they add up
    for gauge in evaluation.gauges:
        own, loop = _of_readings(layout, gauge.name, sets), _hysteresis(header.protocol, gauge)
        found[gauge.name] = Expected(**own, hysteresis=loop, leak=leak)

    def lines(known: Mapping[str, Expected]) -> dict[tuple[object, ...], float]:
        made = rehearsed(header.protocol, layout, steps, header.job, known=known).gauges
        return {(g.name, p.nominal, p.direction): _scatter(g, p) for g in made for p in g.points}

    without = lines(found)
    tried = lines(
        {n: each.model_copy(update={"repeatability": TRIAL}) for n, each in found.items()}
    )
    for gauge in evaluation.gauges:
        seen = []
        for point in (point for point in gauge.points if point.nominal and len(point.steps) > 1):
            at = gauge.name, point.nominal, point.direction
            known = without.get(at, 0.0)
            if (added := tried.get(at, 0.0) - known) > 1e-6 * known:
                scale, dof = TRIAL.at(point.nominal) ** 2 / added, len(point.steps) - 1
                seen.append(Seen(point.nominal, _scatter(gauge, point) * scale, dof, known * scale))
        found[gauge.name] = found[gauge.name].model_copy(update={"repeatability": spread_of(seen)})
    return found


def like_run(run: PathName, bench: Bench, job: Job) -> tuple[dict[str, Expected], list[Finding]]:
    """For those of today's parts that an earlier run had too, with what was taken from it."""
    observer = observe_run(run)[0]
    header, parts = observer.state.header, {*bench.instruments, *bench.piston_gauges}
    try:
        found = _as_in_job(behaviour(observer), header.job, job)
    except InputError as error:
        raise error.at(file=run) from None
    found = {name: each for name, each in found.items() if name in parts}
    if found.keys().isdisjoint(bench.roles.get("gauges", ())):
        remedy = "Give a run with results of a gauge that has the same serial number or name"
        raise InputError("it has none of these gauges", file=run, remedy=remedy)
    said = [
        TAKEN(gauge=name, keys=_typed(each, bench.own_units.get(name)))
        for name, each in found.items()
    ]
    return found, said + [SIMULATED()] * header.simulated


def _typed(expected: Expected, unit: str | None) -> str:
    def inline(table: Any) -> str:
        if not isinstance(table, dict):
            number, symbol = split_quantity(table)
            return f'"{number if symbol == "K" else _two_digits(number):.12g} {symbol}"'
        return "{ " + ", ".join(f"{key} = {inline(each)}" for key, each in table.items()) + " }"

    return inline(typed_gauge(GaugeType(expected=expected, unit=unit)).get("expected", {}))


def _as_in_job(found: Mapping[str, Expected], earlier: Job, job: Job) -> dict[str, Expected]:
    """Under today's names. Where both jobs give a serial number, that decides."""
    serials = {name: item.serial for name, item in earlier.gauges.items() if item.serial}
    today = {name: item.serial for name, item in job.gauges.items() if item.serial}
    by_serial = {serial: found[name] for name, serial in serials.items() if name in found}
    same = {name: each for name, each in found.items() if name not in serials.keys() & today.keys()}
    return same | {name: by_serial[serial] for name, serial in today.items() if serial in by_serial}


def spread_of(seen: Sequence[Seen]) -> PressureSpread:
    """The likeliest ``absolute + relative · |p|``, among many pressures at which both are equal."""
    sizes = sorted({abs(each.pressure) for each in seen} - {0.0})
    if not any(each.variance > each.known for each in seen):
        return PressureSpread()
    knees = []
    if len({abs(each.pressure) for each in seen}) > 1:
        low, high = sizes[0] / 100, sizes[-1] * 10
        knees = [low * (high / low) ** (n / KNEES) for n in range(KNEES + 1)]
        knees[0] *= not all(each.pressure for each in seen)  # only a fixed part is seen at zero
    fits = []
    for absolute, relative in ((1.0, 0.0), *((knee, 1.0) for knee in knees)):
        shapes = [(absolute + relative * abs(each.pressure)) ** 2 for each in seen]
        pairs = list(zip(seen, shapes, strict=True))
        size = fmean([each.variance / shape for each, shape in pairs])
        for _ in range(8):
            weights = [each.dof / (each.known / shape + size) ** 2 for each, shape in pairs]
            more = fmean([(each.variance - each.known) / shape for each, shape in pairs], weights)
            size = max(more, 1e-6 * size)
        wholes = [(each, each.known + size * shape) for each, shape in pairs]
        misfit = sum(each.dof * (math.log(whole) + each.variance / whole) for each, whole in wholes)
        root = math.sqrt(size) if more > 0 else 0.0
        fits.append((misfit, _two_digits(absolute * root), _two_digits(relative * root)))
    _, absolute, relative = min(fits)
    return PressureSpread(absolute=absolute, relative=relative)


def _scatter(gauge: GaugeResult, point: Point) -> float:
    name = f"repeatability of {gauge.name}"
    return sum(line.contribution**2 for line in point.budget if line.name == name)


def _mean(each: ReadingSet, name: str) -> float:
    return fmean(sample.value for sample in each.samples[name])


def _of_readings(layout: Layout, name: str, sets: Sequence[ReadingSet]) -> dict[str, Any]:
    if layout.units.get(name) != "Pa":
        return {}
    read = [each for each in sets if each.samples.get(name) and each.purpose in ("point", "zero")]
    steps: dict[tuple[float, object], list[float]] = defaultdict(list)
    zeros: dict[tuple[object, ...], list[ReadingSet]] = defaultdict(list)
    for each in read:
        own = [sample.value for sample in each.samples[name]]
        beside = each.samples.get(layout.reference_of(each.standard) or "", ())
        others = [sample.value for sample in beside] or [0.0]
        others = others if len(others) == len(own) else [fmean(others)] * len(own)
        pressure = 0.0 if each.is_zero else each.nominal or 0.0
        state = each.ranges.get(name), each.adjusted(name)
        steps[pressure, (each.step, state)] += [x - y for x, y in zip(own, others, strict=True)]
        zeros[state] += [each] * each.is_zero
    seen = [Seen(p, variance(x), len(x) - 1) for (p, _), x in steps.items() if len(x) > 1]
    longest = max(zeros.values(), key=lambda each: len({s.step for s in each}), default=[])
    drift = 0.0
    if len({each.step for each in longest}) > 1:
        first, last = longest[0], longest[-1]
        drift = abs(_mean(last, name) - _mean(first, name)) / ((last.time - first.time) or math.inf)
    errors = [
        _mean(each, name) / each.nominal - 1 for each in read if each.nominal and not each.is_zero
    ]
    error = median(errors or [0.0])
    # The last digit of a floating display depends on the side of a decade on which it reads.
    counts = layout.bench.instruments[name].significant_digits or abs(error) > LARGE_ERROR
    error = _two_digits(error) if counts and -0.99 < error < 99 else 0.0
    return {"noise": spread_of(seen), "zero_drift": _two_digits(drift), "error": error}


def _hysteresis(protocol: Protocol, gauge: GaugeResult) -> float:
    """The height of the parabola that fits best."""
    quantity = quantity_in(protocol, gauge)
    low, high = (end(point.nominal for point in gauge.points) for end in (min, max))
    widths = [
        (
            4 * (p.nominal - low) * (high - p.nominal) / (high - low) ** 2,
            width / quantity.per_pascal(p),
        )
        for p in gauge.points
        if low < p.nominal < high and (width := p.details.get("hysteresis")) is not None
    ]
    return _two_digits(sum(x * y for x, y in widths) / (sum(x * x for x, _ in widths) or 1.0))


def _leak(layout: Layout, sealed: Sequence[ReadingSet]) -> float:
    logs = defaultdict(list)
    for each in sealed:
        if each.samples.get(sensor := layout.reference_of(each.standard) or ""):
            logs[each.step].append((each.time, _mean(each, sensor)))
    slopes = (abs(fit_line(*zip(*log, strict=True)).slope) for log in logs.values())
    return max(slopes, default=0.0)


def _thermometers(layout: Layout, sets: Sequence[ReadingSet]) -> Iterator[tuple[str, Expected]]:
    means = {
        name: fmean(kelvins)
        for name, unit in layout.units.items()
        if unit == "K"
        and (kelvins := [_mean(each, name) for each in sets if each.samples.get(name)])
    }
    for name in means:
        kelvins = [means[each] for each in layout.bench.thermometers_with(name) if each in means]
        gradient = _two_digits(stdev(kelvins)) if len(kelvins) > 1 else 0.0
        if 200 <= (mean := round(fmean(kelvins), 2)) <= 700 and gradient <= 20:
            yield name, Expected(temperature=mean, gradient=gradient)


def _two_digits(size: float) -> float:
    return float(f"{size:.2g}")
