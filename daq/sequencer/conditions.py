"""Holding readings to a protocol's limits: its conditions, and its check steps."""

from collections.abc import Iterable, Mapping, Sequence

from daq.bench.quantities import format_reading
from daq.protocol.limits import bounds, earlier_checks
from daq.protocol.model import Condition
from daq.protocol.step import Step
from daq.rig.interruptions import Redo, Stop
from daq.rig.supervisor import Supervisor
from daq.runfile.events import Event
from daq.runfile.payloads import Warned
from daq.sequencer.measuring import Measuring, mean_of
from daq.sequencer.points import Points


class Conditions:
    def __init__(self, supervisor: Supervisor, measuring: Measuring, points: Points) -> None:
        self._supervisor, self._rack, self._state = (
            supervisor,
            supervisor.rack,
            supervisor.rack.state,
        )
        self._measuring, self._points = measuring, points

    def before_a_point(self) -> None:
        for condition in self._state.header.protocol.conditions:
            self._hold_to(condition, self._rack.layout.of_role(condition.role), "")

    def check(self, step: Step) -> None:
        self._need_an_unbroken_test(step)
        self._hold_to(step, step.instruments, step.text)

    def _need_an_unbroken_test(self, step: Step) -> None:
        """A pressure that was set anew since the first check could hide a leak, or feign one."""
        state, steps = self._state, self._state.header.steps
        for name in step.instruments if step.max_change else ():
            earlier = earlier_checks(steps, step, name, self._rack.plumbing)
            unbroken = earlier.unbroken and state.checked.get((earlier.unbroken, name))
            if unbroken and unbroken.seq < state.moved_at:
                reason = "The pressure was set anew in the middle of this test."
                since = (n for n in range(earlier.unbroken, step.number) if n in state.done)
                self._supervisor.repeats.update(dict.fromkeys(since, reason))
                raise Redo

    def _hold_to(self, condition: Condition | Step, names: Iterable[str], title: str) -> None:
        names = list(names)
        while complaints := self._complaints(condition, names):
            texts = {n: f"{title}: {text}" if title else text for n, text in complaints.items()}
            text = " ".join(texts.values())
            if condition.fallback == "abort":
                raise Stop("aborted", text)
            choices = ("retry", "accept", "abort")
            if (
                condition.fallback == "warn"
                or self._supervisor.choose(text, choices, "accept") == "accept"
            ):
                for name, each in texts.items():
                    text = f"{each} The run went on."
                    self._rack.record(Warned(text=text, departure=True), name)
                return

    def _complaints(self, condition: Condition | Step, names: list[str]) -> dict[str, str]:
        if isinstance(condition, Step):
            samples = self._points.take(condition, "check", names)
        else:
            samples = self._measuring.sample(dict.fromkeys(names, 1))
        found = {n: self._complaint(condition, n, samples) for n in self._rack.present(names)}
        return {name: text for name, text in found.items() if text}

    def _complaint(
        self, condition: Condition | Step, name: str, samples: Mapping[str, Sequence[Event]]
    ) -> str:
        unit = self._rack.layout.units[name]
        low, high, change = bounds(condition, unit)
        if name not in samples:
            status = self._state.latest[name].status
            bound = condition.min if status == "under range" else condition.max
            return f"{name} is {status}." if bound or condition.max_change else ""
        if not low <= (value := mean_of(samples[name])) <= high:
            limit = f"below {condition.min}" if value < low else f"above {condition.max}"
            return f"{name} reads {format_reading(value, unit)}, which is {limit}."
        if any(abs(value - seen) > change for seen in self._compared_with(condition, name)):
            since = "since an earlier check" if isinstance(condition, Step) else "during the run"
            return f"{name} has changed by more than {condition.max_change} {since}."
        return ""

    def _compared_with(self, condition: Condition | Step, name: str) -> list[float]:
        state = self._state
        at_points = list(state.extremes.get(name, ()))
        if not (isinstance(condition, Step) and condition.max_change):
            return at_points
        earlier = earlier_checks(state.header.steps, condition, name, self._rack.plumbing)
        readings = [state.checked.get((n, name)) for n in earlier.steps if n in state.done]
        values = [each.value for each in readings if each and each.value is not None]
        return [*values, *at_points] if earlier.with_points else values
