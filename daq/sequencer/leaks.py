"""Sealing the line, logging it, and holding its leak to a limit."""

import math
from collections.abc import Iterable, Mapping, Sequence
from statistics import fmean

from daq.protocol.steps.base import Step
from daq.rig.gate import Gate
from daq.rig.interruptions import Stop
from daq.rig.supervisor import Supervisor
from daq.runfile.events import Event
from daq.runfile.payloads import LeakFound
from daq.safety.moves import Move
from daq.sequencer.measuring import mean_of
from daq.sequencer.sets import Sets
from evaluation.base.findings import Finding, FindingKind
from evaluation.physics.leak import Decay, Logged, decay_of, verdict_on
from evaluation.uncertainty.budget import coverage_factor

_FOUND = "The sealed line's pressure changed by {rate:pressure}/s, with U = {U:pressure}/s."
COMPLAINTS = {
    "fail": FindingKind(
        "line-leaks", f"{_FOUND} That is beyond the limit of {{limit:pressure}}/s."
    ),
    "undecided": FindingKind(
        "leak-undecided",
        f"{_FOUND} The test was too short to tell that from the limit of {{limit:pressure}}/s.",
    ),
}
NOT_SEEN = FindingKind("leak-not-seen", "{gauge} was out of its range, so no leak rate was found.")
WENT_ON = FindingKind("leak-accepted", "{complaint} The run went on.")
SEAL = "Seal the line: shut it off from whatever sets its pressure, and from any pump or balance."


class Leaks:
    def __init__(self, supervisor: Supervisor, gate: Gate, sets: Sets) -> None:
        self._supervisor, self._rack, self._gate = supervisor, supervisor.rack, gate
        self._sets, self._bench = sets, supervisor.rack.bench

    def seal(self, moves: Iterable[Move], by_hand: bool) -> None:
        for move in moves:
            if move.name not in self._rack.state.dropped and not self._gate.picture.holds(move):
                self._gate.send(move)
        if by_hand:
            self._supervisor.confirm(SEAL, {"task": "seal"})

    def log(self, step: Step, duration: float) -> Decay | None:
        bench, rack, (sensor,) = self._bench, self._rack, step.instruments
        thermometer = bench.role("thermometer") or bench.role("room_temperature")
        in_air = (bench.instruments[sensor].mode or bench.mode) != "absolute" and not bench.liquid
        barometer = bench.role("room_pressure") if in_air else None
        # They are named, so that one which is read by eye is read anew for each set.
        names = rack.present(filter(None, (sensor, thermometer, barometer)))
        start, log = rack.now(), []
        for n in range(step.set_count):
            with self._supervisor.showing("wait", start + duration - rack.now()):
                self._supervisor.wait(start + duration * n / (step.set_count - 1) - rack.now())
            read = self._sets.take(step, "point" if step.is_point else "leak", names)
            if step.is_point:
                self._sets.record_truth(step)
            rack.recorder.flush()
            if not read.get(sensor):
                return None  # the part that was in range would understate a leak
            time = fmean(event.time for event in read[sensor])
            kelvin = None if bench.liquid else _mean(read, thermometer)
            air = _mean(read, barometer) if in_air else 0.0
            log.append(Logged(time, mean_of(read[sensor]), kelvin, air))
        return decay_of(log)

    def judge(
        self, step: Step, decay: Decay | None, u_kelvin: float, limit: float | None, fallback: str
    ) -> bool:
        if decay is None:
            complaint: Finding | None = NOT_SEEN(gauge=step.instruments[0], step=step.number)
        elif step.is_point and limit is None:
            return True  # its method states the rate, with the whole budget
        else:
            complaint = self._record(step, decay, u_kelvin, limit)
        if complaint is None:
            return True
        if fallback == "abort":
            raise Stop("aborted", str(complaint))
        if fallback == "ask":
            choices = ("retry", "accept", "abort")
            if self._supervisor.choose(str(complaint), choices, "accept") == "retry":
                return False
        self._rack.warn(WENT_ON(step=step.number, complaint=complaint), departure=True)
        return True

    def _record(
        self, step: Step, decay: Decay, u_kelvin: float, limit: float | None
    ) -> Finding | None:
        (sensor,) = step.instruments
        digit = self._bench.instruments[sensor].digit(self._rack.state.latest[sensor].value or 0.0)
        parts = (decay.u_rounding(digit), decay.per_kelvin * u_kelvin, decay.u_weather)
        u = math.hypot(decay.u_scatter, *parts)
        U = u * coverage_factor(decay.dof * (u / decay.u_scatter) ** 4 if decay.u_scatter else None)
        verdict = verdict_on(decay.rate, U, limit) if limit else ""
        found = LeakFound(step.number, decay.rate, U, bool(decay.per_kelvin), limit, verdict)
        self._rack.record(found, sensor)
        if verdict not in COMPLAINTS:
            return None
        rate, U = float(f"{decay.rate:.3g}"), float(f"{U:.2g}")
        return COMPLAINTS[verdict](step=step.number, rate=rate, U=U, limit=limit)


def _mean(read: Mapping[str, Sequence[Event]], name: str | None) -> float | None:
    return mean_of(read[name]) if name and read.get(name) else None
