"""A certificate before it has a form: its number, its results, and what it still lacks."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime

from evaluation.base.arguments import as_kind, as_list, as_text
from evaluation.base.errors import InputError
from evaluation.base.findings import Finding, FindingKind, as_finding
from evaluation.base.sentences import Joined, Sentence, Typed
from evaluation.base.showing import pressures_in
from evaluation.base.typed_units import assumptions_of
from evaluation.base.units import require_mode
from evaluation.certificate.laboratory import Laboratory
from evaluation.certificate.record import CalibratedItem
from evaluation.certificate.stated import StatedResult, state, tolerance_of
from evaluation.certificate.unused import unused_on_certificate
from evaluation.results.rows import pressure_unit
from evaluation.setup.tolerance import Tolerance
from evaluation.setup.traceability import Traceability
from evaluation.standards.standard import Standard

SIMULATED, DRAFT = "SIMULATED", "DRAFT"
LONGEST_NUMBER = 60

FLAGGED = FindingKind("flagged-point", "{gauge}, {nominal:pressure_or_pascals 6}: {flag}")
BY_SPAN = FindingKind(
    "tolerance-by-span",
    "{gauge}: release 1.0.0 took the tolerance as a share of the full scale, "
    "and it is now one of the span.",
)
METER_UNTRACED = FindingKind(
    "meter-without-certificate",
    "The meter {meter} enters the results, and names no certificate to trace them to. "
    "Give it one in the bench.",
)
ISSUED_BEFORE = FindingKind(
    "may-need-reissue", "If {number} was issued before, give this one --replaces and --reason."
)


@dataclass(frozen=True, slots=True)
class Particulars:
    """What belongs to one certificate, and neither to its run nor to the laboratory."""

    number: str = ""
    """Made from the day and the run's last record but for notes, unless given."""
    issued: date | None = None
    """Today unless given."""
    replaces: str = ""
    reason: str = ""
    """What a reissue changes, and why."""
    adjustment: str = ""
    """What was done between the run as found and the run as left."""
    site: str = ""
    """Where the work was done, if not in the laboratory."""
    conditions: str = ""
    """In words, for a bench that logs no temperature."""
    remarks: tuple[str, ...] = ()
    unit: str | None = None
    """Of the pressures on the page."""

    def __post_init__(self) -> None:
        for name in ("number", "replaces", "reason", "adjustment", "site", "conditions"):
            as_text(getattr(self, name), name)
        remarks = tuple(as_text(each, "remarks") for each in as_list(self.remarks, "remarks"))
        object.__setattr__(self, "remarks", remarks)
        if isinstance(self.issued, datetime):
            object.__setattr__(self, "issued", self.issued.date())
        elif self.issued is not None:
            as_kind(self.issued, date, "issued")
        if self.unit is not None:
            as_text(self.unit, "unit")


