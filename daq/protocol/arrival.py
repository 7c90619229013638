"""What a job adds to a protocol's steps: mounting its gauges, and the room's conditions."""

from collections.abc import Iterator, Sequence

from daq.bench.layout import Layout
from daq.bench.model import Bench
from daq.bench.mounting import misfit
from daq.protocol.model import Protocol
from daq.protocol.sections import Condition
from daq.protocol.steps.base import Step
from daq.protocol.steps.binding import Binding
from daq.protocol.steps.check import CheckStep
from daq.protocol.steps.command import CommandStep
from daq.protocol.steps.prompt import PromptStep
from daq.protocol.steps.set_pressure import SetStep
from daq.protocol.steps.unrolling import spoken
from evaluation.base.errors import InputError
from evaluation.base.units import format_pressure


def with_arrival(protocol: Protocol, binding: Binding, steps: Sequence[Step]) -> list[Step]:
    """``steps`` are bound. A bench of the kind that holds its gauges gets none added."""
    layout = binding.layout
    moving = [n for n, step in enumerate(steps) if step.sets_pressure]
    first, last = (moving[0], moving[-1] + 1) if any(s.is_point for s in steps) else (0, 0)
    return [
        *_mounting(layout.bench, [steps[n] for n in moving]),
        *steps[:first],
        *(room_steps(protocol, layout, "at the start") if last else ()),
        *(_opening(binding, steps[first]) if last else ()),
        *steps[first:last],
        *(room_steps(protocol, layout, "at the end") if last else ()),
        *steps[last:],
    ]


def room_steps(protocol: Protocol, layout: Layout, when: str) -> Iterator[Step]:
    """They hold the readings to the protocol's conditions, as its points otherwise would."""
    for role in layout.asked_twice:
        stated = [each for each in protocol.conditions if each.role == role]
        for limits in stated or [Condition(role=role)]:
            yield CheckStep(
                text=f"{spoken([role]).capitalize()} {when}",
                roles=(role,),
                instruments=layout.of_role(role),
                **limits.model_dump(exclude={"role"}),
            )


def as_misfit(error: InputError, step: Step, bench: Bench) -> InputError | None:
    """A refusal of a step, said of the job's gauge that asks for it."""
    units = bench.own_units
    name = next((name for name in step.instruments if name in units), None)
    if name is None or not step.pressure:
        return None
    remedy = error.remedy or ""
    if not remedy or remedy.startswith("Leave the point out"):
        remedy = "Take it to a bench that reaches its range, or give it points that this one does"
    shown = format_pressure(step.pressure, unit=units[name])
    return misfit(name, "", f"{name} needs {shown}, but {error.problem}", remedy)


def _mounting(bench: Bench, moving: Sequence[Step]) -> Iterator[Step]:
    empty, valves = bench.empty_places, bench.idle_valves
    if lines := list(_where(bench)):
        open_ports = [name for name, place in empty.items() if place.isolation not in valves]
        lines += [f"No gauge may be at {', '.join(open_ports)}: blank off there."] * bool(
            open_ports
        )
        if highest := max(moving, key=lambda step: step.pressure or 0.0, default=None):
            top = max([highest.pressure or 0.0, *(p for step in moving for p in step.passes)])
            shown = bench.shown(top, highest.instruments)
            lines.append(f"The highest pressure will be {shown}.")
        yield PromptStep(text="\n".join(["Check each gauge's range and place.", *lines]))
    if valves:
        yield CommandStep(text="Shut the empty places", action="close", instruments=valves)


def _opening(binding: Binding, first: Step) -> Iterator[Step]:
    """Where no wire shows a low pressure, a valve would only open once the first one stands."""
    layout, bench = binding.layout, binding.layout.bench
    behind_valves = any(t.from_job and t.isolation for t in bench.instruments.values())
    watched = layout.wired.intersection(layout.line).difference(layout.gauges)
    if first.pressure and bench.mode == "gauge" and behind_valves and not watched:
        yield SetStep(text="Open the gauges to the vented line", pressure=0.0).bind(binding)


def _where(bench: Bench) -> Iterator[str]:
    for name, table in bench.instruments.items():
        if table.from_job and (place := table.from_job.place):
            low, high = (
                bench.shown(end or 0.0, [name]) for end in (table.range_start, table.full_scale)
            )
            found = f" ({text})" if (text := bench.places[place].description) else ""
            yield f"{place}{found}: {name}, {low} to {high}."
