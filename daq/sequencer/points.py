"""The steps that move the pressure, and the sets of readings that evaluation will use."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import asdict
from typing import Any

from daq.protocol.model import Protocol
from daq.protocol.outlook import approach_of
from daq.protocol.step import Step
from daq.rig.gate import Gate
from daq.rig.interruptions import Redo
from daq.rig.supervisor import Supervisor
from daq.rig.world import World
from daq.runfile.events import Event
from daq.runfile.payloads import SetTaken, Truth, Warned
from daq.runfile.prompts import Prompt
from daq.sequencer.actuators import Actuators
from daq.sequencer.balances import Balances
from daq.sequencer.band import Band, Miss
from daq.sequencer.generation import Generation
from daq.sequencer.interlocks import Interlocks
from daq.sequencer.measuring import Measuring, mean_of
from daq.sequencer.setters import Setter
from evaluation.base.units import format_pressure
from evaluation.setup.standards import LiquidColumn, OrificeFlow, StaticExpansion, TypedValue
from evaluation.standards.planning import plan_fill

MOST_TRIMS = 5
MOST_RETAKES = 2


class Points:
    def __init__(
        self,
        supervisor: Supervisor,
        gate: Gate,
        actuators: Actuators,
        interlocks: Interlocks,
        measuring: Measuring,
        world: World | None,
    ) -> None:
        self._supervisor, self._actuators, self._measuring = supervisor, actuators, measuring
        self._rack, self._layout, self._world = supervisor.rack, supervisor.rack.layout, world
        self._bench, header = self._layout.bench, supervisor.rack.state.header
        self._protocol: Protocol = header.protocol
        setting = self._protocol.setting
        self._setter = Setter(supervisor, actuators, measuring)
        self._balances = Balances(supervisor, measuring, setting)
        self.generation = Generation(
            supervisor, gate, actuators, interlocks, self._setter, self._balances
        )
        self._band = Band(supervisor.rack, self._setter)
        self._retaken: Counter[int] = Counter()
        self._flagged = False
        self._indicator = self._layout.of_role("zero_indicator")
        points = [step for step in header.steps if step.kind == "point" and step.pressure]
        self._lowest = min(points, key=lambda step: abs(step.pressure or 0), default=None)
        self._typed: dict[str, list[Event]] = {}

    def begin_step(self, step: Step) -> None:
        self._typed, self._flagged = {}, False
        self._measuring.instruction = "" if self._bench.balances else step.instruction

    def approach(self, step: Step) -> None:
        """Go back to where the series began, so that the point is reached from its side."""
        if start := approach_of(step, self._rack.plumbing):
            self.generation.go(*start, step.instruction, approach=True)
            self._supervisor.wait(step.wait)

    def zero(self, step: Step) -> None:
        self.generation.go(0.0, step.standard)
        self._supervisor.wait(step.wait)
        layout, lowest = self._layout, self._lowest or step
        names = [*step.instruments, *layout.references, *layout.fill_gauges, *self._indicator]
        for factor in step.ranges or (None,):
            self._set_range(step, factor)
            settled = self._settle(lowest)
            readable = names
            for _ in range(step.sets):
                samples = self.take(step, "zero", readable, settled=settled)
                readable = [name for name in readable if name in samples]

    def point(self, step: Step) -> None:
        pressure, standard = step.pressure or 0.0, step.standard or ""
        if step.zero == "base":
            self.generation.go(0.0, standard)
            self._set_range(step, *step.ranges)
            self._supervisor.wait(step.zero_wait)
            settled = self._settle(step)
            own = (self._layout.reference_of(standard), self._layout.fill_gauge(standard))
            names = [*step.instruments, *filter(None, own)]
            self.take(step, "zero", names, settled=settled)
        self._set_range(step, *step.ranges)
        self.generation.go(pressure, standard, step.instruction, lambda: self._read_fill(step))
        offset = self._read_bypassed(step)
        self.generation.cross_float()
        self._supervisor.wait(step.wait)
        typed = self._null(step, offset)
        settled = self._settle(step)
        for _ in range(MOST_TRIMS):
            if not (self._protocol.stability and self._setter.has_strayed(pressure, standard)):
                break
            self._setter.set(pressure, standard)
            settled = self._settle(step)
        typed |= self._ask_uncertainty(standard)
        names = [*step.instruments, *self._indicator, *self._standard_instruments(standard)]
        for _ in range(step.sets):
            self.take(step, "point", names, settled=settled, typed=typed)
            if self._world:
                truth = self._world.truth(self._rack.now(), pressure, step.direction)
                self._rack.record(Truth(step=step.number, gauges=truth))

    def take(
        self, step: Step, purpose: str, names: Iterable[str], **details: Any
    ) -> dict[str, list[Event]]:
        """One set: the step's samples of these, and one of each thermometer and the like."""
        layout, moves = self._layout, step.pressure is not None
        names = list(names)
        helpers = [n for n in layout.helpers(step.standard) if moves or n in layout.wired]
        if not step.pressure or purpose in ("zero", "bypass"):  # no piston need float then
            monitors = {balance.monitor for balance in self._bench.balances.values()}
            helpers = [n for n in helpers if n not in monitors]
        if purpose == "zero":  # a liquid column has nothing to show
            helpers = [
                n for n in helpers if n not in self._standard_instruments(step.standard or "")
            ]
        kept = {
            name: self._typed[name] for name in helpers if name in self._typed and name not in names
        }
        counts = {name: 1 for name in helpers if name not in kept} | dict.fromkeys(
            names, step.samples
        )
        optional = [name for name in counts if not layout.is_essential(name)]
        if purpose == "zero":
            optional += layout.references + layout.fill_gauges
        samples = self._measuring.sample(counts, optional) | kept
        self._typed |= {n: samples[n] for n in helpers if n in samples and n not in layout.wired}
        loaded = (step.standard, *self.generation.piston_gauges) if moves else ()
        expands = isinstance(self._bench.standards.get(step.standard or ""), StaticExpansion)
        ranges = {name: self._actuators.value(name, "range") for name in samples}
        if moves and (miss := self._band.miss(step, purpose, samples)):
            self._retake_or_flag(step, miss)
            details |= {"settled": False, "on_target": False}
        self._rack.record(
            SetTaken(
                step=step.number,
                purpose=purpose,
                samples={name: [event.seq for event in events] for name, events in samples.items()},
                ranges={name: factor for name, factor in ranges.items() if factor},
                loads={
                    name: {**asdict(load), "weights": list(load.weights)}
                    for name, load in self._balances.loads.items()
                    if name in loaded
                },
                stages=plan_fill(self._bench, step.standard or "", step.pressure or 0.0)[1]
                if expands
                else 0,
                **details,
            )
        )
        return samples

    def _retake_or_flag(self, step: Step, miss: Miss) -> None:
        record, name = self._rack.record, miss.instrument
        if miss.retake and self._retaken[step.number] < MOST_RETAKES:
            self._retaken[step.number] += 1
            record(Warned(code="retaken", text=f"{miss} The step is done anew."), name)
            raise Redo
        if not self._flagged:
            text = f"{miss} The point counts as it was read, and is flagged."
            record(Warned(code="off-target", text=text, departure=True), name)
        self._flagged = True

    def _standard_instruments(self, name: str) -> list[str]:
        """Those that are read as often as the gauges."""
        standard = self._bench.standards.get(name)
        if isinstance(standard, OrificeFlow):
            return self._standard_instruments(standard.fill)
        gauge = (
            standard.instrument
            if isinstance(standard, LiquidColumn)
            else self._layout.reference_of(name)
        )
        return [gauge] if gauge else []

    def _set_range(self, step: Step, factor: float | None = None) -> None:
        if factor is not None:
            ranged = [name for name in step.instruments if "range" in self._layout.actions[name]]
            self._actuators.ensure(ranged, "range", factor)

    def _settle(self, step: Step) -> bool:
        """Wait until what counts at this step's point is stable, wherever the pressure is."""
        layout, stability = self._layout, self._protocol.stability
        stated = [
            name for role in (stability.roles if stability else ()) for name in layout.of_role(role)
        ]
        reference = layout.reference_of(step.standard)
        in_use = (*step.instruments, reference)
        stated = [n for n in stated if n in in_use or n not in (*layout.gauges, *layout.references)]
        choices = (stated, [reference] if reference else [], step.instruments, self._indicator)
        names = next(filter(None, map(self._rack.wired, choices)), [])
        scale = step.pressure or (self._lowest.pressure if self._lowest else None)
        return self._measuring.settle(names, scale or 0.0)

    def _read_fill(self, step: Step) -> None:
        gauge = self._layout.fill_gauge(step.standard or "") or ""
        self.take(step, "fill", [gauge], settled=self._measuring.settle([gauge], 0.0))

    def _read_bypassed(self, step: Step) -> float:
        if step.zero != "bypass":
            return 0.0
        self._supervisor.wait(step.zero_wait)
        return mean_of(self.take(step, "bypass", self._indicator)[self._indicator[0]])

    def _null(self, step: Step, offset: float) -> dict[str, int]:
        """Bring the standard to the piston gauge's pressure. Gives the number of a typed trim."""
        standard, aim = step.standard or "", step.pressure or 0.0
        is_balance = standard in self._bench.balances
        if not aim or not self.generation.piston_gauges:
            return {}
        if not self._indicator:
            goal = "both pistons sink at their natural rates"
            return self._balances.trim(standard, goal) if is_balance else {}
        typed: dict[str, int] = {}
        for attempt in range(MOST_TRIMS + 1 if step.null else 0):
            found = self._measuring.glance(self._indicator[0])
            if found is not None and abs(found - offset) <= (step.null or 0):
                break
            goal = f"the zero indicator is within {format_pressure(step.null or 0)} of its zero"
            if attempt == MOST_TRIMS:
                self._rack.record(
                    Warned(
                        text=f"No null was found at {step.text}. "
                        "The zero indicator is read as it is."
                    )
                )
            elif is_balance:
                typed = self._balances.trim(standard, goal)
            elif self._setter.is_controller and found is not None:
                aim += found - offset
                self._setter.set(aim, standard)
            else:
                self._supervisor.confirm(
                    f"Adjust {standard} until {goal}.", {"task": "null", "standard": standard}
                )
            self._supervisor.wait(self._protocol.setting.dwell)
        return typed

    def _ask_uncertainty(self, name: str) -> dict[str, int]:
        standard = self._bench.standards[name]
        if not isinstance(standard, TypedValue) or standard.U is not None:
            return {}
        prompt = Prompt(
            f"Type the expanded uncertainty (k = {standard.k:g}) of {name} at this pressure.",
            dimension="pressure",
            lowest=0.0,
            task={"task": "uncertainty", "standard": name},
        )
        return {"U": self._measuring.typed(name, prompt, "Pa", of="U").seq}
