"""Every value of a loaded file, with its place and the marks of its type."""

from collections.abc import Iterator, Mapping
from functools import cache
from typing import Annotated, Any, NamedTuple, get_args, get_origin

from pydantic import BaseModel

Keys = tuple[str | int, ...]
"""A place in a file. Lists count from 0."""


class Entry(NamedTuple):
    keys: Keys
    value: Any
    marks: tuple[Any, ...]
    """Those of its own field, such as its dimension; then those of the fields around it."""


def entries(value: Any) -> Iterator[Entry]:
    """Each table before its keys. Keys that a table takes beyond its own fields are left out."""
    waiting = [Entry((), value, ())]
    while waiting:
        keys, value, marks = entry = waiting.pop()
        yield entry
        if not isinstance(value, str | int | float):
            waiting += reversed(_within(keys, value, marks))


def _within(keys: Keys, value: Any, marks: tuple[Any, ...]) -> list[Entry]:
    if isinstance(value, list | tuple):
        return [Entry((*keys, n), each, marks) for n, each in enumerate(value)]
    if isinstance(value, BaseModel):
        held = vars(value)
        return [
            Entry((*keys, key), inner, own + marks)
            for key, own in _marks_by_key(type(value)).items()
            if (inner := held.get(key)) is not None
        ]
    if isinstance(value, Mapping):
        return [Entry((*keys, key), each, marks) for key, each in value.items()]
    return []


@cache
def _marks_by_key(model: type[BaseModel]) -> dict[str, tuple[Any, ...]]:
    return {
        key: (*field.metadata, *_marks_in(field.annotation))
        for key, field in model.model_fields.items()
    }


def _marks_in(annotation: Any) -> Iterator[Any]:
    parts = get_args(annotation)
    if get_origin(annotation) is Annotated:
        yield from parts[1:]
        parts = parts[:1]
    for part in parts:
        yield from _marks_in(part)
