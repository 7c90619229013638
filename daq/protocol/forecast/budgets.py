"""The budgets that a plan will give, by the same evaluation that its run will have."""

import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass

from daq.bench.layout import Layout
from daq.bench.model import Bench
from daq.bench.signals import signals
from daq.protocol.forecast.readings import IdealReadings
from daq.protocol.forecast.scatter import Scatter
from daq.protocol.forecast.takes import Takes
from daq.protocol.model import Protocol
from daq.protocol.steps.base import Step
from evaluation.base.errors import InputError
from evaluation.methods import Quantity, evaluate, method_named, read_method
from evaluation.methods.observations import Observations
from evaluation.results.model import Evaluation, GaugeResult
from evaluation.setup.balance import Balance
from evaluation.setup.expected import Expected
from evaluation.setup.gauge import Gauge
from evaluation.setup.job import Item, Job

MOST_SETS, MOST_READINGS = 20_000, 300_000


@dataclass(frozen=True, slots=True)
class StepBudget:
    """Of the point that a step enters, in the unit of the result and before any floor."""

    U: float
    u_fixed: float
    """The standard uncertainty that more sets cannot reduce: that of readings with no noise."""
    dof_fixed: float | None
    """None is infinite."""
    per_pascal: float
    visits: int
    """How many steps enter that point."""

    @property
    def U_pascal(self) -> float:
        return self.U / self.per_pascal

    @property
    def u_fixed_pascal(self) -> float:
        return self.u_fixed / self.per_pascal


def expectations(bench: Bench, job: Job) -> dict[str, Expected]:
    """By instrument or piston gauge. What a job expects takes the place of what its bench does."""
    parts: tuple[Mapping[str, Gauge | Balance | Item], ...]
    parts = bench.instruments, bench.piston_gauges, job.gauges
    return {name: part.expected for each in parts for name, part in each.items() if part.expected}


def quantity_in(protocol: Protocol, result: GaugeResult) -> Quantity:
    assert protocol.evaluation  # or there would be no result
    offered = method_named(protocol.evaluation.method).quantities
    return next(each for each in offered if each.name == result.quantity)


def stages(steps: Sequence[Step]) -> list[Sequence[Step]]:
    """As found and as left, where a run adjusts its gauges. Each counts its series from 1."""
    at = next((n for n, step in enumerate(steps) if step.divides_the_run), None)
    if at is None:
        return [steps]
    before = max((n for s in steps[:at] if isinstance(n := s.labels.get("series"), int)), default=0)
    left = [
        step.changed(labels={**step.labels, "series": number - before})
        if isinstance(number := step.labels.get("series"), int)
        else step
        for step in steps[at:]
    ]
    return [steps[:at], left]


def rehearsed(
    protocol: Protocol,
    layout: Layout,
    steps: Sequence[Step],
    job: Job,
    *,
    known: Mapping[str, Expected] | None = None,
    noisy: bool = True,
    start: float | None = None,
) -> Evaluation:
    """Of one stage, begun at ``start`` or now. Raises InputError where nothing can be foreseen.

    What is ``known`` of an instrument takes the place of what its bench or its job expects.
    """
    bench, table = layout.bench, protocol.evaluation
    if table is None:
        raise InputError("the protocol names no method of evaluation")
    takes, options = Takes(layout, steps).all, table.model_extra or {}
    count = sum(take.sets * take.step.sample_count * len(take.names) for take in takes)
    if count > MOST_READINGS or sum(take.sets for take in takes) > MOST_SETS:
        raise InputError(f"the run takes over {MOST_SETS:,} sets or {MOST_READINGS:,} readings")
    readings = IdealReadings(
        layout,
        read_method(table.method, options),
        Scatter(layout, takes, {**expectations(bench, job), **(known or {})}, noisy),
        protocol.sampling.interval,
        time.time() if start is None else start,
    )
    sets = [each for take in takes for each in readings.sets(take)]
    setup = bench.model_copy(update={"budget": (*bench.budget, *job.budget)})
    return evaluate(Observations(setup, table.method, options, sets, signals(bench)))


def step_budgets(
    protocol: Protocol,
    layout: Layout,
    steps: Sequence[Step],
    job: Job | None = None,
    start: float | None = None,
) -> Mapping[int, Mapping[str, StepBudget]]:
    """By the number of each point step, and by gauge. What cannot be foreseen is left out."""
    found: dict[int, dict[str, StepBudget]] = {}
    for stage in stages(steps):
        with suppress(InputError):
            for number, gauge, budget in _budgets(protocol, layout, stage, job or Job(), start):
                found.setdefault(number, {})[gauge] = budget
    return found


def _budgets(
    protocol: Protocol, layout: Layout, steps: Sequence[Step], job: Job, start: float | None
) -> Iterator[tuple[int, str, StepBudget]]:
    whole = quiet = rehearsed(protocol, layout, steps, job, start=start)
    if any(each.noise.at(1.0) for each in expectations(layout.bench, job).values()):
        quiet = rehearsed(protocol, layout, steps, job, noisy=False, start=start)
    fixed = {(gauge.name, point.steps): point for gauge in quiet.gauges for point in gauge.points}
    for gauge in whole.gauges:
        quantity = quantity_in(protocol, gauge)
        for point in gauge.points:
            least, per_pascal = (
                fixed.get((gauge.name, point.steps), point),
                quantity.per_pascal(point),
            )
            budget = StepBudget(point.U, least.u, least.dof, per_pascal, len(point.steps))
            yield from ((number, gauge.name, budget) for number in point.steps)
