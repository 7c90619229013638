"""What follows from a bench file: which instrument sees which pressure, and what each can do."""

import math
from collections.abc import Mapping

from daq.bench.model import ROOM, Bench
from daq.bench.options import build_driver
from drivers.clock import VirtualClock
from drivers.driver import Action
from evaluation.standards.planning import instruments_of
from evaluation.standards.standard import Pair, Way


class Layout:
    def __init__(self, bench: Bench) -> None:
        self.bench = bench
        drivers = {
            name: build_driver(bench, name, None, VirtualClock()) for name in bench.instruments
        }
        self.units: Mapping[str, str] = {name: driver.unit for name, driver in drivers.items()}
        self.actions: Mapping[str, Mapping[str, Action]] = {
            name: driver.actions for name, driver in drivers.items()
        }
        self.wired = frozenset(name for name, driver in drivers.items() if driver.wired)
        self.valves = frozenset(
            name
            for name, can in self.actions.items()
            if "close" in can and self.units[name] != "Pa"
        )
        self.contacts = frozenset(
            name
            for name, driver in drivers.items()
            if getattr(driver.options, "quantity", None) == "switch"
        )
        self.standards = bench.roles.get("standard", ())
        self.gauges = tuple(n for n in bench.roles.get("gauges", ()) if n in bench.instruments)
        self.references = tuple(filter(None, map(self.reference_of, self.standards)))
        """The instruments with which standards read the gauges' own pressure."""
        self.fill_gauges = tuple(dict.fromkeys(filter(None, map(self.fill_gauge, self.standards))))
        setter = () if self.fill_gauges else bench.roles.get("setter", ())
        watching = (*self.references, *setter, *bench.roles.get("monitor", ()), *self.gauges)
        self.line = tuple(dict.fromkeys(n for n in watching if self.units.get(n) == "Pa"))
        """All that share the pressure of the gauges under test."""
        tables = bench.instruments
        self.shut_above: Mapping[str, float] = {
            name: min(t.isolate_above or math.inf for t in tables.values() if t.isolation == valve)
            for name, table in tables.items()
            if (valve := table.isolation)
        }
        """Where each isolation valve closes. The weakest instrument behind it decides."""

    def reference_of(self, standard: str | None) -> str | None:
        table = self.bench.standards.get(standard or "")
        return table.reference_instrument if table else None

    def way_of(self, standard: str | None) -> Way | None:
        """How a step's pressure is generated. None: no standard takes it, so the operator does."""
        if standard is None and self.standards:
            return None
        table = self.bench.standards.get(standard or "")
        return table.way if table else Way.SETTER

    def loads_for(self, standard: str | None, pressure: float) -> dict[str, float]:
        """The balances that are loaded at a point, each with its own pressure."""
        bench, name = self.bench, standard or ""
        own = bench.standards[name].loads_for(name, pressure) if name in bench.standards else {}
        tested = (n for n in bench.roles.get("gauges", ()) if n in bench.piston_gauges)
        return {**own, **dict.fromkeys(tested, pressure)}

    def pair_of(self, standard: str | None) -> Pair | None:
        table = self.bench.standards.get(standard or "")
        return table.pair if table else None

    def fill_gauge(self, standard: str) -> str | None:
        return self.reference_of(self.bench.standards[standard].fill_standard)

    def of_role(self, role: str) -> tuple[str, ...]:
        """A role's instruments. For ``standard``, the reference gauges."""
        if role == "standard":
            return self.references
        return tuple(n for n in self.bench.roles.get(role, ()) if n in self.bench.instruments)

    def helpers(self, standard: str | None) -> tuple[str, ...]:
        """What is read once with each set: thermometers, residual gauges and the room."""
        bench = self.bench
        owners = [name for name in bench.roles.get("gauges", ()) if name in bench.piston_gauges]
        names = [n for each in (*owners, standard) if each for n in instruments_of(bench, each)]
        roles = ("thermometer", *(role for role in ROOM if role not in self.asked_twice))
        names += [n for role in roles for n in self.of_role(role)]
        return tuple(dict.fromkeys(n for name in names for n in bench.thermometers_with(name)))

    @property
    def asked_twice(self) -> tuple[str, ...]:
        """The room's roles that are typed at the start and the end of a run, and at no point."""
        roles = ROOM if self.bench.typed_room == "start-and-end" else ()
        return tuple(role for role in roles if set(self.of_role(role)) - self.wired)

    def is_essential(self, name: str) -> bool:
        """Whether no point can be measured without it."""
        bench = self.bench
        room = ROOM if bench.balances else ()
        roles = ("setter", "thermometer", "zero_indicator", *room)
        owners = (*self.standards, *bench.piston_gauges)
        return len(bench.thermometers_with(name)) == 1 and (
            name in self.valves
            or any(name in self.of_role(role) for role in roles)
            or any(name in instruments_of(bench, owner) for owner in owners)
        )
