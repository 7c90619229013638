"""What the units in a typed file say besides their size: a mode, or a column's liquid."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from evaluation.base.errors import InputError
from evaluation.base.files import place_name
from evaluation.base.findings import Finding, FindingKind
from evaluation.base.pressure_units import pressure_unit
from evaluation.base.units import require_mode, split_quantity

Keys = tuple[str | int, ...]

_UNITS = ("unit", "display_unit", "nominal_unit")
_PROSE = (
    "name", "title", "description", "text", "instruction", "reason", "serial", "model",
    "certificate", "identity", "values", "simulation",
)  # fmt: skip
_DIFFERENCES = (
    "resolution", "floor", "tolerance", "max_change", "null", "correction", "u", "U",
    "half_width", "absolute", "u_pressure", "u_residual", "rise", "u_null",
)  # fmt: skip

UNIT_ASSUMED = FindingKind(
    "unit-assumed",
    "1 {unit} is taken as {size:.7g} Pa: {basis}. For another reference temperature write "
    "{unit}@20C (68 °F; 0.18 % less), {unit}@60F or {unit}@4C.",
)


def pressure_units_in(data: Any, keys: Keys = ()) -> Iterator[tuple[Keys, str]]:
    """Each unit of pressure in a file's data, with its place."""
    if isinstance(data, Mapping):
        for key, value in data.items():
            if key not in _PROSE or (isinstance(value, Mapping) and key != "simulation"):
                yield from pressure_units_in(value, (*keys, key))
    elif isinstance(data, list | tuple):
        for n, value in enumerate(data):
            yield from pressure_units_in(value, (*keys, n))
    elif isinstance(data, str) and keys and keys[-2:-1] not in (("weights",), ("tare",)):  # names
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


def assumptions_in(data: Any) -> list[Finding]:
    return assumptions_of(unit for _, unit in pressure_units_in(data))


def assumptions_of(units: Iterable[str]) -> list[Finding]:
    """One for each column of water that names no reference temperature."""
    found = (each for each in map(pressure_unit, units) if each and each.assumed)
    said = (UNIT_ASSUMED(unit=each.name, size=each.pascals, basis=each.basis) for each in found)
    return list(dict.fromkeys(said))
