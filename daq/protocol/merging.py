"""One plan for gauges of different ranges, in which each still goes through its own.

The protocol is unrolled for each scale by itself, and these plans are laid over each other. Above
its range a gauge is shut off, and so rests at its own top until the line comes down to it again.
"""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import groupby

from daq.bench.layout import Layout
from daq.bench.mounting import IN_THE_JOB
from daq.protocol.expand import MOST_STEPS, expand
from daq.protocol.model import Protocol
from daq.protocol.scales import Scale
from daq.protocol.sections import OfRange
from daq.protocol.steps.base import Step, StepTable
from daq.protocol.steps.leak import LeakStep
from daq.protocol.steps.on_mark import on_its_mark
from daq.protocol.steps.points import PointsTable, PointStep
from daq.protocol.steps.set_pressure import SetStep
from evaluation.base.errors import InputError
from evaluation.base.units import format_pressure

Block = Sequence[Step]
"""A series of points, or any other one step."""


class Merger:
    """A step at a pressure leaves it with the gauges whose step it is, as its ``instruments``."""

    def __init__(self, protocol: Protocol, layout: Layout) -> None:
        self._layout, self._tables = layout, layout.bench.instruments
        self._scales = {
            name: Scale.of(self._tables[name], protocol.setting.deepest) for name in layout.gauges
        }
        plans = {scale: _own_plan(protocol, scale) for scale in set(self._scales.values())}
        self._plans = {name: plans[scale] for name, scale in self._scales.items()}

    def steps(self) -> list[Step]:
        """Raises InputError, which names the runs to make instead, if they cannot share one."""
        gauges = self._layout.gauges
        if objection := self.objection(gauges):
            runs = "; then ".join(", ".join(names) for names in self.runs())
            remedy = f"Calibrate them in sequence: {runs}. That is what --in-sequence does"
            raise InputError(objection, place=IN_THE_JOB, remedy=remedy)
        steps = list(self._merged(gauges))
        if len(steps) > MOST_STEPS:
            problem = f"their points come to {len(steps):,} steps, and the limit is {MOST_STEPS:,}"
            raise InputError(problem, place=IN_THE_JOB, remedy="Split the job")
        return steps

    def runs(self) -> list[tuple[str, ...]]:
        """Each gauge, the highest first, goes to the first run that can take it."""
        runs: list[list[str]] = []
        order = self._layout.gauges
        for name in sorted(order, key=lambda name: -(self._scales[name].high or math.inf)):
            if fitting := next((run for run in runs if not self.objection([*run, name])), None):
                fitting.append(name)
            else:
                runs.append([name])
        return [tuple(sorted(run, key=order.index)) for run in runs]

    def objection(self, gauges: Sequence[str]) -> str:
        """Why these cannot share a run, or nothing."""
        for name in gauges if len(gauges) > 1 else ():
            if (own := self._scales[name].own) and own.on_marks:
                return f"{name} is set on its marks, which would move the others up and down"
        first, *others = gauges
        differing = [
            name for name in others if _course(self._plans[name]) != _course(self._plans[first])
        ]
        if not differing:
            return ""
        for name in differing:
            for ours, theirs in zip(
                _blocks(self._plans[first]), _blocks(self._plans[name]), strict=True
            ):
                if not _can_merge(ours, theirs):
                    return f"the step {ours[0].place} is not the same for {first} and {name}"
        line = _pressures(self._merged(gauges))
        return next(filter(None, (self._harm(name, gauges, line) for name in gauges)), "")

    def _harm(self, name: str, gauges: Sequence[str], line: Sequence[float]) -> str:
        """Whether the line would take a gauge through other turning points than its own."""
        scale, valve = self._scales[name], self._tables[name].isolation
        sharing = [n for n in gauges if valve and self._tables[n].isolation == valve]
        weakest = min(
            sharing, key=lambda n: self._tables[n].isolate_above or math.inf, default=name
        )
        shut = self._tables[weakest].isolate_above or math.inf
        reach = self._tables[name].isolate_above or math.inf
        wanted = [pressure for pressure in _pressures(self._plans[name]) if abs(pressure) <= reach]
        own, seen = _turns(wanted), _turns(pressure for pressure in line if abs(pressure) <= shut)
        top = max([*own, scale.high or 0.0])
        if not wanted:
            return f"no step of the protocol is within the range of {name}"
        if max(wanted) > shut:
            return f"{name} shares the valve {valve} with {weakest}, whose range is lower"
        if max(seen) > top:
            return (
                f"{name} ends at {scale.shown(top)}, the run goes to {scale.shown(max(seen))}, "
                "and no valve shuts it off"
            )
        if min(seen) < min(own):
            return f"{name} would be taken down to {scale.shown(min(seen))}, below its own points"
        alike = len(own) == len(seen) and all(
            x == y or (x == max(own) and y > x) for x, y in zip(own, seen, strict=True)
        )
        return "" if alike else f"{name} would not go up and down in its own order"

    def _merged(self, gauges: Sequence[str]) -> Iterator[Step]:
        before = 0.0
        tops = sorted({max(_pressures(self._plans[name]), default=0.0) for name in gauges})
        for blocks in zip(*(_blocks(self._plans[name]) for name in gauges), strict=True):
            owned = dict(zip(gauges, blocks, strict=True))
            first = blocks[0][0]
            steps = self._overlaid(owned, before, tops) if _is_set_or_point(first) else [first]
            before = next((s.pressure or 0.0 for s in reversed(steps) if s.sets_pressure), before)
            yield from steps

    def _overlaid(
        self, blocks: Mapping[str, Block], before: float, tops: Sequence[float]
    ) -> list[Step]:
        shared: dict[tuple[float, int], dict[str, Step]] = {}
        for name, block in blocks.items():
            times: Counter[float] = Counter()
            for step in block:
                pressure = float(f"{step.pressure:.11g}")
                times[pressure] += 1
                shared.setdefault((pressure, times[pressure]), {})[name] = step
        keys, first = list(shared), next(iter(blocks.values()))[0]
        if len({_course(block) for block in blocks.values()}) == 1:
            return [self._one(shared[key]) for key in keys]
        falling = first.direction == "down" if first.is_point else max(keys)[0] < before
        keys.sort(key=lambda key: (-key[0] if falling else key[0], key[1]))
        steps = [self._one(shared[key]) for key in keys]
        return list(_as_one_series(steps, tops)) if first.is_point else steps

    def _one(self, steps: Mapping[str, Step]) -> Step:
        step = min(steps.values(), key=lambda each: abs(each.pressure or 0.0))
        pressure, scales = step.pressure or 0.0, [self._scales[name] for name in steps]
        shown = " = ".join(dict.fromkeys(scale.shown(pressure) for scale in scales))
        shown = shown if pressure else scales[0].shown(0.0)
        if step.is_point:
            text = f"{shown} {step.direction or ''}".strip()
        elif step.text.endswith(in_si := f" {format_pressure(pressure)}"):
            text = f"{step.text.removesuffix(in_si)} {shown}"
        else:
            text = f"{step.text}: {shown}"
        step = step.changed(text=text, instruments=tuple(steps))
        on_marks = scales[0].own and scales[0].own.on_marks
        return on_its_mark(step) if on_marks and isinstance(step, PointStep) else step


