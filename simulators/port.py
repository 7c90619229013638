"""The far end of one link: the instruments on it, and the faults between them and the PC."""

import math
import random
from collections import deque
from collections.abc import Iterable
from typing import Protocol

from simulators.faults import (
    NAMES,
    REPLY_FAULTS,
    STATE_FAULTS,
    USUAL_DURATIONS,
    Fault,
    Injection,
    spoil,
)
from simulators.instruments.catalog import build, model_names, wire_up
from simulators.instruments.dialects.device import Device
from simulators.instruments.instrument import SimulatedInstrument
from simulators.place import SteadyPlace

_REPLUGGING = 1.0
"""Seconds for which the port is gone while one instrument is changed for another."""


class Peer(Protocol):
    """What a link or a server needs of the far end. Times are UTC in seconds."""

    def receive(self, data: bytes, time: float) -> None: ...

    def transmit(self, time: float) -> bytes:
        """All that is due by then."""

    def next_due(self, time: float) -> float | None:
        """When to ask again, or None if nothing will come unasked."""

    def connected(self, time: float) -> bool: ...


class Port:
    """The instruments at one address. ``log`` holds the latest faults that have struck."""

    def __init__(self, instruments: Iterable[SimulatedInstrument]) -> None:
        self.instruments = tuple(instruments)
        self.log: deque[Injection] = deque(maxlen=10_000)
        self._own = self._devices = wire_up(self.instruments)
        self._line: deque[tuple[float, bytes]] = deque(maxlen=256)
        self._schedule: list[tuple[float, Fault, SimulatedInstrument]] = []
        self._armed: list[tuple[float, Fault, SimulatedInstrument]] = []
        self._seeded: list[tuple[Fault, SimulatedInstrument]] = []
        self._unplugged_until = -math.inf
        self._stranger_leaves = math.inf
        self._echoes_until = -math.inf
        self._random: random.Random | None = None
        for instrument in self.instruments:
            for fault in instrument.faults:
                if fault.model:
                    self._stranger(fault, instrument, instrument.start)
                if fault.at is None:
                    self._seeded.append((fault, instrument))
                else:
                    self._schedule.append((instrument.start + fault.at, fault, instrument))
        self._schedule.sort(key=lambda entry: entry[0])

    def inject(
        self,
        kind: str,
        time: float,
        *,
        instrument: str | None = None,
        duration: float | None = None,
        delay: float = 10.0,
        model: str = "",
    ) -> None:
        """Let a fault of ``simulators.faults.NAMES`` strike now: the first instrument, or this."""
        if kind not in NAMES:
            raise ValueError(f"{kind!r} is not a fault; there are {', '.join(NAMES)}")
        victims = [each for each in self.instruments if instrument in (None, each.name)]
        if not victims:
            raise ValueError(f"there is no instrument {instrument!r} on this port")
        self._gather(time)
        self._strike(
            Fault(kind, duration=duration, delay=delay, model=model), victims[0], time, time
        )

    def receive(self, data: bytes, time: float) -> None:
        self._gather(time)
        if time >= self._unplugged_until:
            if time < self._echoes_until:
                # It comes from the adapter, so a reply that is held up does not delay it.
                ahead = next((n for n, (due, _) in enumerate(self._line) if due > time), None)
                if len(self._line) != self._line.maxlen:
                    self._line.insert(len(self._line) if ahead is None else ahead, (time, data))
            for device in self._devices:
                device.receive(data, time)

    def transmit(self, time: float) -> bytes:
        self._gather(time)
        line = self._line
        data = b""
        while line and line[0][0] <= time:
            data += line.popleft()[1]
        return data

    def next_due(self, time: float) -> float | None:
        due = self._schedule[0][0] if self._schedule else math.inf
        due = min(due, self._stranger_leaves)
        if self._line:
            due = min(due, self._line[0][0])
        else:
            for device in self._devices:
                due = min(due, device.next_due())
        return None if due == math.inf else max(due, time)

    def connected(self, time: float) -> bool:
        self._catch_up(time)
        return time >= self._unplugged_until

    def _catch_up(self, time: float) -> None:
        while self._schedule and self._schedule[0][0] <= time:
            at, fault, instrument = self._schedule.pop(0)
            self._strike(fault, instrument, at, time)
        if time >= self._stranger_leaves:
            self._unplug(self._stranger_leaves + _REPLUGGING)
            self._devices, self._stranger_leaves = self._own, math.inf

    def _gather(self, time: float) -> None:
        """Put on the line what the instruments have sent by now."""
        self._catch_up(time)
        for device in self._devices:
            for due, reply in device.collect(time):
                if self._seeded or self._armed:
                    due, reply = self._meet_faults(device, due, reply, time)
                    if device not in self._devices:
                        return
                if reply and due >= self._unplugged_until:
                    self._line.append((due, reply))

    def _meet_faults(
        self, device: Device, due: float, reply: bytes, time: float
    ) -> tuple[float, bytes]:
        for fault, instrument in self._seeded:
            if instrument in device.instruments and self._chance().random() < fault.probability:
                self._strike(fault, instrument, due, time)
        for armed in self._armed[:]:
            at, fault, instrument = armed
            if due < at or instrument not in device.instruments:
                continue
            over = fault.duration is not None and due > at + fault.duration
            if over or fault.duration is None:
                self._armed.remove(armed)
            if not over:
                sent = spoil(fault.kind, reply, self._chance())
                self.log.append(Injection(due, instrument.name, fault.kind, reply, sent))
                return due + (fault.delay if fault.kind == "late" else 0.0), sent
        return due, reply

    def _strike(self, fault: Fault, instrument: SimulatedInstrument, at: float, now: float) -> None:
        """A fault that was due ``at`` is met only ``now``, when the port is next used."""
        if fault.kind == "any":
            fault = fault._replace(kind=self._chance().choice((*REPLY_FAULTS, *STATE_FAULTS)))
        if fault.kind in (*REPLY_FAULTS, "wrong-digit"):
            self._armed.append((at, fault, instrument))
            return
        ends = at + (
            USUAL_DURATIONS.get(fault.kind, 0) if fault.duration is None else fault.duration
        )
        box = next((device for device in self._own if instrument in device.instruments), None)
        if fault.kind == "disconnect":
            self._unplug(ends)
        elif fault.kind == "wrong-instrument":
            self._unplug(at + _REPLUGGING)
            self._devices = self._stranger(fault, instrument, at)
            self._stranger_leaves = ends
        elif fault.kind == "echo":
            self._echoes_until = math.inf if fault.duration is None else ends
        elif fault.kind == "filament-break":
            instrument.burn_out(now)
        elif box and fault.kind == "power-cycle":
            box.power_cycle(now, ends)
        elif not (box and box.change_unit(now)):
            return
        self.log.append(Injection(at, instrument.name, fault.kind))

    def _unplug(self, until: float) -> None:
        self._unplugged_until = max(self._unplugged_until, until)
        self._line.clear()

    def _stranger(self, fault: Fault, instrument: SimulatedInstrument, time: float) -> list[Device]:
        on_a_670 = "mks-670" in (instrument.model, instrument.option("meter"))
        model = fault.model or ("mks-srg3" if on_a_670 else "mks-670")
        if model not in model_names():
            raise ValueError(
                f"instruments.{instrument.name}.simulation.faults: {model!r} has no simulator; "
                f"those that have are {', '.join(model_names())}"
            )
        description = instrument.description if model == instrument.model else {}
        description = {**description, "model": model, "simulation": {}}
        place = SteadyPlace(0.6 * abs(instrument.option("full_scale", 100.0)))
        return wire_up([build(f"not {instrument.name}", description, place, instrument.seed, time)])

    def _chance(self) -> random.Random:
        if self._random is None:
            first = self.instruments[0]
            self._random = random.Random(f"{first.seed} {first.name} faults")
        return self._random
