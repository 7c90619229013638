"""A request to the operator, in the protocol's own words."""

from collections.abc import Iterator
from typing import Literal

from daq.protocol.sections import Text
from daq.protocol.steps.base import Step, StepTable, Work
from daq.protocol.steps.unrolling import Unrolling


class PromptTable(StepTable):
    """Wait until the operator has done something."""

    TITLE = "Ask the operator"

    do: Literal["prompt"]
    text: Text
    """What the operator is to do. The counters of loops, such as ``{cycle}``, are filled in."""

    def unroll(self, unrolling: Unrolling) -> Iterator[Step]:
        yield PromptStep(text=unrolling.filled(self.text))


class PromptStep(Step):
    kind: Literal["prompt"] = "prompt"
    may_let_gas_out = True

    def perform(self, work: Work) -> None:
        work.ask_to(self.text)