def _as_one_series(steps: Sequence[Step], tops: Sequence[float]) -> Iterator[Step]:
    """The hold at the top is made once: a lower gauge has it meanwhile, behind its valve."""
    falling, first = steps[0].direction == "down", steps[0].pressure or 0.0
    start, wait = first if falling else _bottom(steps), min(step.wait for step in steps)
    for n, step in enumerate(steps):
        pressure = step.pressure or 0.0
        yield step.changed(
            wait=wait if n else step.wait,
            approach=None if pressure == start else start,
            stops=tuple(top for top in tops if 0 < top < (first if falling else pressure)),
        )


def _bottom(steps: Sequence[Step]) -> float:
    """Where a rising series begins again: as low as any of its gauges' own plans has it."""
    return min(
        step.start_of_series if step.start_of_series is not None else step.pressure or 0.0
        for step in steps
    )


def _own_plan(protocol: Protocol, scale: Scale) -> list[Step]:
    if (scale.own or scale.low < 0) and scale.high is not None:
        tables = tuple(_on(scale, table) for table in protocol.steps)
        protocol = protocol.model_copy(update={"steps": tables})
    steps = expand(protocol, scale.span)
    return [
        step.changed(pressure=scale.at_its_ends(step.pressure))
        if step.pressure and _is_set_or_point(step)
        else step
        for step in steps
    ]


def spreads_points(table: StepTable) -> bool:
    """Whether its points follow the gauge's range."""
    return isinstance(table, PointsTable) and all(isinstance(p, OfRange) for p in table.pressures)


def _on(scale: Scale, table: StepTable) -> StepTable:
    if table.inner:
        return table.model_copy(update={"steps": tuple(_on(scale, each) for each in table.inner)})
    if not (isinstance(table, PointsTable) and spreads_points(table)):
        return table
    shares = [level.of_range for level in table.pressures if isinstance(level, OfRange)]
    points = [*(scale.own.points if scale.own else ())] or (
        scale.spread(table.count) if table.count else scale.near(shares)
    )
    return table.model_copy(update={"pressures": tuple(points), "count": None})


def _is_set_or_point(step: Step) -> bool:
    return isinstance(step, SetStep | PointStep) or type(step) is LeakStep


def _blocks(plan: Sequence[Step]) -> list[Block]:
    def series(numbered: tuple[int, Step]) -> object:
        n, step = numbered
        return ("series", step.labels["series"]) if isinstance(step, PointStep) else n

    return [[step for _, step in group] for _, group in groupby(enumerate(plan), series)]


def _can_merge(ours: Block, theirs: Block) -> bool:
    """Points in the order in which they were written have no order that both could share."""
    first = ours[0]
    sorts = first.direction if isinstance(first, PointStep) else _is_set_or_point(first)
    return bool(sorts) or _course(ours) == _course(theirs)


def _course(steps: Iterable[Step]) -> tuple[object, ...]:
    return tuple(
        f"{step.pressure:.11g}" if _is_set_or_point(step) else step.model_dump_json()
        for step in steps
    )


def _pressures(steps: Iterable[Step]) -> list[float]:
    return [step.pressure or 0.0 for step in steps if step.sets_pressure]


def _turns(pressures: Iterable[float]) -> list[float]:
    """Where a course of pressures turns and ends. It begins at zero."""
    turns: list[float] = []
    for pressure, _ in groupby(float(f"{each:.11g}") for each in (0.0, *pressures)):
        if len(turns) > 1 and (pressure > turns[-1]) == (turns[-1] > turns[-2]):
            turns.pop()
        turns.append(pressure)
    return turns
