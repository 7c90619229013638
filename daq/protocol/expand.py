"""A protocol's loops and lists, unrolled into a flat list of steps. No bench is needed yet."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from daq.protocol import model
from daq.protocol.model import AnyStep, OfRange, Points, Protocol, Repeat
from daq.protocol.step import Step
from evaluation.base.direction import Direction
from evaluation.base.errors import InputError
from evaluation.base.units import format_duration, format_pressure

MOST_STEPS = 20_000
DEEPEST_LOOP = 10
PROMPT_SECONDS = 10.0
"""What a prompt is expected to take."""

Labels = Mapping[str, str | int]
Span = tuple[float, float]


def count_steps(protocol: Protocol) -> int:
    """Counted without unrolling, so that a billion steps are refused at once."""
    count = _count(protocol.steps, 0)
    if count > MOST_STEPS:
        raise InputError(
            f"the loops come to {count:,} steps, and the limit is {MOST_STEPS:,}",
            place="steps",
            remedy="Lower their times, or split the protocol",
        )
    return count


def expand(protocol: Protocol, span: Span | None) -> list[Step]:
    """``span`` is the range of the gauges under test, for pressures given in per cent."""
    count_steps(protocol)
    return list(_Expansion(protocol, span).steps(protocol.steps, {}, ""))


def fill_in(text: str, labels: Labels) -> str:
    return re.sub(r"\{(\w+)\}", lambda found: str(labels.get(found[1], found[0])), text)


def _count(steps: Sequence[AnyStep], depth: int) -> int:
    if depth > DEEPEST_LOOP:
        raise InputError(
            f"loops are nested deeper than the limit of {DEEPEST_LOOP}",
            place="steps",
            remedy="Merge some of them",
        )
    count = 0
    for step in steps:
        if isinstance(step, Repeat):
            passes = step.times or len(step.values)
            count += passes * _count(step.steps, depth + 1) + (passes - 1) * bool(step.between)
        elif isinstance(step, Points):
            listed = (step.count or len(step.pressures)) + len(step.optional)
            count += listed * step.times * (2 if step.direction == "up-down" else 1)
        else:
            count += 1
    return count


class _Expansion:
    def __init__(self, protocol: Protocol, span: Span | None) -> None:
        self._protocol, self._span = protocol, span
        self._series = 0

    def steps(self, tables: Sequence[AnyStep], labels: Labels, within: str) -> Iterator[Step]:
        for n, table in enumerate(tables, 1):
            place = f"{within}steps[{n}]"
            try:
                if isinstance(table, Repeat):
                    yield from self._repeat(table, labels, place)
                elif isinstance(table, Points):
                    yield from self._points(table, labels, place)
                else:
                    fields = self._fields(table)
                    for key in fields.keys() & {"text", "otherwise"}:
                        fields[key] = fill_in(fields[key], labels)
                    yield Step(kind=table.do, place=place, labels=labels, **fields)
            except InputError as error:
                raise error.at(place=place) from None

    def _fields(self, table: AnyStep) -> dict[str, Any]:
        fields = table.model_dump(exclude={"do", "role", "duration", "hold", "pressure"})
        if role := getattr(table, "role", None):
            fields["roles"] = (role,) if isinstance(role, str) else role
        names = ", ".join(fields.get("roles", ())).replace("_", " ")
        if "samples" in fields:
            fields["samples"] = fields["samples"] or self._protocol.sampling.samples
        match table:
            case model.WaitStep():
                fields["wait"], text = table.duration, f"Wait {format_duration(table.duration)}"
            case model.Command():
                value = (
                    {True: "on", False: "off"}[table.value]
                    if isinstance(table.value, bool)
                    else table.value
                )
                text = f"{names}: {table.action} {'' if value is None else value}".strip()
            case model.SetPressure():
                fields["wait"], fields["pressure"] = table.hold, self._pressure(table.pressure)
                text = f"Set {format_pressure(fields['pressure'])}"
            case model.Zero():
                fields["pressure"], text = 0.0, "Zero"
            case model.Measure():
                text = f"Read {names}"
            case _:
                text = f"Check {names}"
        return {**fields, "text": fields.get("text") or text}

    def _repeat(self, table: Repeat, labels: Labels, place: str) -> Iterator[Step]:
        if table.counter in (*labels, "series"):
            raise InputError(
                f"the counter {table.counter!r} is in use already",
                place=f"{place}.counter",
                remedy="Give this loop a counter of its own",
            )
        passes: Sequence[str | int] = table.values or range(1, (table.times or 0) + 1)
        for n, value in enumerate(passes):
            inner = {**labels, table.counter: value}
            if n and table.between:
                yield Step(
                    kind="wait",
                    text=f"Wait {format_duration(table.between)} before {table.counter} {value}",
                    place=place,
                    labels=inner,
                    wait=table.between,
                    interval=table.between_interval,
                )
            yield from self.steps(table.steps, inner, f"{place}.")

    def _points(self, table: Points, labels: Labels, place: str) -> Iterator[Step]:
        levels = table.pressures or tuple(
            OfRange(of_range=n / ((table.count or 2) - 1)) for n in range(table.count or 0)
        )
        points = [(self._pressure(level), False) for level in levels]
        points += [(self._pressure(level), True) for level in table.optional]
        directions: Sequence[Direction | None] = (
            ("up", "down") if table.direction == "up-down" else (table.direction,)
        )
        shared = table.model_dump(include={"sets", "zero", "zero_wait", "null"})
        for direction in directions:
            self._series += 1
            if direction:
                points.sort(reverse=direction == "down")
            start = next(pressure for pressure, optional in points if not optional)
            for n, (pressure, optional) in enumerate(points):
                approach = {"up": min(0.0, points[0][0]), "down": start, None: None}[direction]
                at_top = direction == "down" and not n
                step = Step(
                    kind="point",
                    text=f"{format_pressure(pressure)} {direction or ''}".strip(),
                    place=place,
                    labels={**labels, "series": self._series},
                    pressure=pressure,
                    direction=direction,
                    approach=None if approach == pressure else approach,
                    ranges=self._range(pressure),
                    scope=_scope(table, pressure),
                    wait=table.wait + at_top * table.hold_at_top,
                    samples=table.samples or self._protocol.sampling.samples,
                    instruction=fill_in(table.instruction, labels),
                    optional=optional,
                    **shared,
                )
                yield from [step] * table.times

    def _range(self, pressure: float) -> tuple[float, ...]:
        fitting = [each.factor for each in self._protocol.ranges if abs(pressure) <= each.up_to]
        return (min(fitting, default=1.0),) if self._protocol.ranges else ()

    def _pressure(self, level: float | OfRange) -> float:
        if not isinstance(level, OfRange):
            return level
        if self._span is None:
            raise InputError(
                "points over the gauges' range need a bench on which that range is known",
                remedy="Give every gauge under test the same full_scale and range_start",
            )
        low, high = self._span
        return float(f"{low + level.of_range * (high - low):.12g}")


def _scope(table: Points, pressure: float) -> dict[str, bool]:
    scope: dict[str, bool] = {}
    for each in table.scope:
        lowest = -math.inf if each.lowest is None else each.lowest
        inside = lowest <= pressure <= (math.inf if each.highest is None else each.highest)
        scope[each.role] = scope.get(each.role, False) or inside
    return scope
