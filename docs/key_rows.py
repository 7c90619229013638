"""What a schema says of one key: its kind of value, its default and its meaning."""

import ast
import inspect
import json
from collections.abc import Iterator, Mapping
from datetime import date
from functools import cache
from pathlib import Path
from typing import Any, Literal, get_args, get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from daq.protocol import OfRange
from drivers.options import Dimension
from evaluation.base.files import models_in
from evaluation.base.units import SI_UNITS, convert_from_si
from evaluation.setup import Declared

PLAIN = {bool: "true or false", int: "whole number", float: "number", str: "text", date: "date"}
BOUNDS = {"ge": "from", "gt": "above", "le": "up to", "lt": "below"}
WORTH_STATING = 86_400
"""A larger upper bound only keeps nonsense out."""


def parts(annotation: Any) -> Iterator[Any]:
    yield annotation
    if isinstance(annotation, FieldInfo):
        inner = annotation.metadata
    else:
        inner = [] if get_origin(annotation) is Literal else list(get_args(annotation))
    for each in inner:
        yield from parts(each)


def marks(field: FieldInfo) -> list[Any]:
    return [*field.metadata, *parts(field.annotation)]


def dimension(field: FieldInfo) -> str:
    for mark in marks(field):
        if found := mark.name if isinstance(mark, Dimension) else getattr(mark, "dimension", ""):
            return str(found)
    return ""


def choices(field: FieldInfo) -> list[Any]:
    return [each for m in marks(field) if get_origin(m) is Literal for each in get_args(m)]


def holds(field: FieldInfo, *kinds: Any) -> bool:
    return any(get_origin(mark) in kinds for mark in marks(field))


def is_named(field: FieldInfo) -> bool:
    return holds(field, Mapping, dict)


def tables(field: FieldInfo) -> list[type[BaseModel]]:
    """A point in per cent is held as a table, but typed as text."""
    return [model for model in models_in(field.annotation) if model is not OfRange]


def amount(value: float, of: str) -> str:
    """As a person would type it."""
    if not value or not of:
        return f"{value:g}" if isinstance(value, float) else str(value)
    if of == "time":
        unit = next((u for u, size in (("h", 3600), ("min", 60)) if value % size == 0), "s")
        return f"{convert_from_si(value, unit, of):g} {unit}"
    number, unit = {
        "fraction": (value * 100, "%"),
        "temperature": (value - 273.15, "°C"),
        "length": (value * 1000, "mm"),
    }.get(of, (value, SI_UNITS[of]))
    return f"{number:g} {unit}"


def kind(field: FieldInfo) -> str:
    """Of a key that holds no table of its own."""
    if found := choices(field):
        one = ", ".join(f"`{code(each)}`" for each in found)
        return f"any of {one}" if holds(field, tuple) else one
    if inner := tables(field):
        assert issubclass(inner[0], Declared)
        return kind(inner[0].model_fields["value"])
    if is_named(field):
        return "table"
    if OfRange in marks(field):
        one = "point"
    else:
        plain = [name for type_, name in PLAIN.items() if any(m is type_ for m in marks(field))]
        one = dimension(field) or ", or ".join(plain)
    return f"list: {one}" if holds(field, tuple) else one + _bounds(field)


def _bounds(field: FieldInfo) -> str:
    found = {b: getattr(m, b) for b in BOUNDS for m in marks(field) if hasattr(m, b)}
    if found.get("le", found.get("lt", WORTH_STATING + 1)) > WORTH_STATING:
        return ""
    said = {bound: amount(value, dimension(field)) for bound, value in found.items()}
    if said.keys() == {"ge", "le"}:
        return f", {said['ge']} to {said['le']}"
    return ", " + " and ".join(f"{BOUNDS[bound]} {value}" for bound, value in said.items())


def code(value: Any) -> str:
    text = json.dumps(value, ensure_ascii=False)
    return text[1:-1] if isinstance(value, str) and value not in ("true", "false") else text


def default(field: FieldInfo) -> str:
    if field.is_required():
        return "required"
    value = field.get_default(call_default_factory=True)
    if isinstance(value, bool | str | tuple):
        values = value if isinstance(value, tuple) else (value,)
        return ", ".join(f"`{code(each)}`" for each in values if each != "")
    return amount(value, dimension(field)) if isinstance(value, int | float) else ""


def owner(model: type[BaseModel], key: str) -> type:
    return next(each for each in model.__mro__ if key in inspect.get_annotations(each))


def meaning(model: type[BaseModel], key: str) -> str:
    """The docstring under the field, or else its title and description. Empty if it has none."""
    field, holder = model.model_fields[key], owner(model, key)
    text = _docstrings(inspect.getfile(holder)).get((holder.__name__, key))
    if text is None and field.description:
        text = (f"{field.title}. " if field.title else "") + field.description.rstrip(".") + "."
    return prose(text or "")


def prose(docstring: str) -> str:
    return " ".join(docstring.split()).replace("``", "`")


@cache
def _docstrings(file: str) -> dict[tuple[str, str], str]:
    found = {}
    for node in ast.walk(ast.parse(Path(file).read_text(encoding="utf-8"))):
        if isinstance(node, ast.ClassDef):
            for pair in zip(node.body, node.body[1:], strict=False):
                match pair:
                    case ast.AnnAssign(ast.Name(key)), ast.Expr(ast.Constant(str(text))):
                        found[node.name, key] = text
    return found
