"""The schema of comparison.toml. docs/metrologist/comparisons.md explains each key."""

import datetime
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from evaluation.base.direction import Direction
from evaluation.base.errors import InputError
from evaluation.base.schema import SIGNED, FormatVersion, Fraction, Schema, SignedPressure
from evaluation.comparison.consensus.catalog import METHODS as METHODS

if TYPE_CHECKING:
    Method = str
else:
    Method = Literal[METHODS]

Scope = Literal["gauges", "cycles", "points", "traceability", "laboratories"]
Simplification = Literal[
    "independent-laboratories",
    "independent-pairs",
    "groups-correlated-in-reference-only",
    "minus-outside-reference",
    "mean-of-relative-uncertainties",
    "spread-as-relative",
    "link-without-uncertainty",
]


def _listed(value: Any) -> Any:
    return [value] if isinstance(value, str) else value


def _as_text(value: Any) -> Any:
    return str(value) if type(value) in (int, float) else value


FileName = Annotated[str, Field(min_length=1), AfterValidator(lambda name: name.replace("\\", "/"))]
Text = Annotated[str, BeforeValidator(_as_text), Field(min_length=1)]
Names = Annotated[tuple[Text, ...], BeforeValidator(_listed)]
Scopes = Annotated[tuple[Scope, ...], BeforeValidator(_listed)]
Columns = dict[str, Text]
"""What a table's headings mean, such as ``{"P ref" = "nominal (kPa)", Notes = "ignore"}``."""
Coverage = Annotated[float, Field(gt=0)]


class Component(Schema):
    """A column of uncertainties, or a line of a run's budget."""

    column: Text
    name: Text | None = None
    kind: Literal["absolute", "relative", "pressure"] | None = None
    unit: str | None = None
    k: Coverage | None = None
    correlated_across: Scopes = ()
    part_of: Text | None = None
    """The column of a total that holds this component already."""


class Assumption(Schema):
    """An uncertainty for a cell that the table leaves empty."""

    lab: Text
    nominal: SignedPressure | None = None
    direction: Direction | None = None
    column: Text | None = None
    u: Text
    reason: Text


class Normalising(Schema):
    to: Text
    at: SignedPressure


class Results(Schema):
    file: FileName
    name: Text | None = None
    sheet: Text | None = None
    columns: Columns = Field(default_factory=dict)
    value: Text | None = None
    unit: str | None = None
    nominal_unit: str | None = None
    lab: Text | None = None
    cycle: Text | None = None
    date: datetime.date | None = None
    gauge: Text | None = None
    gauges: Names = ()
    join: Annotated[tuple[FileName, ...], BeforeValidator(_listed)] = ()
    uncertainty: tuple[Component, ...] = ()
    assume: tuple[Assumption, ...] = ()
    normalise: Normalising | None = None


class Correction(Schema):
    """A laboratory's values times ``1 + relative + pressure / nominal``."""

    lab: Text
    relative: Annotated[Fraction, SIGNED] = Field(0.0, gt=-1)
    pressure: SignedPressure = 0.0
    reason: Text


class Merge(Schema):
    point: SignedPressure
    into: SignedPressure
    labs: Names = ()


class Span(Schema):
    lowest: SignedPressure | None = None
    highest: SignedPressure | None = None

    def holds(self, nominal: float | None) -> bool:
        return nominal is None or (
            (self.lowest is None or nominal >= self.lowest * (1 - 1e-9))
            and (self.highest is None or nominal <= self.highest * (1 + 1e-9))
        )


class Points(Span):
    skip: tuple[SignedPressure, ...] = ()
    merge: tuple[Merge, ...] = ()


