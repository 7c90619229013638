"""From an instrument's table to its driver, and to its simulator."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cache
from typing import Any, get_args

from daq.bench.model import ROOM, Bench, Instrument
from daq.bench.outputs import output_options
from drivers.catalog import driver_class, model_names
from drivers.clock import Clock
from drivers.driver import Driver
from drivers.errors import DriverError
from drivers.links import LineSettings, Link
from drivers.options import Dimension, DriverOptions
from evaluation.base.errors import InputError
from evaluation.base.files import suggestion, validate
from evaluation.base.units import (
    SI_UNITS,
    convert_to_si,
    dimension_of,
    one_spelling,
    parse_quantity,
    split_quantity,
)
from evaluation.setup.gauge import Gauge


def find_driver(model: str) -> type[Driver]:
    try:
        return driver_class(model)
    except KeyError:
        remedy = suggestion(model, model_names())
        raise InputError(f"the model {model!r} is not known", remedy=remedy) from None


@cache
def option_dimension(options: type[DriverOptions], key: str) -> str | None:
    """The dimension of an option that is typed with a unit."""

    def marks(annotation: Any) -> list[Any]:
        return [annotation, *(mark for part in get_args(annotation) for mark in marks(part))]

    field = options.model_fields[key]
    found = (*field.metadata, *marks(field.annotation))
    return next((mark.name for mark in found if isinstance(mark, Dimension)), None)


@cache
def _shared_with_a_gauge(options: type[DriverOptions]) -> frozenset[str]:
    return frozenset(options.model_fields.keys() & Gauge.model_fields)


def driver_options(bench: Bench, name: str) -> DriverOptions:
    table, place = bench.instruments[name], f"instruments.{name}"
    try:
        model = find_driver(table.model).Options
    except InputError as error:
        raise error.at(place=f"{place}.model") from None
    taken = model.model_fields
    shared = {key: getattr(table, key) for key in _shared_with_a_gauge(model)}
    if "full_scale" in shared and table.full_scale == 0:  # a driver's is the size of its range
        shared["full_scale"] = table.reach
    shared |= {"gas": bench.gas, "mode": expected_mode(bench, name)}
    options = {key: value for key, value in shared.items() if key in taken and value is not None}
    try:
        options |= output_options(table)
    except InputError as error:
        raise error.at(place=f"{place}.output") from None
    for key, value in (table.model_extra or {}).items():
        if table.output and key == "unit":  # that of its range, and not of its gain
            continue
        try:
            options[key] = _in_si(model, key, value)
        except InputError as error:
            raise error.at(place=f"{place}.{key}") from None
    return validate(options, model, within=("instruments", name))


def build_driver(bench: Bench, name: str, link: Link | None, clock: Clock) -> Driver:
    options = driver_options(bench, name)
    try:
        return find_driver(bench.instruments[name].model)(link, options, clock)
    except DriverError as error:
        raise InputError(str(error), place=f"instruments.{name}") from None


def line_settings(bench: Bench, name: str) -> LineSettings:
    table = bench.instruments[name]
    factory = find_driver(table.model).line(driver_options(bench, name))
    return replace(factory, **table.line.model_dump(exclude_none=True))


def expected_mode(bench: Bench, name: str) -> str | None:
    """Barometers and residual gauges read absolute pressure on any bench."""
    if stated := bench.instruments[name].mode:
        return stated
    if name in bench.roles.get("zero_indicator", ()):
        return "differential"
    apart = name in bench.residual_gauges or any(name in bench.roles.get(role, ()) for role in ROOM)
    return "absolute" if apart else bench.mode


def simulation_description(bench: Bench) -> dict[str, Any]:
    """The bench as plain tables in SI, which is all that the simulators know of it."""
    description = bench.model_dump()
    description["simulation"] = quantities_in_si(bench.simulation)
    for name, table in description["instruments"].items():
        options = driver_options(bench, name)
        own = (
            *(bench.instruments[name].model_extra or ()),
            *output_options(bench.instruments[name]),
        )
        table.update({key: getattr(options, key) for key in own})
        table["simulation"] = quantities_in_si(table["simulation"])
        table["mode"] = expected_mode(bench, name)
    return description


def _in_si(model: type[DriverOptions], key: str, value: Any) -> Any:
    if key not in model.model_fields:
        remedy = suggestion(key, (*model.model_fields, *Instrument.model_fields))
        raise InputError(f"the key {key!r} is not known for this model", remedy=remedy)
    if key == "unit" and isinstance(value, str):
        return one_spelling(value)
    dimension = option_dimension(model, key)
    if dimension is None or isinstance(value, bool) or not isinstance(value, str | int | float):
        return value
    return parse_quantity(str(value), dimension, None if value else SI_UNITS[dimension])


def quantities_in_si(value: Any, key: str = "") -> Any:
    """Whatever reads as a quantity. The simulators name the key of anything else."""
    if isinstance(value, Mapping):
        return {name: quantities_in_si(each, name) for name, each in value.items()}
    if isinstance(value, list | tuple):
        return [quantities_in_si(each, key) for each in value]
    if not isinstance(value, str) or key in ("serial", "unit", "model"):
        return value
    try:
        number, unit = split_quantity(value)
    except InputError:
        return value
    dimension = dimension_of(unit)
    if dimension == "temperature" and key in ("room_swing", "gradient"):
        dimension = "temperature difference"
    return convert_to_si(number, unit, dimension) if dimension else value
