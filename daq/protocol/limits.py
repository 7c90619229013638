"""The limits that a protocol puts on readings, and those that a bench puts on pressures."""

import math

from daq.bench.layout import Layout
from daq.protocol.model import Condition
from daq.protocol.step import Step
from daq.quantities import dimension_for
from evaluation.errors import InputError
from evaluation.units import format_pressure, parse_quantity


def bounds(condition: Condition | Step, unit: str) -> tuple[float, float, float]:
    """``min``, ``max`` and ``max_change`` in SI, for readings in this unit."""
    low, high = (
        default if text is None else parse_quantity(text, dimension_for(unit))
        for text, default in ((condition.min, -math.inf), (condition.max, math.inf))
    )
    if low > high:
        raise InputError("min is above max", remedy="Swap them")
    spread = "temperature difference" if unit == "K" else dimension_for(unit)
    change = condition.max_change
    return low, high, math.inf if change is None else parse_quantity(change, spread)


def check_exposure(layout: Layout, pressure: float, standard: str | None) -> None:
    """Refuse a pressure that an instrument may not see and cannot be shut off from."""
    for name, seen in layout.exposure(pressure, standard).items():
        table = layout.bench.instruments[name]
        # A gauge that states no limit is not taken to bear more than it reads.
        vouched = name in layout.gauges and not table.filament_limit
        limit = table.limit or (table.full_scale if vouched else None)
        if limit and abs(seen) > limit and not table.isolation:
            raise InputError(
                f"{format_pressure(seen)} is above the {'limit' if table.limit else 'full scale'} "
                f"of {name}, {format_pressure(limit)}",
                remedy=f"Leave the point out, or give {name} an isolation valve"
                + ("" if table.limit else " or a higher limit"),
            )
        needed = standard and name in (layout.reference_of(standard), layout.fill_gauge(standard))
        if needed and abs(seen) > layout.shut_above.get(name, math.inf):
            raise InputError(
                f"the standard {standard} would be shut off at {format_pressure(seen)}",
                remedy="Give it an up_to, so that the next standard takes the point",
            )
