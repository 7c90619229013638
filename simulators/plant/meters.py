"""What a voltmeter's own error does to an instrument that is read through it."""

import math
from collections.abc import Callable

from simulators.instruments.units import from_si
from simulators.plant.hidden import Hidden, Table


def through_meter(
    bench: Table, name: str, table: Table, hidden: Hidden
) -> Callable[[float], float] | None:
    """From a pressure to the error in Pa that the meter adds, if the bench declares its meter."""
    meters = (bench.get("meters") or {}).values()
    meter = next((each for each in meters if name in each["instruments"]), None)
    if meter is None or table.get("quantity", "pressure") != "pressure":
        return None
    normal = meter["distribution"] == "normal"
    share = hidden.normal("meter") / meter["k"] if normal else hidden.rectangular("meter")

    def wrong_by(volts: float) -> float:
        return float(share * (meter["absolute"] + meter["relative"] * abs(volts)))

    unit, offset = 1.0, table.get("offset", 0.0)
    if table.get("volts_per_pascal"):
        gain = 1 / table["volts_per_pascal"]
    elif table.get("gain") is None and table.get("curve") != "log" and table.get("full_scale"):
        # The plant does not see a range switch, so the fixed part is that of the finest range.
        gain = table["full_scale"] / 10 * (0.01 if table["model"] == "mks-270" else 1)
    else:
        gain, unit = table.get("gain") or 1.0, 1 / from_si(1.0, table.get("unit") or "Pa")

    def error(pressure: float) -> float:
        if table.get("curve") != "log":
            return float(unit * gain * wrong_by((pressure / unit - offset) / gain))
        volts = (math.log10(max(pressure, 1e-30) / unit) - offset) / gain
        return float(pressure * (10 ** (gain * wrong_by(volts)) - 1))

    return error
