"""Standards that are read: a reference gauge, a standard that states its pressure, a column."""

import math
from bisect import bisect_right

from simulators.plant.balance import floor_error
from simulators.plant.hidden import Hidden, Table, width_at
from simulators.plant.medium import Medium
from simulators.plant.room import CELSIUS

UNSTATED_U = {"absolute": 0.01, "relative": 5e-5}
"""What the operator types for a standard whose uncertainty the bench file leaves open."""


class ReferenceGauge:
    """A gauge that is off by its certificate's correction, and by what the certificate missed."""

    def __init__(self, table: Table, hidden: Hidden) -> None:
        missed, drifted = hidden.normal("certificate"), hidden.rectangular("drift")
        rows = sorted(table["corrections"], key=lambda row: row["reading"])
        readings = [row["reading"] for row in rows]
        stated = [row["reading"] + row["correction"] for row in rows]
        true = [
            pressure
            + missed * row["U"] / row.get("k", 2.0)
            + drifted * width_at(table.get("drift"), row["reading"])
            for row, pressure in zip(rows, stated, strict=True)
        ]
        # What it reads at no pressure is as certified. Where the certificate is silent, it is nil.
        certified = any(
            a[0] - rows[0]["U"] <= 0 <= a[-1] + rows[-1]["U"] for a in (readings, stated)
        )
        zero = _along(stated, readings, 0.0) if certified else 0.0
        line = dict(zip(readings, true, strict=True))
        if certified:
            least = (readings[1] - readings[0]) / 10
            beside = 1e-3 * min(gap for r in readings if (gap := abs(r - zero)) > least)
            line = {r: p for r, p in line.items() if abs(r - zero) > beside}
            line |= {r: _along(readings, true, r) for r in (zero - beside, zero + beside)}
        line[zero] = 0.0
        self._readings = sorted(line)
        self._pressures = [line[reading] for reading in self._readings]

    def reading(self, pressure: float) -> float:
        return _along(self._pressures, self._readings, pressure)

    def pressure(self, reading: float) -> float:
        """The inverse, for a controller that is its own reference."""
        return _along(self._readings, self._pressures, reading)


def _along(xs: list[float], ys: list[float], x: float) -> float:
    """A broken line through the points; beyond its ends it keeps their offset."""
    i = bisect_right(xs, x)
    if i in (0, len(xs)):
        end = 0 if i == 0 else -1
        return x + ys[end] - xs[end]
    return ys[i - 1] + (ys[i] - ys[i - 1]) * (x - xs[i - 1]) / (xs[i] - xs[i - 1])


class TypedStandard:
    def __init__(self, table: Table, hidden: Hidden) -> None:
        self._spread = table.get("U") or UNSTATED_U
        self._share: float = hidden.normal("stated") / table.get("k", 2.0)

    def expanded_uncertainty(self, pressure: float) -> float:
        return width_at(self._spread, pressure)

    def reading(self, pressure: float) -> float:
        return pressure - self._share * self.expanded_uncertainty(pressure)

    def pressure(self, reading: float) -> float:
        return reading + self._share * self.expanded_uncertainty(reading)


class WeighingCell:
    """Of a force-balanced piston gauge. It shows the gas's push, in the units of its own span."""

    def __init__(self, table: Table, medium: Medium, residual: float, hidden: Hidden) -> None:
        self._medium, self._height = medium, table.get("height", 0.0)
        self._area, self._expansion = (hidden.true_value(table, k) for k in ("area", "expansion"))
        mass = hidden.true_value(table, "calibration_mass")
        lifted = hidden.true_value(table, "cell_gas_density") * mass / table["calibration_density"]
        shown = hidden.true_value(table, "calibration_reading")
        self._per_newton: float = shown / ((mass - lifted) * medium.gravity)
        self._zero = shown * hidden.normal("zero", 2e-5)
        self._floor = floor_error(table, hidden, table, hidden)
        self.residual = residual * 0.1 * medium.absolute

    def temperature(self, time: float) -> float:
        return self._medium.room.temperature(time) + 1.0

    def reading(self, line_pressure: float, at_zero: bool, time: float) -> float:
        """At zero its two ports are joined."""
        if at_zero:
            return self._zero
        across = self._medium.higher_up(line_pressure, self._height, time) - self.residual
        area = self._area * (1 + self._expansion * (self.temperature(time) - CELSIUS - 20))
        return float(self._zero + (across - self._floor) * area * self._per_newton)


class LiquidColumn:
    def __init__(
        self, table: Table, height: float, medium: Medium, residual: float, hidden: Hidden
    ) -> None:
        share = 0.2 + hidden.rectangular("residual", 0.05)
        self._gas: float = residual * share * medium.absolute
        self._medium, self._height = medium, height
        self._density = hidden.true_value(table, "density")
        self._mercury = round(self._density / 1000) in (13, 14)
        self._expansion: float = table.get("expansion", 0.0)
        stated = table.get("compressibility")
        self._compressibility: float = 4e-11 * self._mercury if stated is None else stated
        self._fall: float = table.get("surface_fall") or 0.0
        self._trapped: bool = table.get("add_vapour", False)
        self._warmth = hidden.rectangular("warmth", 0.2)

    def temperature(self, time: float) -> float:
        return self._medium.room.temperature(time) + self._warmth

    def residual(self, time: float) -> float:
        """As its gauge sees it."""
        return self._gas + (0.0 if self._trapped else self._vapour(time))

    def length(self, line_pressure: float, time: float) -> float:
        """Metres between the two surfaces, from p = (ρ − ρ_above)·g·h + p_above."""
        medium, length = self._medium, 0.0
        warm = self.temperature(time) - CELSIUS - 20
        above = self._gas + self._vapour(time)
        around = 0.0 if medium.absolute else medium.room.pressure(time)
        for _ in range(3):  # each round gains the ratio of the gas's density to the liquid's
            below = medium.higher_up(line_pressure, self._height - self._fall * length, time)
            squeezed = 1 + self._compressibility * (around + (below + above) / 2 - 101325)
            density = self._density * squeezed / (1 + self._expansion * warm)
            length = (below - above) / (
                (density - medium.surrounding_density(time)) * medium.gravity
            )
        return length

    def _vapour(self, time: float) -> float:
        """Clausius and Clapeyron's line through 0.17126 Pa at 20 °C and 0.22107 Pa at 23 °C."""
        if not (self._mercury and self._medium.absolute):
            return 0.0
        return 0.17126 * math.exp(7388 * (1 / 293.15 - 1 / self.temperature(time)))
