"""What each kind of step does."""

from collections.abc import Iterable, Sequence

from daq.acquisition.world import World
from daq.events import Event, Kind
from daq.protocol.expand import fill_in
from daq.protocol.limits import bounds
from daq.protocol.model import Condition
from daq.protocol.plan import MOVES
from daq.protocol.step import Step
from daq.quantities import format_reading
from daq.sequencer.actuators import TRIES, Actuators
from daq.sequencer.desk import Desk
from daq.sequencer.interlocks import Interlocks
from daq.sequencer.interruptions import LostAdjustment, Redo, Skip, Stop, Trouble
from daq.sequencer.measuring import Measuring, mean_of
from daq.sequencer.points import Points


class Steps:
    def __init__(self, desk: Desk, world: World | None, history: Sequence[Event]) -> None:
        self._desk, self._station, self._state = desk, desk.station, desk.station.state
        self._protocol = protocol = self._state.header.protocol
        self.actuators = Actuators(desk, protocol.sampling.patience, history)
        self.interlocks = Interlocks(desk, self.actuators, protocol)
        self._measuring = Measuring(desk, self.actuators, protocol)
        self._points = Points(desk, self.actuators, self.interlocks, self._measuring, world)
        self.disturbed = bool(history)
        """The bench is not as the step before left it."""
        self.forgone: set[tuple[str, int]] = set()
        """The adjustments, by instrument and step, that the operator chose to go on without."""
        self._spoiled = 0
        self._wanted_points: dict[float | None, str] = {}

    def execute(self, step: Step) -> None:
        self._points.begin_step()
        if step.kind == "point" and step.optional:
            self._offer(step)
        waited = self._state.spent_in(step)
        if self.disturbed:
            self._restore(step)
            self.disturbed = False
        match step.kind:
            case "prompt":
                self._desk.confirm(step.text)
            case "wait":
                self._desk.wait(step.wait - waited)
            case "command":
                self._command(step)
            case "check":
                self._hold_to(step, step.instruments, step.text)
            case "set":
                self._points.generation.go(step.pressure or 0.0, step.standard)
                self._desk.wait(step.wait)
            case _:
                self._measure(step)

    def _restore(self, step: Step) -> None:
        self.actuators.restore()
        if step.kind == "point":
            self._points.approach(step)
        if step.kind in MOVES:
            return
        moves = [s for s in self._state.header.steps[: step.number] if s.kind in MOVES]
        # A point's pressure is not wanted after the point; one that was set is.
        if moves and moves[-1].kind != "point" and self._state.done.get(moves[-1].number) == "done":
            self._points.generation.go(moves[-1].pressure or 0.0, moves[-1].standard)
        elif not moves:
            self.interlocks.relight(0.0)

    def _offer(self, step: Step) -> None:
        if step.pressure not in self._wanted_points:
            text = f"The point {step.text} is optional. Measure it?"
            self._wanted_points[step.pressure] = self._desk.choose(
                text, ("measure", "skip"), "measure"
            )
        if self._wanted_points[step.pressure] == "skip":
            raise Skip("The operator left out this optional point.")

    def _command(self, step: Step) -> None:
        names = self._station.present(step.instruments)
        if step.confirm and names:
            text = f"Send {step.action!r} to {', '.join(names)}?"
            actions = (self._station.layout.actions[name].get(step.action) for name in names)
            if any(action and action.calibrates for action in actions):
                text += " This changes the instrument's adjustment."
            if self._desk.choose(text, ("send", "skip"), "send") == "skip":
                raise Skip("The operator did not confirm it.")
        for name in names:
            words = fill_in(step.otherwise, {"instrument": name})
            if step.action == "filament" and step.value:
                self.interlocks.light(name, words)
            else:
                self.actuators.perform(name, step.action, step.value, words)

    def _measure(self, step: Step) -> None:
        """A point, a zero or a measurement, with the settings read before and after it."""
        layout = self._station.layout
        read = (*layout.references, *layout.fill_gauges, *layout.of_role("zero_indicator"))
        names = self._station.present((*step.instruments, *read, *layout.helpers(step.standard)))
        if self.actuators.look_for_changes(names):
            self.actuators.restore()
        self._check_adjustments()
        if step.kind == "point":
            if step.instruments and not self._station.present(step.instruments):
                raise Skip("The gauges for this point were dropped.")
            for condition in self._protocol.conditions:
                self._hold_to(condition, layout.of_role(condition.role), "")
            self._points.point(step)
        elif step.kind == "zero":
            self._points.zero(step)
        else:
            for _ in range(step.sets):
                self._points.take(step, step.purpose, step.instruments)
        changed = self.actuators.look_for_changes(names)
        self._spoiled = self._spoiled + 1 if changed else 0
        if self._spoiled >= TRIES:
            name = next(iter(changed))
            raise Trouble(f"{name} keeps changing by itself: {changed[name]}.", name)
        if changed:
            raise Redo

    def _check_adjustments(self) -> None:
        state = self._state
        for (name, key), (number, value) in state.adjustments.items():
            lost = state.settings[name].get(key) != value and name not in state.dropped
            if lost and (name, number) not in self.forgone:
                action = state.header.steps[number - 1].action
                text = f"{name} has lost the {action} of step {number}, perhaps in a power cut."
                raise LostAdjustment(text, name, number)

    def _hold_to(self, condition: Condition | Step, names: Iterable[str], title: str) -> None:
        names = list(names)
        while complaint := self._complaint(condition, names):
            text = f"{title}: {complaint}" if title else complaint
            if condition.fallback == "abort":
                raise Stop("aborted", text)
            choices = ("retry", "accept", "abort")
            if (
                condition.fallback == "warn"
                or self._desk.choose(text, choices, "accept") == "accept"
            ):
                self._station.record(Kind.WARNING, text=f"{text} The run went on.", departure=True)
                return

    def _complaint(self, condition: Condition | Step, names: list[str]) -> str:
        if isinstance(condition, Step):
            samples = self._points.take(condition, "check", names)
        else:
            samples = self._measuring.sample(dict.fromkeys(names, 1))
        for name in self._station.present(names):
            unit = self._station.layout.units[name]
            low, high, change = bounds(condition, unit)
            if name not in samples:
                status = self._state.latest[name].status
                if (condition.min if status == "under range" else condition.max) is not None:
                    return f"{name} is {status}."
            elif not low <= (value := mean_of(samples[name])) <= high:
                limit = f"below {condition.min}" if value < low else f"above {condition.max}"
                return f"{name} reads {format_reading(value, unit)}, which is {limit}."
            elif any(abs(value - seen) > change for seen in self._state.extremes.get(name, ())):
                return f"{name} has changed by more than {condition.max_change} during the run."
        return ""
