"""The kinds of step, and the loop that can hold any of them."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from daq.protocol.sections import Interval, Wait
from daq.protocol.steps.adjust import AdjustTable
from daq.protocol.steps.base import Step, StepTable
from daq.protocol.steps.by_hand import HandPointStep as HandPointStep
from daq.protocol.steps.check import CheckTable
from daq.protocol.steps.command import CommandTable
from daq.protocol.steps.leak import LeakTable
from daq.protocol.steps.measure import MeasureTable
from daq.protocol.steps.on_mark import MarkStep as MarkStep
from daq.protocol.steps.points import PointsTable
from daq.protocol.steps.prompt import PromptTable
from daq.protocol.steps.set_pressure import SetTable
from daq.protocol.steps.switch import SwitchTable
from daq.protocol.steps.unrolling import Unrolling
from daq.protocol.steps.until import UntilTable
from daq.protocol.steps.wait import WaitStep, WaitTable
from daq.protocol.steps.zero import ZeroTable
from evaluation.base.errors import InputError
from evaluation.base.units import format_duration
from evaluation.base.unused import Rule

DEEPEST_LOOP = 10


class RepeatTable(StepTable):
    """Do its own steps several times."""

    TITLE = "Repeat"
    UNUSED = (
        Rule(
            "needs-another-key",
            "between between_interval",
            lambda table: (table.times or len(table.values)) < 2,
            "the loop has one pass",
        ),
        Rule(
            "needs-another-key",
            "between_interval",
            lambda table: not table.between,
            "there is no wait between the passes",
            "Add between, or remove it",
        ),
    )

    do: Literal["repeat"]
    times: int | None = Field(None, ge=1, strict=True)
    """The number of passes."""
    values: tuple[Annotated[str, Field(max_length=100)], ...] = ()
    """In place of ``times``: one pass for each, such as ``["clockwise", "anticlockwise"]``."""
    counter: str = "cycle"
    """What a pass is called. Texts inside the loop can hold it, as in ``{cycle}``."""
    between: Wait = 0.0
    """A wait between passes."""
    between_interval: Interval | None = None
    """The time between logged readings during that wait."""
    steps: tuple["AnyStep", ...] = Field(min_length=1)
    """The steps of one pass."""

    @model_validator(mode="after")
    def _one_list(self) -> Self:
        if bool(self.values) == (self.times is not None):
            raise InputError("the passes are not clear", remedy="Give either times or values")
        return self

    @property
    def inner(self) -> Sequence[StepTable]:
        return self.steps

    def count_steps(self, depth: int) -> int:
        if depth >= DEEPEST_LOOP:
            raise InputError(
                f"loops are nested deeper than the limit of {DEEPEST_LOOP}",
                place="steps",
                remedy="Merge some of them",
            )
        passes, each = (
            self.times or len(self.values),
            (s.count_steps(depth + 1) for s in self.steps),
        )
        return passes * sum(each) + (passes - 1) * bool(self.between)

    def unroll(self, unrolling: Unrolling) -> Iterator[Step]:
        if self.counter in (*unrolling.labels, "series"):
            raise InputError(
                f"the counter {self.counter!r} is in use already",
                place=f"{unrolling.place}.counter",
                remedy="Give this loop a counter of its own",
            )
        passes: Sequence[str | int] = self.values or range(1, (self.times or 0) + 1)
        for n, value in enumerate(passes):
            inner = replace(unrolling, labels={**unrolling.labels, self.counter: value})
            if n and self.between:
                text = f"Wait {format_duration(self.between)} before {self.counter} {value}"
                yield WaitStep(
                    text=text,
                    labels=inner.labels,
                    wait=self.between,
                    interval=self.between_interval,
                )
            yield from unrolled(self.steps, inner)


AnyStep = Annotated[
    PromptTable
    | WaitTable
    | UntilTable
    | CommandTable
    | SetTable
    | ZeroTable
    | MeasureTable
    | CheckTable
    | PointsTable
    | LeakTable
    | SwitchTable
    | AdjustTable
    | RepeatTable,
    Field(discriminator="do"),
]
RepeatTable.model_rebuild()


def unrolled(tables: Sequence[StepTable], within: Unrolling) -> Iterator[Step]:
    for n, table in enumerate(tables, 1):
        here = replace(within, place=f"{within.place}.steps[{n}]".lstrip("."))
        try:
            for step in table.unroll(here):
                _refuse_foreign(step, here.reduced)
                labels = {**here.labels, **step.labels}
                yield step if step.place else step.changed(place=here.place, labels=labels)
        except InputError as error:
            raise error.at(place=here.place) from None


def _refuse_foreign(step: Step, reduced: str | None) -> None:
    if step.is_point and reduced not in (None, step.gives):
        raise InputError(
            f"this step gives a {step.gives} result, and the method evaluates {reduced} results",
            remedy="Choose another method under [evaluation], or another step",
        )


def stored_step(data: Mapping[str, Any]) -> Step:
    """Every kind is known here, since this module has imported them all."""
    return Step.KINDS[data["kind"]].model_validate(data)
