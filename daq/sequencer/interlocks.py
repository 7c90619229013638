"""Keeping a head below its limit and a filament off at high pressure, and noticing silence."""

import math
from collections.abc import Mapping

from daq.events import Event
from daq.protocol.model import Protocol
from daq.sequencer.actuators import Actuators
from daq.sequencer.desk import Desk
from daq.sequencer.interruptions import Trouble
from drivers.reading import Status
from evaluation.units import format_pressure

MARGIN = 0.03
"""A reading may pass a limit by this share, since a point at the limit is never exact."""
ZERO_DOUBT = 2e-4
"""The share of its full scale below which a gauge that was not zeroed is no witness."""
OPENING_TIME = 2.0
"""Seconds in which a head may still show the gas that was shut in with it."""
SILENT_READINGS = 3


class Interlocks:
    def __init__(self, desk: Desk, actuators: Actuators, protocol: Protocol) -> None:
        self.ceiling = math.inf
        """What the gauges' pressure is known not to exceed, from how it was set."""
        self._desk, self._actuators, self._protocol = desk, actuators, protocol
        self._station, self._layout = desk.station, desk.station.layout
        self._tables = self._layout.bench.instruments
        self._opened: dict[str, float] = {}
        self._silent: dict[str, tuple[float, int]] = {}
        self._guarded = [
            (name, table)
            for name, table in self._tables.items()
            if table.limit or table.filament_limit
        ]

    def is_shut_off(self, name: str) -> bool:
        valve = self._tables[name].isolation
        return valve is not None and not self._actuators.is_at(valve, "open")

    def protect(self, exposure: Mapping[str, float]) -> None:
        """Before a move: shut off, and switch off, all that may not see its coming pressure."""
        for name, pressure in exposure.items():
            table = self._tables[name]
            if table.isolation and abs(pressure) > self._layout.shut_above[name]:
                self._actuators.ensure([table.isolation], "close")
            elif table.filament_limit and pressure > table.filament_limit:
                self._actuators.ensure([name], "filament", False)

    def admit(self, exposure: Mapping[str, float], patient: bool) -> None:
        """Open what may see this pressure, once the pressure is seen to be low enough."""
        shut = [
            name
            for name in self._station.present(exposure)
            if self.is_shut_off(name) and abs(exposure[name]) <= self._layout.shut_above[name]
        ]
        # The strongest first: it then bears witness for the weaker ones.
        for name in sorted(shut, key=self._layout.shut_above.__getitem__, reverse=True):
            if self.is_shut_off(name) and self._is_low(
                self._layout.shut_above[name], name, patient
            ):
                self.open(name)

    def open(self, name: str) -> None:
        if valve := self._tables[name].isolation:
            self._actuators.ensure([valve], "open")
            self._opened[valve] = self._station.now()

    def light(self, name: str, words: str = "") -> None:
        if limit := self._tables[name].filament_limit:
            self._is_low(limit, name, patient=True)
        self._actuators.perform(name, "filament", True, words)

    def relight(self, pressure: float) -> None:
        """Switch on again the filaments that a pause or a high pressure has put out."""
        dark = [
            name
            for (name, control), (_, on) in self._actuators.wanted().items()
            if control == "filament"
            and on
            and not self._actuators.is_at(name, "filament", True)
            and pressure <= (self._tables[name].filament_limit or math.inf)
        ]
        for name in dark:
            self.light(name)
        if dark:
            self._desk.wait(self._protocol.after_pause)

    def watch(self, event: Event) -> None:
        """Sees every reading, and never raises: the desk does, where the step can be left."""
        if event.status == Status.NO_REPLY:
            self._count_silence(event)
            return
        self._silent.pop(event.source, None)
        if not self._is_connected(event.source, event.time):
            return
        on_line = event.source in self._layout.line
        for name, table in self._guarded:
            if not (name == event.source or (on_line and name in self._layout.line)):
                continue
            lit = table.filament_limit and not self._actuators.is_at(name, "filament", False)
            for limit, what in (
                (table.limit, "limit"),
                (lit and table.filament_limit, "filament limit"),
            ):
                if limit and self._is_above(event, limit) and not self.is_shut_off(name):
                    shown = event.status if event.value is None else format_pressure(event.value, 3)
                    self._desk.trouble = self._desk.trouble or Trouble(
                        f"{event.source} reads {shown}, which is above the {what} of {name}, "
                        f"{format_pressure(limit)}."
                    )

    def forgive(self) -> None:
        """After a hold, every instrument has its full time again."""
        self._silent.clear()
        self._desk.trouble, self.ceiling = None, math.inf

    def _count_silence(self, event: Event) -> None:
        since, count = self._silent.get(event.source, (event.time, 0))
        self._silent[event.source] = since, count + 1
        long = (
            count + 1 >= SILENT_READINGS and event.time - since >= self._protocol.sampling.patience
        )
        state = self._station.state
        # During a prompt the operator may well have unplugged it.
        if long and not state.prompt and event.source not in state.dropped:
            text = f"{event.source} does not answer. {event.data.get('detail', '')}".strip()
            self._desk.trouble = self._desk.trouble or Trouble(text, event.source)

    def _is_connected(self, name: str, time: float) -> bool:
        valve = self._tables[name].isolation
        return valve is None or (
            not self.is_shut_off(name) and time >= self._opened.get(valve, 0.0) + OPENING_TIME
        )

    def _is_above(self, event: Event, bound: float) -> bool | None:
        """What one reading says about a bound. None if it cannot tell."""
        if event.unit != "Pa":
            return None
        full_scale = self._tables[event.source].full_scale or 0.0
        doubt, bound = ZERO_DOUBT * full_scale, bound * (1 + MARGIN)
        if event.value is not None:
            size = event.value if self._layout.bench.mode == "absolute" else abs(event.value)
            return None if abs(size - bound) < doubt else size > bound
        if event.status == Status.OVER_RANGE:
            _, factor = self._actuators.known(event.source, "range") or ("range", 0.0)
            ranged = "range" in self._layout.actions[event.source]
            return full_scale * (factor if ranged else 1.0) * (1 + MARGIN) >= bound or None
        return False if event.status == Status.UNDER_RANGE and doubt < bound else None

    def _is_low(self, bound: float, name: str, patient: bool) -> bool:
        """If ``patient``, wait for it, and where no gauge can tell, ask."""
        station = self._station
        deadline = station.now() + self._protocol.setting.timeout
        while True:
            if self._opened:
                self._desk.wait(max(self._opened.values()) + OPENING_TIME - station.now())
            witnesses = [n for n in self._layout.line if not self.is_shut_off(n)]
            readings = station.read(witnesses).values()
            verdicts = {self._is_above(event, bound) for event in readings}
            if True not in verdicts and (False in verdicts or self.ceiling <= bound):
                return True
            if not patient:
                return False
            if not (True in verdicts or any(e.status == Status.OVER_RANGE for e in readings)):
                self._desk.confirm(
                    f"No gauge shows the pressure. Make sure that it is below "
                    f"{format_pressure(bound)}, for the sake of {name}."
                )
                self.ceiling = bound
                return True
            if station.now() >= deadline:
                raise Trouble(
                    f"The pressure stays above {format_pressure(bound)}, too high for {name}."
                )
            self._desk.wait(self._protocol.setting.dwell)
