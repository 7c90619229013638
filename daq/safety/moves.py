"""A move: anything that is sent to an instrument, or asked of a hand, and could shift gas."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

Pressures = Mapping[str, float]
"""By volume, in the bench's mode."""
OPERATOR = "the operator"
"""Who loads a balance, or sets a pressure by hand."""

_CONTROLS = {
    **dict.fromkeys(("open", "close", "position", "pressure", "hold", "vent"), "flow"),
    **dict.fromkeys(("spin-up", "stop"), "rotor"),
}


@dataclass(frozen=True, slots=True)
class Move:
    name: str
    action: str
    value: Any = None
    aim: Pressures | None = field(default=None, compare=False)
    """What a set point, a dosing valve's position or a load is meant to bring about."""

    @property
    def control(self) -> tuple[str, str]:
        """The instrument, and the control on it that this works. One setting replaces another."""
        return self.name, _CONTROLS.get(self.action, self.action)

    @property
    def shifts_gas(self) -> bool:
        return self.control[1] == "flow"

    @property
    def lights(self) -> bool:
        return self.action in ("filament", "degas") and bool(self.value)

    @property
    def value_text(self) -> str:
        if isinstance(self.value, bool):
            return "on" if self.value else "off"
        return self.value if isinstance(self.value, str) else f"{self.value or 0:g}"

    @property
    def words(self) -> str:
        return self.action if self.value is None else f"{self.action} {self.value_text}"

    def __str__(self) -> str:
        return f"{self.name}: {self.words}"
