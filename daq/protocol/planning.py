"""A protocol on a bench: every step with its instruments, checked before anything moves."""

from collections.abc import Iterable
from typing import Any

from daq.bench.layout import Layout
from daq.bench.model import ROLES, Bench
from daq.bench.modes import check_protocol_modes
from daq.protocol.duration import expected_seconds
from daq.protocol.expand import Span, expand
from daq.protocol.foresight import check_commands, check_point, check_safe_state
from daq.protocol.limits import bounds
from daq.protocol.model import Protocol
from daq.protocol.step import MOVES, Step
from daq.safety.plumbing import Plumbing
from daq.unused.vanishing import refuse_vanishing
from drivers.driver import Action
from evaluation.base.errors import InputError
from evaluation.base.files import near_miss, suggestion
from evaluation.base.units import SI_UNITS, parse_quantity
from evaluation.standards.checks import check_setup
from evaluation.standards.planning import choose_standard

_SETTERS_OWN = ("position", "pressure")


def plan(protocol: Protocol, bench: Bench | None = None) -> tuple[Step, ...]:
    """The numbered steps, with their expected durations. Raises InputError for what cannot run."""
    check_protocol_modes(protocol, bench)
    if bench and protocol.evaluation:
        try:
            check_setup(bench, protocol.evaluation.method, protocol.evaluation.model_extra or {})
        except InputError as error:
            raise error.at(file=bench.file) from None
    try:
        steps = expand(protocol, _span(bench))
        if bench:
            steps = _Binding(protocol, bench, steps).steps()
        if not steps:
            raise InputError("no step is left on this bench", remedy="Add one that is not optional")
    except InputError as error:
        raise error.at(file=protocol.file) from None
    return tuple(
        step.model_copy(update={"number": n, "seconds": expected_seconds(step, protocol, bench)})
        for n, step in enumerate(steps, 1)
    )


def _span(bench: Bench | None) -> Span | None:
    gauges = (
        [bench.instruments.get(name) for name in bench.roles.get("gauges", ())] if bench else []
    )
    spans = {
        (each.range_start, each.full_scale) if each and each.full_scale else None for each in gauges
    }
    return spans.pop() if len(spans) == 1 else None