@dataclass(frozen=True, slots=True)
class Certificate:
    number: str
    issued: date
    laboratory: Laboratory
    particulars: Particulars
    records: tuple[CalibratedItem, ...]
    """One; or as found, and then as left."""
    missing: tuple[str, ...]

    @property
    def record(self) -> CalibratedItem:
        return self.records[-1]

    @property
    def simulated(self) -> bool:
        return any(record.simulated for record in self.records)

    @property
    def draft(self) -> bool:
        return bool(self.missing) and not self.simulated

    @property
    def printed_missing(self) -> list[str]:
        """What a draft lists, without the keys that supply it."""
        bare = (each.parts[0] if isinstance(each, Joined) else each for each in self.missing)
        return list(bare) if self.draft else []

    @property
    def mark(self) -> str:
        return SIMULATED if self.simulated else DRAFT if self.draft else ""

    @property
    def tolerance(self) -> Tolerance | None:
        return tolerance_of(self.record)

    @property
    def unit(self) -> str:
        return self.particulars.unit or pressure_unit([record.result for record in self.records])

    @property
    def stages(self) -> tuple[str, ...]:
        return ("as found", "as left") if len(self.records) > 1 else ("",)

    def results(self) -> list[StatedResult]:
        """In SI."""
        return [state(record, self.laboratory, self.tolerance, None) for record in self.records]

    def printed_results(self) -> list[StatedResult]:
        """Unless a unit was chosen, a small deviation takes a smaller one than its pressure."""
        results = self._in_units(None)
        finer = None if self.particulars.unit else {"MPa": "kPa", "kPa": "Pa"}.get(self.unit)
        small = all(point.U < 0.1 for result in results for point in result.points)
        return self._in_units(finer) if finer and small else results

    def _in_units(self, deviation_unit: str | None) -> list[StatedResult]:
        return [
            state(record, self.laboratory, self.tolerance, self.unit, deviation_unit)
            for record in self.records
        ]

    def equipment(self) -> list[tuple[str, Traceability]]:
        """Of all its runs, each under its title."""
        found: list[tuple[str, Traceability]] = []
        for each in (each for record in self.records for each in record.traceable()):
            found += [each] * (each not in found)
        return found

    def warnings(self) -> Iterator[Finding]:
        """For the person who signs. They are not printed."""
        yield from unused_on_certificate(self.laboratory, self.record)
        yield from assumptions_of([self.unit])
        yield from self._revisions()
        gauge, meters = self.record.result.name, self.record.setup.meters
        for each in self.record.equipment if not self.simulated else ():
            if each.name in meters and not each.papers.certificate.strip():
                yield METER_UNTRACED(meter=each.name)
        for record in self.records:
            yield from map(as_finding, record.cautions)
            for point in record.result.points:
                for flag in point.findings:
                    with pressures_in(record.result.own_unit):
                        found = FLAGGED(
                            gauge=gauge, step=flag.step, nominal=point.nominal, flag=flag
                        )
                    yield found

    def _revisions(self) -> Iterator[Finding]:
        """A run keeps its number from release to release, even where its results were mended."""
        record, tolerance = self.record, self.tolerance
        revised = [as_finding(found) for each in self.records for found in each.revised]
        by_span = tolerance and tolerance.of_full_scale and record.span != record.result.full_scale
        if by_span and record.software == "Barobench 1.0.0":
            revised.append(BY_SPAN(gauge=record.result.name))
        yield from revised
        if revised and not self.particulars.replaces.strip():
            yield ISSUED_BEFORE(gauge=record.result.name, number=self.number)


def compose(
    record: CalibratedItem,
    laboratory: Laboratory,
    particulars: Particulars | None = None,
    as_found: CalibratedItem | None = None,
) -> Certificate:
    particulars = particulars or Particulars()
    if particulars.unit:
        require_mode(particulars.unit, record.mode)
    if as_found:
        _check_pair(as_found, record)
    as_found = as_found or record.as_found
    records = (as_found, record) if as_found else (record,)
    # A simulated run at full speed ends in the future.
    issued = particulars.issued or max(datetime.now().astimezone().date(), record.day)
    if issued < record.day and not record.simulated:
        raise InputError(
            f"the date of issue, {issued}, is before the calibration's last day, {record.day}",
            remedy="Give a later date",
        )
    number = particulars.number.strip() or _own_number(record, particulars.replaces.strip())
    if len(number) > LONGEST_NUMBER:
        raise InputError(
            f"a certificate's number has at most {LONGEST_NUMBER} characters", remedy="Shorten it"
        )
    if number == particulars.replaces.strip():
        raise InputError(
            f"the certificate {number} cannot replace itself", remedy="Give it a new number"
        )
    missing = tuple(dict.fromkeys(_missing(records, laboratory, particulars)))
    return Certificate(number, issued, laboratory, particulars, records, missing)


def _own_number(record: CalibratedItem, replaces: str) -> str:
    place = record.setup.roles["gauges"].index(record.result.name) + 1
    digest = record.counted_hash or record.fingerprint.partition(":")[2]
    number = f"{record.day:%Y%m%d}-{digest[:8].upper()}-{place}"
    if not replaces:
        return number
    earlier = re.search(r"-R(\d{1,6})$", replaces)
    return f"{number}-R{int(earlier[1]) + 1 if earlier else 1}"


