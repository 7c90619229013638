"""Volumes joined by valves, and which drive sets the pressure in each connected group."""

from collections.abc import Callable, Iterator
from enum import IntEnum

from simulators.plant.leak import LineLeak
from simulators.plant.medium import Medium
from simulators.plant.settings import Settings
from simulators.plant.volume import Course, Curve, Drive, Volume, steady
from simulators.plant.walls import Walls

STUB = 1e-12
"""m³ behind an isolation valve. A standard's added volume holds the real ones."""


class Source(IntEnum):
    """Where several act on one group of volumes, the highest wins."""

    PUMP = 1
    LEAK = 2
    SETTER = 3
    PISTON = 4
    VENT = 5


class Manifold:
    def __init__(self, medium: Medium, settings: Settings, idle: float, start: float) -> None:
        self.medium = medium
        self.before_change: Callable[[float], None] = lambda _: None
        self.leaks: dict[Volume, LineLeak] = {}
        self._settings = settings
        self._idle = Drive(steady(idle), vented=not medium.absolute)
        self._now = start
        self._volumes: list[Volume] = []
        self._pipes: list[tuple[str, Volume, Volume]] = []
        self._open: set[str] = set()
        self._drives: dict[tuple[Source, Volume], Drive] = {}
        self._groups: dict[Volume, frozenset[Volume]] = {}
        self._outgassing: dict[Volume, float] = {}

    def add_volume(self, size: float, temperature: Curve | None = None) -> Volume:
        course = Course(self._idle, self._now, self._idle.target(self._now))
        volume = Volume(size, temperature or self.medium.room.temperature, course)
        self._volumes.append(volume)
        return volume

    def join(self, valve: str, one: Volume, other: Volume) -> None:
        self._pipes.append((valve, one, other))

    def behind(self, valve: str, volume: Volume) -> Volume:
        """The stub that an isolation valve cuts off from a volume."""
        stub = self.add_volume(STUB, volume.temperature)
        self.join(valve, volume, stub)
        return stub

    def outgas(self, volume: Volume, rate: float) -> None:
        """Let its pressure climb by ``rate`` Pa/s whenever it is sealed."""
        self._outgassing[volume] = rate

    def is_open(self, valve: str) -> bool:
        return valve in self._open

    def set_valve(self, valve: str, is_open: bool) -> None:
        """Like ``drive``, it takes effect at the next ``update``."""
        (self._open.add if is_open else self._open.discard)(valve)

    def drive(self, source: Source, volume: Volume, drive: Drive | None) -> None:
        # Among equal sources the latest wins, so it goes to the end.
        self._drives.pop((source, volume), None)
        if drive is not None:
            self._drives[source, volume] = drive

    def update(self, time: float, released: tuple[Volume, float] | None = None) -> None:
        """Start new courses. ``released`` adds gas, as a rise in Pa, to a volume that is sealed."""
        time = self._now = max(time, self._now)
        self.before_change(time)
        for group in self._connected():
            drive = self._winner(group)
            if drive is not None:
                self._follow(group, drive, time)
            elif released is not None and released[0] in group:
                self._seal(group, time, released[1])
            elif any(not v.sealed or self._groups.get(v) != frozenset(group) for v in group):
                self._seal(group, time, 0.0)
            self._groups.update(dict.fromkeys(group, frozenset(group)))

    def _connected(self) -> Iterator[list[Volume]]:
        groups = {volume: [volume] for volume in self._volumes}
        for valve, one, other in self._pipes:
            if valve in self._open and groups[one] is not groups[other]:
                merged = groups[one] + groups[other]
                groups.update(dict.fromkeys(merged, merged))
        return (group for volume, group in groups.items() if group[0] is volume)

    def _winner(self, group: list[Volume]) -> Drive | None:
        acting = [key for key in reversed(self._drives) if key[1] in group]
        return self._drives[max(acting, key=lambda key: key[0])] if acting else None

    def _follow(self, group: list[Volume], drive: Drive, time: float) -> None:
        largest = max(group, key=lambda volume: volume.size)
        if largest.latest.drive is not drive or largest.sealed:
            walls = self._walls_after(largest.latest, drive, time)
            largest.follow(Course(drive, time, largest.pressure(time), walls), time)
        for volume in group:
            volume.sealed = False
            if volume.latest is not largest.latest:
                # Small volumes take the large one's pressure at once.
                volume.follow(largest.latest, time)

    def _walls_after(self, before: Course, drive: Drive, time: float) -> Walls | None:
        if not self.medium.absolute or not drive.pumped:
            return None
        old, new = (max(0.0, d.target(time)) for d in (before.drive, drive))
        return (before.walls or Walls(self._settings)).after(old, new, time)

    def _seal(self, group: list[Volume], time: float, rise: float) -> None:
        """The group shares its gas. The readings lag, but no gas is lost to a hasty valve."""
        held = [v.latest.drive.target(time) if v.sealed else v.pressure(time) for v in group]
        size = sum(volume.size for volume in group)
        largest = max(group, key=lambda volume: volume.size)
        if self.medium.absolute:
            amount = sum(
                v.size * self.medium.molar_density(p, v.temperature(time))
                for v, p in zip(group, held, strict=True)
            )
            amount += size * self.medium.molar_density(rise, largest.temperature(time))
            climb = sum(self._outgassing.get(v, 0.0) * v.size for v in group) / size
            drive = Drive(self._trapped_gas(group, amount, climb, time))
        else:
            mean = sum(v.size * p for v, p in zip(group, held, strict=True)) / size
            drive = Drive(steady(mean), vented=largest.latest.drive.vented)
        for leaky in self.leaks.keys() & group:
            climb = self._outgassing.get(leaky, 0.0) * leaky.size / size
            drive = Drive(
                self.leaks[leaky].sealed(drive.target(time), leaky.temperature, time, climb)
            )
        for volume in group:
            volume.follow(Course(drive, time, volume.pressure(time)), time)
            volume.sealed = True

    def _trapped_gas(self, group: list[Volume], amount: float, climb: float, start: float) -> Curve:
        """One pressure for the group, whose warmer volumes hold less of the gas."""
        largest = max(group, key=lambda volume: volume.size)
        temperature = largest.temperature
        size = temperature(start) * sum(v.size / v.temperature(start) for v in group)
        density, pressure_of = amount / size, self.medium.pressure_of
        return lambda time: pressure_of(density, temperature(time)) + climb * (time - start)
