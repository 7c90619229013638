"""A protocol on a bench: every step with its instruments, checked before anything moves."""

from daq.bench.layout import Layout
from daq.bench.model import Bench
from daq.bench.modes import check_protocol_modes
from daq.bench.mounting import is_misfit
from daq.protocol.arrival import as_misfit, with_arrival
from daq.protocol.expand import expand
from daq.protocol.foresight import check_commands
from daq.protocol.merging import Merger
from daq.protocol.model import Protocol
from daq.protocol.pace import Pacer
from daq.protocol.steps.adjust import check_adjustment
from daq.protocol.steps.base import Step
from daq.protocol.steps.binding import Binding, check_choice
from daq.protocol.steps.unrolling import Span
from daq.protocol.vanishing import refuse_vanishing
from daq.safety.foresight import check_safe_state
from evaluation.base.errors import InputError
from evaluation.base.showing import pressures_in
from evaluation.methods import check_setup


def plan(protocol: Protocol, bench: Bench | None = None) -> tuple[Step, ...]:
    """The numbered steps, with their expected durations. Raises InputError for what cannot run."""
    check_protocol_modes(protocol, bench)
    if bench and protocol.evaluation:
        if bench.places and not bench.role("gauges"):
            problem = "no gauge is at any of its places"
            raise InputError(problem, file=bench.file, remedy="Give a job that puts one there")
        try:
            check_setup(bench, protocol.evaluation.method, protocol.evaluation.model_extra or {})
        except InputError as error:
            raise error.at(file=bench.file) from None
    try:
        layout = Layout(bench) if bench else None
        with bench.in_its_units() if bench else pressures_in(None):
            steps = _bound(protocol, layout) if layout else expand(protocol, None)
        check_adjustment(steps)
        if not steps:
            raise InputError("no step is left on this bench", remedy="Add one that is not optional")
    except InputError as error:
        raise (error if is_misfit(error) else error.at(file=protocol.file)) from None
    pacer = Pacer(protocol, layout)
    return tuple(
        step.changed(number=n, seconds=step.expected_seconds(pacer.pace(step)))
        for n, step in enumerate(steps, 1)
    )


def _span(bench: Bench) -> Span | None:
    gauges = [bench.instruments.get(name) for name in bench.roles.get("gauges", ())]
    spans = {
        (each.range_start, each.full_scale or 0.0) if each and each.reach else None
        for each in gauges
    }
    return spans.pop() if len(spans) == 1 else None


def _bound(protocol: Protocol, layout: Layout) -> list[Step]:
    bench = layout.bench
    below_zero = any(bench.instruments[name].range_start < 0 for name in layout.gauges)
    by_scale = bench.own_units or (protocol.setting.deepest and below_zero)
    steps = Merger(protocol, layout).steps() if by_scale else expand(protocol, _span(bench))
    binding = Binding(layout, (factor for step in steps for factor in step.range_factors))
    _check_sections(protocol, binding)
    refuse_vanishing(protocol, binding.layout)
    bound: list[Step] = []
    for step in steps:
        try:
            with bench.in_its_units(step.instruments):
                bound += filter(None, [step.bind(binding)])
        except InputError as error:
            raise as_misfit(error, step, bench) or error.at(place=step.place) from None
    bound = with_arrival(protocol, binding, bound)
    check_commands(binding.plumbing, bound)
    if any(step.sets_pressure or step.moves for step in bound):
        try:
            check_safe_state(binding.plumbing)
        except InputError as error:
            raise error.at(file=bench.file) from None
    return bound


def _check_sections(protocol: Protocol, binding: Binding) -> None:
    layout = binding.layout
    for key in ("mode", "gas"):
        wanted, found = getattr(protocol, key), getattr(layout.bench, key)
        if wanted not in (None, found):
            raise InputError(
                f"the protocol's {key} is {wanted}, and the bench's is {found}",
                place=key,
                remedy=f"Use a bench with that {key}, or change the protocol",
            )
    for n, condition in enumerate(protocol.conditions, 1):
        try:
            for name in binding.instruments([condition.role]):
                condition.bounds(layout.units[name])
        except InputError as error:
            raise error.at(place=f"conditions[{n}]") from None
    for n, each in enumerate(protocol.ranges, 1):
        for name in layout.gauges:
            if action := layout.actions[name].get("range"):
                check_choice(each.factor, action, name, f"ranges[{n}].factor")
    if protocol.stability:
        binding.instruments(protocol.stability.roles, place="stability.roles")
