"""How certificates, runs and standards stand. It follows from the log's entries alone."""

import unicodedata
from dataclasses import dataclass, field
from datetime import date
from typing import ClassVar, Literal, get_args

from daq.ledger.acts import (
    Approved,
    Draft,
    Entry,
    Filed,
    Issued,
    Registered,
    Retired,
    Withdrawn,
)
from evaluation.base.errors import InputError

Stage = Literal["draft", "approved", "withdrawn", "replaced"]
STAGES: tuple[Stage, ...] = get_args(Stage)


def plain(text: str) -> str:
    """A name or a number, as it is compared."""
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())


@dataclass(slots=True)
class Standing:
    """One number."""

    draft: Draft
    """The latest."""
    entries: list[Entry] = field(default_factory=list)
    approval: Approved | None = None
    withdrawal: Withdrawn | None = None
    replaced_by: str = ""

    @property
    def number(self) -> str:
        return self.draft.number

    @property
    def state(self) -> Stage:
        if self.replaced_by:
            return "replaced"
        return "withdrawn" if self.withdrawal else "approved" if self.approval else "draft"

    @property
    def is_live(self) -> bool:
        return self.state in ("draft", "approved")

    def acts(self, kind: str) -> list[Entry]:
        return [entry for entry in self.entries if entry.act.kind == kind]


@dataclass(slots=True)
class Standard:
    name: str
    certificates: list[Registered] = field(default_factory=list)
    """The oldest first."""
    retired: Retired | None = None

    HEADINGS: ClassVar = (
        "Standard",
        "Description",
        "Serial",
        "Certificate",
        "Calibrated",
        "Due",
        "State",
    )

    def until(self, day: date) -> list[Registered]:
        """The last of these is in force on that day."""
        return [each for each in self.certificates if each.calibrated <= day]

    def rows(self) -> list[tuple[str, ...]]:
        """One for each certificate, the latest first."""
        rows: list[tuple[str, ...]] = []
        for each in reversed(self.certificates):
            state = "earlier" if rows else "out of use" if self.retired else "in use"
            item = (each.table.get(key, "") for key in ("description", "serial"))
            days = str(each.calibrated), str(each.due or "")
            rows.append((self.name, *item, each.certificate, *days, state))
        return rows

    def to_json(self) -> dict[str, object]:
        certificates = [each.model_dump(mode="json") for each in self.certificates]
        return {"name": self.name, "retired": bool(self.retired), "certificates": certificates}


class State:
    def __init__(self) -> None:
        self.entries: list[Entry] = []
        self.certificates: dict[str, Standing] = {}
        """By their plain numbers, the oldest first."""
        self.runs: dict[str, list[Filed]] = {}
        """By origin. Each is a later state of the one before."""
        self.of_run: dict[str, list[Standing]] = {}
        self.standards: dict[str, Standard] = {}
        self.counts: dict[str, int] = {}
        """The highest of each series."""

    @property
    def last(self) -> Entry | None:
        return self.entries[-1] if self.entries else None

    def apply(self, entry: Entry) -> None:
        match act := entry.act:
            case Filed():
                self.runs.setdefault(act.origin, []).append(act)
            case Issued():
                for draft in act.drafts:
                    self._issue(draft).entries.append(entry)
            case Approved():
                standing = self.certificate(act.number)
                standing.approval = act
                standing.entries.append(entry)
                if old := self.certificates.get(plain(standing.draft.replaces)):
                    old.replaced_by = act.number
                    old.entries.append(entry)
            case Withdrawn():
                standing = self.certificate(act.number)
                standing.withdrawal = act
                standing.entries.append(entry)
            case Registered():
                standard = self.standards.setdefault(plain(act.name), Standard(act.name))
                number = plain(act.certificate)
                others = [c for c in standard.certificates if plain(c.certificate) != number]
                standard.certificates = sorted([*others, act], key=lambda each: each.calibrated)
                standard.retired = None
            case Retired():
                self.standard(act.name).retired = act
        self.entries.append(entry)

    def certificate(self, number: str) -> Standing:
        if found := self.certificates.get(plain(number)):
            return found
        remedy = "Look for it with barobench lab find"
        short = plain(number).lstrip("0")
        if alike := [s.number for s in self.certificates.values() if str(s.draft.count) == short]:
            remedy = f"Give the whole number, such as {alike[-1]}"
        raise InputError(f"the record has no certificate {number!r}", remedy=remedy)

    def cited(self, certificate: str) -> Standing | None:
        """The laboratory's own, if a standard's papers name one. A DCC adds its mark."""
        return self.certificates.get(
            plain(certificate).removeprefix("simulated ").removeprefix("draft ")
        )

    def standard(self, name: str) -> Standard:
        if found := self.standards.get(plain(name)):
            return found
        from evaluation.base.files import suggestion

        known = [each.name for each in self.standards.values()]
        remedy = suggestion(name, known) if known else "Register it with barobench lab register"
        raise InputError(f"no standard is registered as {name!r}", remedy=remedy)

    def _issue(self, draft: Draft) -> Standing:
        self.counts[draft.series] = max(draft.count, self.counts.get(draft.series, 0))
        standing = self.certificates.get(plain(draft.number))
        if standing is None:
            standing = self.certificates[plain(draft.number)] = Standing(draft)
            self.of_run.setdefault(draft.origin, []).append(standing)
        standing.draft = draft
        return standing
