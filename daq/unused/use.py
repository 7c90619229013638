"""What a bench is used for under a protocol: the facts on which the rules rest."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any

from daq.bench.layout import Layout
from daq.bench.model import ROOM, Bench
from daq.protocol.model import Protocol
from daq.protocol.steps.base import Step
from daq.safety.plumbing import Plumbing
from evaluation.methods import read_method
from evaluation.setup.assembly import RESIDUAL, Assembly, Reads, Service
from evaluation.setup.balance import Balance
from evaluation.standards.standard import Standard, Way


class Use:
    def __init__(
        self, bench: Bench, protocol: Protocol | None = None, steps: Sequence[Step] = ()
    ) -> None:
        """Without a protocol, only what holds under every protocol is known."""
        self.bench, self.protocol, self.steps = bench, protocol, steps
        self.layout = Layout(bench)
        table = protocol.evaluation if protocol else None
        self.method = read_method(table.method, table.model_extra or {}) if table else None
        self.evaluated = bool(
            self.method if protocol else bench.role("gauges") and bench.role("standard")
        )
        """Whether there will be results. A bench that is only logged lacks nothing."""
        self.points = [step for step in steps if step.is_point]
        self.moves = [step for step in steps if step.sets_pressure]

    @cached_property
    def options(self) -> Any:
        return self.method.options if self.method else None

    def of_roles(self, roles: Iterable[str]) -> list[str]:
        return [name for role in roles for name in self.layout.of_role(role)]

    def any_wired(self, names: Iterable[str | None]) -> bool:
        return not self.layout.wired.isdisjoint(names)

    # What enters a result.

    @cached_property
    def standards(self) -> dict[str, Standard]:
        """Those of the role, and those that read their fill pressures."""
        bench, layout = self.bench, self.layout
        # With no protocol, that of a gauge under test may be a check gauge's certificate.
        further = [n for n in bench.standards if layout.reference_of(n) in layout.gauges]
        if self.method:
            further = [n for g in layout.gauges for n in self.method.further_standards(bench, g)]
        return bench.standards_behind([*layout.standards, *further])

    @cached_property
    def piston_gauges(self) -> dict[str, Balance]:
        under_test = self.bench.roles.get("gauges", ())
        return {n: each for n, each in self.bench.piston_gauges.items() if n in under_test}

    @cached_property
    def has_balance(self) -> bool:
        return bool(self.piston_gauges or self.standards.keys() & self.bench.balances.keys())

    @property
    def weighs(self) -> bool:
        return any(each.weighs for each in self.assemblies)

    @cached_property
    def assemblies(self) -> tuple[Assembly, ...]:
        return (*self.standards.values(), *self.piston_gauges.values())

    def service_of(self, name: str, owner: Assembly) -> Service:
        zeroed = any(s.takes_zero for s in self.steps)
        no_zero = bool(self.protocol) and not zeroed and all(s.pressure for s in self.points)
        under_test = owner is self.piston_gauges.get(name)
        return Service(name, self.bench.mode, under_test, bool(self.piston_gauges), no_zero)

    def named(self, *reads: Reads) -> set[str]:
        """The instruments that standards and piston gauges in use name: all, or for these ends."""
        return {
            name for each in self.assemblies for name in each.named_instruments(*reads).values()
        }

    @cached_property
    def indicators(self) -> set[str]:
        """The instruments that give the standards' own indications."""
        return {name for each in self.standards.values() for name in each.indicators}

    @cached_property
    def references(self) -> set[str]:
        """The instruments with which standards read a pressure."""
        return set(filter(None, map(self.layout.reference_of, self.standards)))

    @cached_property
    def columns(self) -> set[str]:
        return self.indicators - self.references

    @cached_property
    def indicator(self) -> set[str]:
        nulls = self.piston_gauges or self.plumbing.pairs
        return set(self.layout.of_role("zero_indicator") if nulls else ())

    @cached_property
    def weighs_air(self) -> bool:
        return self.bench.mode == "gauge" and all(map(self.bench.role, ROOM))

    @cached_property
    def pressures(self) -> set[str]:
        """The instruments whose pressure readings enter the model."""
        if self.bench.mode == "absolute":
            around = self.named(RESIDUAL)
        else:
            counts = self.weighs_air or not self.bench.liquid
            around = set(self.layout.of_role("room_pressure") if counts else ())
        read = self.layout.gauges if self.method is None or self.method.reads_gauges else ()
        return {*read, *self.references, *self.indicator, *around}

    @cached_property
    def thermometers(self) -> set[str]:
        role = self.bench.role
        medium = role("thermometer") or role("room_temperature")
        room = role("room_temperature") if self.weighs_air else None
        marks = (reads for each in self.assemblies for reads in each.instrument_keys().values())
        own = [reads for reads in marks if reads.unit == "K"]
        first = (self.named(*own) if own else set()) | set(filter(None, (medium, room)))
        return {each for name in first for each in self.bench.thermometers_with(name)}

    @cached_property
    def hygrometers(self) -> set[str]:
        return set(self.layout.of_role("room_humidity") if self.weighs_air else ())

    @cached_property
    def has_head(self) -> bool:
        """Whether a gauge under test may stand at another height than a standard."""
        bench = self.bench
        read = (bench.instruments[name].height for name in (*self.layout.gauges, *self.indicators))
        return bool(bench.u_height) or any(read) or any(each.raised for each in self.assemblies)

    def is_heated(self, name: str) -> bool:
        return self.bench.heated_head(name) is not None

    @cached_property
    def corrected_heads(self) -> set[str]:
        """Those whose thermal transpiration is worked out with the equation."""
        taken_out = self.method is None or self.method.corrects_transpiration
        names = {*self.references, *(self.layout.gauges if taken_out else ())}
        return set(filter(self.is_heated, names))

    @cached_property
    def rotors(self) -> set[str]:
        """Those under test whose deceleration is evaluated."""
        gauges = self.layout.gauges if self.method is None or self.method.reads_rotors else ()
        return {name for name in gauges if self.bench.instruments[name].rotor_diameter}

    # What happens in the run.

    @cached_property
    def plumbing(self) -> Plumbing:
        return Plumbing(self.layout)

    def setter_can(self, action: str) -> bool:
        """Whether the setter has this action, and some step leaves a pressure to it."""
        has = action in self.layout.actions.get(self.bench.role("setter") or "", ())
        return has and self.setter_works

    @cached_property
    def setter_works(self) -> bool:
        """A balance makes its own pressure, and so does a piston gauge with no zero indicator."""
        floats = self.piston_gauges and not self.bench.role("zero_indicator")
        if self.protocol is None:
            standards: Iterable[str | None] = self.layout.standards or (None,)
        else:
            standards = {s.standard for s in self.moves if s.standard or not self.layout.standards}
        idle = (Way.LOAD, Way.SETTER) if floats else (Way.LOAD, Way.PAIR)
        return any(self.layout.way_of(name) not in idle for name in standards)

    @cached_property
    def has_interlocks(self) -> bool:
        return any(t.isolation or t.filament_limit for t in self.bench.instruments.values())

    def sampled(self, step: Step) -> list[str | None]:
        """The instruments of which a step takes several readings."""
        if not step.sets_pressure:
            return list(step.instruments)
        layout, standard = self.layout, self.bench.standards.get(step.standard or "")
        own = (*(standard.indicators if standard else ()), *layout.fill_gauges)
        others = layout.references if step.settles and not step.is_point else ()
        return [*step.instruments, *layout.of_role("zero_indicator"), *own, *others]

    def can_settle(self, step: Step) -> bool:
        """Whether the criterion has readings to judge. Typed ones are too few."""
        layout = self.layout
        stability = self.protocol.stability if self.protocol else None
        own = (*step.instruments, layout.reference_of(step.standard))
        stated = self.of_roles(stability.roles if stability else ())
        stated = [n for n in stated if n in own or n not in (*layout.gauges, *layout.references)]
        return self.any_wired((*stated, *own, *layout.of_role("zero_indicator")))
