"""Ramping a controller through the points at which contacts change."""

from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass, field

from daq.protocol.steps.base import Step
from daq.rig.interruptions import Skip, Trouble
from daq.runfile.events import Event
from daq.runfile.payloads import TargetSet
from daq.sequencer.generation import Generation
from daq.sequencer.measuring import Measuring
from daq.sequencer.sets import Sets
from evaluation.base.findings import FindingKind
from evaluation.base.units import format_pressure

AROUND = 4
"""Readings of the reference on each side of a change, through which a line is laid."""
REST = 2.0
"""Seconds for a contact to follow the pressure, before its state is believed."""
SEARCH_DOUBT = 0.5
"""Seconds by which the search may have found a change late, beside its polling."""
RUN_UP = 3.0
"""Seconds of the slow ramp before the earliest point at which a change is expected."""
OVERRUN = 15.0
"""Seconds that a controller is given to come to the end, beyond the ramp's own."""

DID_NOT_SWITCH = FindingKind(
    "did-not-switch", "{gauge} did not switch between {start:pressure} and {end:pressure}."
)


@dataclass(slots=True)
class _Sweep:
    references: list[Event] = field(default_factory=list)
    edges: dict[str, tuple[Event, Event]] = field(default_factory=dict)
    """By switch: the last reading of its old state and the first of its new one."""

    def around(self, name: str) -> list[Event]:
        time = self.edges[name][1].time
        before = [each for each in self.references if each.time < time]
        near = [*before[-AROUND:], *self.references[len(before) :][:AROUND]]
        # A driver that proved its unit after a reading stamps it that much too late.
        fewest = min((len(each.wire) for each in near), default=0)
        prompt = [each for each in near if len(each.wire) == fewest]
        return prompt if len(prompt) > 1 else near

    def is_past(self, name: str) -> bool:
        last = self.references[-AROUND:]
        return (
            name in self.edges and len(last) == AROUND and last[0].time > self.edges[name][1].time
        )


class Ramps:
    def __init__(self, generation: Generation, measuring: Measuring, sets: Sets) -> None:
        self._generation, self._measuring, self._sets = generation, measuring, sets
        self._supervisor, self._rack = generation.supervisor, generation.supervisor.rack
        self._setter = generation.bench.role("setter") or ""
        self._found: dict[tuple[float, ...], dict[str, float]] = {}
        """Where the search found each change, by a ramp's ends. A resumed run searches again."""

    def ramp(self, step: Step, rate: float, fast: float, poll: float) -> None:
        """One set for each switch that changed."""
        try:
            self._ramp(step, rate, fast, poll)
        except Skip:  # no safe state follows a skip, and the next step must not crawl
            self._generation.actuators.perform(self._setter, "hold")
            self._generation.actuators.perform(self._setter, "rate", fast)
            raise

    def _ramp(self, step: Step, rate: float, fast: float, poll: float) -> None:
        (start, end), names = step.passes, self._rack.present(step.instruments)
        sign = 1 if end > start else -1
        resting = self._rest_at(step, start, fast, names)
        found = self._found.get(step.passes, {})
        if not found.keys() >= set(names):
            search = self._sweep(step, start, fast, poll, names)
            found = {n: search.around(n)[0].value or 0.0 for n in search.edges}
            self._found[step.passes] = found
            resting = self._rest_at(step, start, fast, names) if found else resting
        sweep = _Sweep()
        if changing := [name for name in names if name in found]:
            ahead = min(sign * (found[name] - start) for name in changing)
            near = start + sign * max(0.0, ahead - fast * SEARCH_DOUBT - rate * RUN_UP)
            if self._rest_at(step, near, fast, names) != resting:  # one has changed on the way
                self._rest_at(step, near := start, fast, names)
            sweep = self._sweep(step, near, rate, poll, changing)
        self._generation.actuators.perform(self._setter, "rate", fast)
        reference = self._rack.layout.reference_of(step.standard) or ""
        for name in names:
            if name in sweep.edges:
                given = {name: list(sweep.edges[name]), reference: sweep.around(name)}
                self._sets.take(step, "point", (), given=given)
            else:
                missed = DID_NOT_SWITCH(gauge=name, step=step.number, start=start, end=end)
                self._rack.warn(missed, departure=True)
        self._sets.record_truth(step)

    def _rest_at(
        self, step: Step, pressure: float, rate: float, names: Sequence[str]
    ) -> dict[str, float | None]:
        self._generation.actuators.perform(self._setter, "rate", rate)
        self._generation.go(pressure, step.standard, approach=True)
        self._supervisor.wait(REST)
        return {name: self._measuring.glance(name) for name in names}

    def _sweep(
        self, step: Step, start: float, rate: float, poll: float, names: Sequence[str]
    ) -> _Sweep:
        """Towards the step's far end, until all have changed. Only a first edge counts."""
        generation, end, sweep = self._generation, step.passes[1], _Sweep()
        reference = self._rack.layout.reference_of(step.standard) or ""
        last = {n: each[0] for n, each in self._measuring.sample(dict.fromkeys(names, 1)).items()}
        self._set_out(step, end, rate)
        seconds = abs(end - start) / rate + OVERRUN
        with closing(self._measuring.follow([*names, reference], seconds, poll)) as readings:
            for event in readings:
                name = event.source
                if event.value is None or name in sweep.edges:
                    continue
                if name == reference:
                    sweep.references.append(event)
                elif event.value == last[name].value:
                    last[name] = event
                else:
                    sweep.edges[name] = last[name], event
                if all(map(sweep.is_past, names)):
                    break
        generation.actuators.perform(self._setter, "hold")
        if len(sweep.references) < 2 or len(sweep.edges) < len(names):
            self._check_arrival(step, sweep, abs(end - start))
        return sweep

    def _set_out(self, step: Step, end: float, rate: float) -> None:
        generation, plumbing = self._generation, self._generation.gate.plumbing
        exposure = plumbing.exposure(end, step.standard)
        self._rack.record(TargetSet(end, generation.setter.band(end)))
        self._rack.recorder.flush()
        generation.gate.shield(exposure)
        generation.actuators.ensure((*plumbing.vents, *plumbing.pumps), "close")
        generation.actuators.perform(self._setter, "rate", rate)
        generation.actuators.perform(self._setter, "pressure", end, exposure)

    def _check_arrival(self, step: Step, sweep: _Sweep, way: float) -> None:
        """A switch is not blamed for a pressure that never came."""
        setter, end = self._generation.setter, step.passes[1]
        if len(sweep.references) > 1:
            reached = setter.pressure(sweep.references[-1:], step.standard or "")
            if abs(reached - end) <= max(setter.band(end), setter.band(way)):
                return
        raise Trouble(f"The ramp did not reach {format_pressure(end)}. Check gas, pump and seals.")
