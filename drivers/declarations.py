"""What a driver tells of its instrument: who it is, how it is set, and what it can do."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

from drivers.errors import CommandError

Setting = str | float | bool
Settings = Mapping[str, Setting]
UNKNOWN = "unknown"
"""The value of a setting that the instrument would not tell."""


@dataclass(frozen=True)
class Action:
    takes: str | None = None
    """Nothing, ``switch``, ``number``, or the name of a dimension."""
    calibrates: bool = False
    """It changes what the instrument indicates, so it needs a confirmed step."""
    by_hand: str = ""
    """The words of the prompt, with ``{value}``; nothing if the wire does it."""
    choices: tuple[float, ...] = ()
    """The only numbers that it takes, so that a protocol is refused before it starts."""

    def arguments(self, name: str, value: object) -> tuple[object, ...]:
        """What its method is called with. Raises CommandError for a value of another kind."""
        if self.takes is None:
            return ()
        if self.takes == "switch":
            if value not in (True, False):
                raise CommandError(f"The action {name} takes true or false, not {value!r}.")
            return (bool(value),)
        if isinstance(value, int | float) and not isinstance(value, bool) and math.isfinite(value):
            return (float(value),)
        raise CommandError(f"The action {name} takes a number, not {value!r}.")


@dataclass(frozen=True)
class Identity:
    text: str
    serial: str = ""
    stated: Mapping[str, str] = field(default_factory=dict)
    """Facts that the instrument cannot report, for the operator to confirm."""
    unknown: tuple[str, ...] = ()
    """The settings that it was asked for and did not tell. ``Driver.connect`` fills them in."""