def _check_pair(found: CalibratedItem, left: CalibratedItem) -> None:
    typed = [record.item.serial.strip().casefold() for record in (found, left)]
    serials = typed if all(typed) else [record.reported_serial for record in (found, left)]
    problem, remedy = "", "Choose the run of the same gauge before its adjustment"
    if (found.origin or found.fingerprint) == (left.origin or left.fingerprint):
        problem = "is the as-left run itself"
    elif found.simulated != left.simulated:
        problem = "cannot stand beside the as-left run: only one of the two is simulated"
    elif (found.result.quantity, found.mode) != (left.result.quantity, left.mode):
        problem = (
            f"gives the {found.result.quantity} in {found.mode} mode, "
            f"and the as-left run the {left.result.quantity} in {left.mode} mode"
        )
    elif found.simulated:  # each seed makes up its own serial numbers, and time runs ahead
        return
    elif all(serials) and serials[0] != serials[1]:
        problem = f"is of the serial number {found.serial}, and the as-left run of {left.serial}"
    elif found.began > left.began:
        problem, remedy = "was made after the as-left run", "Swap the two runs"
    if problem:
        raise InputError(problem, file=found.source or "the as-found run", remedy=remedy)


def _standards(records: tuple[CalibratedItem, ...]) -> list[tuple[str, Standard]]:
    used: list[tuple[str, Standard]] = []
    for record in records:
        for name in record.standards:
            if (name, record.setup.standards[name]) not in used:
                used.append((name, record.setup.standards[name]))
    return used


def _missing(
    records: tuple[CalibratedItem, ...], laboratory: Laboratory, particulars: Particulars
) -> Iterator[str]:
    """Each with the key or the option that supplies it, which the page leaves out."""
    record = records[-1]
    item, customer, gauge = record.item, record.job.customer, f"job: gauges.{record.result.name}"
    needed = (
        ("The laboratory's name", "settings: name", laboratory.name),
        ("The laboratory's address", "settings: address", laboratory.address),
        ("The laboratory's country", "settings: country", laboratory.country),
        ("Who authorises it", "settings: authorised_by", laboratory.authorised_by),
        ("The customer's name", "job: customer.name", customer.name),
        ("The customer's address", "job: customer.address", customer.address),
        ("What the item is", f"{gauge}.description or model", item.description + item.model),
        ("The item's serial number", f"{gauge}.serial", record.serial),
    )
    yield from (_lack(what, key) for what, key, given in needed if not given.strip())
    for name, standard in _standards(records):
        where = f"bench: standards.{name}."
        if record.table and not record.table.raw:
            where = "--set standard_"
        if not standard.certificate.strip():
            what = Sentence("The certificate of the standard {name}", name=name)
            yield _lack(what, f"{where}certificate")
        elif re.search(rf"\b({SIMULATED}|{DRAFT})\b", standard.certificate):
            yield Sentence(
                "A valid certificate of the standard {name}, in place of {number}",
                name=name,
                number=standard.certificate,
            )
        if not standard.calibrated_by.strip():
            what = Sentence("Who calibrated the standard {name}", name=name)
            yield _lack(what, f"{where}calibrated_by")
    for each in records:
        logged = any(condition.dimension == "temperature" for condition in each.conditions)
        if not (logged or particulars.conditions.strip()):
            unlogged = "The temperature, which the run did not log"
            yield _lack("The temperature" if each.table else unlogged, "option: conditions")
        if each.table and not each.table.dated:
            yield _lack("The day of the calibration", "--set calibrated, or a column date")
        if each.partial:
            yield "The end of the run: resume it, and skip the points that are not wanted"
    if particulars.replaces.strip() and not particulars.reason.strip():
        yield _lack("What the reissue changes, and why", "option: reason")


def _lack(what: str, key: str) -> str:
    return Joined((what, Typed(f"({key})")), " ")
