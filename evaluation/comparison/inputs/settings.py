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
    """The column. For a run it is a line of the budget, and the rest of its u is independent."""
    name: Text | None = None
    """One name is one source of error, in whichever file. Unless stated, it is the column's name
    without ``u_`` or ``u_rel_``."""
    kind: Literal["absolute", "relative", "pressure"] | None = None
    """The heading normally tells this. ``pressure`` contributes value × u / nominal."""
    unit: str | None = None
    """The column's unit, if its heading does not give it."""
    k: Coverage | None = None
    """The column's coverage factor, if its heading does not give it."""
    correlated_across: Scopes = ()
    """Within these the error is fully correlated, and outside them it is independent.
    ``traceability`` means the laboratories with one source, and ``laboratories`` all."""
    part_of: Text | None = None
    """The column of a total that holds this component already. The total is reduced by it."""


class Assumption(Schema):
    """An uncertainty for a cell that the table leaves empty."""

    lab: Text
    """The laboratory whose cells are empty."""
    nominal: SignedPressure | None = None
    """Only at this point."""
    direction: Direction | None = None
    """Only in this direction."""
    column: Text | None = None
    """Only in this column."""
    u: Text
    """The standard uncertainty that is assumed."""
    reason: Text
    """Why, for the report."""


class Normalising(Schema):
    to: Text
    """The ``name`` of the results to which these are referred. Those are not compared."""
    at: SignedPressure
    """Each cycle is divided by its own value at this point, and multiplied by the laboratory's mean
    of those results there."""


class Results(Schema):
    file: FileName
    """A table, a DCC as ``.xml``, a ``.run`` file, or its evaluation as ``.json``."""
    name: Text | None = None
    """A name by which ``normalise`` can refer to these results."""
    sheet: Text | None = None
    """The sheet of a workbook."""
    columns: Columns = Field(default_factory=dict)
    """What the table's headings mean."""
    value: Text | None = None
    """The column of values."""
    unit: str | None = None
    """The unit of the values, if their heading does not give it."""
    nominal_unit: str | None = None
    """The unit of the points, if their heading does not give it."""
    lab: Text | None = None
    """The laboratory, if the file does not name it."""
    cycle: Text | None = None
    """The cycle, if the file does not name it."""
    date: datetime.date | None = None
    """The day of the measurement, if the file does not give it."""
    gauge: Text | None = None
    """The gauge, if the file does not name it."""
    gauges: Names = ()
    """Only these gauges are used."""
    join: Annotated[tuple[FileName, ...], BeforeValidator(_listed)] = ()
    """Tables with more columns of uncertainty, matched by the key columns that they share."""
    uncertainty: tuple[Component, ...] = ()
    """The components. Unless stated, there is one: the column ``u``, or a run's whole u. It is
    correlated across gauges and cycles, so that averaging does not shrink it."""
    assume: tuple[Assumption, ...] = ()
    """Standard uncertainties for cells that the table leaves empty."""
    normalise: Normalising | None = None
    """Refers these results to others at one point."""


class Correction(Schema):
    """A laboratory's values times ``1 + relative + pressure / nominal``."""

    lab: Text
    """The laboratory whose values are corrected."""
    relative: Annotated[Fraction, SIGNED] = Field(0.0, gt=-1)
    """The correction as a share of the value."""
    pressure: SignedPressure = 0.0
    """The correction as a pressure."""
    reason: Text
    """Why, for the report."""


class Merge(Schema):
    point: SignedPressure
    """The point that was measured."""
    into: SignedPressure
    """The point as which it counts. Its values are not interpolated."""
    labs: Names = ()
    """The laboratories that are meant; all unless stated."""


class Span(Schema):
    lowest: SignedPressure | None = None
    """The lowest point that counts."""
    highest: SignedPressure | None = None
    """The highest point that counts."""

    def holds(self, nominal: float | None) -> bool:
        return nominal is None or (
            (self.lowest is None or nominal >= self.lowest * (1 - 1e-9))
            and (self.highest is None or nominal <= self.highest * (1 + 1e-9))
        )


