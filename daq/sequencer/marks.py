"""Bringing a dial's pointer onto a scale mark, from the side of its series."""

from daq.protocol.steps.base import Step
from daq.rig.supervisor import Supervisor
from daq.sequencer.generation import Generation
from daq.sequencer.measuring import Measuring
from daq.sequencer.sets import Sets
from evaluation.base.errors import InputError
from evaluation.standards.planning import choose_standard

SHORT = 0.03
"""The share of the span by which a controller first stops short, so as not to pass the mark."""
MOST_MOVES = 5


class Marks:
    def __init__(
        self, supervisor: Supervisor, generation: Generation, measuring: Measuring, sets: Sets
    ) -> None:
        self._supervisor, self._generation = supervisor, generation
        self._measuring, self._sets, self._bench = measuring, sets, supervisor.rack.bench

    def onto(self, step: Step) -> None:
        (name,) = step.instruments
        if self._generation.setter.is_controller:
            return self._by_controller(step, name)
        given, side = self._measuring.instruction, "above" if step.direction == "down" else "below"
        words = f"{given} Come from {side}, until the pointer of {name} is on that mark.".strip()
        self._measuring.instruction = words
        self._generation.go(step.pressure or 0.0, step.standard, words)
        self._measuring.instruction = given
        return self._supervisor.wait(step.wait)

    def _by_controller(self, step: Step, name: str) -> None:
        """What the operator reads is made up for, until it is the mark. The last reading counts."""
        dial, mark = self._bench.instruments[name], step.pressure or 0.0
        low, high = dial.range_start, mark if dial.full_scale is None else dial.full_scale
        short = SHORT * (high - low) * (-1 if step.direction == "down" else 1)

        def within_reach(pressure: float) -> float:
            """Never beyond the range, and never far from the mark for a slip of the finger."""
            near = min(max(float(f"{pressure:.12g}"), mark - 2 * abs(short)), mark + 2 * abs(short))
            near = min(max(near, low), high)
            try:
                return near if choose_standard(self._bench, near) == step.standard else mark
            except InputError:
                return mark

        pressure, wait = within_reach(mark - short), 0.0
        for move in range(MOST_MOVES):
            self._generation.go(pressure, step.standard)
            self._supervisor.wait(wait)
            read = self._measuring.sample({name: 1})[name]
            off = (read[0].value or 0.0) - mark
            following = within_reach(pressure - off)
            if move and (abs(off) < dial.resolution / 2 or following == pressure):
                break
            pressure, wait = following, 0.0 if move else step.wait
        self._sets.keep(name, read)