class _Binding:
    def __init__(self, protocol: Protocol, bench: Bench, steps: list[Step]) -> None:
        self._protocol, self._bench, self._steps = protocol, bench, steps
        self._layout = Layout(bench)
        self._plumbing = Plumbing(self._layout)
        self._judged: set[tuple[float, str | None]] = set()
        self._ranges = tuple(sorted({f for s in steps for f in s.ranges}, reverse=True))

    def steps(self) -> list[Step]:
        self._check_whole()
        bound = []
        for step in self._steps:
            try:
                changes = self._move(step) if step.kind in MOVES else self._other(step)
            except InputError as error:
                if step.kind == "point" and step.optional:
                    continue
                raise error.at(place=step.place) from None
            if changes is not None:
                bound.append(step.model_copy(update=changes))
        check_commands(self._plumbing, bound)
        if any(step.kind in (*MOVES, "command") for step in bound):
            try:
                check_safe_state(self._plumbing)
            except InputError as error:
                raise error.at(file=self._bench.file) from None
        return bound

    def _check_whole(self) -> None:
        protocol, bench = self._protocol, self._bench
        for key in ("mode", "gas"):
            wanted, found = getattr(protocol, key), getattr(bench, key)
            if wanted not in (None, found):
                raise InputError(
                    f"the protocol's {key} is {wanted}, and the bench's is {found}",
                    place=key,
                    remedy=f"Use a bench with that {key}, or change the protocol",
                )
        for n, condition in enumerate(protocol.conditions, 1):
            try:
                for name in self._instruments([condition.role]):
                    bounds(condition, self._layout.units[name])
            except InputError as error:
                raise error.at(place=f"conditions[{n}]") from None
        for n, each in enumerate(protocol.ranges, 1):
            for name in self._layout.gauges:
                if action := self._layout.actions[name].get("range"):
                    _check_choice(each.factor, action, name, f"ranges[{n}].factor")
        self._instruments(protocol.stability.roles if protocol.stability else (), "stability.roles")
        if bench.role("zero_indicator") is None and any(
            s.null or s.zero == "bypass" for s in self._steps
        ):
            self._instruments(["zero_indicator"], "steps")
        refuse_vanishing(protocol, self._layout)

    def _instruments(self, roles: Iterable[str], place: str | None = None) -> tuple[str, ...]:
        for role in roles:
            if not self._bench.roles.get(role):
                raise InputError(
                    f"the bench has no role {role!r}",
                    place=place,
                    remedy=f"{suggestion(role, self._bench.roles)}, or add it under [roles]",
                )
        return tuple(dict.fromkeys(name for role in roles for name in self._layout.of_role(role)))

    def _move(self, step: Step) -> dict[str, Any]:
        bench, layout, pressure = self._bench, self._layout, step.pressure or 0.0
        if pressure < 0 and bench.mode == "absolute":
            raise InputError("an absolute pressure cannot be negative", remedy="Change the point")
        generated = not step.by_hand and (step.kind == "point" or layout.standards)
        standard = choose_standard(bench, pressure) if generated else None
        if (pressure, standard) not in self._judged:
            check_point(self._plumbing, pressure, standard)
            self._judged.add((pressure, standard))
        if step.kind == "set":
            return {"standard": standard}
        self._instruments(step.scope)
        outside = {n for role, read in step.scope.items() if not read for n in layout.of_role(role)}
        gauges = tuple(n for n in layout.gauges if n not in outside and self._reads(n, pressure))
        if layout.gauges and not gauges:
            raise InputError(
                f"no gauge under test reads {step.text}",
                remedy="Leave the point out, or check each gauge's full_scale",
            )
        ranges = self._ranges if step.kind == "zero" else step.ranges
        return {"standard": standard, "instruments": gauges, "ranges": ranges}

    def _reads(self, name: str, pressure: float) -> bool:
        highest = self._layout.shut_above.get(name) or self._bench.instruments[name].full_scale
        return highest is None or abs(pressure) <= highest

    def _other(self, step: Step) -> dict[str, Any] | None:
        """None for an optional step that has nothing to work on."""
        known = self._bench.roles
        roles = [
            role
            for role in step.roles
            if known.get(role) or not step.optional or near_miss(role, (*ROLES, *known))
        ]
        names = self._instruments(roles)
        if step.kind == "command":
            return self._command(step, names)
        if step.kind == "check":
            for name in names:
                bounds(step, self._layout.units[name])
        return {"instruments": names} if names or not step.roles else None

    def _command(self, step: Step, names: tuple[str, ...]) -> dict[str, Any] | None:
        if step.action in _SETTERS_OWN:
            raise InputError(
                f"the action {step.action!r} would pass by the gauges' limits",
                remedy='Use a step with do = "set"',
            )
        kept, value = [], step.value
        for name in names:
            actions = self._layout.actions[name]
            if action := actions.get(step.action):
                value = _value(step, action)
                _check_choice(value, action, name)
                if action.calibrates and not step.confirm:
                    raise InputError(
                        f"{step.action!r} changes the calibration of {name}",
                        remedy="Add confirm = true, so that the operator is asked first",
                    )
            elif not (step.optional or step.otherwise) or near_miss(step.action, actions):
                remedy = suggestion(step.action, actions) if actions else "Add optional = true"
                raise InputError(f"{name} has no action {step.action!r}", remedy=remedy)
            if action or step.otherwise:
                kept.append(name)
        return {"instruments": tuple(kept), "value": value} if kept else None


def _check_choice(value: object, action: Action, name: str, place: str | None = None) -> None:
    if action.choices and value not in action.choices:
        offer = ", ".join(f"{choice:g}" for choice in action.choices)
        raise InputError(
            f"{name} cannot be set to {value}", place=place, remedy=f"Use one of: {offer}"
        )


def _value(step: Step, action: Action) -> bool | float | None:
    """A command's value as the driver takes it. Text never reaches an instrument."""
    value, takes = step.value, action.takes
    if takes is None and value is None:
        return None
    if takes == "switch" and isinstance(value, bool):
        return value
    if takes == "number" and isinstance(value, float):
        return value
    if takes in SI_UNITS and isinstance(value, str):
        return parse_quantity(value, takes)
    wanted = {None: "no value", "switch": "value = true or false", "number": "a number as value"}
    remedy = wanted.get(takes, f"a {takes} with its unit, in quotes")
    raise InputError(f"the value does not fit {step.action!r}", remedy=f"Give it {remedy}")