class Points(Span):
    skip: tuple[SignedPressure, ...] = ()
    """Points to leave out."""
    merge: tuple[Merge, ...] = ()
    """Points that count as another one."""


class Transfer(Schema):
    description: str = ""
    """Words about the transfer standard, for the report."""
    instability: Literal[
        "none", "half-range", "rectangular", "standard-deviation", "pooled", "given"
    ] = "none"
    """How its instability is found from the pilot's values, or ``given`` in a table."""
    file: FileName | None = None
    """A table of checks, with ``date`` or ``cycle``, in place of the pilot's results; or the table
    of the given instability."""
    columns: Columns = Field(default_factory=dict)
    """What that table's headings mean."""
    column: Text | None = None
    """That table's column of values."""
    unit: str | None = None
    """That column's unit, if its heading does not give it."""
    relative: bool = False
    """The spread is taken relative to the mean."""
    highest_points: Annotated[int, Field(ge=1)] | None = None
    """The mean instability of so many of each gauge's highest points is used everywhere."""
    applies_to: Literal["results", "reference", "differences"] = "results"
    """``results`` makes it a component of every result, so it enters weights and χ². ``reference``
    adds it to u(ref), and once to each pair. ``differences`` adds it once to each d and pair."""
    correlated_across: Annotated[
        tuple[Literal["gauges", "cycles", "points"], ...], BeforeValidator(_listed)
    ] = ()
    """Within these the instability is one error."""
    drift: Literal["test", "correct", "correct-if-significant"] = "test"
    """Whether a drift of the pilot's dated values is only reported, or corrected."""
    drift_fit: Literal["unweighted", "weighted"] = "unweighted"
    """How the line of that drift is fitted."""

    @model_validator(mode="after")
    def _has_its_file(self) -> Self:
        if self.instability == "given" and self.file is None:
            raise InputError("a given instability needs a table", remedy="Name it with `file`")
        return self


class ReferenceRule(Schema):
    method: Method = "weighted-mean"
    """How the reference value is found."""
    leave_out: dict[str, Text] = Field(default_factory=dict)
    """Laboratories that stay out of the reference value, as ``{ LAB = "reason" }``."""
    laboratory: Text | None = None
    """The reference for ``bilateral``; unless stated the pilot, or else the first."""
    scale_to_nominal: bool = False
    """Each point is scaled so that its reference value is the nominal pressure. The factor has no
    uncertainty."""
    birge: bool = False
    """For ``weighted-mean`` and ``gls``: u(ref) and U(d) are multiplied by the Birge ratio where it
    is above 1."""
    significance: Annotated[float, Field(gt=0, lt=1)] = 0.05
    """The level of the χ² and drift tests."""
    trials: Annotated[int, Field(ge=1000, le=10_000_000)] | None = None
    """The draws for the median. Unless stated, they are as many, from 10 000 to a million, as keep
    to 8 million at a point and 40 million in all. The fewest give U to about 1 %."""
    seed: Annotated[int, Field(ge=0)] = 1
    """The seed of those draws."""


class Link(Span):
    to: Text
    """The other comparison's name."""
    file: FileName
    """A table of the linking laboratories' results in it."""
    columns: Columns = Field(default_factory=dict)
    """What that table's headings mean."""
    d: Text = "d"
    """Its column of differences. In % or ppm they are relative."""
    U: Text = "U"
    """Its column of their expanded uncertainties."""
    own_d: Text | None = None
    """A column of differences for this comparison's side, in place of the computed ones."""
    own_U: Text | None = None
    """The column of their expanded uncertainties."""
    k: Coverage = 2.0
    """The coverage factor of that table."""

    @model_validator(mode="after")
    def _both_or_neither(self) -> Self:
        if (self.own_d is None) != (self.own_U is None):
            raise InputError("own_d and own_U go together", remedy="Give both or neither")
        return self


