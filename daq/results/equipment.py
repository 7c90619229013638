"""What a gauge's results rest on: the standards, and the meters and thermometers beside them."""

from collections.abc import Collection, Iterator

from daq.bench.model import Bench
from daq.runfile.state import RunState
from drivers.catalog import driver_class, model_names
from evaluation.certificate.record import Equipment
from evaluation.setup.traceability import Traceability

_ROLES = {
    "thermometer": "temperature of the medium",
    "fill_thermometer": "temperature of the fill",
    "zero_indicator": "zero indicator",
    "room_temperature": "room temperature",
    "room_pressure": "air pressure",
    "room_humidity": "relative humidity",
}


def standards_used(state: RunState, steps: Collection[int]) -> tuple[str, ...]:
    header = state.header
    return tuple(header.bench.standards_behind(header.steps[n - 1].standard for n in steps))


def equipment_used(
    state: RunState, bench: Bench, gauge: str, standards: Collection[str]
) -> Iterator[Equipment]:
    uses: dict[str, list[str]] = {}
    for role, use in _ROLES.items():
        for name in bench.roles.get(role, ()):
            uses.setdefault(name, []).append(use)
    metered = {gauge: "the item"}
    for whose, owner in (
        *(("the standard", bench.standards[name]) for name in standards),
        *(("the item", each) for name, each in bench.piston_gauges.items() if name == gauge),
    ):
        for key, name in owner.named_instruments().items():
            reads = owner.instrument_keys()[key]
            if reads.indicates:
                metered[name] = whose
            if reads.purpose and (
                not reads.indicates or bench.instruments[name].certificate.strip()
            ):
                uses.setdefault(name, []).append(reads.purpose.format(whose))
    for name, purposes in uses.items():
        papers = _with_serial(bench.instruments[name], reported_serial(state, name))
        yield Equipment(name, ", ".join(dict.fromkeys(purposes)), papers)
    yield from _meters(state, bench, {**{name: name for name in uses}, **metered})


def reported_serial(state: RunState, name: str) -> str:
    """A controller or a meter answers with its own number, whichever head is plugged in."""
    serial = _serial(state, name)
    if not serial:
        return ""
    instrument = state.header.bench.instruments[name]
    if instrument.rotor_diameter or instrument.model not in model_names():
        return ""
    return "" if driver_class(instrument.model).has_heads() else serial


def _serial(state: RunState, name: str) -> str:
    return state.identities[name].serial if name in state.identities else ""


def _meters(state: RunState, bench: Bench, read: dict[str, str]) -> Iterator[Equipment]:
    """Also one that the bench does not describe: it is known by its model and its answer."""
    found: dict[tuple[str, str], tuple[Traceability, list[str]]] = {}
    for name, what in read.items():
        if name not in bench.instruments:
            continue
        serial = _serial(state, name)
        if meter := bench.meter_of(name):
            found.setdefault((meter, ""), (bench.meters[meter], []))[1].append(what)
        elif model := _meter_model(bench, name):
            found.setdefault((model, serial), (Traceability(serial=serial), []))[1].append(what)
    for (name, _), (papers, whats) in found.items():
        yield Equipment(name, f"meter for {', '.join(dict.fromkeys(whats))}", papers)


def _meter_model(bench: Bench, name: str) -> str:
    instrument = bench.instruments[name]
    if instrument.model not in model_names():
        return ""
    return driver_class(instrument.model).meter_model(instrument.model_extra or {})


def _with_serial(papers: Traceability, reported: str) -> Traceability:
    stated = {key: getattr(papers, key) for key in Traceability.model_fields}
    return Traceability(**{**stated, "serial": papers.serial.strip() or reported})
