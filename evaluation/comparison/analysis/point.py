"""One point: its reference value, each laboratory's difference and scores, and the pairs."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from evaluation.base.findings import Finding, FindingKind
from evaluation.comparison.analysis.outcome import Equivalence, K, PairMatrix, Reference
from evaluation.comparison.analysis.scores import is_scored, stated_sigma
from evaluation.comparison.consensus.catalog import CONSENSUS
from evaluation.comparison.consensus.estimators import Array, Consistency
from evaluation.comparison.consensus.method import Estimate, NoReference, Options, Sample
from evaluation.comparison.inputs.model import Comparison, NominalPoint, blame_key, point_name

if TYPE_CHECKING:  # it brings GTC, which is slow to import
    from evaluation.comparison.analysis.reduction import Reduction

_UNSTATED = FindingKind(
    "no-uncertainty-stated", "Results with no uncertainty get neither ζ nor En: {labs:list}."
)
_NO_SIGMA = FindingKind("sigma-pt-zero", "At {points:list} σ_pt is 0, so there is no z.")


@dataclass(frozen=True, slots=True)
class Compared:
    reference: Reference
    equivalence: list[Equivalence]
    differences: Array
    matrix: PairMatrix


class Comparer:
    def __init__(
        self, comparison: Comparison, reduction: "Reduction", method: str, options: Options
    ) -> None:
        self._comparison, self._settings, self._reduction = (
            comparison,
            comparison.settings,
            reduction,
        )
        self._name, self._method, self._options = method, CONSENSUS[method], options
        self._labs = {lab.name: lab for lab in comparison.laboratories}
        self.scored = is_scored(comparison, self._method)
        self._cautions: dict[FindingKind, list[str]] = defaultdict(list)
        self._unstated: set[str] = set()

    def findings(self) -> Iterator[Finding]:
        yield from (kind(points=points) for kind, points in self._cautions.items())
        if self._unstated:
            yield _UNSTATED(labs=[lab for lab in self._labs if lab in self._unstated])

    def at(
        self,
        point: NominalPoint,
        gauges: Sequence[str],
        names: Sequence[str],
        progress: Callable[[float], None],
    ) -> Compared:
        settings = self._settings
        if not point.nominal and (settings.predict_reading or settings.reference.scale_to_nominal):
            raise NoReference("nothing can be scaled to a pressure of zero")
        unstated = {name for name in names if self._may_lack_u(point, gauges, name)}
        x, covariance = self._reduction.at(point, gauges, names, unstated)
        if "independent-laboratories" in settings.simplifications:
            covariance = np.diag(covariance.diagonal())
        instability = self._reduction.common_instability(point, gauges, float(np.median(x)))
        labs = [self._labs[name] for name in names]
        left_out = {lab.name: lab.left_out for lab in labs if lab.left_out}
        groups = [lab.group for lab in labs]
        sample = Sample(
            names, groups, x, covariance, left_out, self._options, instability, progress
        )
        found = self._estimate(point, sample)
        reference = self._reference(point, found)
        self._unstated |= unstated
        for kind in (*found.cautions, *[_NO_SIGMA] * (reference.sigma_pt == 0)):
            self._cautions[kind].append(self._comparison.name_of(point))
        scale, own = reference.scale, covariance.diagonal()
        differences = (found.differences + instability**2) * scale**2
        expanded = _expanded(differences.diagonal(), own * scale**2)
        intervals = iter([(a * scale, b * scale) for a, b in found.intervals])
        entries = [
            Equivalence(
                *point,
                name,
                float(x[n] - found.value) * scale,
                float(expanded[n]) * (name not in unstated),
                float(x[n]) * scale,
                math.sqrt(own[n]) * scale,
                name not in found.sample.excluded,
                next(intervals, None),
                stated=name not in unstated,
            )
            for n, name in enumerate(names)
        ]
        entries = self._with_scores(entries, reference, gauges)
        return Compared(reference, entries, differences, self._pairs(reference, sample))

    def _may_lack_u(self, point: NominalPoint, gauges: Sequence[str], lab: str) -> bool:
        """z needs none, so a participant that gave none is scored unless the value rests on it."""
        if not (self._method.robust or self._settings.proficiency.states_sigma):
            return False
        outside = (
            lab != self._options.laboratory
            if self._options.laboratory
            else self._labs[lab].left_out
        )
        missing = [r.problem for r in self._reduction.results(point, gauges, lab) if not r.parts]
        only = all(problem in missing for problem in self._reduction.problems(point, gauges, lab))
        return bool(missing and only and (self._method.robust or outside))

    def _estimate(self, point: NominalPoint, sample: Sample) -> Estimate:
        try:
            return self._method.estimate(sample)
        except np.linalg.LinAlgError:
            raise blame_key(self._comparison.file, self._comparison.name_of(point))(
                f"{self._name} cannot weigh results that are fully correlated",
                "Give each laboratory a component of its own, or choose another method",
            ) from None

    def _reference(self, point: NominalPoint, found: Estimate) -> Reference:
        value, scale = found.value, 1.0
        if self._settings.reference.scale_to_nominal and point.nominal:
            if not 0.5 < found.value / point.nominal < 2:
                raise blame_key(self._comparison.file, "reference.scale_to_nominal")(
                    f"the reference value at {point_name(point, True)} is {found.value:g} Pa",
                    "Scale only readings of the pressure, and check their unit",
                )
            value, scale = point.nominal, point.nominal / found.value
        total = math.hypot(found.u, found.sample.instability) * scale
        spread = None if found.spread is None else found.spread * scale
        sigma = stated_sigma(self._comparison, point, value)
        return Reference(
            *point,
            value,
            total if self._settings.transfer.applies_to == "reference" else found.u * scale,
            total,
            found.sample.test,
            None if found.tau is None else found.tau * scale,
            scale,
            found.sample.excluded,
            found.ties,
            _with_instability(found.sample),
            spread if sigma is None else sigma,
            spread,
        )

    def _with_scores(
        self, entries: Sequence[Equivalence], reference: Reference, gauges: Sequence[str]
    ) -> list[Equivalence]:
        def coverage(entry: Equivalence) -> float:
            rows = self._reduction.results(reference.point, gauges, entry.lab)
            return max(row.k or K for row in rows)

        sigma, scored = reference.sigma_pt, []
        giver = [e for e in entries if self.scored and e.lab == self._options.laboratory]
        for e in entries:
            U, k = e.U, K
            # Inside a mean, u(d) is no sum of the two, and there is no share to give its own k.
            if self.scored and U and (self._method.robust or not e.in_reference):
                k = coverage(e)
                beyond = sum((coverage(one) ** 2 - K**2) * one.u**2 for one in (e, *giver))
                U = math.sqrt(max(U**2 + beyond, 0.0)) or U
            z = e.d / sigma if sigma else None
            z_prime = e.d / math.hypot(sigma, reference.u_with_instability) if sigma else None
            zeta = K * e.d / e.U if e.U else None
            scored.append(replace(e, U=U, k=k, z=z, z_prime=z_prime, zeta=zeta))
        return scored

    def _pairs(self, reference: Reference, sample: Sample) -> PairMatrix:
        stated = np.flatnonzero(sample.covariance.diagonal()).tolist()
        covariance = sample.covariance[np.ix_(stated, stated)]
        own = covariance.diagonal()
        if "independent-pairs" in self._settings.simplifications:
            covariance = np.diag(own)
        both, scale = own + own[:, None], reference.scale
        expanded = _expanded(both - 2 * covariance + sample.instability**2, both) * scale
        names = tuple(sample.labs[n] for n in stated)
        return PairMatrix(*reference.point, names, sample.x[stated] * scale, expanded)


def _with_instability(sample: Sample) -> Consistency | None:
    if not (sample.instability and sample.test):
        return None
    added = sample.instability**2 * np.eye(len(sample.x))
    return replace(sample, covariance=sample.covariance + added).test


def _expanded(variances: Array, terms: Array) -> Array:
    """What is left of ``terms`` only by rounding is no uncertainty."""
    return np.asarray(K * np.sqrt(np.where(variances > 1e-14 * terms, variances, 0.0)))
