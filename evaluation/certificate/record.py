"""One gauge's calibration, with all that a certificate or a history needs to know of its run."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date, datetime
from typing import Any, NamedTuple

from evaluation.job import Item, Job
from evaluation.results import GaugeResult, Point
from evaluation.setup.bench import Setup


class Condition(NamedTuple):
    """The extremes of one logged quantity during the points, in SI."""

    name: str
    dimension: str
    """``temperature``, ``pressure`` or ``humidity``."""
    low: float
    high: float


@dataclass(frozen=True, slots=True)
class Record:
    result: GaugeResult
    setup: Setup
    method: str
    title: str
    """The protocol's."""
    began: datetime
    ended: datetime
    fingerprint: str
    source: str = ""
    """The run's file."""
    origin: str = ""
    """The same in every copy of a run, whatever was added to it later."""
    options: Mapping[str, Any] = field(default_factory=dict)
    job: Job = field(default_factory=Job)
    reported_serial: str = ""
    """What the gauge answered, if it speaks for itself and not through a controller."""
    standards: tuple[str, ...] = ()
    """Those on which this gauge's points rest."""
    conditions: tuple[Condition, ...] = ()
    exclusions: tuple[str, ...] = ()
    departures: tuple[str, ...] = ()
    remarks: tuple[str, ...] = ()
    simulated: bool = False
    partial: bool = False

    @property
    def item(self) -> Item:
        return self.job.gauges.get(self.result.name, Item())

    @property
    def serial(self) -> str:
        return self.item.serial.strip() or self.reported_serial

    @property
    def day(self) -> date:
        return self.ended.date()

    @property
    def mode(self) -> str:
        return self.setup.mode

    @property
    def medium(self) -> str:
        return self.setup.liquid.name if self.setup.liquid else self.setup.gas


def pressure_of(point: Point) -> float:
    return point.nominal if point.reference is None else point.reference


def per_pascal(quantity: str, point: Point) -> float:
    """How far the result moves for an error of 1 Pa in the pressure."""
    if quantity == "deviation":
        return 1.0
    size = 1 + point.value if quantity == "relative error" else point.value
    return abs((size or 1.0) / pressure_of(point))  # a dead gauge reads nothing at all
