"""A table whose reference is not stated, but worked out by the standard of a bench file.

The method's own columns stand as ever. Each instrument that the standard reads has one more,
headed with its name in that file.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

from evaluation.base.errors import InputError
from evaluation.base.files import parse_toml, read_text, suggestion, validate
from evaluation.methods.tables.columns import STANDARD, Columns
from evaluation.setup.gauge import Gauge
from evaluation.setup.needs import ROOM
from evaluation.setup.readings import Load, ReadingSet, Sample
from evaluation.standards.loads import plan_load
from evaluation.standards.planning import choose_standard, instruments_of
from evaluation.standards.setup import Setup
from evaluation.standards.standard import Way
from evaluation.tables.plausible import possible_numbers

_DIMENSIONS = {"Pa": "pressure", "K": "temperature", "m": "length", "kg": "mass"}
_ROLES = {
    "thermometer": "temperature",
    "fill_thermometer": "temperature",
    **dict(zip(ROOM, ("pressure", "temperature", "humidity"), strict=True)),
}


def read_standards(path: Path) -> Setup:
    """What a bench file says of its standards. Its wires and its gauges are passed over."""
    data = parse_toml(read_text(path), path)
    kept = {key: data[key] for key in Setup.model_fields if key in data}
    for key in ("piston_gauges", "meters"):
        kept.pop(key, None)
    if isinstance(roles := kept.get("roles"), dict):
        named = {role: roles[role] for role in ("standard", *_ROLES) if role in roles}
        kept["roles"] = {role: [x] if isinstance(x, str) else x for role, x in named.items()}
    if isinstance(instruments := kept.get("instruments"), dict):
        kept["instruments"] = {name: _of_gauge(table) for name, table in instruments.items()}
    bench = validate(kept, Setup, file=path, folder=path.parent)
    try:
        if not bench.roles.get("standard"):
            raise InputError("no standard is named", place="roles.standard", remedy="Name one")
        for role, names in bench.roles.items():
            known = bench.standards if role == "standard" else bench.instruments
            for name in (name for name in names if name not in known):
                remedy = suggestion(name, known)
                raise InputError(f"{name!r} is not known", place=f"roles.{role}", remedy=remedy)
        for name in bench.roles["standard"]:
            if only := bench.standards[name].only_method:
                remedy = f"Use the table of the method {only}, without a bench"
                raise InputError(f"{name} has a table of its own", remedy=remedy)
            bench.standards[name].check(bench, name)
    except InputError as error:
        raise error.at(file=path) from None
    return bench


def _of_gauge(table: Any) -> Any:
    known = Gauge.model_fields
    return {key: table[key] for key in table if key in known} if isinstance(table, dict) else table


def on_bench(
    bench: Setup, columns: Columns, setup: Setup, sets: Sequence[ReadingSet]
) -> tuple[Setup, list[ReadingSet]]:
    """The table's ``setup`` and ``sets``, with the bench's standards in place of a stated one."""
    if bench.mode != setup.mode:
        problem = f"the table is in {setup.mode} mode, and its bench in {bench.mode} mode"
        raise InputError(problem, place="mode", remedy="Make the two agree")
    raw = _Raw(bench, columns, setup)
    if twice := raw.dimensions.keys() & setup.roles["gauges"]:
        problem = f"{twice.pop()!r} is an instrument of the bench's standard"
        raise InputError(problem, place="name", remedy="Give the gauge another name")
    whole = [new for each in sets for new in raw.completed(each)]
    stated = {key: getattr(bench, key) or getattr(setup, key) for key in ("gravity", "liquid")}
    merged = {
        **stated,
        "gas": bench.gas,
        "u_height": bench.u_height,
        "roles": {**setup.roles, **raw.roles, "standard": bench.roles["standard"]},
        "instruments": {**bench.instruments, **setup.instruments},
        "standards": bench.standards,
        "budget": (*setup.budget, *(line for line in bench.budget if not line.gauges)),
    }
    return setup.model_copy(update=merged), whole


class _Raw:
    def __init__(self, bench: Setup, columns: Columns, setup: Setup) -> None:
        self._bench, self._columns, self._table = bench, columns, columns.table
        used = bench.standards_behind(bench.roles["standard"]).values()
        weighs = bench.mode == "gauge" and any(each.weighs for each in used)
        self.roles = {
            role: names
            for role, names in bench.roles.items()
            if role in _ROLES and (role not in ROOM or (weighs and role not in setup.roles))
        }
        self.dimensions = {
            name: _DIMENSIONS[unit]
            for each in used
            for key, name in each.named_instruments().items()
            if (unit := each.instrument_keys()[key].unit)
        } | {name: _ROLES[role] for role, names in self.roles.items() for name in names}
        self._column, self._loads = cache(self._read), cache(self._table.optional_texts)

    def completed(self, each: ReadingSet) -> Iterator[ReadingSet]:
        if each.purpose != "point":
            yield each
            return
        bench, row, nominal = self._bench, each.step - 1, each.nominal or 0.0
        try:
            name = choose_standard(bench, nominal)
        except InputError as error:
            raise self._table.error(row, "nominal", error.problem, error.remedy or "") from None
        standard, around = bench.standards[name], (n for ns in self.roles.values() for n in ns)
        names = [n for n in (*instruments_of(bench, name), *around) if n in self.dimensions]
        read = {
            n: self._samples(n, each, standard.least_samples > 1 and bool(nominal)) for n in names
        }
        zeros = {
            n: (self._sample(each, z),) for n in names if (z := self._zero(n, row)) is not None
        }
        if zeros:
            yield ReadingSet(each.step, "zero", each.time - 0.4, zeros, standard=name)
        stages = standard.plan_fill(bench, nominal)[1]
        if standard.way is Way.EXPANSION and nominal:
            stages = self._stages(row, len(standard.expansion_stages)) or stages
            yield ReadingSet(each.step, "fill", each.time - 0.2, read, standard=name, stages=stages)
        own = {n: samples for n, samples in each.samples.items() if n != STANDARD}
        loads = {n: self._load(n, row, p) for n, p in standard.loads_for(name, nominal).items()}
        keys: dict[str, Any] = {"standard": name, "stages": stages, "typed_U": None}
        yield replace(each, samples={**own, **read}, loads={**each.loads, **loads}, **keys)

    def _read(self, heading: str, dimension: str) -> Sequence[float | None]:
        if dimension in ("temperature", "humidity"):
            return possible_numbers(self._table, heading, dimension)
        unit = self._columns.unit if dimension == "pressure" else None
        return self._table.optional_numbers(heading, dimension or None, unit)

    def _needed(self, heading: str, dimension: str, row: int) -> float:
        self._table.require(heading)
        if (value := self._column(heading, dimension)[row]) is None:
            raise self._table.error(row, heading, "the value is missing", "Fill it in")
        return value

    def _sample(self, each: ReadingSet, value: float, later: float = 0.0) -> Sample:
        return Sample(each.step, each.time + later, value)

    def _samples(self, name: str, each: ReadingSet, timed: bool) -> tuple[Sample, ...]:
        """With a rate, its reading is the middle of a line that spans the row's ``duration``."""
        row, dimension = each.step - 1, self.dimensions[name]
        if not timed:
            return (self._sample(each, self._needed(name, dimension, row)),)
        value, change = self._needed(name, dimension, row), 0.0
        if self._table.has(f"{name}_change"):
            of = "temperature difference" if dimension == "temperature" else dimension
            change = self._needed(f"{name}_change", of, row)
        if (duration := self._needed("duration", "time", row)) <= 0:
            raise self._table.error(row, "duration", "this must be positive", "Correct it")
        return tuple(self._sample(each, value + x * change, x * duration) for x in (-0.5, 0, 0.5))

    def _zero(self, name: str, row: int) -> float | None:
        if self.dimensions[name] not in ("pressure", "mass") or not self._table.has(f"{name}_zero"):
            return None
        return self._column(f"{name}_zero", self.dimensions[name])[row]

    def _stages(self, row: int, most: int) -> int:
        if not self._table.has("stages"):
            return 0
        if (stages := self._needed("stages", "", row)) not in range(1, most + 1):
            raise self._table.error(row, "stages", f"this must be from 1 to {most}", "Correct it")
        return int(stages)

    def _load(self, name: str, row: int, nominal: float) -> Load:
        """The cell names the weights besides the tare, joined by a plus sign."""
        balance, planned = self._bench.balances[name], plan_load(self._bench, name, nominal)
        if not nominal:
            return planned
        self._table.require("load")
        known: Mapping[str, object] = {weight.name: weight for weight in balance.weights}
        named = [part.strip() for part in (self._loads("load")[row] or "").split("+")]
        for weight in named:
            if weight not in known or named.count(weight) > 1:
                problem = f"{name} has no {'second ' * (weight in known)}weight {weight!r}"
                raise self._table.error(row, "load", problem, suggestion(weight, known))
        tare = next(piston.tare for piston in balance.pistons if piston.name == planned.piston)
        trim = self._column("trim", "mass")[row] if self._table.has("trim") else None
        return Load(planned.piston, tuple(dict.fromkeys((*tare, *named))), trim or 0.0)


def standard_templates() -> dict[str, tuple[Path, Path]]:
    """By the kind of standard: a table with invented readings, and the bench file for it."""
    tables = sorted((Path(__file__).parents[1] / "templates" / "standards").glob("*.csv"))
    return {table.stem: (table, table.with_suffix(".toml")) for table in tables}
