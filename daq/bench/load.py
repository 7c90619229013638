"""Reading a bench file, and checking that its parts fit together."""

from collections.abc import Collection, Iterator
from os import PathLike
from pathlib import Path

from daq import builtin
from daq.bench.layout import Layout
from daq.bench.model import MANY, ROLES, SAFE_ACTIONS, Bench
from daq.bench.modes import check_bench_modes
from daq.bench.options import driver_options, quantities_in_si
from daq.bench.outputs import check_channel
from daq.bench.ports import check_sharing, with_one_spelling
from evaluation.base.errors import InputError
from evaluation.base.files import near_miss, read_text, refuse_impossible, suggestion

_UNITS = {
    "gauges": "Pa",
    "zero_indicator": "Pa",
    "thermometer": "K",
    "fill_thermometer": "K",
    "room_temperature": "K",
    "room_pressure": "Pa",
    "room_humidity": "1",
}


def load_bench(bench: str | PathLike[str]) -> Bench:
    """A file, or a built-in bench by its name.

    >>> daq.load_bench("dkd-r-6-1-c-bench").roles["gauges"]
    ('gauge',)
    """
    path = builtin.locate(bench, builtin.BENCHES, "bench")
    return parse_bench(read_text(path), path)


def parse_bench(text: str, file: Path | None = None) -> Bench:
    bench = Bench.from_toml(text, file)
    try:
        _check_places(bench)
        return checked(bench)
    except InputError as error:
        raise error.at(file=file) from None


def checked(bench: Bench) -> Bench:
    """With one spelling for each port. Raises InputError for parts that do not fit together."""
    bench = with_one_spelling(bench)
    _check_names(bench)
    _check_free_numbers(bench)
    layout = Layout(bench)
    _check_roles(layout)
    check_bench_modes(bench)
    for name in bench.instruments:
        _check_instrument(layout, name)
    check_sharing(bench)
    return bench


def _check_places(bench: Bench) -> None:
    for name in (name for name, table in bench.instruments.items() if table.from_job):
        key = f"instruments.{name}.from_job"
        raise InputError("only a job can give this", place=key, remedy="Remove it")
    for name, place in bench.places.items():
        if name in bench.instruments:
            problem = "an instrument has this name too"
            raise InputError(problem, place=f"places.{name}", remedy="Rename one of them")
        if place.meter:
            check_channel(name, place.meter)


def _check_names(bench: Bench) -> None:
    for role, names in bench.roles.items():
        place = f"roles.{role}"
        # A protocol may bring roles of its own, so only a near miss is taken for a slip.
        if near_miss(role, ROLES):
            raise InputError(
                f"the role {role!r} is not known", place=place, remedy=suggestion(role, ROLES)
            )
        if len(names) > 1 and role in ROLES and role not in MANY:
            raise InputError("this role takes one instrument", place=place, remedy="Name only one")
        if len(set(names)) < len(names):
            raise InputError("a name stands here twice", place=place, remedy="Remove one")
        for name in names:
            if role == "standard":
                _need(name, bench.standards, "a standard", place)
            else:
                others = bench.piston_gauges if role == "gauges" else ()
                _need(name, (*bench.instruments, *others), "an instrument", place)
    for table in ("standards", "piston_gauges"):
        for name, owner in getattr(bench, table).items():
            for key, instrument in owner.named_instruments().items():
                _need(instrument, bench.instruments, "an instrument", f"{table}.{name}.{key}")
            for key, other in owner.named_standards().items():
                _need(other, bench.standards, "a standard", f"{table}.{name}.{key}")


def _check_roles(layout: Layout) -> None:
    bench = layout.bench
    for role, unit in _UNITS.items():
        for name in layout.of_role(role):
            if layout.units[name] != unit and not (role == "gauges" and name in layout.contacts):
                raise InputError(
                    f"{name} gives readings in {layout.units[name]}, and this role needs {unit}",
                    place=f"roles.{role}",
                    remedy="Name another instrument, or set its quantity",
                )
    for name in layout.of_role("setter"):
        if not layout.actions[name].keys() & {"position", "pressure"}:
            raise InputError(
                f"{name} cannot set a pressure",
                place="roles.setter",
                remedy="Name a dosing valve or a controller, or leave it to the operator",
            )
    for place, name in _valves_named(bench):
        _need(name, layout.valves, "a valve", place)


def _valves_named(bench: Bench) -> Iterator[tuple[str, str]]:
    for role in ("pump", "vent", "bypass"):
        yield from ((f"roles.{role}", name) for name in bench.roles.get(role, ()))
    for name, table in bench.instruments.items():
        if table.isolation:
            yield f"instruments.{name}.isolation", table.isolation
    for name, each in bench.places.items():
        if each.isolation:
            yield f"places.{name}.isolation", each.isolation
    for name, standard in bench.standards.items():
        yield from ((f"standards.{name}.{key}", valve) for key, valve in standard.named_valves())


def _check_instrument(layout: Layout, name: str) -> None:
    bench, actions = layout.bench, layout.actions[name]
    table = bench.instruments[name]

    def refuse(key: str, problem: str, remedy: str) -> InputError:
        return InputError(problem, place=f"instruments.{name}.{key}", remedy=remedy)

    if name in layout.wired and not table.address:
        raise refuse("address", "this key is missing", 'Add its port, like address = "COM3"')
    if table.address and name not in layout.wired:
        raise refuse("address", f"a {table.model} has no wire", "Remove its address")
    if table.identity and name not in layout.wired:
        raise refuse("identity", f"a {table.model} cannot report it", "Give its number as serial")
    if table.isolation and not table.isolate_above:
        raise refuse("isolation", "nothing says when to close it", "Add full_scale or limit")
    if "filament" in actions and not table.filament_limit:
        raise refuse(
            "filament_limit", "a filament needs its limit", "Add it from the gauge's manual"
        )
    states = [state for state, (action, _) in SAFE_ACTIONS.items() if action in actions]
    offer = f"Give one of: {', '.join((*states, 'leave'))}"
    if table.safe is None and (name in layout.valves or "pressure" in actions):
        raise refuse("safe", "a valve or a controller needs its safe state", offer)
    if table.safe not in (None, "leave", *states) and not (
        table.safe == "filament-off" and table.filament_limit
    ):
        raise refuse("safe", f"a {table.model} cannot {table.safe}", offer)


def _check_free_numbers(bench: Bench) -> None:
    """Those that the schema leaves to the drivers and the simulators, which know their signs."""
    refuse_impossible(quantities_in_si(bench.simulation), ("simulation",), signed=True)
    for name, table in bench.instruments.items():
        at, options = ("instruments", name), driver_options(bench, name)
        own = {key: getattr(options, key) for key in table.model_extra or ()}
        refuse_impossible(own | {"simulation": quantities_in_si(table.simulation)}, at, signed=True)


def _need(name: str, known: Collection[str], what: str, place: str) -> None:
    if name not in known:
        remedy = suggestion(name, known) if known else "Describe it in this file"
        raise InputError(f"{name!r} is not {what} of this bench", place=place, remedy=remedy)
