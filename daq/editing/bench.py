"""Changes to a bench that touch several places of its file."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from daq.bench.load import parse_bench
from daq.bench.model import MANY, ROLES, Bench
from daq.editing.data import Keys, as_list, leaves
from daq.editing.draft import Draft
from daq.unused import unused_on_bench
from evaluation.base.errors import InputError
from evaluation.base.schema import Schema
from evaluation.base.units import convert_from_si
from evaluation.base.unused import first_of
from evaluation.setup.assembly import VALVE, Assembly
from evaluation.setup.balance import Balance
from evaluation.standards.catalog import KINDS
from evaluation.standards.checks import check_bench

NEW_BENCH = 'format = 1\nmode = "absolute"\ngas = "N2"\n\n[roles]\n'
PARTS = ("instruments", "standards", "piston_gauges", "places")

_ASSEMBLIES: tuple[type[Assembly], ...] = (*KINDS.values(), Balance)
_ROLE_QUANTITY = {
    "thermometer": "temperature",
    "fill_thermometer": "temperature",
    "room_temperature": "temperature",
    "room_humidity": "humidity",
}
_ROW_UNITS = {
    "mass": ("mass", "g"),
    "u_mass": ("mass", "mg"),
    "density": ("density", "kg/m³"),
    "u_density": ("density", "kg/m³"),
    **dict.fromkeys(("reading", "correction", "U"), ("pressure", "Pa")),
}


def review(draft: Draft, file: Path | None) -> tuple[Bench | None, InputError | None]:
    """The bench if it loads, and its first problem: also one that only stops a calibration.

    Without any, its first key that has no effect.
    """
    bench = None
    try:
        bench = parse_bench(draft.text, file)
        if bench.role("gauges") and bench.role("standard"):
            check_bench(bench)
    except InputError as error:
        return bench, error
    return bench, first_of(unused_on_bench(bench))


def free_name(draft: Draft, wish: str) -> str:
    taken = {name for part in PARTS for name in draft.table(part)}
    names = (wish if n == 1 else f"{wish}-{n}" for n in range(1, len(taken) + 2))
    return next(name for name in names if name not in taken)


def check_name(draft: Draft, name: str) -> None:
    if not name or not name.isprintable():
        raise InputError("it needs a name", remedy="Type one, such as gauge-1")
    if free_name(draft, name) != name:
        raise InputError(f"the name {name!r} is taken", remedy="Choose another")


def add_instrument(
    draft: Draft, name: str, model: str, role: str | None, quantities: Sequence[str] = ()
) -> Draft:
    """``quantities`` are those that the model can read. The role ``standard`` adds a standard."""
    table = {"model": model}
    if (quantity := _ROLE_QUANTITY.get(role or "")) in quantities:
        table["quantity"] = str(quantity)
    draft = draft.set(("instruments", name), table)
    if role == "standard":
        standard = free_name(draft, f"{name}-certificate")
        draft = add_standard(draft, standard, "reference-gauge")
        return draft.set(("standards", standard, "instrument"), name)
    return _with_role(draft, role, name) if role else draft


def add_standard(draft: Draft, name: str, kind: str) -> Draft:
    table = {"kind": kind, **_first_rows(KINDS[kind])}
    return _with_role(draft.set(("standards", name), table), "standard", name)


def add_piston_gauge(draft: Draft, name: str) -> Draft:
    draft = draft.set(("piston_gauges", name), _first_rows(Balance))
    return _with_role(draft, "gauges", name)


def add_place(draft: Draft, name: str) -> Draft:
    return draft.set(("places", name), {})


def add_typed_room(draft: Draft) -> Draft:
    """A thermometer that the operator reads, at the start and the end of a run."""
    name = free_name(draft, "room")
    draft = add_instrument(draft, name, "manual", "room_temperature", ["temperature"])
    return draft.set(("instruments", name, "unit"), "°C").set(("typed_room",), "start-and-end")


def rename(draft: Draft, part: str, old: str, new: str) -> Draft:
    """Whatever named it follows."""
    check_name(draft, new)
    for keys in list(_mentions(draft, part, old)):
        draft = draft.set(keys, new)
    return draft.move((part, old), (part, new))


def remove(draft: Draft, part: str, name: str) -> Draft:
    """Its roles go with it. Anything else that names it is left to be mended."""
    for keys in reversed(list(_mentions(draft, part, name))):
        if keys[0] == "roles":
            draft = draft.remove(keys if len(as_list(draft.get(*keys[:2]))) > 1 else keys[:2])
    return draft.remove((part, name))


def file_places(draft: Draft) -> list[Keys]:
    """Where a bench may name another file."""
    owners = [(part, name) for part in ("standards", "piston_gauges") for name in draft.table(part)]
    keys = dict.fromkeys(k for each in _ASSEMBLIES for k, rows in each.rows.items() if rows.read)
    dccs = [place for place, _ in leaves(draft.data) if place[-1:] == ("dcc",)]
    return [("budget",), *((*owner, key) for owner in owners for key in keys), *dccs]


def with_dcc(draft: Draft, table: Keys, file: Path) -> Draft:
    """A balance or a stage takes its figures from a DCC, so those that were typed go."""
    for key in ("pistons", "weights", "loads", "masses", "correlated", "ratio", "certificate"):
        draft = draft.set((*table, key), None)
    return draft.set((*table, "dcc"), file.absolute().as_posix())


def typed_rows(rows: Sequence[Schema]) -> list[dict[str, Any]]:
    """Weights or corrections that were read from a table, as a bench file has them."""

    def typed(key: str, value: Any) -> Any:
        if key not in _ROW_UNITS:
            return value
        dimension, unit = _ROW_UNITS[key]
        return f"{convert_from_si(value, unit, dimension):.13g} {unit}"

    return [{key: typed(key, value) for key, value in row} for row in rows]


def _first_rows(schema: type[Assembly]) -> dict[str, Any]:
    return {key: [*map(dict, rows.first)] for key, rows in schema.rows.items() if rows.first}


def _naming(part: str) -> set[str]:
    """The keys, outside roles, budget and meters, whose values name something in this part."""
    marks = [(k.split(".")[-1], m) for each in _ASSEMBLIES for k, m in each.naming_keys().items()]
    if part == "standards":
        return {key for key, mark in marks if mark is not VALVE}
    read = (key for each in _ASSEMBLIES for key in each.instrument_keys())
    valves = (key for key, mark in marks if mark is VALVE)
    return {"isolation", *read, *valves} if part == "instruments" else set()


def _with_role(draft: Draft, role: str, name: str) -> Draft:
    several = role in MANY or role not in ROLES
    names = [*as_list(draft.get("roles", role)), name] if several else name
    return draft.set(("roles", role), names)


def _mentions(draft: Draft, part: str, name: str) -> Iterator[Keys]:
    for keys, value in leaves(draft.data):
        if value != name or len(keys) < 2 or "simulation" in keys:
            continue
        if keys[0] == "roles":
            meant = (keys[1] == "standard") == (part == "standards")
        elif keys[0] in ("budget", "meters"):
            meant = part != "standards" and bool({"gauges", "instruments"} & {*keys[2:]})
        else:
            meant = keys[-1] in _naming(part)
        if meant:
            yield keys
