"""Thermal transpiration between a vessel and a heated head (Takaishi and Sensui, 1963)."""

from dataclasses import dataclass
from typing import Literal

from evaluation.base.units import TORR
from evaluation.physics import Number

Form = Literal["vessel", "head"]


@dataclass(frozen=True, slots=True)
class HeatedHead:
    """The equation is in use in two forms, which differ by up to 1.6e-4.

    ``vessel``, as in EUROMET.M.P-K1.a: ``p_head/p = (X + 1)/(X + sqrt(T/T_head))``, with the
    vessel's pressure in X. ``head``: ``p_head/p = (X + sqrt(T_head/T))/(X + 1)``, with the head's.
    ``X = A·Y² + B·Y + C·sqrt(Y)`` and ``Y = 2·p·d/(T + T_head)``, in Torr, mm and K.
    """

    constants: tuple[float, float, float]
    temperature: Number
    bore: Number
    form: Form = "vessel"
    strength: Number = 1.0
    """The true correction over the equation's."""

    def head_pressure(self, vessel_pressure: Number, vessel_temperature: Number) -> Number:
        pressure = vessel_pressure
        for _ in range(1 if self.form == "vessel" else self._iterations()):
            pressure = vessel_pressure * self._ratio(pressure, vessel_temperature)
        return pressure

    def vessel_pressure(self, head_pressure: Number, vessel_temperature: Number) -> Number:
        pressure = head_pressure
        for _ in range(1 if self.form == "head" else self._iterations()):
            pressure = head_pressure / self._ratio(pressure, vessel_temperature)
        return pressure

    def _iterations(self) -> int:
        # Each gains two digits for a head at 45 °C, and more than one for a head at 200 °C.
        return 6 if isinstance(self.temperature, float) and self.temperature < 330 else 12

    def _ratio(self, pressure: Number, vessel_temperature: Number) -> Number:
        a, b, c = self.constants
        y = 2e3 / TORR * self.bore * pressure / (vessel_temperature + self.temperature)
        # Noise can take a pressure below zero, and abs() would stop differentiation.
        size = (y * y) ** 0.5
        x = a * y * y + b * size + c * size**0.5
        root = (self.temperature / vessel_temperature) ** 0.5
        ratio = (x + 1) / (x + 1 / root) if self.form == "vessel" else (x + root) / (x + 1)
        return ratio + (self.strength - 1) * (ratio - 1)


def error_at_temperature(
    error: Number, viscous_error: Number, head: Number, measured_at: Number, wanted_at: float
) -> Number:
    """A heated gauge's relative error, moved from one gas temperature to another (PTB's practice).

    Only the part above the error in the viscous regime is transpiration. Temperatures in K.
    """
    scale = ((head / wanted_at) ** 0.5 - 1) / ((head / measured_at) ** 0.5 - 1)
    return viscous_error + (error - viscous_error) * scale
