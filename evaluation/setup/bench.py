"""A bench as evaluation sees it: what stands where, with no wires."""

from collections.abc import Mapping
from typing import Literal

from pydantic import Field

from evaluation.schema import Acceleration, Density, Length, SurfaceTension, Table
from evaluation.setup.balance import Balance
from evaluation.setup.declared import Declared
from evaluation.setup.gauge import Gauge
from evaluation.setup.standards import Standard


class Liquid(Table):
    """The pressure medium, where it is not the bench's gas."""

    name: str = "sebacate"
    density: Declared[Density, Density]
    """At atmospheric pressure and 20 °C."""
    surface_tension: Declared[SurfaceTension, SurfaceTension] | None = None


class Setup(Table):
    mode: Literal["absolute", "gauge"]
    gas: str = "N2"
    liquid: Liquid | None = None
    gravity: Declared[Acceleration, Acceleration] | None = None
    u_height: Length = Field(0.0, ge=0)
    """Standard uncertainty of each difference in height."""
    roles: Mapping[str, tuple[str, ...]] = {}
    """Evaluation reads ``gauges``, ``standard``, ``thermometer``, ``zero_indicator``,
    ``room_temperature``, ``room_pressure`` and ``room_humidity``."""
    instruments: Mapping[str, Gauge] = {}
    standards: Mapping[str, Standard] = {}
    piston_gauges: Mapping[str, Balance] = {}
    """Balances under test. The role ``gauges`` names them as it names instruments."""

    def role(self, role: str) -> str | None:
        """The one name that has this role, if any has."""
        return next(iter(self.roles.get(role, ())), None)
