"""What the units in a typed file say besides their size: a mode, or a column's liquid."""

from collections.abc import Iterator, Mapping
from typing import Any

from evaluation.base.errors import InputError
from evaluation.base.files import place_name
from evaluation.base.pressure_units import pressure_unit
from evaluation.base.units import require_mode, split_quantity, unit_assumption

Keys = tuple[str | int, ...]

_UNITS = ("unit", "display_unit", "nominal_unit")
_PROSE = (
    "name", "title", "description", "text", "instruction", "reason", "serial", "model",
    "certificate", "identity", "values", "simulation",
)  # fmt: skip
_DIFFERENCES = (
    "resolution", "floor", "tolerance", "max_change", "null", "correction", "u", "U",
    "half_width", "absolute", "u_pressure", "u_residual", "rise",
)  # fmt: skip


def pressure_units_in(data: Any, keys: Keys = ()) -> Iterator[tuple[Keys, str]]:
    """Each unit of pressure in a file's data, with its place."""
    if isinstance(data, Mapping):
        for key, value in data.items():
            if key not in _PROSE or (isinstance(value, Mapping) and key != "simulation"):
                yield from pressure_units_in(value, (*keys, key))
    elif isinstance(data, list | tuple):
        for n, value in enumerate(data):
            yield from pressure_units_in(value, (*keys, n))
    elif isinstance(data, str) and keys:
        try:
            unit = data if keys[-1] in _UNITS else split_quantity(data)[1]
        except InputError:
            return
        if pressure_unit(unit):
            yield keys, unit


def require_mode_at(keys: Keys, unit: str, *modes: str) -> None:
    """A difference of two pressures may be marked as one, whatever their mode."""
    try:
        require_mode(unit, *modes, *["differential"] * (keys[-1] in _DIFFERENCES))
    except InputError as error:
        raise error.at(place=place_name(keys)) from None


def assumptions_in(data: Any) -> list[str]:
    found = (unit_assumption(unit) for _, unit in pressure_units_in(data))
    return list(dict.fromkeys(filter(None, found)))
