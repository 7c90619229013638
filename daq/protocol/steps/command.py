"""A driver's action."""

from collections.abc import Iterator
from typing import Annotated, Literal, Self

from daq.bench.model import Names
from daq.protocol.sections import Text
from daq.protocol.steps.base import Step, StepTable, Work
from daq.protocol.steps.binding import Binding, check_choice
from daq.protocol.steps.unrolling import Unrolling, fill_in, spoken
from daq.safety.moves import Move
from drivers.driver import Action
from evaluation.base.errors import InputError
from evaluation.base.files import near_miss, suggestion
from evaluation.base.schema import SIGNED
from evaluation.base.units import SI_UNITS, parse_quantity


class CommandTable(StepTable):
    """A driver's action, on each instrument of a role."""

    TITLE = "Command an instrument"
    TYPED_LATER = ("value",)

    do: Literal["command"]
    role: Names
    """The roles whose instruments get the command."""
    action: str
    """One of the model's actions, such as ``heater`` or ``filament``."""
    value: Annotated[bool | float | str | None, SIGNED] = None
    """True or false, a number, or a quantity, as the action needs."""
    confirm: bool = False
    """Ask first. Required for an action that changes an instrument's calibration."""
    optional: bool = False
    """Pass over a role that the bench lacks, and instruments without this action."""
    otherwise: Text = ""
    """A prompt for each ``{instrument}`` without this action."""

    @property
    def needed_roles(self) -> tuple[str, ...] | None:
        return None if self.optional else self.role

    def unroll(self, unrolling: Unrolling) -> Iterator[Step]:
        words = Move("", self.action, self.value).words
        yield CommandStep(
            text=f"{spoken(self.role)}: {words}",
            roles=self.role,
            otherwise=unrolling.filled(self.otherwise),
            **self.model_dump(include={"action", "value", "confirm", "optional"}),
        )


class CommandStep(Step):
    kind: Literal["command"] = "command"
    roles: tuple[str, ...] = ()
    optional: bool = False
    action: str
    value: bool | float | str | None = None
    confirm: bool = False
    otherwise: str = ""

    @property
    def moves(self) -> tuple[Move, ...]:
        return tuple(Move(name, self.action, self.value) for name in self.instruments)

    @property
    def adjusts(self) -> bool:
        return self.confirm

    def bind(self, binding: Binding) -> Self | None:
        names = binding.instruments(self.roles, self.optional)
        if self.action in ("position", "pressure"):
            raise InputError(
                f"the action {self.action!r} would pass by the gauges' limits",
                remedy='Use a step with do = "set"',
            )
        kept, value = [], self.value
        for name in names:
            actions = binding.layout.actions[name]
            if action := actions.get(self.action):
                value = self._value_for(action)
                check_choice(value, action, name)
                if action.calibrates and not self.confirm:
                    raise InputError(
                        f"{self.action!r} changes the calibration of {name}",
                        remedy="Add confirm = true, so that the operator is asked first",
                    )
            elif not (self.optional or self.otherwise) or near_miss(self.action, actions):
                remedy = suggestion(self.action, actions) if actions else "Add optional = true"
                raise InputError(f"{name} has no action {self.action!r}", remedy=remedy)
            if action or self.otherwise:
                kept.append(name)
        return self.changed(instruments=tuple(kept), value=value) if kept else None

    def perform(self, work: Work) -> None:
        names = work.present(self.instruments)
        if self.confirm and names:
            text = f"Send {self.action!r} to {', '.join(names)}?"
            actions = (work.layout.actions[name].get(self.action) for name in names)
            if any(action and action.calibrates for action in actions):
                text += " This changes the instrument's adjustment."
            if not work.is_agreed(text, "send"):
                work.skip("The operator did not confirm it.")
        for name in names:
            words = fill_in(self.otherwise, {"instrument": name})
            work.send(Move(name, self.action, self.value), words)

    def _value_for(self, action: Action) -> bool | float | None:
        """As the driver takes it. Text never reaches an instrument."""
        value, takes = self.value, action.takes
        if takes is None and value is None:
            return None
        if takes == "switch" and isinstance(value, bool):
            return value
        if takes == "number" and isinstance(value, float):
            return value
        if takes in SI_UNITS and isinstance(value, str):
            return parse_quantity(value, takes)
        wanted = {
            None: "no value",
            "switch": "value = true or false",
            "number": "a number as value",
        }
        remedy = wanted.get(takes, f"a {takes} with its unit, in quotes")
        raise InputError(f"the value does not fit {self.action!r}", remedy=f"Give it {remedy}")
