"""One gauge's calibration, with all that a certificate or a history needs to know of its run."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date, datetime
from functools import cached_property
from typing import Any, NamedTuple

from evaluation.base.findings import Finding
from evaluation.base.sentences import Joined, Sentence, Typed
from evaluation.methods import Method, Quantity, known_quantities, read_method
from evaluation.results.model import GaugeResult
from evaluation.setup.job import Item, Job
from evaluation.setup.traceability import Traceability
from evaluation.standards.setup import Setup


class Condition(NamedTuple):
    """The extremes of one logged quantity during the points, in SI."""

    name: str
    dimension: str
    """``temperature``, ``pressure`` or ``humidity``."""
    low: float
    high: float


class Equipment(NamedTuple):
    """A meter, a thermometer or the like, on whose readings results rest."""

    name: str
    use: str
    papers: Traceability

    @property
    def title(self) -> str:
        uses = Joined(tuple(self.use.split(", ")), ", ")
        return Sentence(
            "{name} ({use})", name=self.papers.description.strip() or self.name, use=uses
        )


def _title(title: str, papers: Traceability) -> str:
    return Typed(title) if title == papers.description else title


class TableOrigin(NamedTuple):
    """Of readings that no run recorded."""

    file: str
    sheet: str
    rows: int
    raw: bool
    """The reference pressures were worked out from its loads or readings."""
    dated: bool


@dataclass(frozen=True)
class CalibratedItem:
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
    exclusions: tuple[Finding | str, ...] = ()
    departures: tuple[Finding | str, ...] = ()
    remarks: tuple[Finding | str, ...] = ()
    simulated: bool = False
    partial: bool = False
    equipment: tuple[Equipment, ...] = ()
    counted_hash: str = ""
    """Of the run's last record that is no note. The fingerprint's own unless given."""
    software: str = ""
    """The version that recorded the run."""
    revised: tuple[Finding | str, ...] = ()
    """Where its results differ from those of that version."""
    cautions: tuple[Finding | str, ...] = ()
    """For the person who signs."""
    as_found: "CalibratedItem | None" = None
    """Where the same run holds the gauge's results before its adjustment."""
    table: TableOrigin | None = None

    @cached_property
    def quantity(self) -> Quantity:
        return known_quantities()[self.result.quantity]

    @cached_property
    def evaluated_by(self) -> Method:
        return read_method(self.method, self.options)

    @property
    def item(self) -> Item:
        """As the job has it, or else as the bench has."""
        item = self.job.gauges.get(self.result.name, Item())
        own = self.setup.instruments.get(self.result.name)
        keys = [key for key in ("description", "serial") if own and not getattr(item, key).strip()]
        return item.model_copy(update={key: getattr(own, key) for key in keys}) if keys else item

    @property
    def span(self) -> float | None:
        result = self.result
        return result.span or (result.full_scale and result.full_scale - result.range_start)

    def traceable(self) -> list[tuple[str, Traceability]]:
        """The standards and then the other equipment, each under its title."""
        standards = [(name, self.setup.standards[name]) for name in self.standards]
        return [
            *((_title(each.on_certificate(name), each), each) for name, each in standards),
            *((each.title, each.papers) for each in self.equipment),
        ]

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
