"""Holding readings to a protocol's limits: its conditions, and its check steps."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial

from daq.bench.quantities import format_reading
from daq.protocol.sections import Condition
from daq.protocol.steps.base import Step
from daq.rig.supervisor import Supervisor
from daq.sequencer.measuring import Measuring, Samples, mean_of
from daq.sequencer.sets import Sets
from evaluation.base.findings import Finding, FindingKind

OUT_OF_RANGE = FindingKind("check-out-of-range", "{gauge} is {status}.")
BELOW = FindingKind("check-below", "{gauge} reads {reading}, which is below {limit}.")
ABOVE = FindingKind("check-above", "{gauge} reads {reading}, which is above {limit}.")
CHANGED = FindingKind("run-changed", "{gauge} has changed by more than {limit} during the run.")
CHANGED_SINCE = FindingKind(
    "check-changed", "{gauge} has changed by more than {limit} since an earlier check."
)
WENT_ON = FindingKind("went-on", "{complaint} The run went on.")


class Conditions:
    def __init__(self, supervisor: Supervisor, measuring: Measuring, sets: Sets) -> None:
        self._supervisor, self._rack, self._state = (
            supervisor,
            supervisor.rack,
            supervisor.rack.state,
        )
        self._measuring, self._sets = measuring, sets

    def before_a_point(self) -> None:
        for condition in self._state.header.protocol.conditions:
            if condition.role in self._rack.layout.asked_twice:
                continue
            names = self._rack.layout.of_role(condition.role)
            read = partial(self._measuring.sample, dict.fromkeys(names, 1))
            self._hold(condition, names, read, self._state.extremes, "")

    def check(self, limits: Condition, step: Step, earlier: Mapping[str, list[float]]) -> None:
        read = partial(self._sets.take, step, "check", step.instruments)
        self._hold(limits, step.instruments, read, earlier, step.text)

    def checked(self, name: str, steps: Iterable[int], with_points: bool) -> list[float]:
        state = self._state
        readings = [state.checked.get((n, name)) for n in steps if n in state.done]
        values = [each.value for each in readings if each and each.value is not None]
        return [*values, *(state.extremes.get(name, ()) if with_points else ())]

    def has_moved_since(self, check: int, name: str) -> bool:
        reading = self._state.checked.get((check, name))
        return reading is not None and reading.seq < self._state.moved_at

    def _hold(
        self,
        limits: Condition,
        names: Sequence[str],
        read: Callable[[], Samples],
        earlier: Mapping[str, Sequence[float]],
        title: str,
    ) -> None:
        while True:
            samples, changed = read(), CHANGED_SINCE if title else CHANGED
            complaints = [
                found
                for name in self._rack.present(names)
                if (found := self._complaint(limits, name, samples, earlier.get(name, ()), changed))
            ]
            if not complaints:
                return
            text = f"{title}: " * bool(title) + " ".join(map(str, complaints))
            if self._supervisor.goes_on(limits.fallback, text, again="retry"):
                for each in complaints:
                    self._rack.warn(WENT_ON(gauges=each.gauges, complaint=each), departure=True)
                return

    def _complaint(
        self,
        limits: Condition,
        name: str,
        samples: Samples,
        earlier: Iterable[float],
        changed: FindingKind,
    ) -> Finding | None:
        unit = self._rack.layout.units[name]
        low, high, change = limits.bounds(unit)
        if name not in samples:
            status = self._state.latest[name].status
            bound = limits.min if status == "under range" else limits.max
            return OUT_OF_RANGE(gauge=name, status=status) if bound or limits.max_change else None
        if not low <= (value := mean_of(samples[name])) <= high:
            kind, limit = (BELOW, limits.min) if value < low else (ABOVE, limits.max)
            return kind(gauge=name, value=value, reading=format_reading(value, unit), limit=limit)
        if any(abs(value - seen) > change for seen in earlier):
            return changed(gauge=name, value=value, limit=limits.max_change)
        return None
