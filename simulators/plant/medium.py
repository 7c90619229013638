"""The gas or liquid in the lines, and the heads that it makes between levels."""

from simulators.gases import R, gas
from simulators.plant.hidden import Hidden, Table
from simulators.plant.room import CELSIUS, Room

STANDARD_GRAVITY = 9.80665


def sebacate_compression(pressure: float, temperature: float) -> float:
    """Density of di(2-ethylhexyl) sebacate over that at atmosphere and 20 °C, from Pa and K."""
    p = pressure / 1e6
    compressed = 912.6657 + p * (0.752097 + p * (-1.64485e-3 + p * 1.45625e-6))
    return compressed / 912.6657 * (1 - 7.8e-4 * (temperature - CELSIUS - 20))


class Medium:
    """Pressures are in the bench's mode. Heights are in metres, upwards from the bench's level."""

    def __init__(self, bench: Table, room: Room, hidden: Hidden) -> None:
        self.room = room
        self.absolute = bench["mode"] == "absolute"
        self.formula: str = bench.get("gas", "N2")
        self.gas = gas(self.formula)
        self.gravity = hidden.true_value(bench, "gravity", STANDARD_GRAVITY)
        liquid = bench.get("liquid") or {}
        self._liquid_density = hidden.of("liquid").true_value(liquid, "density")
        self.surface_tension = hidden.of("liquid").true_value(liquid, "surface_tension")
        like_it = 903.54 <= liquid.get("density", {}).get("value", 0.0) <= 921.79
        self._sebacate = liquid["name"].lower() == "sebacate" if liquid.get("name") else like_it

    def atmosphere(self, time: float) -> float:
        """The pressure of a vented line."""
        return self.room.pressure(time) if self.absolute else 0.0

    def surrounding_density(self, time: float) -> float:
        """Of what buoys up weights and columns: air, or nothing under a bell jar."""
        return 0.0 if self.absolute else self.room.air_density(time)

    def density(self, pressure: float, time: float) -> float:
        temperature = self.room.temperature(time)
        if not self._liquid_density:
            if not self.absolute:
                pressure += self.room.pressure(time)
            return self.molar_density(pressure, temperature) * self.gas.molar_mass
        if self._sebacate:
            return self._liquid_density * sebacate_compression(pressure, temperature)
        return self._liquid_density

    def higher_up(self, pressure: float, rise: float, time: float) -> float:
        """The pressure ``rise`` metres above a level that has ``pressure``."""
        if not rise:
            return pressure
        excess = self.density(pressure, time) - self.surrounding_density(time)
        return pressure - excess * self.gravity * rise

    def molar_density(self, pressure: float, temperature: float) -> float:
        """mol/m³, from p·v = R·T + B·p."""
        return pressure / (R * temperature + self.gas.virial * pressure)

    def pressure_of(self, molar_density: float, temperature: float) -> float:
        return molar_density * R * temperature / (1 - self.gas.virial * molar_density)
