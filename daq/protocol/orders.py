"""Operation by hand: from an order such as ``set 2 bar`` to the steps that carry it out."""

from collections.abc import Callable, Collection, Mapping, Sequence
from contextlib import suppress

from daq.bench.model import Bench
from daq.protocol.arrival import room_steps
from daq.protocol.model import Protocol
from daq.protocol.sections import LONGEST_WAIT
from daq.protocol.steps.base import Step
from daq.protocol.steps.binding import Binding
from daq.protocol.steps.by_hand import HandPointStep
from daq.protocol.steps.command import CommandStep
from daq.protocol.steps.leak import BLOCKS, LeakPointStep, SealedStep
from daq.protocol.steps.points import PointStep
from daq.protocol.steps.set_pressure import SetStep
from daq.protocol.steps.unrolling import Unrolling
from daq.protocol.steps.wait import WaitStep
from daq.protocol.steps.zero import ZeroStep
from evaluation.base.direction import Direction
from evaluation.base.errors import InputError
from evaluation.base.files import suggestion
from evaluation.base.units import format_duration, parse_quantity
from evaluation.methods import check_setup

ORDERS = (
    "open VALVE, close VALVE, set PRESSURE, jog PRESSURE, vent, hold, wait TIME, "
    "leak TIME [within RATE], take [PRESSURE], room, zero [GAUGE], filament GAUGE on|off, safe"
)
LONGEST_ORDER = 300
_VACUUM = 15e3
"""Pa. A gauge that ends below this is stated with a relative error."""
_ZEROING = ("tare", "zero")


