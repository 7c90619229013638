"""Pressure balances: the prompts to load, float and trim them."""

from dataclasses import replace

from daq.protocol.sections import Setting
from daq.rig.interruptions import Trouble
from daq.rig.supervisor import Supervisor
from daq.runfile.payloads import ReadingTaken
from daq.runfile.prompts import Prompt
from daq.sequencer.measuring import Measuring
from evaluation.base.units import format_duration, format_pressure
from evaluation.methods.reduction.spin import SPEED, speed_of
from evaluation.setup.readings import Load
from evaluation.standards.loads import plan_load


class Balances:
    def __init__(self, supervisor: Supervisor, measuring: Measuring, setting: Setting) -> None:
        self.loads: dict[str, Load] = {}
        """What is known to stand on each. After a gap the operator is given the whole load."""
        self._supervisor, self._measuring, self._setting = supervisor, measuring, setting
        self._bench = supervisor.rack.bench

    def load(self, name: str, pressure: float, instruction: str = "") -> None:
        load, before = plan_load(self._bench, name, pressure), self.loads.pop(name, None)
        if before and load.weights and self._is_paired(name):  # the last null is the best guess
            load = replace(load, trim=before.trim) if before.weights else load
        same_piston = before is not None and before.piston == load.piston
        standing = before.weights if before and same_piston else ()
        put_on = [weight for weight in load.weights if weight not in standing]
        take_off = [weight for weight in standing if weight not in load.weights]
        step = self._supervisor.rack.state.step
        words = [f"{name}, for {self._bench.shown(pressure, step.instruments if step else ())}:"]
        if not load.weights:
            empty = "vent the line" if self._bench.mode == "gauge" else "pump the line down"
            words = [f"{name}: lower the piston, {empty} and take off the weights."]
        else:
            if not same_piston and len(self._bench.balances[name].pistons) > 1:
                words.append(f"Mount the piston {load.piston}.")
            if take_off:
                words.append(f"Take off {', '.join(take_off)}.")
            if put_on and standing:
                words.append(f"Put on {', '.join(put_on)}.")
            words.append(f"The whole load is {', '.join(load.weights)}.")
            if before and before.trim < 0:
                words.append(f"Put back the {-before.trim * 1e3:.7g} g that were taken off.")
            if load.trim or (before and before.trim > 0):
                words.append(f"Make the trim {load.trim * 1e3:.7g} g.")
            words.append(instruction)
        self._ask(name, load, " ".join(words).strip(), put_on, take_off)

    def _is_paired(self, name: str) -> bool:
        return any(each.pair and name == each.pair.low for each in self._bench.standards.values())

    def add(self, name: str, load: Load, difference: float) -> None:
        """More weights on a balance that has been nulled."""
        before = self.loads.pop(name)
        more = [weight for weight in load.weights if weight not in before.weights]
        text = (
            f"{name}, for a difference of {format_pressure(difference)}: Put on {', '.join(more)}. "
            "Leave all else as it is."
        )
        self._ask(name, replace(load, trim=before.trim), text, more, [])

    def _ask(
        self, name: str, load: Load, text: str, put_on: list[str], take_off: list[str]
    ) -> None:
        task: dict[str, object] = {
            "task": "load",
            "balance": name,
            "piston": load.piston,
            "weights": list(load.weights),
            "trim": load.trim,
            "put_on": put_on,
            "take_off": take_off,
        }
        step = self._supervisor.rack.state.step
        if speed := speed_of(step.labels.get(SPEED) if step else None):
            task["speed"] = speed
        self._supervisor.confirm(text, task)
        self.loads[name] = load

    def await_float(self, name: str) -> None:
        if not self.loads[name].weights:
            return
        monitor = self._bench.balances[name].monitor
        if monitor is None:
            text = self._bench.balances[name].to_float.format(name=name)
            self._supervisor.confirm(text, {"task": "float", "balance": name})
            return
        # Until it floats it gives no value, which is no trouble here.
        interval = self._supervisor.rack.state.header.protocol.sampling.interval
        with self._supervisor.reading([monitor], interval):
            for event in self._supervisor.watch(self._setting.timeout):
                if event.source == monitor and event.read_as(ReadingTaken).extra.get("ready"):
                    return
        raise Trouble(
            f"The piston of {name} did not float within {format_duration(self._setting.timeout)}."
        )

    def trim(self, standard: str, goal: str) -> dict[str, int]:
        """Have the operator trim a cross-float. Gives the numbers of the typed sums, for a set.

        Trim goes on the standard, and on a piston gauge that has trim masses of its own.
        """
        tested = [
            name
            for name, gauge in self._bench.piston_gauges.items()
            if gauge.trim and name in self.loads
        ]
        either = " or ".join((standard, *tested))
        typed = {"trim": self._typed_trim(standard, standard, f"Trim {either} until {goal}. ")}
        return typed | {f"trim of {name}": self._typed_trim(name, standard) for name in tested}

    def _typed_trim(self, name: str, standard: str, request: str = "") -> int:
        most = self._bench.balances[name].most_trim
        prompt = Prompt(
            f"{request}Type the sum of the trim masses that are now on {name}. "
            "What was taken off its load counts as negative.",
            dimension="mass",
            unit="g",
            lowest=-most,
            highest=most,
            task={"task": "null", "standard": standard, "balance": name},
        )
        typed = self._measuring.typed(name, prompt, "kg", of="trim")
        self.loads[name] = replace(self.loads[name], trim=typed.value or 0.0)
        return typed.seq
