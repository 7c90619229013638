"""The sets of readings that evaluation will use, and the settling before them."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import asdict
from typing import Any

from daq.protocol.steps.base import Step
from daq.rig.interruptions import Redo
from daq.rig.supervisor import Supervisor
from daq.rig.world import World
from daq.runfile.events import Event
from daq.runfile.payloads import SetTaken, Truth
from daq.runfile.prompts import Prompt
from daq.sequencer.actuators import Actuators
from daq.sequencer.balances import Balances
from daq.sequencer.band import Band, Miss
from daq.sequencer.dials import Samples, sample_by_turns
from daq.sequencer.measuring import Measuring, mean_of
from daq.sequencer.setters import Setter
from daq.sequencer.waiting.enough import Enough
from daq.sequencer.waiting.settling import Foreseeing
from evaluation.base.findings import FindingKind

MOST_RESETS = 5
MOST_RETAKES = 2

_MISS = "{gauge} read {found:pressure}, outside {target:pressure} ± {band:pressure}."
RETAKEN = FindingKind("retaken", f"{_MISS} The step is done anew.")
OFF_TARGET = FindingKind("off-target", f"{_MISS} The point counts as it was read, and is flagged.")


class Sets:
    def __init__(
        self,
        supervisor: Supervisor,
        actuators: Actuators,
        measuring: Measuring,
        setter: Setter,
        balances: Balances,
        world: World | None,
    ) -> None:
        self._supervisor, self._actuators, self._measuring = supervisor, actuators, measuring
        self._rack, self._layout, self._world = supervisor.rack, supervisor.rack.layout, world
        self._bench, header = self._layout.bench, supervisor.rack.state.header
        self._protocol, self._setter, self._balances = header.protocol, setter, balances
        self.foreseeing = Foreseeing(supervisor, measuring, setter)
        self._to_come: dict[str, float] = {}
        self._band = Band(supervisor.rack, setter)
        self._retaken: Counter[int] = Counter()
        self._flagged = False
        self._indicator = self._layout.of_role("zero_indicator")
        points = [step for step in header.steps if step.is_point and step.pressure]
        self.lowest_point = min(points, key=lambda step: abs(step.pressure or 0), default=None)
        self._typed: dict[str, list[Event]] = {}
        self._read_ahead: dict[str, list[Event]] = {}

    def begin_step(self) -> None:
        self._typed, self._read_ahead, self._to_come, self._flagged = {}, {}, {}, False

    def keep(self, name: str, events: list[Event]) -> None:
        """The next set takes these, and does not ask for them again."""
        self._read_ahead[name] = events

    def settle_in_band(self, step: Step) -> bool:
        pressure, watched = (
            step.pressure or 0.0,
            self._protocol.stability or self._protocol.settling,
        )
        for resets in range(MOST_RESETS + 1):
            if resets:
                self._setter.set(pressure, step.standard)
            settled, self._to_come = self.foreseeing.settle(
                step, self._counting(step), lambda: self.settle(step)
            )
            if not (watched and self._setter.has_strayed(pressure, step.standard)):
                break
        return settled

    def take_point(self, step: Step, settled: bool, typed: dict[str, int]) -> None:
        standard = step.standard or ""
        typed = typed | self._ask_uncertainty(standard)
        own = self._bench.standards[standard].sampled(self._bench)
        indicator = () if self._layout.pair_of(standard) else self._indicator  # past its null
        # A vented line does not drift, and a balance holds its pressure by itself.
        drifts = step.pressure and self._layout.reference_of(standard) in self._layout.wired
        beside = self._rack.wired([*indicator, *own]) if drifts else ()
        budgets = self.foreseeing.budgets.get(step.number, {}) if step.target_at_point else {}
        enough = Enough(self._rack, step, budgets, self._to_come)
        for gauges in enough.wanted():
            names = [*gauges, *indicator, *own]
            enough.note(gauges, self.take(step, "point", names, settled, typed, beside=beside))
            self.record_truth(step)

    def record_truth(self, step: Step) -> None:
        if self._world:
            truth = self._world.truth(self._rack.now(), step.pressure or 0.0, step.direction)
            self._rack.record(Truth(step.number, truth))

    def take(
        self,
        step: Step,
        purpose: str,
        names: Iterable[str],
        settled: bool = True,
        typed: dict[str, int] | None = None,
        given: dict[str, list[Event]] | None = None,
        beside: Sequence[str] = (),
    ) -> dict[str, list[Event]]:
        """One set: the step's samples of these, and one of each thermometer and the like.

        ``given`` are readings that were taken already, at a moment that does not come again.
        Those ``beside`` are read with each gauge that is typed, which then has a set of its own.
        """
        layout, moves = self._layout, step.pressure is not None
        names = list(names)
        helpers = [n for n in layout.helpers(step.standard) if moves or n in layout.wired]
        if not step.pressure or purpose in ("zero", "bypass"):  # no piston need float then
            monitors = {balance.monitor for balance in self._bench.balances.values()}
            helpers = [n for n in helpers if n not in monitors]
        standard = self._bench.standards.get(step.standard or "")
        if (
            purpose == "zero" and standard and not standard.needs_zero
        ):  # a liquid column has nothing to show
            helpers = [n for n in helpers if n not in standard.sampled(self._bench)]
        kept = {
            name: self._typed[name] for name in helpers if name in self._typed and name not in names
        }
        kept |= given or {}
        counts = {name: 1 for name in helpers if name not in kept} | dict.fromkeys(
            names, step.sample_count
        )
        kept, self._read_ahead = kept | self._read_ahead, {}
        counts = {name: count for name, count in counts.items() if name not in kept}
        optional = [name for name in counts if not layout.is_essential(name)]
        if purpose == "zero" or step.may_leave_range:
            optional += layout.references + layout.fill_gauges
        parts = sample_by_turns(self._supervisor, self._measuring, counts, optional, beside)
        parts = [part | kept for part in parts]
        samples = parts[-1]
        # Between two balances it is the change of temperature that counts, so it is read anew.
        if purpose not in ("bypass", "null") or not layout.pair_of(step.standard):
            self._typed |= {n: samples[n] for n in helpers if n in samples.keys() - layout.wired}
        for part in parts:
            self._record(step, purpose, part, settled, typed or {})
        return samples

    def _record(
        self, step: Step, purpose: str, samples: Samples, settled: bool, typed: dict[str, int]
    ) -> None:
        moves, standard = step.pressure is not None, self._bench.standards.get(step.standard or "")
        loaded = self._layout.loads_for(step.standard, step.pressure or 0.0) if moves else {}
        ranges = {name: self._actuators.value(name, "range") for name in samples}
        if (
            miss := self._band.miss(step, purpose, samples)
            if moves and step.keeps_to_band
            else None
        ):
            self._retake_or_flag(step, miss)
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
                stages=standard.plan_fill(self._bench, step.pressure or 0.0)[1] if standard else 0,
                settled=settled and not miss,
                typed=typed,
                on_target=not miss,
                to_come=self._to_come if purpose == "point" else {},
            )
        )

    def _retake_or_flag(self, step: Step, miss: Miss) -> None:
        sizes = {"found": (miss.found, 4), "target": (miss.target, 6), "band": (miss.band, 2)}
        figures: dict[str, Any] = {key: float(f"{size:.{n}g}") for key, (size, n) in sizes.items()}
        if miss.retake and self._retaken[step.number] < MOST_RETAKES:
            self._retaken[step.number] += 1
            self._rack.warn(RETAKEN(gauge=miss.instrument, step=step.number, **figures))
            raise Redo
        if not self._flagged:
            flag = OFF_TARGET(gauge=miss.instrument, step=step.number, **figures)
            self._rack.warn(flag, departure=True)
        self._flagged = True

    def settle(self, step: Step) -> bool:
        """Wait until what counts at this step's point is stable, wherever the pressure is."""
        scale = step.pressure or (self.lowest_point and self.lowest_point.pressure)
        return self._measuring.settle(self._counting(step), scale or 0.0)

    def _counting(self, step: Step) -> list[str]:
        layout, stability = self._layout, self._protocol.stability
        stated = [
            name for role in (stability.roles if stability else ()) for name in layout.of_role(role)
        ]
        reference = layout.reference_of(step.standard)
        in_use = (*step.instruments, reference)
        stated = [n for n in stated if n in in_use or n not in (*layout.gauges, *layout.references)]
        choices = (stated, [reference] if reference else [], step.instruments, self._indicator)
        return next(filter(None, map(self._rack.wired, choices)), [])

    def read_fill(self, step: Step) -> None:
        gauge = self._layout.fill_gauge(step.standard or "") or ""
        self.take(step, "fill", [gauge], settled=self._measuring.settle([gauge], 0.0))

    def read_bypassed(self, step: Step) -> float:
        gauges = step.instruments if self._layout.pair_of(step.standard) else ()
        return mean_of(self.take(step, "bypass", (*self._indicator, *gauges))[self._indicator[0]])

    def _ask_uncertainty(self, name: str) -> dict[str, int]:
        if (k := self._bench.standards[name].typed_coverage) is None:
            return {}
        prompt = Prompt(
            f"Type the expanded uncertainty (k = {k:g}) of {name} at this pressure.",
            dimension="pressure",
            lowest=0.0,
            task={"task": "uncertainty", "standard": name},
        )
        return {"U": self._measuring.typed(name, prompt, "Pa", of="U").seq}
