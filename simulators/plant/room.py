"""The laboratory: its temperature, its air and the weather."""

import math

from simulators.plant.hidden import Hidden
from simulators.plant.settings import Settings

DAY = 86_400.0
CELSIUS = 273.15


def moist_air_density(pressure: float, temperature: float, humidity: float) -> float:
    """kg/m³ by CIPM-2007 at a CO₂ fraction of 0.0004, from Pa, K and a humidity from 0 to 1."""
    t = temperature - CELSIUS
    saturation = math.exp(
        (1.2378847e-5 * temperature - 1.9121316e-2) * temperature
        + 33.93711047
        - 6343.1645 / temperature
    )
    water = humidity * (1.00062 + 3.14e-8 * pressure + 5.6e-7 * t * t) * saturation / pressure
    second = (
        1.58123e-6
        + t * (-2.9331e-8 + t * 1.1043e-10)
        + water * (5.707e-6 - 2.051e-8 * t + water * (1.9898e-4 - 2.376e-6 * t))
    )
    third = 1.83e-11 - 0.765e-8 * water * water
    load = pressure / temperature
    compressibility = 1 - load * second + load * load * third
    molar_mass = (1 - water) * 28.96546e-3 + water * 18.01528e-3
    return load * molar_mass / (compressibility * 8.314472)


class Room:
    """Each quantity swings slowly about its setting, in a phase of its own."""

    def __init__(self, settings: Settings, hidden: Hidden, start: float) -> None:
        self._settings = settings
        self._start = start
        phases = hidden.stream("room")
        self._phases = [phases.uniform(0, math.tau) for _ in range(3)]

    def temperature(self, time: float) -> float:
        settings = self._settings
        wave = self._wave(0, time, settings.room_period / DAY)
        return settings.room_temperature + settings.room_swing * wave

    def pressure(self, time: float) -> float:
        return self._settings.room_pressure + 600.0 * self._wave(1, time, 4.3)

    def humidity(self, time: float) -> float:
        return min(1.0, self._settings.room_humidity * (1 + 0.08 * self._wave(2, time, 1.7)))

    def air_density(self, time: float) -> float:
        return moist_air_density(self.pressure(time), self.temperature(time), self.humidity(time))

    def _wave(self, index: int, time: float, days: float) -> float:
        return math.sin(self._phases[index] + math.tau * (time - self._start) / (days * DAY))