class Orders:
    """It reads from the steps so far where the bench was last brought, and from which side."""

    def __init__(
        self, protocol: Protocol, binding: Binding, steps: Sequence[Step], done: Mapping[int, str]
    ) -> None:
        self._protocol, self._binding, self._layout = protocol, binding, binding.layout
        self._made = [steps[number - 1] for number, how in done.items() if how == "done"]

    def steps_for(self, order: str, standing: float | None) -> list[Step]:
        """``standing`` is the pressure that was set, if it still stands. Raises InputError."""
        taken = any(step.is_point for step in self._made)
        verbs: dict[str, Callable[[str], list[Step]]] = {
            "open": lambda valve: [self._command(valve, "open", self._layout.valves, "a valve")],
            "close": lambda valve: [self._command(valve, "close", self._layout.valves, "a valve")],
            "set": lambda pressure: [self._set(parse_quantity(pressure, "pressure"))],
            "jog": lambda step: [self._set(_standing(standing) + parse_quantity(step, "pressure"))],
            "vent": self._vent,
            "hold": self._hold,
            "wait": lambda time: [_wait(time)],
            "take": lambda at: [
                self._take(parse_quantity(at, "pressure") if at else standing),
                *(() if taken else room_steps(self._protocol, self._layout, "now")),
            ],
            "room": self._room,
            "leak": lambda rest: [self._leak(rest, standing)],
            "zero": self._zero,
            "filament": self._filament,
        }
        verb, _, rest = order[:LONGEST_ORDER].strip().partition(" ")
        if verb.lower() not in verbs or len(order) > LONGEST_ORDER:
            raise InputError("that is no order", remedy=f"Use one of: {ORDERS}")
        return verbs[verb.lower()](rest.strip())

    def _command(
        self, name: str, action: str, known: Collection[str], what: str, value: bool | None = None
    ) -> CommandStep:
        if name not in known:
            remedy = suggestion(name, sorted(known)) if known else "It has none"
            raise InputError(f"{name!r} is not {what} of this bench", remedy=remedy)
        step = CommandStep(text="", instruments=(name,), action=action, value=value)
        return step.changed(text=str(step.moves[0]))

    def _having(self, *actions: str) -> list[str]:
        return [name for name, can in self._layout.actions.items() if can.keys() & set(actions)]

    def _set(self, pressure: float) -> Step:
        pressure = float(f"{pressure:.12g}")
        step = SetStep(text=f"Set {self._layout.bench.shown(pressure)}", pressure=pressure)
        return step.bind(self._binding)

    def _vent(self, rest: str) -> list[Step]:
        _nothing_more(rest)
        plumbing = self._binding.plumbing
        if not plumbing.ambient:
            return [self._set(0.0).changed(text="Vent")]
        shut = [*plumbing.dosers, *plumbing.inlets, *plumbing.pumps]
        steps: list[Step] = [self._command(name, "close", shut, "") for name in shut]
        setters = [name for name in self._layout.of_role("setter") if name in self._having("vent")]
        if plumbing.vents:
            return [*steps, self._command(plumbing.vents[0], "open", plumbing.vents, "")]
        if setters and not self._layout.fill_gauges:
            return [*steps, self._command(setters[0], "vent", setters, "")]
        by_hand = SetStep(text="Vent", pressure=plumbing.ambient, by_hand=True)
        return [*steps, by_hand.bind(self._binding)]

    def _hold(self, rest: str) -> list[Step]:
        """The line is sealed: nothing feeds it, and nothing draws on it."""
        _nothing_more(rest)
        plumbing = self._binding.plumbing
        controllers = self._having("pressure")
        shut = [*plumbing.dosers, *plumbing.inlets, *plumbing.vents, *plumbing.pumps]
        steps: list[Step] = [self._command(name, "hold", controllers, "") for name in controllers]
        return steps + [self._command(name, "close", shut, "") for name in shut]

    def _leak(self, rest: str, standing: float | None) -> Step:
        """The line is sealed as it stands, and stays so."""
        time, _, within = rest.partition(" within ")
        limit = parse_quantity(within, "pressure rate") if within else None
        if not (duration := _wait(time).wait) or (limit is not None and limit <= 0):
            raise InputError("its time and limit must be above zero", remedy="Write leak 5 min")
        standard = next((s.standard for s in reversed(self._made) if s.sets_pressure), None)
        step = SealedStep(text="Leak test", duration=duration, limit=limit, standard=standard)
        if standing is not None and Unrolling(self._protocol, None).reduced == LeakPointStep.gives:
            step = LeakPointStep(text=step.text, duration=duration, limit=limit, pressure=standing)
        return step.changed(sets=BLOCKS, samples=self._protocol.sampling.samples).bind(
            self._binding
        )

    def _zero(self, gauge: str) -> list[Step]:
        """With no gauge, the zeros are read for the evaluation, and nothing is adjusted."""
        if not gauge:
            samples = self._protocol.sampling.samples
            return [ZeroStep(text="Zero", pressure=0.0, samples=samples).bind(self._binding)]
        can = self._layout.actions.get(gauge, {})
        action = next((each for each in _ZEROING if each in can), "zero")
        step = self._command(gauge, action, self._having(*_ZEROING), "a gauge that can be zeroed")
        return [step.changed(confirm=True)]

    def _room(self, rest: str) -> list[Step]:
        _nothing_more(rest)
        if steps := list(room_steps(self._protocol, self._layout, "now")):
            return steps
        raise InputError("the room is read with every point here", remedy="Take a point")

    def _filament(self, rest: str) -> list[Step]:
        gauge, _, state = rest.rpartition(" ")
        if state.lower() not in ("on", "off"):
            raise InputError("a filament is switched on or off", remedy="Write filament GAUGE on")
        tables = self._layout.bench.instruments
        hot = [name for name, table in tables.items() if table.filament_limit]
        return [
            self._command(gauge.strip(), "filament", hot, "an ion gauge", state.lower() == "on")
        ]

    def _take(self, at: float | None) -> Step:
        pressure = _standing(at)
        standard = self._binding.standard_for(pressure, generated=True)
        direction, series = self._side(pressure)
        text = f"{self._layout.bench.shown(pressure)} {direction}"
        # An expansion is known only from the filling that made it, so it is made anew.
        kind = PointStep if self._layout.fill_gauge(standard or "") else HandPointStep
        return kind(
            text=text,
            labels={"series": series},
            instruments=self._can_read(pressure, text),
            pressure=pressure,
            direction=direction,
            standard=standard,
            samples=self._protocol.sampling.samples,
        )

    def _can_read(self, pressure: float, text: str) -> tuple[str, ...]:
        """An ion gauge is off above its filament's limit, and would give only an alarm."""
        tables, gauges = self._layout.bench.instruments, self._binding.gauges_at(pressure, text, {})
        limits = {name: table.filament_limit for name, table in tables.items()}
        lit = tuple(name for name in gauges if pressure <= (limits.get(name) or pressure))
        if gauges and not lit:
            raise InputError(f"no filament may burn at {text}", remedy="Set a lower pressure")
        return lit

    def _side(self, pressure: float) -> tuple[Direction, int]:
        before = [step.pressure for step in self._made if step.pressure is not None]
        came_from = next((each for each in reversed(before) if each != pressure), None)
        direction: Direction = "up" if came_from is None or came_from < pressure else "down"
        last = next((step for step in reversed(self._made) if step.is_point), None)
        if last is None:
            return direction, 1
        series = max(int(step.labels.get("series", 0)) for step in self._made)
        return direction, series + (direction != last.direction)


def method_for(bench: Bench) -> str | None:
    """For points taken by hand: the first usual method that can evaluate this bench."""
    gauges = [
        table for name, table in bench.instruments.items() if name in bench.roles.get("gauges", ())
    ]
    vacuum = bench.mode == "absolute" and all((g.full_scale or 0) <= _VACUUM for g in gauges)
    for name in ("pressure-balance", *["vacuum-comparison"] * vacuum, "dkd-r-6-1"):
        with suppress(InputError):
            check_setup(bench, name, {})
            return name
    return None


def _standing(pressure: float | None) -> float:
    if pressure is None:
        raise InputError("no pressure has been set", remedy="Set one first")
    return pressure


def _wait(time: str) -> Step:
    seconds = parse_quantity(time, "time")
    if not 0 <= seconds <= LONGEST_WAIT:
        raise InputError(f"{time} is no time to wait", remedy="Give up to 366 days")
    return WaitStep(text=f"Wait {format_duration(seconds)}", wait=seconds)


def _nothing_more(rest: str) -> None:
    if rest:
        raise InputError(f"{rest!r} does not belong to this order", remedy="Leave it out")
