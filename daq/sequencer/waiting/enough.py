"""Taking sets until a point's U meets its target, without making that U too small.

To stop as soon as the sets happen to agree would understate their repeatability by about a
fifth. So the number of sets rests on the scatter within the sets, which is independent of their
means, and is so generous that the means seldom call for more.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from statistics import fmean

from daq.protocol.forecast.budgets import StepBudget
from daq.protocol.steps.base import Step
from daq.rig.rack import Rack
from daq.sequencer.measuring import Samples
from evaluation.base.findings import FindingKind
from evaluation.standards.snapshot import FEW_REPEATS
from evaluation.uncertainty.budget import coverage_factor
from evaluation.uncertainty.scatter import standard_error

ASSURANCE = 0.98
"""The chance that the sets' means meet a target which the scatter within them promises."""
NO_USE = 1.05
"""A U within this factor of what endless sets would give is as good as it gets."""

_ABOUT = (
    "{gauge} is expected to have a U of {U:pressure} here, above the target of {target:pressure}"
)
NO_HELP = FindingKind("target-beyond-sets", f"{_ABOUT}. More sets cannot help.")
MOST_TAKEN = FindingKind("target-most-sets", f"{_ABOUT}, after the most sets allowed.")


@dataclass(frozen=True, slots=True)
class Aim:
    """For one gauge at one point, in Pa."""

    target: float
    u_fixed: float
    dof_fixed: float | None = None

    def judge(self, sets: Sequence[Sequence[float]]) -> tuple[bool, float]:
        """Whether another set is needed, and the U that these sets of readings give."""
        from scipy.special import fdtri

        count = len(sets)
        within = math.hypot(*map(standard_error, sets)) / count, sum(len(s) - 1 for s in sets)
        between = standard_error([fmean(each) for each in sets]), count - 1
        found = self._expanded(*(max(between, within) if count <= FEW_REPEATS else between))
        if count > FEW_REPEATS:  # some methods widen a small sample's u, and not its k
            found = max(found, self._expanded(between[0] * math.sqrt((count - 1) / (count - 3))))
        if not (between[1] and within[1]):
            return True, found
        unlucky = within[0] * math.sqrt(fdtri(between[1], within[1], ASSURANCE))
        worst, least = max(found, self._expanded(unlucky, between[1])), self._expanded(0.0)
        return worst > max(self.target, NO_USE * least), found

    def _expanded(self, u: float, dof: float = 0) -> float:
        """By Welch and Satterthwaite. No ``dof`` is an infinite number."""
        combined = math.hypot(self.u_fixed, u)
        parts = ((self.u_fixed, self.dof_fixed), (u, dof))
        doubt = sum((part / combined) ** 4 / n for part, n in parts if n and part)
        return combined * coverage_factor(1 / doubt if doubt else None)


class Enough:
    """Follows one point's sets, and says which gauges need another."""

    def __init__(
        self,
        rack: Rack,
        step: Step,
        budgets: Mapping[str, StepBudget],
        to_come: Mapping[str, float],
    ) -> None:
        self._rack, self._step = rack, step
        self._aims = {
            name: Aim(
                step.target_at_point,
                math.hypot(each.u_fixed_pascal, to_come.get(name, 0.0) / math.sqrt(3)),
                each.dof_fixed,
            )
            for name, each in budgets.items()
            if name in rack.wired(step.instruments)
        }
        self._sets: dict[str, list[list[float]]] = {name: [] for name in self._aims}

    def wanted(self) -> Iterator[Sequence[str]]:
        """The gauges of each set. ``note`` each before the next is asked for."""
        step = self._step
        yield from [step.instruments] * step.set_count
        for _ in range(step.set_count, step.set_limit):
            if not (short := [n for n, (more, _) in self._verdicts().items() if more]):
                break
            yield short
        for name, (more, found) in self._verdicts().items():
            if found > (target := self._aims[name].target):
                kind = MOST_TAKEN if more else NO_HELP
                U, target = float(f"{found:.3g}"), float(f"{target:.3g}")
                self._rack.warn(kind(gauge=name, step=step.number, U=U, target=target))

    def note(self, asked: Sequence[str], samples: Samples) -> None:
        for name in self._aims.keys() & asked:
            if name in samples:
                self._sets[name].append(self._errors(name, samples))
            else:  # it is out of its range, or was dropped
                del self._aims[name]

    def _verdicts(self) -> dict[str, tuple[bool, float]]:
        return {name: aim.judge(self._in_pascals(name)) for name, aim in self._aims.items()}

    def _errors(self, name: str, samples: Samples) -> list[float]:
        """Quotients of gauge and standard, reading by reading, so that their movement cancels."""
        zeros, pressure = self._rack.state.zeros, self._step.pressure or 1.0
        shown = [(event.value or 0.0) - zeros.get(name, 0.0) for event in samples[name]]
        standard = self._rack.layout.reference_of(self._step.standard) or ""
        true = [(e.value or 0.0) - zeros.get(standard, 0.0) for e in samples.get(standard, ())]
        if len(true) != len(shown):
            true = [fmean(true or [pressure])] * len(shown)
        return [x / (p or pressure) for x, p in zip(shown, true, strict=True)]

    def _in_pascals(self, name: str) -> list[list[float]]:
        """A gauge that shows too little, as in another gas, counts with its relative scatter."""
        sets = self._sets[name]
        size = min(abs(fmean([x for each in sets for x in each])), 1.0) or 1.0
        scale = abs(self._step.pressure or 0.0) / size
        return [[x * scale for x in each] for each in sets]
