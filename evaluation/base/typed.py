"""A table that was loaded, as a person would type it: each quantity with its SI unit."""

from collections.abc import Mapping
from typing import Any, get_args

from pydantic import BaseModel

from evaluation.base.schema import Measured
from evaluation.base.units import SI_UNITS


def as_typed(table: BaseModel) -> dict[str, Any]:
    """Without the keys that stand at their defaults. It loads as the same table."""
    typed = {}
    for key, field in type(table).model_fields.items():
        value = getattr(table, key)
        if value is not None and value != field.get_default(call_default_factory=True):
            typed[key] = _typed(value, _unit((*field.metadata, field.annotation)))
    return typed


def _typed(value: Any, unit: str) -> Any:
    if isinstance(value, BaseModel):
        return as_typed(value)
    if isinstance(value, Mapping):
        return {key: _typed(each, unit) for key, each in value.items()}
    if isinstance(value, tuple | list):
        return [_typed(each, unit) for each in value]
    return f"{float(value)!r} {unit}" if unit and isinstance(value, float | int) else value


def _unit(marks: tuple[Any, ...]) -> str:
    for mark in marks:
        unit = SI_UNITS[mark.dimension] if isinstance(mark, Measured) else _unit(get_args(mark))
        if unit:
            return unit
    return ""
