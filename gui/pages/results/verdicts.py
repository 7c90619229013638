"""One point's error against the gauge's tolerance, as soon as it is read.

It is evaluated as the certificate will be, but alone: the mean over its series would hide a slip.
No uncertainty is allowed for, so this is no statement of conformity.
"""

import math
from dataclasses import dataclass, replace
from importlib import import_module

from daq.protocol import Step
from daq.results import Observer
from daq.runfile import RunState
from evaluation.base import InputError
from evaluation.methods import known_quantities
from evaluation.results import GaugeResult, Point
from evaluation.setup import Job, Limits
from gui.content.display import Display
from gui.pages.results.content import evaluate

_SLACK = 1 + 1e-9


@dataclass(frozen=True, slots=True)
class Verdict:
    gauge: str
    error: float
    unit: str
    """In SI."""
    limits: Limits | None

    @property
    def share(self) -> float:
        """Of the tolerance that the error uses up."""
        if self.limits is None:
            return 0.0
        limit = self.limits.upper if self.error > 0 else self.limits.lower
        return abs(self.error / limit) if limit else math.inf if self.error else 0.0

    @property
    def fails(self) -> bool:
        return self.share > _SLACK

    def error_text(self, display: Display) -> str:
        size = self.limits.size if self.limits else abs(self.error)
        scale = display.scale(self.unit, size)
        decimals = min(max(2 - math.floor(math.log10(size * scale.factor or 100.0) + 1e-9), 0), 9)
        return f"{self.error * scale.factor:+z.{decimals}f} {scale.unit}".replace("-", "−")


def prepare() -> None:
    """Loads what the first verdict would otherwise wait for."""
    known_quantities()
    import_module("GTC")


def points_done(state: RunState) -> list[Step]:
    """In the order in which they were read."""
    done = (state.header.steps[n - 1] for n, how in state.done.items() if how == "done")
    return [step for step in done if step.is_point]


def judge(observer: Observer, step: Step, job: Job | None = None) -> list[Verdict]:
    """The worst first. A gauge whose result is a constant, such as an area, has no error."""
    points = points_done(observer.state)
    twins = [each for each in points if each.pressure == step.pressure]
    found, earlier = _results(observer, twins, step), twins[: twins.index(step)]
    if (
        step.pressure == 0
        and step.direction == "down"
        and earlier
        and earlier[-1].direction == "up"
    ):
        # Alone it would be its own zero. The two have a mean, from which the first is taken out.
        first, both = (_results(observer, twins, earlier[-1], *more) for more in ((), (step,)))
        for name in first.keys() & both.keys() & found.keys():
            gauge, mean = both[name]
            if step.number in mean.steps:
                found[name] = gauge, replace(mean, value=2 * mean.value - first[name][1].value)
    verdicts = (verdict_of(observer.state, gauge, point, job) for gauge, point in found.values())
    return sorted(filter(None, verdicts), key=lambda verdict: -verdict.share)


def _results(
    observer: Observer, twins: list[Step], *kept: Step
) -> dict[str, tuple[GaugeResult, Point]]:
    others = {each.number for each in twins} - {each.number for each in kept}
    return {
        gauge.name: (gauge, point)
        for gauge in evaluate(observer.without(others)).gauges
        for point in gauge.points
        if kept[0].number in point.steps
    }


def verdict_of(
    state: RunState, gauge: GaugeResult, point: Point, job: Job | None = None
) -> Verdict | None:
    """``job`` is for a tolerance that was added after the run."""
    quantity, header = known_quantities()[gauge.quantity], state.header
    if (target := quantity.target(point)) is None:
        return None
    item, limits = (job or header.job).gauges.get(gauge.name), None
    if item and item.tolerance:
        try:
            table = header.bench.instruments.get(gauge.name)
            limits = quantity.limits(item.tolerance, point, gauge.span, table)
        except InputError:  # the run has warned of that at its start
            limits = None
    return Verdict(gauge.name, point.value - target, gauge.unit, limits)


def limit_lines(state: RunState, gauge: GaugeResult) -> list[list[tuple[float, float]]]:
    """The tolerance's lines over a gauge's results, each as pressures and values in SI."""
    sides: tuple[dict[float, float], ...] = ({}, {})
    for point in gauge.points:
        if (verdict := verdict_of(state, gauge, point)) and (limits := verdict.limits):
            for side, limit in zip(sides, (limits.lower, limits.upper), strict=True):
                if math.isfinite(limit):
                    side[point.nominal] = point.value - verdict.error + limit
    return [sorted(side.items()) for side in sides if side]
