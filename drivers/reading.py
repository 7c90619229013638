"""What an instrument said, and what it means."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Literal

Mode = Literal["absolute", "gauge", "differential"]


class Status(StrEnum):
    OK = "ok"
    OVER_RANGE = "over range"
    UNDER_RANGE = "under range"
    OFF = "off"
    NOT_READY = "not ready"
    FAULT = "fault"
    NO_REPLY = "no reply"


@dataclass(frozen=True, slots=True)
class Reading:
    """One value in SI. Only a reading whose status is ``ok`` has a value."""

    value: float | None
    unit: str
    """``Pa``, ``K``, ``V``, ``Ω``, ``m``, ``1/s``, or ``1`` for relative humidity."""
    status: Status
    time: float
    """UTC, in seconds since 1970."""
    raw: bytes = b""
    """The reply that ``Driver.decode`` turns into this reading."""
    mode: Mode | None = None
    """Set for a pressure, and for nothing else."""
    extra: Mapping[str, float] = field(default_factory=dict)
    """Numbers that came with the value, in SI: ``rotor_speed``, ``ready`` (0 or 1), ``range``."""
    detail: str = ""
    """Why there is no value, in words for the operator."""

    def __post_init__(self) -> None:
        if (self.status is Status.OK) != (self.value is not None and math.isfinite(self.value)):
            raise ValueError(f"a reading that is {self.status} cannot have the value {self.value}")
