"""Finding certificates and runs. The log holds all that is searched, so no run is opened."""

import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Any

from daq.ledger.acts import Draft, Filed, Used
from daq.ledger.log import Log
from daq.ledger.state import Stage, Standing, plain


@dataclass(frozen=True, slots=True)
class KeptCertificate:
    number: str
    gauge: str
    state: Stage
    pdf: Path
    """The approved one, or else the latest draft."""
    dcc: Path
    run: Path
    fingerprint: str
    item: str
    serial: str
    customer: str
    order: str
    calibrated: date
    conformity: str | None
    simulated: bool
    issued_by: str
    issued: date
    approved_by: str | None
    approved: date | None
    signed_by: str | None
    replaces: str | None
    replaced_by: str | None
    standards: tuple[str, ...]

    @property
    def standing(self) -> str:
        """Its state, in words."""
        state = f"replaced by {self.replaced_by}" if self.replaced_by else self.state
        return state + ", signed" * bool(self.signed_by) + ", simulated" * self.simulated

    def facts(self) -> dict[str, str]:
        facts = {
            "Item": ", ".join(filter(None, (self.item or self.gauge, self.serial))),
            "Customer": self.customer,
            "Order": self.order,
            "Calibrated": str(self.calibrated),
            "Result": self.conformity,
            "Standards": ", ".join(self.standards),
            "Replaces": self.replaces,
            "Signed by": self.signed_by,
        }
        return {label: fact for label, fact in facts.items() if fact}

    def to_json(self) -> dict[str, Any]:
        values = {key: getattr(self, key) for key in self.__slots__}
        return {k: str(v) if isinstance(v, Path | date) else v for k, v in values.items()}


@dataclass(frozen=True, slots=True)
class Query:
    """Each word must occur, whatever its case and accents. What is left empty does not count."""

    text: str = ""
    customer: str = ""
    serial: str = ""
    order: str = ""
    standard: str = ""
    since: date | None = None
    until: date | None = None
    state: str = ""

    def fits(self, found: Draft | Filed, serial: str, *others: str) -> bool:
        if not (self.since or date.min) <= found.day <= (self.until or date.max):
            return False
        standards = " ".join(_names(found.used)) if self.text or self.standard else ""
        asked = (self.customer, self.serial, self.order, self.standard)
        facts = (found.customer, serial, found.order, standards)
        everything = " ".join((*facts, *others, found.day.isoformat()))
        return all(map(_holds, (*facts, everything), (*asked, self.text)))


def kept(log: Log, standing: Standing) -> KeptCertificate:
    draft, approval = standing.draft, standing.approval
    issue = standing.acts("issued")[-1]
    approving = standing.acts("approved")[0] if approval else None
    return KeptCertificate(
        number=draft.number,
        gauge=draft.gauge,
        state=standing.state,
        pdf=log.path((approval or draft).pdf),
        dcc=log.path((approval or draft).dcc),
        run=log.path(draft.run),
        fingerprint=draft.fingerprint,
        item=draft.item,
        serial=draft.serial,
        customer=draft.customer,
        order=draft.order,
        calibrated=draft.day,
        conformity=draft.conformity,
        simulated=draft.simulated,
        issued_by=issue.who,
        issued=issue.time.date(),
        approved_by=approving.who if approving else None,
        approved=approving.time.date() if approving else None,
        signed_by=(approval.signer or None) if approval else None,
        replaces=draft.replaces or None,
        replaced_by=standing.replaced_by or None,
        standards=tuple(dict.fromkeys(each.registered or each.name for each in draft.used)),
    )


def certificates(log: Log, query: Query) -> list[KeptCertificate]:
    """The oldest first."""
    found = []
    for each in log.state.certificates.values():
        draft, state = each.draft, each.state
        others = draft.number, draft.item, draft.gauge, state, *draft.operators
        if query.state in ("", state) and query.fits(draft, draft.serial, *others):
            found.append(kept(log, each))
    return found


def runs_without_certificate(log: Log, query: Query) -> list[Filed]:
    """Those with a gauge that has neither a draft nor an approved certificate."""
    drafts = (s.draft for s in log.state.certificates.values() if s.is_live or s.replaced_by)
    done = {(origin, d.gauge) for d in drafts for origin in (d.origin, d.found_origin)}
    return [
        run
        for *_, run in log.state.runs.values()
        if not query.state
        and any((run.origin, gauge) not in done for gauge in run.serials)
        and query.fits(run, " ".join(run.serials.values()), run.protocol, run.operator)
    ]


def _names(used: Iterable[Used]) -> Iterable[str]:
    return (f"{e.name} {e.registered} {e.description} {e.serial} {e.certificate}" for e in used)


def _holds(text: str, words: str) -> bool:
    if not words:
        return True
    text = _bare(text)
    return all(word in text for word in _bare(words).split())


def _bare(text: str) -> str:
    """Not every keyboard has a customer's accents."""
    if text.isascii():
        return text.lower()
    parts = unicodedata.normalize("NFD", plain(text))
    return "".join(letter for letter in parts if not unicodedata.combining(letter))