class Transfer(Schema):
    description: str = ""
    instability: Literal[
        "none", "half-range", "rectangular", "standard-deviation", "pooled", "given"
    ] = "none"
    file: FileName | None = None
    columns: Columns = Field(default_factory=dict)
    column: Text | None = None
    unit: str | None = None
    relative: bool = False
    highest_points: Annotated[int, Field(ge=1)] | None = None
    applies_to: Literal["results", "reference", "differences"] = "results"
    correlated_across: Annotated[
        tuple[Literal["gauges", "cycles", "points"], ...], BeforeValidator(_listed)
    ] = ()
    drift: Literal["test", "correct", "correct-if-significant"] = "test"
    drift_fit: Literal["unweighted", "weighted"] = "unweighted"

    @model_validator(mode="after")
    def _has_its_file(self) -> Self:
        if self.instability == "given" and self.file is None:
            raise InputError("a given instability needs a table", remedy="Name it with `file`")
        return self


class ReferenceRule(Schema):
    method: Method = "weighted-mean"
    leave_out: dict[str, Text] = Field(default_factory=dict)
    laboratory: Text | None = None
    scale_to_nominal: bool = False
    birge: bool = False
    significance: Annotated[float, Field(gt=0, lt=1)] = 0.05
    trials: Annotated[int, Field(ge=1000, le=10_000_000)] | None = None
    seed: Annotated[int, Field(ge=0)] = 1


class Link(Span):
    to: Text
    file: FileName
    columns: Columns = Field(default_factory=dict)
    d: Text = "d"
    U: Text = "U"
    own_d: Text | None = None
    own_U: Text | None = None
    k: Coverage = 2.0

    @model_validator(mode="after")
    def _both_or_neither(self) -> Self:
        if (self.own_d is None) != (self.own_U is None):
            raise InputError("own_d and own_U go together", remedy="Give both or neither")
        return self


class Proficiency(Schema):
    """σ_pt is the sum of its three terms."""

    sigma_pt: Text | None = None
    sigma_pt_of_value: Fraction = 0.0
    sigma_pt_of_nominal: Fraction = 0.0
    scores: bool = False
    coded: bool = False
    code_key: Text | None = None

    @property
    def states_sigma(self) -> bool:
        return bool(self.sigma_pt or self.sigma_pt_of_value or self.sigma_pt_of_nominal)


class Visit(Schema):
    lab: Text
    start: datetime.date
    end: datetime.date | None = None
    remark: str = ""

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.end and self.end < self.start:
            raise InputError("it ends before it starts", remedy="Correct the dates")
        return self


class Report(Schema):
    stage: Literal["Draft A", "Draft B", "Final report"] = "Draft A"
    version: Text = "1"
    date: datetime.date | None = None
    author: str = ""
    purpose: str = ""
    procedure: str = ""
    discussion: str = ""
    pairs: bool = True


class Published(Schema):
    """An earlier report of the same results."""

    file: Annotated[tuple[FileName, ...], BeforeValidator(_listed)] = ()
    remarks: Names = ()


class Settings(Schema):
    format: FormatVersion = 1
    title: Text | None = None
    source: str = ""
    quantity: Text | None = None
    show: Literal["absolute", "relative", "%", "ppm"] = "absolute"
    laboratories: FileName | None = None
    laboratory_columns: Columns = Field(default_factory=dict)
    pilot: Names = ()
    predict_reading: bool = False
    simplifications: tuple[Simplification, ...] = ()
    results: Annotated[tuple[Results, ...], Field(min_length=1, max_length=1000)]
    corrections: tuple[Correction, ...] = ()
    points: Points = Points()
    transfer: Transfer = Transfer()
    reference: ReferenceRule = ReferenceRule()
    link: Link | None = None
    proficiency: Proficiency = Proficiency()
    schedule: tuple[Visit, ...] = ()
    report: Report = Report()
    published: Published = Published()

    def files(self) -> list[str]:
        names = [name for source in self.results for name in (source.file, *source.join)]
        others = (self.laboratories, self.transfer.file, self.link.file if self.link else None)
        return [*names, *filter(None, others), *self.published.file]
