"""What a bench is used for under a protocol: the facts on which the rules rest."""

from collections.abc import Iterable, Sequence
from functools import cached_property

from daq.bench.layout import Layout
from daq.bench.model import Bench
from daq.protocol.model import Protocol
from daq.protocol.step import Step
from evaluation.methods.options import Options, read_options


class Use:
    def __init__(
        self, bench: Bench, protocol: Protocol | None = None, steps: Sequence[Step] = ()
    ) -> None:
        """Without a protocol, only what holds under every protocol is known."""
        self.bench, self.protocol, self.steps = bench, protocol, steps
        self.layout = Layout(bench)

    @cached_property
    def options(self) -> Options | None:
        method = self.protocol.evaluation if self.protocol else None
        return read_options(method.method, method.model_extra or {}) if method else None

    def instruments_of(self, roles: Iterable[str]) -> list[str]:
        return [name for role in roles for name in self.layout.of_role(role)]
