"""What an entry of the log can say. docs/reference/laboratory-format.md describes each."""

from datetime import date, datetime
from typing import Annotated, Any, ClassVar, Literal

from pydantic import AfterValidator, BaseModel, ConfigDict, Field

from evaluation.base.places import KEPT

FORMAT = 1


def _inside(name: str) -> str:
    first, *parts = name.split("/")
    if first not in KEPT or not parts or {"", ".", ".."} & set(parts) or {"\\", ":"} & set(name):
        raise ValueError("it names a file outside the record")
    return name


KeptFile = Annotated[str, AfterValidator(_inside)]
"""From the record's folder, with forward slashes, so that every PC finds it."""


class Data(BaseModel):
    """Keys that a later release adds are passed over."""

    model_config = ConfigDict(frozen=True, defer_build=True)


class Used(Data):
    """A standard, a meter or a thermometer on which results rest."""

    name: str
    """On the bench."""
    registered: str = ""
    description: str = ""
    serial: str = ""
    certificate: str = ""
    calibrated: date | None = None
    due: date | None = None


class Created(Data):
    kind: Literal["created"] = "created"

    def words(self) -> str:
        return "Made the record."


class Filed(Data):
    """A run, or a later state of one that was filed before."""

    kind: Literal["filed"] = "filed"
    file: KeptFile
    job_file: KeptFile | None = None
    origin: str
    """The hash of its first record, which all its copies share."""
    fingerprint: str
    day: date
    protocol: str
    operator: str = ""
    customer: str = ""
    order: str = ""
    serials: dict[str, str] = {}
    """By gauge."""
    used: tuple[Used, ...] = ()
    simulated: bool = False

    def words(self) -> str:
        return f"Filed {self.file}."


class Draft(Data):
    number: str
    series: str
    """The pattern of numbers, with all but the count filled in."""
    count: int
    gauge: str
    run: KeptFile
    origin: str
    found_origin: str | None = None
    """Of the run before an adjustment."""
    fingerprint: str
    day: date
    """The last of the calibration."""
    due: date | None = None
    item: str = ""
    serial: str = ""
    customer: str = ""
    order: str = ""
    operators: tuple[str, ...] = ()
    conformity: str | None = None
    simulated: bool = False
    replaces: str = ""
    reason: str = ""
    used: tuple[Used, ...] = ()
    pdf: KeptFile
    dcc: KeptFile
    details: KeptFile
    """What was typed for it, and its results."""


class Issued(Data):
    kind: Literal["issued"] = "issued"
    drafts: tuple[Draft, ...]

    def words(self) -> str:
        numbers = (d.number + f" in place of {d.replaces}" * bool(d.replaces) for d in self.drafts)
        return f"Drafted {', '.join(numbers)}. {self.drafts[0].reason}".strip()


class Approved(Data):
    kind: Literal["approved"] = "approved"
    number: str
    pdf: KeptFile
    dcc: KeptFile
    own_work: bool = False
    accepted: tuple[str, ...] = ()
    """What spoke against it, such as an overdue standard."""
    reason: str = ""
    signer: str = ""
    """The subject of the key that signed it."""

    def words(self) -> str:
        how = ", their own work" * self.own_work + f", signed as {self.signer}" * bool(self.signer)
        reason = f"Reason: {self.reason}" if self.reason else ""
        return " ".join((f"Approved {self.number}{how}.", *self.accepted, reason)).strip()


class Withdrawn(Data):
    kind: Literal["withdrawn"] = "withdrawn"
    number: str
    reason: str = ""

    def words(self) -> str:
        return f"Withdrew {self.number}. {self.reason or 'No reason was given.'}"


class Registered(Data):
    """One certificate of a standard. A later entry with the same number corrects it."""

    kind: Literal["registered"] = "registered"
    name: str
    certificate: str
    calibrated: date
    due: date | None = None
    table: dict[str, Any]
    """As in a bench file, without the days and without what belongs to a bench."""
    adjusted: bool = False
    """Its change since the certificate before is no drift."""
    reason: str = ""

    def words(self) -> str:
        return (
            f"Registered the certificate {self.certificate} of {self.name}. {self.reason}".strip()
        )


class Retired(Data):
    kind: Literal["retired"] = "retired"
    name: str
    reason: str = ""

    def words(self) -> str:
        return f"Took {self.name} out of use. {self.reason}".strip()


class Trusted(Data):
    kind: Literal["trusted", "distrusted"]
    subject: str
    fingerprint: str

    def words(self) -> str:
        return f"{self.kind.capitalize()} {self.subject} ({self.fingerprint[:16]})."


Act = Created | Filed | Issued | Approved | Withdrawn | Registered | Retired | Trusted


class Entry(Data):
    hash: str = ""
    """SHA-256 of the file's bytes after its first line."""
    format: int = FORMAT
    seq: int
    previous: str
    time: datetime
    who: str
    act: Act = Field(discriminator="kind")
    files: dict[KeptFile, str] = {}
    """The SHA-256 of each file that this entry adds."""

    HEADINGS: ClassVar = ("Entry", "Time", "Who", "What")

    def row(self) -> tuple[str, str, str, str]:
        return str(self.seq), f"{self.time:%Y-%m-%d %H:%M}", self.who, self.act.words()

    @property
    def fingerprint(self) -> str:
        return f"{self.seq}:{self.hash}"
