"""Every reading is held to the limits, and silence is counted."""

import math

from daq.rig.gate import Gate
from daq.rig.interruptions import Tripped, Trouble
from daq.rig.supervisor import Supervisor
from daq.runfile.events import Event
from daq.runfile.payloads import ReadingTaken
from daq.safety.plumbing import Head
from daq.safety.rules import Hazard
from drivers.reading import Status
from evaluation.base.units import format_pressure

GAUGE_ERROR = 0.1
"""The share by which a gauge under test may read high, where no other gauge is on the line."""
SILENT_READINGS = 3
MOVING_PATIENCE = 10.0
"""Seconds for which a setter or a reference may be silent while the pressure is being moved."""


class Watch:
    """It never raises: the supervisor does, where the step can be left."""

    def __init__(self, supervisor: Supervisor, gate: Gate) -> None:
        self._supervisor, self._rack, self._gate = supervisor, supervisor.rack, gate
        self._plumbing, self._picture = gate.plumbing, gate.picture
        self._silent: dict[str, tuple[float, int]] = {}
        self._last: dict[str, Event] = {}
        heads = self._plumbing.heads.values()
        bounded = [head for head in heads if min(head.limit, head.filament_limit) < math.inf]
        self._spoken_for = {
            head.name: [
                other
                for other in bounded
                if other is head or (head.witness and head.volumes[0] in other.volumes)
            ]
            for head in heads
        }

    def __call__(self, event: Event) -> bool:
        """Whether this reading has raised the alarm."""
        if self._supervisor.trouble and not self._may_still_trip():
            return False
        if event.status == Status.NO_REPLY:
            trouble = None if self._supervisor.trouble else self._silence(event)
        else:
            self._silent.pop(event.source, None)
            trouble = self._excess(event)
        self._supervisor.trouble = trouble or self._supervisor.trouble
        return trouble is not None

    def start_afresh(self) -> None:
        """After a hold, every instrument has its full time again."""
        self._silent.clear()
        self._last.clear()
        self._supervisor.trouble = None

    def _may_still_trip(self) -> bool:
        return not isinstance(self._supervisor.trouble, Tripped)

    def _excess(self, event: Event) -> Trouble | None:
        head = self._plumbing.heads.get(event.source)
        if head is None or not self._gate.reads_its_volume(head, event.time):
            return None
        self._last[head.name] = event
        for other in self._spoken_for[head.name]:
            lit = other.filament_limit if self._gate.may_burn(other) else math.inf
            bounds = (
                each for each in (other.upper_bound, min(other.limit, lit)) if each < math.inf
            )
            bound = next((each for each in bounds if self._says_above(head, other, each)), None)
            if bound is None:
                continue
            hazard = Hazard(other, bound, bound, None)
            if self._gate.is_shut_off(other) or self._is_outvoted(head, hazard):
                continue
            value = event.value
            shown = event.status if value is None else format_pressure(value, 3, other.unit)
            return Tripped(
                f"{head.name} reads {shown}, which is above the {hazard.what} of {other.name}, "
                f"{hazard.bound_text}."
            )
        return None

    def _says_above(self, witness: Head, head: Head, bound: float) -> bool | None:
        offset = 0.0 if witness is head else head.offset
        factor = self._picture.range_factor(witness.name)
        upward = bound == head.upper_bound
        return witness.reads_above(self._last[witness.name], bound, offset, factor, upward)

    def _is_outvoted(self, witness: Head, hazard: Hazard) -> bool:
        """A gauge under test may read high at full scale: finding that out is the run's purpose."""
        gauges, head = self._plumbing.layout.gauges, hazard.head
        if witness.name not in gauges or hazard.what != "full scale":
            return False
        trusted = [
            other
            for other in self._plumbing.witnesses(witness.volumes[0])
            if other.name not in gauges and other.name in self._last
            if self._picture.is_connected(other)
        ]
        if any(self._says_above(other, head, hazard.bound) is False for other in trusted):
            return True
        value, allowed = self._last[witness.name].value, GAUGE_ERROR * head.limit
        return not trusted and value is not None and abs(value) <= hazard.bound + allowed

    def _silence(self, event: Event) -> Trouble | None:
        name, state = event.source, self._rack.state
        since, count = self._silent.get(name, (event.time, 0))
        self._silent[name] = since, count + 1
        patience = state.header.protocol.sampling.patience
        if name in self._supervisor.steering:
            patience = min(patience, MOVING_PATIENCE)
        long = count + 1 >= SILENT_READINGS and event.time - since >= patience
        # During a prompt the operator may well have unplugged it.
        if not long or state.prompt or name in state.dropped:
            return None
        return Trouble(
            f"{name} does not answer. {event.read_as(ReadingTaken).detail}".strip(), name
        )
