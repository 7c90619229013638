"""The unit in which a gauge's forecast is shown."""

import math
from contextlib import suppress

from daq.bench.model import Bench
from evaluation.base.errors import InputError
from evaluation.base.files import parse_toml
from evaluation.base.pressure_units import pressure_unit as unit_named
from evaluation.base.units import split_quantity
from evaluation.results.model import GaugeResult
from evaluation.results.rows import pressure_unit

ROUND = 5
"""Significant digits."""


def shown_in(bench: Bench, result: GaugeResult) -> str:
    """Its job's. Else that of its display or of its range, if its points are round in it."""
    table = bench.instruments.get(result.name)
    if table and not result.own_unit:
        written = (str((table.model_extra or {}).get("unit", "")), _of_range(bench, result.name))
        for unit in filter(None, map(unit_named, written)):
            numbers = [point.nominal / unit.pascals for point in result.points]
            if all(math.isclose(x, float(f"{x:.{ROUND}g}")) for x in numbers):
                return unit.name
    return pressure_unit([result])


def _of_range(bench: Bench, name: str) -> str:
    with suppress(LookupError, TypeError, InputError):
        return split_quantity(parse_toml(bench.toml, "bench")["instruments"][name]["full_scale"])[1]
    return ""
