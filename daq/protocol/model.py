"""The schema of a protocol file."""

from typing import Literal

from pydantic import ConfigDict, Field

from daq.bench.sourced import Sourced
from daq.protocol.sections import (
    Condition,
    Range,
    Sampling,
    Setting,
    Stability,
    Wait,
)
from daq.protocol.steps.catalogue import AnyStep
from evaluation.base.schema import FormatVersion, Schema


class Method(Schema):
    """The reduction. Its other keys are that method's options."""

    model_config = ConfigDict(extra="allow")

    method: str


class Protocol(Sourced):
    format: FormatVersion = 1
    name: str
    title: str = ""
    description: str = ""
    bench: str | None = None
    """The built-in bench, or the file beside this one, on which ``--simulate`` runs it."""
    mode: Literal["absolute", "gauge"] | None = None
    gas: str | None = None
    """The bench must have this mode and this gas, if they are stated."""
    evaluation: Method | None = None
    setting: Setting = Setting()
    stability: Stability | None = None
    """Without it, only the fixed waits apply."""
    sampling: Sampling = Sampling()
    ranges: tuple[Range, ...] = ()
    """For instruments that have ranges; ×1 above the last. Without any, ranges are left alone."""
    conditions: tuple[Condition, ...] = ()
    """Checked before every point."""
    after_pause: Wait = 0.0
    """A wait once the bench is restored from its safe state, for filaments to settle."""
    steps: tuple[AnyStep, ...] = Field(min_length=1)
