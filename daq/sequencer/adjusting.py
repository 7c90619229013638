"""Leading the operator through an adjustment. No command is sent: a hand makes every change."""

import math
from collections.abc import Callable
from dataclasses import replace

from daq.bench.signals import signals
from daq.protocol.steps.adjust import AdjustStep
from daq.protocol.steps.base import Step
from daq.rig.supervisor import Supervisor
from daq.runfile import stages
from daq.runfile.gathering import Gathering
from daq.runfile.payloads import Adjusted, Answered, Prompted
from daq.runfile.prompts import Prompt
from evaluation.base.findings import Finding
from evaluation.base.units import convert_from_si
from evaluation.methods.adjustment import Adjustment, Form, adjustments
from evaluation.methods.observations import Observations
from evaluation.results.rows import shown_unit


class Adjusting:
    def __init__(self, supervisor: Supervisor, go: Callable[[float, str | None], None]) -> None:
        self._supervisor, self._rack, self._go = supervisor, supervisor.rack, go
        self._state, self._bench = self._rack.state, self._rack.bench

    def adjust(self, step: Step) -> None:
        assert isinstance(step, AdjustStep)
        lines = adjustments(self._as_found())
        for name in self._rack.present(step.instruments):
            if (line := lines.get(name)) is None:
                outcome = stages.NO_LINE(gauge=name)
            elif step.by == "zero-and-span":
                outcome = self._by_zero_and_span(step, name, line)
            else:
                outcome = self._by_coefficients(name, line, step.by)
            self._rack.record(Adjusted(**outcome.as_data()), name)

    def _as_found(self) -> Observations:
        gathered, method = Gathering(), self._state.header.protocol.evaluation
        for event in self._state.until_divided:
            gathered(event)
        assert method
        sets = stages.as_found(self._state, gathered.sets())
        options = method.model_extra or {}
        return Observations(self._bench, method.method, options, sets, signals(self._bench))

    def _by_zero_and_span(self, step: Step, name: str, line: Adjustment) -> Finding:
        """The zero moves all readings alike, and the span turns them about the zero's point."""
        low = min(line.shown, key=abs)
        high = max(line.shown, key=lambda nominal: abs(nominal - low))
        zero, span = line.change_at(low), line.change_at(high) - line.change_at(low)
        changes = {"zero": self._size(name, zero, "+"), "span": self._size(name, span, "+")}
        what = f"Change its zero by {changes['zero']} and its span by {changes['span']}?"
        if not self._is_agreed(name, line, what):
            return stages.NOT_ADJUSTED(gauge=name)
        earlier = self._state.header.steps[: step.number]
        for part, nominal, gain, offset in (
            ("zero", low, 1.0, zero),
            ("span", high, line.gain, line.offset),
        ):
            if self._answered(name, part) is None:
                point = next(s for s in earlier if s.is_point and s.pressure == nominal)
                self._go(nominal, point.standard)
                self._supervisor.wait(point.wait)
            at = self._bench.shown(nominal, [name])
            text = f"At {at}, turn the {part} of {name} until its reading moves by {changes[part]}"
            text += f", to about {self._reading(name, gain * line.shown[nominal] + offset)}."
            self._ask(name, part, Prompt(text, task={"gain": gain, "offset": offset}))
        standing = next(s for s in reversed(earlier) if s.sets_pressure)
        self._go(standing.pressure or 0.0, standing.standard)
        return stages.ZERO_AND_SPAN(gauge=name, zero=changes["zero"], span=changes["span"])

    def _by_coefficients(self, name: str, line: Adjustment, form: Form) -> Finding:
        unit, most = self._bench.own_units.get(name, "Pa"), max(map(abs, line.shown.values()))
        text = f"Type the adder PA that {name} has now, with its unit."
        adder = Prompt(text, dimension="pressure", unit=unit, lowest=-most, highest=most)
        text = f"Type the multiplier PM that {name} has now."
        multiplier = Prompt(text, dimension="fraction", lowest=0.5, highest=2.0)
        PA, PM = float(self._ask(name, "PA", adder)), float(self._ask(name, "PM", multiplier))
        new_PA, new_PM = line.coefficients(form, PA, PM)
        old, new = (f"{convert_from_si(x, unit, 'pressure'):z.6g} {unit}" for x in (PA, new_PA))
        values = f"PA = {new} and PM = {new_PM:.8f}"
        if not self._is_agreed(name, line, f"Set {values}, where it shows {form}?"):
            return stages.NOT_ADJUSTED(gauge=name)
        text = f"Enter {values} in {name}. Read both back, and confirm when they are so."
        self._ask(name, "enter", Prompt(text, task={"gain": line.gain, "offset": line.offset}))
        return stages.PA_AND_PM(
            gauge=name,
            old_PA=old,
            new_PA=new,
            old_PM=f"{PM:.8f}",
            new_PM=f"{new_PM:.8f}",
            form=form,
        )

    def _is_agreed(self, name: str, line: Adjustment, question: str) -> bool:
        found, left = (self._size(name, x) for x in (line.largest_error, line.largest_residual))
        text = (
            f"As found, {name} is off by up to {found}. Adjusted, {left} is predicted. {question}"
        )
        return self._ask(name, "decide", Prompt(text, choices=("adjust", "leave"))) == "adjust"

    def _size(self, name: str, pascals: float, sign: str = "") -> str:
        """In what the operator reads: the gauge's unit, or its output's."""
        line = self._bench.instruments[name].line_of_output
        si, slope = (line.output.unit, line.slope) if line else ("Pa", 1.0)
        usual = "kPa" if self._state.header.highest >= 1e5 else "Pa"
        unit, factor = shown_unit(si, self._bench.own_units.get(name, usual))
        size = float(f"{pascals * factor * (slope if sign else abs(slope)):.3g}")
        return f"{size:{sign}z.15g} {unit}"

    def _reading(self, name: str, pascals: float) -> str:
        if line := self._bench.instruments[name].line_of_output:
            unit, factor = shown_unit(line.output.unit, "Pa")
            return f"{line.signal(pascals) * factor:z.4f} {unit}"
        digit = 10 ** math.floor(math.log10(self._state.header.highest) - 5)
        return self._bench.shown(round(pascals / digit) * digit, [name])

    def _ask(self, name: str, part: str, prompt: Prompt) -> str | float:
        """Once only, though the step is interrupted: no screw is turned twice, and a new
        coefficient is never taken for the old one."""
        if (answer := self._answered(name, part)) is not None:
            return answer
        task = {"task": "adjust", "instrument": name, "part": part, **prompt.task}
        return self._supervisor.ask(replace(prompt, task=task), prompt.choices[0])

    def _answered(self, name: str, part: str) -> str | float | None:
        asked = set()
        for event in self._state.until_divided:
            match event.payload:
                case Prompted(task={"task": "adjust"} as task):
                    if (task["instrument"], task["part"]) == (name, part):
                        asked.add(event.seq)
                case Answered(prompt=seq, answer=answer) if seq in asked and answer is not None:
                    return answer
        return None
