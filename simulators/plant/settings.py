"""The bench file's ``[simulation]`` table."""

import math
from dataclasses import dataclass, fields

from simulators.plant.hidden import Table

MAY_BE_ZERO = {"room_swing", "room_humidity", "outgassing", "wall_share", "residual_pressure"}
MAY_BE_ZERO |= {"line_leak", "u_line_volume", "gas_wander"}
MAY_BE_ZERO |= {"gradient", "float_scatter", "rotation", "distortion"}
MAY_BE_ZERO |= {"wall_slow_share", "wall_power", "pumped_for", "flow_per_kelvin"}


@dataclass(frozen=True, slots=True)
class Settings:
    """All in SI. docs/metrologist/simulation.md explains each."""

    room_temperature: float = 293.15
    room_swing: float = 0.1
    room_period: float = 86_400.0
    room_pressure: float = 100_500.0
    room_humidity: float = 0.45
    base_pressure: float | None = None
    outgassing: float = 1e-6
    settling_time: float = 2.0
    wall_time: float = 40.0
    wall_share: float = 0.05
    wall_slow_share: float = 0.0
    wall_slow_time: float = 400.0
    wall_power: float = 0.0
    pumped_for: float | None = None
    flow_per_kelvin: float = 0.0
    supply_time: float = math.inf
    leak_lowest: float | None = None
    leak_highest: float | None = None
    residual_pressure: float = 1.5
    line_leak: float = 0.0
    line_volume: float = 1e-3
    u_line_volume: float = 0.0
    gas_wander: float = 0.0
    gradient: float = 0.05
    float_scatter: float = 0.0
    rotation: float = 0.0
    distortion: float = 0.0

    @classmethod
    def from_table(cls, table: Table) -> "Settings":
        known = [field.name for field in fields(cls)]
        for key, value in table.items():
            if key not in known:
                raise ValueError(f"simulation.{key} is not a setting. Use: {', '.join(known)}")
            if isinstance(value, bool) or not isinstance(value, int | float):
                raise ValueError(f"simulation.{key} must be a quantity, not {value!r}")
            if not math.isfinite(value) or value < 0 or (value == 0 and key not in MAY_BE_ZERO):
                raise ValueError(f"simulation.{key} must be positive, not {value!r}")
            if key in ("room_humidity", "wall_share", "wall_slow_share") and value > 1:
                raise ValueError(f"simulation.{key} is a fraction: write it like '45 %'")
        return cls(**table)
