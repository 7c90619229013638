"""From rows of results to one value for each laboratory and point, with their covariance.

Every uncertainty component is a GTC input. Rows that share a source of error share the input,
so averaging over cycles and gauges, and normalising, keep the correlations by themselves.
"""

import math
from collections import defaultdict
from collections.abc import Container, Hashable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from GTC import reporting, ureal

from evaluation.base.errors import InputError
from evaluation.base.findings import Finding, FindingKind
from evaluation.comparison.analysis.drift import weighing_u
from evaluation.comparison.analysis.outcome import Measured, Stability
from evaluation.comparison.analysis.transfer import stability
from evaluation.comparison.consensus.estimators import Array
from evaluation.comparison.inputs.model import (
    Comparison,
    NominalPoint,
    Part,
    Result,
    Rounded,
    blame_key,
    name_key,
    nominal_key,
    point_name,
)

INSTABILITY = "instability"
_ALONE = FindingKind(
    "gauge-of-one-laboratory",
    "At {point} only one laboratory measured {gauges:list}, which is not used.",
)
_LACKING = FindingKind("gauge-lacking", "At {point} a gauge is lacking, so no result: {labs:list}.")


@dataclass(frozen=True, slots=True)
class _Row:
    result: Result
    number: Any
    problem: InputError | None
    borrowed: frozenset[Hashable] = frozenset()
    """The inputs that came with the gauge that it is normalised to."""


