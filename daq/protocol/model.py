"""The schema of a protocol file."""

from typing import Literal

from pydantic import ConfigDict, Field

from daq.bench.sourced import Sourced
from daq.protocol.sections import (
    Condition,
    Range,
    Sampling,
    Setting,
    Settling,
    Stability,
    Wait,
)
from daq.protocol.steps.catalogue import AnyStep
from evaluation.base.schema import FormatVersion, Schema


class Method(Schema):
    """The reduction. Its other keys are that method's options."""

    model_config = ConfigDict(extra="allow")

    method: str
    """The name of the method that turns the readings into results."""


class Protocol(Sourced):
    format: FormatVersion = 1
    """The version of the file's format, which is 1."""
    name: str
    """A short name, after which files and runs are called."""
    title: str = ""
    """The procedure's name on the certificate."""
    description: str = ""
    """Any words about the protocol."""
    bench: str | None = None
    """The built-in bench, or the file beside this one, on which ``--simulate`` runs it."""
    mode: Literal["absolute", "gauge"] | None = None
    """The bench must have this mode of pressure."""
    gas: str | None = None
    """The bench must have this gas."""
    evaluation: Method | None = None
    """The method and its options. Without it, the run only records."""
    setting: Setting = Setting()
    """How closely, and how fast, a pressure is set."""
    stability: Stability | None = None
    """When readings count as settled. Without it, only the fixed waits apply."""
    settling: Settling | None = None
    """With it, the end of each point's approach is foreseen, in place of ``[stability]``."""
    sampling: Sampling = Sampling()
    """How often the instruments are read."""
    ranges: tuple[Range, ...] = ()
    """The range at each pressure, for instruments that have ranges; ×1 above the last. Without any,
    ranges are left alone."""
    conditions: tuple[Condition, ...] = ()
    """Limits that are checked before every point."""
    after_pause: Wait = 0.0
    """A wait once the bench is restored from its safe state, for filaments to settle."""
    steps: tuple[AnyStep, ...] = Field(min_length=1)
    """What the run does, in order."""
