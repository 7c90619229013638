"""Standards that are read: a reference gauge, a standard that states its pressure, a column."""

from bisect import bisect_right

from simulators.plant.hidden import Hidden, Table, width_at
from simulators.plant.medium import Medium
from simulators.plant.room import CELSIUS

UNSTATED_U = {"absolute": 0.01, "relative": 5e-5}
"""What the operator types for a standard whose uncertainty the bench file leaves open."""


class ReferenceGauge:
    """A gauge that is off by its certificate's correction, and by what the certificate missed."""

    def __init__(self, table: Table, hidden: Hidden) -> None:
        missed, drifted = hidden.normal("certificate"), hidden.rectangular("drift")
        errors = {
            row["reading"]: row["correction"]
            + missed * row["U"] / row.get("k", 2.0)
            + drifted * width_at(table.get("drift"), row["reading"])
            for row in table["corrections"]
        }
        # A certificate is about readings less their zero, so no error is left at zero itself.
        if 0.0 in errors:
            beside = 1e-3 * min(abs(reading) for reading in errors if reading)
            errors[beside] = errors[-beside] = errors[0.0]
        errors[0.0] = 0.0
        self._readings = sorted(errors)
        self._pressures = [reading + errors[reading] for reading in self._readings]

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


class LiquidColumn:
    def __init__(self, table: Table, medium: Medium, residual: float, hidden: Hidden) -> None:
        share = 0.2 + hidden.rectangular("residual", 0.05)
        self.residual: float = residual * share * medium.absolute
        self._medium = medium
        self._density = hidden.true_value(table, "density")
        self._expansion: float = table.get("expansion", 0.0)
        self._height: float = table.get("height", 0.0)
        self._warmth = hidden.rectangular("warmth", 0.2)

    def temperature(self, time: float) -> float:
        return self._medium.room.temperature(time) + self._warmth

    def length(self, line_pressure: float, time: float) -> float:
        """Metres between the two surfaces, from p = (ρ − ρ_above)·g·h + p_above."""
        medium = self._medium
        warm = self.temperature(time) - CELSIUS - 20
        density: float = self._density / (1 + self._expansion * warm)
        carried = medium.higher_up(line_pressure, self._height, time) - self.residual
        return carried / ((density - medium.surrounding_density(time)) * medium.gravity)