class Reduction:
    def __init__(self, comparison: Comparison) -> None:
        self._comparison = comparison
        self._settings = settings = comparison.settings
        self._labs = {lab.name: lab for lab in comparison.laboratories}
        self._place = {name: n for n, name in enumerate(self._labs)}
        self._inputs: dict[tuple[Hashable, ...], Any] = {}
        self._by_uid: dict[Hashable, tuple[str, Any]] = {}
        self.findings: list[Finding] = []
        targets = {source.normalise.to for source in settings.results if source.normalise}
        self._auxiliary = {n for n, s in enumerate(settings.results) if s.name in targets}

        rows = [
            _Row(r, self._with(r.value.value, r, r.parts), r.problem) for r in comparison.results
        ]
        rows = list(self._divided_by_anchor(rows))
        own = self._unshared(rows)
        self.stability = stability(
            comparison, [(row.result, row.number.x, own.get(n)) for n, row in enumerate(rows)]
        )
        self._rows = list(self._normalised([self._as_transferred(row) for row in rows]))
        self.points: dict[NominalPoint, dict[str, dict[str, list[_Row]]]] = {}
        for row in sorted(self._rows, key=self._order):
            if row.result.series not in self._auxiliary:
                labs = self.points.setdefault(row.result.point, {})
                labs.setdefault(row.result.lab, {}).setdefault(row.result.gauge, []).append(row)

    def complete(self, point: NominalPoint) -> tuple[list[str], list[str]]:
        """The gauges that count at a point, and the laboratories that measured all of them."""
        labs = self.points[point]
        present = sorted({gauge for gauges in labs.values() for gauge in gauges})
        gauges = [g for g in present if sum(g in own for own in labs.values()) > 1]
        where: dict[str, Any] = {"point": self._comparison.name_of(point)}
        where |= point._asdict()
        if gauges and gauges != present:
            self.findings.append(_ALONE(gauges=sorted(set(present) - set(gauges)), **where))
        whole = [lab for lab, own in labs.items() if gauges and own.keys() >= set(gauges)]
        if gauges and (lacking := [lab for lab in labs if lab not in whole]):
            # A mean over fewer gauges would hold the difference between the gauges.
            self.findings.append(_LACKING(labs=lacking, **where))
        return gauges, whole

    def problems(self, point: NominalPoint, gauges: Sequence[str], lab: str) -> list[InputError]:
        rows = self.points[point][lab]
        return [row.problem for gauge in gauges for row in rows[gauge] if row.problem]

    def results(self, point: NominalPoint, gauges: Sequence[str], lab: str) -> list[Result]:
        return [row.result for gauge in gauges for row in self.points[point][lab][gauge]]

    def at(
        self,
        point: NominalPoint,
        gauges: Sequence[str],
        labs: Sequence[str],
        unstated: Container[str],
    ) -> tuple[Array, Array]:
        """The laboratories' values and their covariance, which is 0 for the ``unstated``."""
        numbers = []
        for lab in labs:
            rows = [self.points[point][lab][gauge] for gauge in gauges]
            if problems := self.problems(point, gauges, lab) if lab not in unstated else []:
                raise problems[0]
            numbers.append(self._over_gauges(rows))
        users = defaultdict(list)
        for n, number in enumerate(numbers):
            for uid, component in self._components(number).items():
                if labs[n] not in unstated:
                    users[uid].append((n, component))
        covariance = np.zeros((len(labs), len(labs)))
        for shared in users.values():
            if len(shared) == 1:
                covariance[shared[0][0], shared[0][0]] += shared[0][1] ** 2
            else:
                at, components = zip(*shared, strict=True)
                covariance[np.ix_(at, at)] += np.outer(components, components)
        for lab, variance in zip(labs, covariance.diagonal(), strict=True):
            if not variance > 0 and lab not in unstated:
                result = self.points[point][lab][gauges[0]][0].result
                raise result.blame("the combined uncertainty must be positive", "Skip the point")
        factor = self.factor(point)
        return np.array([n.x for n in numbers]) * factor, covariance * factor**2

    def factor(self, point: NominalPoint) -> float:
        return (point.nominal or 0.0) if self._settings.predict_reading else 1.0

    def common_instability(self, point: NominalPoint, gauges: Sequence[str], level: float) -> float:
        """The instability of the mean over gauges, where it is not part of each result."""
        transfer = self._settings.transfer
        if transfer.applies_to == "results" or transfer.instability == "none":
            return 0.0
        entries = [self.stability[gauge, point] for gauge in gauges]
        parts = [(s.u or 0.0) * abs(level if s.relative else self.factor(point)) for s in entries]
        together = "gauges" in transfer.correlated_across
        return (sum(parts) if together else math.hypot(*parts)) / len(parts)

    def measured(self) -> tuple[list[Measured], list[Measured]]:
        """Every cycle's value, and each gauge's mean over a laboratory's cycles."""
        groups = defaultdict(list)
        for row in sorted(self._rows, key=self._order):
            groups[row.result.gauge, row.result.lab, row.result.point].append(row)
        cycles, gauges = [], []
        for rows in groups.values():
            own = [self._measured([row], row.result.cycle) for row in rows]
            cycles += own
            gauges.append(
                self._measured(rows, None) if len(own) > 1 else replace(own[0], cycle=None)
            )
        return cycles, gauges

    def _measured(self, rows: Sequence[_Row], cycle: str | None) -> Measured:
        result, number = rows[0].result, self._over_gauges([rows])
        target = self._settings.results[result.series].normalise
        budget: dict[str, float] = {}
        whole = not any(row.problem for row in rows)
        for uid, component in self._components(number).items() if whole else ():
            name = target.to if target and uid in rows[0].borrowed else self._by_uid[uid][0]
            budget[name] = math.hypot(budget.get(name, 0.0), component)
        u = math.hypot(*budget.values()) if whole else math.nan
        auxiliary = result.series in self._auxiliary
        return Measured(
            *result.point, result.lab, result.gauge, cycle, number.x, u, budget, auxiliary
        )

    def _over_gauges(self, gauges: Iterable[Sequence[_Row]]) -> Any:
        """The mean over gauges of each one's mean over its cycles."""
        mean = _mean
        if "mean-of-relative-uncertainties" in self._settings.simplifications:
            mean = _mean_of_relative
        return mean([mean([row.number for row in cycles]) for cycles in gauges])

    def _order(self, row: _Row) -> tuple[object, ...]:
        result = row.result
        return result.point.order, self._place[result.lab], result.gauge, result.cycle

    def _input(self, name: str, *key: Hashable) -> Any:
        if (name, *key) not in self._inputs:
            error = self._inputs[name, *key] = ureal(0.0, 1.0, label=name)
            self._by_uid[error.uid] = name, error
        return self._inputs[name, *key]

    def _with(self, number: Any, result: Result, parts: Iterable[Part]) -> Any:
        """A value with these errors of ``result`` added."""
        level = getattr(number, "x", number)
        total = number if hasattr(number, "x") else ureal(number, 0.0)
        for part in parts:
            across = part.across
            among = "laboratories" in across or "traceability" in across
            group = None if "laboratories" in across else self._labs[result.lab].group
            error = self._input(
                part.name,
                (among, group if among else result.lab),
                None if "gauges" in across else result.gauge,
                None if among or "cycles" in across else name_key(result.cycle),
                None if "points" in across else result.point,
            )
            if part.u.value:
                total = total + error * (part.u.value * (level if part.relative else 1.0))
        return total

    def _components(self, number: Any) -> dict[Hashable, float]:
        """The signed contribution of each input that does not cancel."""
        least = 1e-12 * abs(number.x)
        return {
            influence.uid: reporting.u_component(number, self._by_uid[influence.uid][1])
            for influence in reporting.budget(number, trim=0, key=None)
            if influence.u > min(least, 1e-6 * number.u)
        }

    def _unshared(self, rows: Sequence[_Row]) -> dict[int, float]:
        """For the pilot's rows. What all its sets share cannot tilt a line through them."""
        transfer, series = self._settings.transfer, defaultdict(list)
        if transfer.file and transfer.instability != "given":
            return {}
        if transfer.drift == "test" and transfer.drift_fit == "unweighted":
            return {}
        for n, row in enumerate(rows):
            if row.result.lab in self._settings.pilot and not row.problem:
                series[row.result.gauge, row.result.point].append((n, self._components(row.number)))
        found, findings = weighing_u(series.values(), transfer)
        self.findings += findings
        return found

    def _anchor(self, result: Result) -> NominalPoint | None:
        target = self._settings.results[result.series].normalise
        return NominalPoint(nominal_key(target.at), result.point.direction) if target else None

    def _divided_by_anchor(self, rows: Sequence[_Row]) -> Iterable[_Row]:
        index = {(r.result.gauge, r.result.lab, r.result.cycle, r.result.point): r for r in rows}
        for row in rows:
            result, point = row.result, self._anchor(row.result)
            anchor = index.get((result.gauge, result.lab, result.cycle, point)) if point else row
            if point is None:
                yield row
            elif anchor is None or not anchor.number.x:
                problem = (
                    f"this cycle has no value at {point_name(point, True)} to be normalised at"
                )
                raise result.blame(problem, "Add it, or remove the cycle")
            else:
                own = frozenset(self._components(row.number) | self._components(anchor.number))
                ratio = ureal(1.0, 0.0) if anchor is row else row.number / anchor.number
                yield _Row(result, ratio, row.problem or anchor.problem, own)

    def _normalised(self, rows: Sequence[_Row]) -> Iterable[_Row]:
        targets: dict[object, dict[str, list[_Row]]] = defaultdict(lambda: defaultdict(list))
        every = defaultdict(set)
        for row in (row for row in rows if row.result.series in self._auxiliary):
            name = self._settings.results[row.result.series].name
            targets[name, row.result.lab, row.result.point][row.result.gauge].append(row)
            every[name].add(row.result.gauge)
        for row in rows:
            result, target = row.result, self._settings.results[row.result.series].normalise
            if target is None:
                yield row
                continue
            gauges = targets.get((target.to, result.lab, self._anchor(result)), {})
            if lacking := sorted((every[target.to] or {""}) - gauges.keys()):
                problem = f"{result.lab} has no value of {lacking[0] or target.to} to normalise to"
                raise result.blame(problem, f"Add it at {target.at:g} Pa")
            level = self._over_gauges(gauges.values())
            problems = [row.problem, *(r.problem for own in gauges.values() for r in own)]
            borrowed = frozenset(self._components(level)) - row.borrowed
            yield _Row(result, row.number * level, next(filter(None, problems), None), borrowed)

    def _as_transferred(self, row: _Row) -> _Row:
        """Corrected for drift, and with the instability."""
        result, number, problem = row.result, row.number, row.problem
        transfer, state = self._settings.transfer, self.stability[result.gauge, result.point]
        date = result.date or self._labs[result.lab].date
        if state.drift is None and transfer.drift != "test":
            problem = problem or self._too_few(
                state, "drift", "three dated values, or two with their u"
            )
        elif state.drift and state.drift.corrected and date is None:
            remedy = "Give one in its results or in the table of laboratories"
            problem = problem or result.blame(f"{result.lab} has no date for the drift", remedy)
        elif state.drift and state.drift.corrected and date:
            slope = state.drift.slope + state.drift.u * self._input(
                "drift", result.gauge, result.point
            )
            number = number - slope * (date - state.drift.middle).total_seconds()
        if state.u is None and transfer.instability != "none":
            needs = {"given": "a row", "pooled": "three degrees of freedom"}
            line = state.drift and state.drift.corrected
            need = needs.get(transfer.instability, "three values" if line else "two values")
            problem = problem or self._too_few(state, "instability", need)
        elif state.u and transfer.applies_to == "results":
            part = Part(INSTABILITY, Rounded(state.u), state.relative, transfer.correlated_across)
            number = self._with(number, result, [part])
        return replace(row, number=number, problem=problem)

    def _too_few(self, state: Stability, key: str, need: str) -> InputError:
        where = self._comparison.name_of(state.point)
        return blame_key(self._comparison.file, f"transfer.{key}")(
            f"the {key} of {state.gauge or 'the transfer standard'} at {where} needs {need}",
            "Name the `pilot` and add its cycles, give a `file` with this point, or skip the point",
        )


def _mean_of_relative(numbers: Sequence[Any]) -> Any:
    """The same value, but each relative error counts alike, whatever the size of its number."""
    if len(numbers) == 1 or not all(number.x for number in numbers):
        return _mean(numbers)
    return _mean([number / number.x for number in numbers]) * _mean([n.x for n in numbers])


def _mean(numbers: Sequence[Any]) -> Any:
    """Summed in halves: GTC copies both budgets at every addition."""

    def total(part: Sequence[Any]) -> Any:
        half = len(part) // 2
        return total(part[:half]) + total(part[half:]) if half else part[0]

    return numbers[0] if len(numbers) == 1 else total(numbers) / len(numbers)
