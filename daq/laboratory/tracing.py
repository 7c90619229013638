"""The certificates that rest on a standard, and what its new certificate does to their results."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from dataclasses import asdict, dataclass, replace
from datetime import date
from statistics import fmean
from typing import Any, ClassVar

from daq.bench.model import Bench
from daq.laboratory.details import Result, details_of, made_again, results_of
from daq.laboratory.search import KeptCertificate, kept
from daq.ledger.acts import Used
from daq.ledger.disk import AwayError, RecordError
from daq.ledger.log import Log
from daq.ledger.papers import bench_keys
from daq.ledger.state import Standing, State, plain
from daq.runfile.verify import DamagedRunError
from evaluation.base.errors import InputError
from evaluation.base.files import suggestion
from evaluation.base.units import format_pressure
from evaluation.certificate.content import Certificate
from evaluation.certificate.record import CalibratedItem
from evaluation.certificate.rounding import round_uncertainty, to_match
from evaluation.methods.quantities.quantity import pressure_of
from evaluation.results.rows import shown_unit
from evaluation.standards.certified import Shift, between
from evaluation.standards.standard import Standard

Progress = Callable[[float, float, str], object]
Link = tuple[Used, Standing | None]
"""What a certificate used, and the certificate of that if it is a working standard."""


@dataclass(frozen=True, slots=True)
class Move:
    """Of one result, in SI. ``new`` is None where the new certificate does not cover the point."""

    stage: str
    nominal: float
    direction: str | None
    old: float
    new: float | None
    U: float
    """As the certificate states it."""
    old_outcome: str | None
    new_outcome: str | None

    @property
    def in_U(self) -> float:
        change = math.inf if self.new is None else abs(self.new - self.old)
        return change / self.U if self.U else math.inf if change else 0.0

    @property
    def matters(self) -> bool:
        return self.in_U > 1 or self.old_outcome != self.new_outcome


@dataclass(frozen=True, slots=True)
class Traced:
    certificate: KeptCertificate
    through: tuple[str, ...]
    """The certificates of the working standards between it and the standard, its own first."""
    moves: tuple[Move, ...] = ()
    unit: str = ""
    new_conformity: str | None = None
    problem: str | None = None
    """Why it could not be evaluated again."""

    @property
    def affected(self) -> bool | None:
        """None if it was not evaluated again."""
        return any(each.matters for each in self.moves) if self.moves else None

    HEADINGS: ClassVar = (
        *("Number", "State", "Calibrated", "Customer", "Serial", "Through"),
        *("Largest change", "Verdict"),
    )

    def row(self) -> tuple[str, ...]:
        c, change, verdict = self.certificate, "not evaluated" if self.problem else "", ""
        if self.moves:
            covered = [each.in_U for each in self.moves if each.new is not None]
            change = f"{max(covered, default=0):.2f} U"
            change += f", {n} beyond U" if (n := sum(each > 1 for each in covered)) else ""
            change += f", {n} not covered" if (n := len(self.moves) - len(covered)) else ""
            verdict = _verdicts(c.conformity, self.new_conformity)
        about = c.number, c.standing, str(c.calibrated), c.customer, c.serial
        return *about, ", ".join(self.through), change, verdict

    def points(
        self, pressure_unit: str | None = None
    ) -> tuple[tuple[str, ...], list[tuple[str, ...]]]:
        """The headings and rows of the results that move by more than U or change their verdict."""
        unit, factor = shown_unit(self.unit, pressure_unit or "Pa")
        name, scale = shown_unit("Pa", pressure_unit or "Pa")
        rows: list[tuple[str, ...]] = []
        for each in (each for each in self.moves if each.matters):
            U = round_uncertainty(each.U * factor)
            old, new = (
                "not covered" if x is None else f"{to_match(x * factor, U):f}"
                for x in (each.old, each.new)
            )
            nominal = (
                f"{each.nominal * scale:.6g} {name}"
                if pressure_unit
                else format_pressure(each.nominal)
            )
            place = nominal, each.direction, each.stage
            change = "" if each.new is None else f"{each.in_U:.2f} U"
            verdict = _verdicts(each.old_outcome, each.new_outcome)
            rows.append((" ".join(filter(None, place)), old, new, f"{U:f}", change, verdict))
        of = "" if unit == "1" else f" ({unit})"
        return ("Point", f"Certified{of}", f"Now{of}", f"U{of}", "Change", "Verdict"), rows

    def to_json(self) -> dict[str, Any]:
        keys = ("through", "unit", "new_conformity", "problem", "affected")
        points = [{**asdict(each), "beyond_U": each.in_U > 1} for each in self.moves]
        own = {key: getattr(self, key) for key in keys}
        return {**self.certificate.to_json(), **own, "points": points}


def resting_on(state: State, standard: str) -> dict[str, list[Link]]:
    """By number. ``standard`` is its name, its serial number or one of its certificates."""
    is_it = _matcher(state, standard)
    users: dict[str, list[tuple[Standing, Used]]] = defaultdict(list)
    by_item = {
        (plain(s.draft.serial), s.draft.day): s
        for s in state.certificates.values()
        if s.approval and s.draft.serial
    }
    links: dict[str, list[Link]] = {}
    for standing in state.certificates.values():
        for each in standing.draft.used:
            own = state.cited(each.certificate) or by_item.get(
                (plain(each.serial), each.calibrated or date.min)
            )
            if is_it(each):
                links.setdefault(standing.number, []).append((each, None))
            elif own and own is not standing:
                users[own.number].append((standing, each))
    for number in (queue := list(links)):
        for standing, each in users[number]:
            queue += [standing.number] * (standing.number not in links)
            links.setdefault(standing.number, []).append((each, state.certificate(number)))
    return links


def trace(
    log: Log,
    standard: str,
    new: Standard | None = None,
    *,
    since: date | None = None,
    interpolate: bool = False,
    progress: Progress | None = None,
) -> list[Traced]:
    links = resting_on(log.state, standard)
    again = _Again(log, links, new, interpolate) if new else None
    chosen = [
        each
        for each in log.state.certificates.values()
        if each.number in links and each.draft.day >= (since or date.min)
    ]
    found = []
    for n, standing in enumerate(chosen):
        traced = Traced(kept(log, standing), tuple(_chain(links, standing.number)))
        if progress and again:
            progress(n, len(chosen), standing.number)
        found.append(again.judged(standing, traced) if again else traced)
    return found


def _matcher(state: State, standard: str) -> Callable[[Used], bool]:
    wanted, papers = plain(standard), set()
    if registered := state.standards.get(wanted):
        # Also in runs from before it was registered.
        for each in registered.certificates:
            papers |= {
                ("certificate", plain(each.certificate)),
                ("serial", plain(each.table.get("serial", ""))),
            }
    papers |= {
        (key, wanted) for key in ("registered", "serial", "certificate", "name", "description")
    }
    papers = {(key, text) for key, text in papers if text}
    own = state.certificates.get(wanted)

    def is_it(used: Used) -> bool:
        if registered and used.registered:
            return plain(used.registered) == wanted
        cites = own is not None and state.cited(used.certificate) is own
        return cites or any(plain(getattr(used, key)) == text for key, text in papers)

    seen = {each for standing in state.certificates.values() for each in standing.draft.used}
    seen |= {each for states in state.runs.values() for each in states[-1].used}
    if not (registered or own or any(map(is_it, seen))):
        known = {e.registered or e.name for e in seen} | {s.name for s in state.standards.values()}
        remedy = suggestion(standard, known) if known else "File a run or register it first"
        raise InputError(f"the record knows no standard {standard!r}", remedy=remedy)
    return is_it


def _chain(links: Mapping[str, list[Link]], number: str) -> Iterator[str]:
    """The first link of each is its shortest way."""
    while via := links[number][0][1]:
        yield (number := via.number)


class _Again:
    def __init__(
        self, log: Log, links: Mapping[str, list[Link]], new: Standard, interpolate: bool
    ) -> None:
        self._log, self._links, self._new, self._interpolate = log, links, new, interpolate
        self._shifts: dict[str, list[Shift] | None] = {}

    def judged(self, standing: Standing, traced: Traced) -> Traced:
        try:
            details = details_of(self._log, standing.draft)
            after = self._evaluated(standing)[1]
            now = {_place(each): each for each in results_of(after)}
        except AwayError:
            raise
        except (InputError, DamagedRunError, RecordError) as error:
            return replace(traced, problem=str(error))
        moves = []
        for old in details.results:
            new = now.get(_place(old))
            value, outcome = (new.value, new.outcome) if new else (None, None)
            moves.append(Move(*_place(old), old.value, value, old.U, old.outcome, outcome))
        verdict = after.results()[-1].outcome
        return replace(traced, moves=tuple(moves), unit=details.unit, new_conformity=verdict)

    def _evaluated(self, standing: Standing) -> tuple[Certificate, Certificate]:
        """Before and after."""
        log, draft = self._log, standing.draft
        details = details_of(log, draft)
        before = made_again(log, draft, details)
        benches = [self._bench(standing, record) for record in before.records]
        return before, made_again(log, draft, details, benches[-1], benches[0])

    def _bench(self, standing: Standing, record: CalibratedItem) -> Bench:
        assert isinstance(record.setup, Bench)
        standards = dict(record.setup.standards)
        for used, via in self._links[standing.number]:
            old = record.setup.standards.get(used.name)
            if old is None and used.name in (each.name for each in record.equipment):
                raise InputError(
                    f"{used.name} is a meter or a thermometer here, with no figures to replace",
                    remedy="Judge its effect from the budget",
                )
            if old is not None and old.certificate == used.certificate:
                changed = self._passed_on(old, via) if via else self._renewed(old, record.day)
                standards[used.name] = changed
        return record.setup.model_copy(update={"standards": standards})

    def _renewed(self, old: Standard, day: date) -> Standard:
        """The new certificate's figures, connected and with the allowances as in the run."""
        new = self._new
        if type(new) is not type(old):
            problem = f"it was used as a {old.kind}, and the new certificate is of a {new.kind}"
            raise InputError(problem, remedy="Trace it by its serial number")
        if new.serial and old.serial and plain(new.serial) != plain(old.serial):
            problem = f"it used the serial number {old.serial}, and this is of {new.serial}"
            raise InputError(problem, remedy="Trace it by its serial number")
        staying = bench_keys(type(old)) | {"drift", "drift_per_year", "instability", "calibrated"}
        renewed = new.model_copy(update={k: v for k, v in old if k in staying})
        if not self._interpolate:
            return renewed
        if not (old.calibrated and new.calibrated and old.calibrated < new.calibrated):
            problem = "the two certificates need their days, and the new one must be the later"
            raise InputError(problem, remedy="Leave out --interpolate")
        if old.correct_drift:
            problem = "its run was corrected for drift, and so does not hold the old figures"
            raise InputError(problem, remedy="Leave out --interpolate")
        share = min(1.0, max(0.0, (day - old.calibrated) / (new.calibrated - old.calibrated)))
        then, now = old.certified(renewed), renewed.certified()
        return renewed.with_certified(
            {at: between(then[at], now[at], share) for at in then.keys() & now}
        )

    def _passed_on(self, old: Standard, via: Standing) -> Standard:
        if via.number not in self._shifts:
            self._shifts[via.number] = None
            try:
                before, after = self._evaluated(via)
            except InputError as error:
                del self._shifts[via.number]
                raise error.at(place=via.number) from None
            self._shifts[via.number] = _shifts(before.record, after.record)
        shifts = self._shifts[via.number]
        if not (shifts and (moved := old.shifted(shifts))):
            problem = f"the change of {via.number} cannot be carried over to a {old.kind}"
            raise InputError(problem, remedy="Evaluate its run with --standards")
        return moved


def _verdicts(old: str | None, new: str | None) -> str:
    return (old or "") if old == new else f"was {old}, now {new or 'none'}"


def _place(result: Result) -> tuple[str, float, str | None]:
    return result.stage, result.nominal, result.direction


def _shifts(before: CalibratedItem, after: CalibratedItem) -> list[Shift]:
    """A higher true pressure lowers a deviation, a ratio and an area alike."""
    now = {(each.nominal, each.direction): each for each in after.result.points}
    found: dict[float, list[Shift]] = defaultdict(list)
    for old in before.result.points:
        if new := now.get((old.nominal, old.direction)):
            pressure, slope = pressure_of(old), before.quantity.per_pascal(old)
            if before.result.unit == "1":
                slope = math.copysign(slope, pressure)
            widening = new.U / old.U if old.U else 1.0
            found[old.nominal].append(Shift(pressure, (old.value - new.value) / slope, widening))
    return sorted(Shift(*map(fmean, zip(*sides, strict=True))) for sides in found.values())