class Proficiency(Schema):
    """σ_pt is the sum of its three terms."""

    sigma_pt: Text | None = None
    """Its fixed term, in a unit of the results. With no term at all, Algorithm A takes the robust
    standard deviation, and other methods give no z."""
    sigma_pt_of_value: Fraction = 0.0
    """Its term that is a share of the assigned value."""
    sigma_pt_of_nominal: Fraction = 0.0
    """Its term that is a share of the nominal pressure."""
    scores: bool = False
    """Results are scored by ζ and En even with no σ_pt."""
    coded: bool = False
    """The report has codes for names. The terminal, the JSON and the window keep the names."""
    code_key: Text | None = None
    """A secret from which the codes are made."""

    @property
    def states_sigma(self) -> bool:
        return bool(self.sigma_pt or self.sigma_pt_of_value or self.sigma_pt_of_nominal)


class Visit(Schema):
    lab: Text
    """The laboratory. It may be one that withdrew."""
    start: datetime.date
    """Its first day with the transfer standard."""
    end: datetime.date | None = None
    """Its last day."""
    remark: str = ""
    """Words for the report."""

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.end and self.end < self.start:
            raise InputError("it ends before it starts", remedy="Correct the dates")
        return self


class Report(Schema):
    stage: Literal["Draft A", "Draft B", "Final report"] = "Draft A"
    """The stage that stands on each page."""
    version: Text = "1"
    """The version that stands on each page."""
    date: datetime.date | None = None
    """The date that stands on each page; unless stated, the day of writing."""
    author: str = ""
    """Who wrote the report."""
    purpose: str = ""
    """The section on the purpose, in your words. An empty line starts a paragraph."""
    procedure: str = ""
    """The section on the procedure, in your words."""
    discussion: str = ""
    """The discussion, in your words."""
    pairs: bool = True
    """The PDF has the degrees of equivalence of pairs."""


class Published(Schema):
    """An earlier report of the same results."""

    file: Annotated[tuple[FileName, ...], BeforeValidator(_listed)] = ()
    """Its tables. The report counts the figures that differ, and its summary names each verdict of
    a printed En that it overturns."""
    remarks: Names = ()
    """Sentences about that report."""


class Settings(Schema):
    format: FormatVersion = 1
    """The version of the file's format, which is 1."""
    title: Text | None = None
    """The report's title."""
    source: str = ""
    """Where the results come from, for the report."""
    quantity: Text | None = None
    """What the report calls the values."""
    show: Literal["absolute", "relative", "%", "ppm"] = "absolute"
    """How differences are shown."""
    laboratories: FileName | None = None
    """The table of laboratories. It fixes their order, and any other name is an error."""
    laboratory_columns: Columns = Field(default_factory=dict)
    """What that table's headings mean."""
    pilot: Names = ()
    """The laboratory that repeats its measurements, or a list of its sets. Unless stated, it is the
    reference laboratory, if there is one."""
    predict_reading: bool = False
    """Ratio × nominal pressure is compared, in place of the ratio."""
    simplifications: tuple[Simplification, ...] = ()
    """Departures from the exact treatment, to follow a report that made them."""
    results: Annotated[tuple[Results, ...], Field(min_length=1, max_length=1000)]
    """One table for each file of results."""
    corrections: tuple[Correction, ...] = ()
    """Corrections to a laboratory's values."""
    points: Points = Points()
    """Which points are compared."""
    transfer: Transfer = Transfer()
    """The transfer standard, its instability and its drift."""
    reference: ReferenceRule = ReferenceRule()
    """How the reference value is found."""
    link: Link | None = None
    """The link to another comparison."""
    proficiency: Proficiency = Proficiency()
    """Scores and codes, for a proficiency test."""
    schedule: tuple[Visit, ...] = ()
    """Who had the transfer standard when. It enters no drift. Laboratories that are not here get
    the dates of their results."""
    report: Report = Report()
    """The report's stage and texts."""
    published: Published = Published()
    """An earlier report of the same results, to check against."""

    def files(self) -> list[str]:
        names = [name for source in self.results for name in (source.file, *source.join)]
        others = (self.laboratories, self.transfer.file, self.link.file if self.link else None)
        return [*names, *filter(None, others), *self.published.file]
