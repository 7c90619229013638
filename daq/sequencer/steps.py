"""What each kind of step does."""

from daq.protocol.expand import fill_in
from daq.protocol.outlook import standing_step
from daq.protocol.step import MOVES, Step
from daq.rig.gate import TRIES, Gate
from daq.rig.interruptions import LostAdjustment, Redo, Skip, Trouble
from daq.rig.supervisor import Supervisor
from daq.rig.world import World
from daq.safety.moves import Move
from daq.sequencer.actuators import Actuators
from daq.sequencer.conditions import Conditions
from daq.sequencer.interlocks import Interlocks
from daq.sequencer.measuring import Measuring
from daq.sequencer.points import Points


class Steps:
    def __init__(
        self, supervisor: Supervisor, gate: Gate, world: World | None, resumed: bool
    ) -> None:
        self._supervisor, self._rack, self._state = (
            supervisor,
            supervisor.rack,
            supervisor.rack.state,
        )
        self._gate, self._actuators = gate, Actuators(supervisor, gate)
        self._interlocks = Interlocks(supervisor, gate, self._actuators)
        measuring = Measuring(supervisor, self._actuators, self._state.header.protocol)
        self._points = Points(supervisor, gate, self._actuators, self._interlocks, measuring, world)
        self._conditions = Conditions(supervisor, measuring, self._points)
        self.disturbed = resumed
        """The bench is not as the step before left it."""
        self.forgone: set[tuple[str, int]] = set()
        """The adjustments, by instrument and step, that the operator chose to go on without."""
        self._spoiled = 0
        self._wanted_points: dict[float | None, str] = {}

    def execute(self, step: Step) -> None:
        self._points.begin_step(step)
        if step.kind == "point" and step.optional:
            self._offer(step)
        waited = self._state.spent_in(step)
        if self.disturbed:
            self._restore(step)
            self.disturbed = False
        match step.kind:
            case "prompt":
                self._supervisor.confirm(step.text)
                self._gate.picture.set_out()
            case "wait":
                self._supervisor.wait(step.wait - waited)
            case "command":
                self._command(step)
            case "check":
                self._conditions.check(step)
            case "set":
                self._points.generation.go(step.pressure or 0.0, step.standard)
                self._supervisor.wait(step.wait)
            case _:
                self._measure(step)

    def _restore(self, step: Step) -> None:
        state = self._state
        standing = standing_step(state.header.steps, state.done, step, self._gate.plumbing)
        self._actuators.restore(valves=step.kind not in MOVES and standing is None)
        if step.kind == "point":
            self._points.approach(step)
        elif standing:
            self._points.generation.go(standing.pressure or 0.0, standing.standard)
            self._actuators.repeat_since(standing, step)
        elif not any(each.kind in MOVES for each in state.header.steps[: step.number]):
            self._interlocks.relight({})

    def _offer(self, step: Step) -> None:
        if step.pressure not in self._wanted_points:
            text = f"The point {step.text} is optional. Measure it?"
            self._wanted_points[step.pressure] = self._supervisor.choose(
                text, ("measure", "skip"), "measure"
            )
        if self._wanted_points[step.pressure] == "skip":
            raise Skip("The operator left out this optional point.")

    def _command(self, step: Step) -> None:
        names = self._rack.present(step.instruments)
        if step.confirm and names:
            text = f"Send {step.action!r} to {', '.join(names)}?"
            actions = (self._rack.layout.actions[name].get(step.action) for name in names)
            if any(action and action.calibrates for action in actions):
                text += " This changes the instrument's adjustment."
            if self._supervisor.choose(text, ("send", "skip"), "send") == "skip":
                raise Skip("The operator did not confirm it.")
        for name in names:
            move = Move(name, step.action, step.value)
            words = fill_in(step.otherwise, {"instrument": name})
            if move.lights:
                self._interlocks.light(move, words)
            else:
                self._gate.send(move, words, patient=self._gate.picture.pumping)

    def _measure(self, step: Step) -> None:
        """A point, a zero or a measurement, with the settings read before and after it."""
        layout = self._rack.layout
        read = (*layout.references, *layout.fill_gauges, *layout.of_role("zero_indicator"))
        names = self._rack.present((*step.instruments, *read, *layout.helpers(step.standard)))
        if self._actuators.look_for_changes(names):
            self._actuators.restore(valves=step.kind not in MOVES)
        self._check_adjustments()
        if step.kind == "point":
            if step.instruments and not self._rack.present(step.instruments):
                raise Skip("The gauges for this point were dropped.")
            self._conditions.before_a_point()
            self._points.point(step)
        elif step.kind == "zero":
            self._points.zero(step)
        else:
            for _ in range(step.sets):
                self._points.take(step, step.purpose, step.instruments)
        changed = self._actuators.look_for_changes(names)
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
