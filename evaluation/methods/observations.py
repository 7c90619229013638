"""What was read in a calibration, and on which bench: the input of every reduction."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from evaluation.setup.meter import Signal
from evaluation.setup.readings import ReadingSet
from evaluation.standards.setup import Setup


@dataclass(frozen=True, slots=True)
class Observations:
    setup: Setup
    method: str
    options: Mapping[str, Any]
    """The protocol's ``[evaluation]`` table without ``method``, as typed."""
    sets: Sequence[ReadingSet]
    """In the order of time, without what was excluded or repeated."""
    signals: Mapping[str, Signal] = field(default_factory=dict)
    """Of the instruments that a meter reads as a voltage."""
    first_release: bool = False
    """Barobench 1.0.0 recorded them, so results may have gone out that differ from today's."""
    day: date | None = None
    """Of the calibration, where the sets' times only give their order."""
