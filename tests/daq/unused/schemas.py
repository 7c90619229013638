"""The keys of the five kinds of file, as their models give them, and typed files to try them in."""

import json
import tomllib
from collections.abc import Mapping
from datetime import date
from pathlib import Path
from typing import Literal, get_args, get_origin

from daq.bench.model import Bench
from daq.protocol.model import Method, Protocol
from daq.protocol.sections import OfRange
from evaluation.base.files import models_in
from evaluation.certificate.laboratory import Laboratory
from evaluation.comparison.inputs.settings import Settings
from evaluation.methods import method_named, method_names
from evaluation.setup.balance import Balance
from evaluation.setup.job import Job
from evaluation.standards.floor import Floored
from evaluation.standards.flowmeters import Flowmeter
from evaluation.standards.orifice_flow import OrificeFlow
from evaluation.standards.pressure_balance import PressureBalance

OPTIONS = {name: method_named(name).Options for name in method_names()}
FILES = {
    "bench": Bench,
    "protocol": Protocol,
    "job": Job,
    "laboratory": Laboratory,
    "comparison": Settings,
}
SCENES = {
    path.stem: tomllib.loads(path.read_text(encoding="utf-8"))
    for path in sorted(Path(__file__).with_name("scenes").glob("*.toml"))
}


def key_name(model, key):
    """Such as ``Piston.area``. The points of a protocol and of a comparison are told apart."""
    name = "Options" if model in OPTIONS.values() else model.__name__.partition("[")[0]
    for base in (PressureBalance, Flowmeter, OrificeFlow, Floored, Balance):  # the last counts
        name = base.__name__ if issubclass(model, base) and key in base.model_fields else name
    return f"{'comparison.' * ('.comparison.' in model.__module__)}{name}.{key}"


def tables_in(field):
    """A point in per cent is typed as text, although it is held as a table."""
    return [model for model in models_in(field.annotation) if model is not OfRange]


def all_keys():
    """Each key's name with its model and field."""
    found, waiting, seen = {}, [*FILES.values(), *OPTIONS.values()], set()
    while waiting:
        if (model := waiting.pop()) not in seen:
            seen.add(model)
            for key, field in model.model_fields.items():
                found[key_name(model, key)] = model, field
                waiting += tables_in(field)
    return found


def parts_of(annotation):
    yield annotation
    for part in get_args(annotation) if get_origin(annotation) is not Literal else ():
        yield from parts_of(part)


def dimension_of(field):
    marks = (*field.metadata, *parts_of(field.annotation))
    return next((mark.dimension for mark in marks if hasattr(mark, "dimension")), None)


def choices_of(field):
    literals = (part for part in parts_of(field.annotation) if get_origin(part) is Literal)
    return [choice for literal in literals for choice in get_args(literal)]


def holds(field, *kinds):
    return any(part in kinds or get_origin(part) in kinds for part in parts_of(field.annotation))


def tables_at(field, value):
    """Those that a typed value holds: the keys that lead to each, its model and its entries."""
    if isinstance(value, list):
        tables = [((n,), each) for n, each in enumerate(value)]
    elif holds(field, Mapping, dict):
        tables = [((name,), each) for name, each in value.items()]
    else:
        tables = [((), value)]
    for keys, table in tables:
        tag = next((tag for tag in ("do", "kind") if tag in table), None)
        models = tables_in(field)
        if len(models) > 1:
            models = [m for m in models if table[tag] in choices_of(m.model_fields[tag])]
        yield keys, models[0], table
        if models[0] is Method:
            yield keys, OPTIONS[table["method"]], table


def to_toml(data):
    def typed(value):
        if isinstance(value, dict):
            return (
                "{ " + ", ".join(f'"{key}" = {typed(each)}' for key, each in value.items()) + " }"
            )
        if isinstance(value, list):
            return f"[{', '.join(map(typed, value))}]"
        return str(value) if type(value) in (date, float) else json.dumps(value)

    return "".join(f"{key} = {typed(value)}\n" for key, value in data.items())
