"""What the steps have the sequencer do, and bringing the bench back to them after a pause."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import NoReturn

from daq.protocol.outlook import standing_step, way_back
from daq.protocol.steps.base import Step
from daq.rig.gate import TRIES, Gate
from daq.rig.interruptions import LostAdjustment, Redo, Skip, Trouble
from daq.rig.supervisor import Supervisor
from daq.rig.world import World
from daq.safety.moves import Move
from daq.sequencer.actuators import Actuators
from daq.sequencer.adjusting import Adjusting
from daq.sequencer.balances import Balances
from daq.sequencer.conditions import Conditions
from daq.sequencer.cross_float import Nulling
from daq.sequencer.generation import Generation
from daq.sequencer.interlocks import Interlocks
from daq.sequencer.leaks import Leaks
from daq.sequencer.marks import Marks
from daq.sequencer.measuring import Measuring
from daq.sequencer.paired import with_pairs
from daq.sequencer.ramps import Ramps
from daq.sequencer.sets import Sets
from daq.sequencer.setters import Setter
from daq.sequencer.waiting.readiness import Readiness


class Worker:
    """It is the steps' ``Work``, where each of these is described."""

    def __init__(
        self, supervisor: Supervisor, gate: Gate, world: World | None, resumed: bool
    ) -> None:
        rack, protocol = supervisor.rack, supervisor.rack.state.header.protocol
        self._supervisor, self._rack, self._state, self._gate = supervisor, rack, rack.state, gate
        self._actuators = actuators = Actuators(supervisor, gate)
        self._interlocks = Interlocks(supervisor, gate, actuators)
        self._measuring = measuring = Measuring(supervisor, actuators, protocol)
        setter = Setter(supervisor, actuators, measuring)
        balances = Balances(supervisor, measuring, protocol.setting)
        self._generation = Generation(
            supervisor, gate, actuators, self._interlocks, setter, balances
        )
        self._sets = sets = Sets(supervisor, actuators, measuring, setter, balances, world)
        conditions = Conditions(supervisor, measuring, sets)

        self.layout, self.plumbing, self.lowest_point = (
            rack.layout,
            gate.plumbing,
            sets.lowest_point,
        )
        self.plan: Sequence[Step] = ()
        self.spent_before = 0.0
        self.present, self.wait = rack.present, supervisor.wait
        self.wait_until = Readiness(supervisor, measuring).wait_until
        self.go, self.cross_float = self._generation.go, self._generation.cross_float
        self.settle, self.settle_in_band = sets.settle, sets.settle_in_band
        self.take, self.take_point, self.read_bypassed = (
            sets.take,
            sets.take_point,
            sets.read_bypassed,
        )
        self.check_conditions, self.hold_to = conditions.before_a_point, conditions.check
        self.checked, self.has_moved_since = conditions.checked, conditions.has_moved_since
        nulling = Nulling(supervisor, measuring, setter, balances)
        self.adjust = Adjusting(supervisor, self._generation.go).adjust
        self.null = with_pairs(nulling.null, self._generation, measuring, sets)
        self.onto_mark = Marks(supervisor, self._generation, measuring, sets).onto
        self.ramp = Ramps(self._generation, measuring, sets).ramp
        leaks = Leaks(supervisor, gate, sets)
        self.seal, self.log_sealed, self.judge_leak = leaks.seal, leaks.log, leaks.judge

        self.disturbed = resumed
        """The bench is not as the step before left it."""
        self.forgone: set[tuple[str, int]] = set()
        """The adjustments, by instrument and step, that the operator chose to go on without."""
        self._spoiled = 0
        self._instruction = ""
        self._agreed: dict[Hashable, bool] = {}

    def execute(self, step: Step) -> None:
        self.plan = self._state.header.steps
        self._sets.begin_step()
        self.instruct("")
        step.begin(self)
        self.spent_before = self._state.spent_in(step)
        if self.disturbed:
            self._sets.foreseeing.forget()
            self._restore(step)
            self.disturbed = False
        step.perform(self)

    def ask_to(self, text: str) -> None:
        self._supervisor.confirm(text)
        self._gate.picture.set_out()

    def instruct(self, text: str) -> None:
        self._instruction = text
        self._measuring.instruction = "" if self._rack.bench.balances else text

    def is_agreed(self, question: str, verb: str, once_for: Hashable = None) -> bool:
        if once_for is None or once_for not in self._agreed:
            self._agreed[once_for] = self._supervisor.choose(question, (verb, "skip"), verb) == verb
        return self._agreed[once_for]

    def skip(self, reason: str) -> NoReturn:
        raise Skip(reason)

    def repeat(self, numbers: Iterable[int], reason: str) -> NoReturn:
        self._supervisor.repeats.update({n: reason for n in numbers if n in self._state.done})
        raise Redo

    def send(self, move: Move, words: str) -> None:
        if move.lights:
            # Whoever works by hand is told at once, where no pump could bring the pressure down.
            by_order = bool(self._state.step and self._state.step.by_order)
            self._interlocks.light(move, words, self._gate.picture.pumping or not by_order)
        else:
            self._gate.send(move, words, patient=self._gate.picture.pumping)

    def set_range(self, gauges: Iterable[str], factor: float | None = None) -> None:
        if factor is not None:
            ranged = [name for name in gauges if "range" in self.layout.actions[name]]
            self._actuators.ensure(ranged, "range", factor)

    def go_to_point(self, step: Step) -> None:
        pressure = step.pressure or 0.0
        self.go(pressure, step.standard, self._instruction, lambda: self._sets.read_fill(step))

    @contextmanager
    def measuring(self, step: Step) -> Iterator[None]:
        layout = self.layout
        read = (*layout.references, *layout.fill_gauges, *layout.of_role("zero_indicator"))
        names = self.present((*step.instruments, *read, *layout.helpers(step.standard)))
        if self._actuators.look_for_changes(names):
            self._actuators.restore(valves=not step.sets_pressure)
        self._check_adjustments()
        with self._sets.foreseeing.watching(step):
            yield
        changed = self._actuators.look_for_changes(names)
        self._spoiled = self._spoiled + 1 if changed else 0
        if self._spoiled >= TRIES:
            name = next(iter(changed))
            raise Trouble(f"{name} keeps changing by itself: {changed[name]}.", name)
        if changed:
            raise Redo

    def _restore(self, step: Step) -> None:
        standing = standing_step(self.plan, self._state.done, step, self.plumbing)
        self._actuators.restore(valves=not (step.sets_pressure or standing))
        if way := way_back(step, self.plumbing):
            for stop in way:
                self.go(*stop, self._instruction, approach=True)
            self.wait(step.wait)
        elif standing:
            self.go(standing.pressure or 0.0, standing.standard)
            self._actuators.repeat_since(standing, step)
        elif not any(each.sets_pressure for each in self.plan[: step.number]):
            self._interlocks.relight({})

    def _check_adjustments(self) -> None:
        state = self._state
        for (name, key), (number, value) in state.adjustments.items():
            lost = state.settings[name].get(key) != value and name not in state.dropped
            if lost and (name, number) not in self.forgone:
                action = self.plan[number - 1].moves[0].action
                text = f"{name} has lost the {action} of step {number}, perhaps in a power cut."
                raise LostAdjustment(text, name, number)
