"""The certificates that rest on a standard, and what its new certificate does to their results."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from datetime import date
from statistics import fmean

from daq.bench.model import Bench
from daq.laboratory.details import Result, details_of, made_again, results_of
from daq.laboratory.search import kept
from daq.laboratory.traced import Move, Traced
from daq.ledger.acts import Used
from daq.ledger.disk import AwayError, RecordError
from daq.ledger.log import Log
from daq.ledger.papers import bench_keys
from daq.ledger.state import Standing, State, plain
from daq.runfile.verify import DamagedRunError
from evaluation.base.errors import InputError
from evaluation.base.files import suggestion
from evaluation.certificate.content import Certificate
from evaluation.certificate.record import CalibratedItem
from evaluation.methods.quantities.quantity import pressure_of
from evaluation.standards.certified import Shift, between
from evaluation.standards.standard import Standard

Progress = Callable[[float, float, str], object]
Link = tuple[Used, Standing | None]
"""What a certificate used, and the certificate of that if it is a working standard."""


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
