"""One step of a plan. A run stores its whole plan, so that it resumes as it was begun."""

from collections.abc import Mapping
from typing import Literal

from evaluation.base.direction import Direction
from evaluation.base.schema import Schema

StepKind = Literal["prompt", "wait", "command", "set", "zero", "measure", "check", "point"]
MOVES = ("set", "zero", "point")
"""The kinds that set a pressure."""


class Step(Schema):
    """All in SI. Most fields are those of the protocol's table from which it comes."""

    number: int = 0
    """From 1."""
    kind: StepKind
    text: str
    place: str = ""
    """Of its table in the protocol file."""
    seconds: float = 0.0
    """How long it is expected to take."""
    labels: Mapping[str, str | int] = {}
    roles: tuple[str, ...] = ()
    instruments: tuple[str, ...] = ()
    """Those that it commands or reads; for a point or a zero, the gauges."""
    pressure: float | None = None
    direction: Direction | None = None
    approach: float | None = None
    """Where its series began. After an interruption the pressure goes there first."""
    standard: str | None = None
    ranges: tuple[float, ...] = ()
    """The range factor of a point, or all of them for a zero."""
    scope: Mapping[str, bool] = {}
    """Whether a role's gauges are read at this point."""
    wait: float = 0.0
    interval: float | None = None
    sets: int = 1
    samples: int = 1
    purpose: str = ""
    zero: Literal["base", "bypass"] | None = None
    zero_wait: float = 0.0
    null: float | None = None
    instruction: str = ""
    optional: bool = False
    by_hand: bool = False
    action: str = ""
    value: bool | float | str | None = None
    confirm: bool = False
    otherwise: str = ""
    min: str | None = None
    max: str | None = None
    max_change: str | None = None
    fallback: Literal["ask", "warn", "abort"] = "ask"
