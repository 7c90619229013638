"""A bench as evaluation sees it: what stands where, with no wires."""

from collections.abc import Mapping
from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from evaluation.base.errors import InputError
from evaluation.base.files import suggestion
from evaluation.base.schema import Acceleration, Density, Length, Schema, SurfaceTension
from evaluation.physics import T20
from evaluation.physics.fluids import sebacate_density
from evaluation.physics.gases import GASES
from evaluation.physics.transpiration import Form, HeatedHead
from evaluation.setup.assembly import RESIDUAL, Assembly
from evaluation.setup.balance import Balance
from evaluation.setup.declared import POSITIVE, Declared
from evaluation.setup.gauge import Gauge
from evaluation.setup.meter import Meter
from evaluation.setup.own_lines import OwnLines


def _known_gas(gas: str) -> str:
    if gas not in GASES:
        raise InputError(f"the gas {gas!r} is not known", remedy=suggestion(gas, GASES))
    return gas


GasName = Annotated[str, AfterValidator(_known_gas)]
TypedRoom = Literal["every-point", "start-and-end"]


class Liquid(Schema):
    """The pressure medium, where it is not the bench's gas."""

    name: str = ""
    """Its name. Only the density of ``sebacate`` is worked out anew at each pressure."""
    density: Annotated[Declared[Density, Density], POSITIVE]
    """Its density at atmospheric pressure and 20 °C."""
    surface_tension: Declared[SurfaceTension, SurfaceTension] | None = None
    """Its surface tension, which pulls on a piston."""

    @property
    def is_sebacate(self) -> bool:
        """Whether its density follows that oil's equation. Without a name, its density tells."""
        if self.name:
            return self.name.casefold() == "sebacate"
        return self.as_dense_as_sebacate

    @property
    def as_dense_as_sebacate(self) -> bool:
        return abs(self.density.value / float(sebacate_density(0.0, T20)) - 1) <= 0.01


class Apparatus(Schema):
    """All that a standard's model may ask of its bench. ``Setup`` adds the kinds of standard."""

    mode: Literal["absolute", "gauge"]
    """Whether pressures are measured from vacuum or from the room's. Modes are never mixed."""
    gas: GasName = "N2"
    """The gas in the line."""
    liquid: Liquid | None = None
    """The liquid of a hydraulic bench."""
    gravity: Annotated[Declared[Acceleration, Acceleration], POSITIVE] | None = None
    """The local gravity. A bench with a balance or a liquid must state it."""
    u_height: Length = Field(0.0, ge=0)
    """Standard uncertainty of each difference in height."""
    roles: Mapping[str, tuple[str, ...]] = {}
    """Evaluation reads ``gauges``, ``standard``, ``thermometer``, ``zero_indicator``,
    ``room_temperature``, ``room_pressure`` and ``room_humidity``."""
    instruments: Mapping[str, Gauge] = {}
    standards: Mapping[str, Assembly] = {}
    piston_gauges: Mapping[str, Balance] = {}
    """Balances under test. The role ``gauges`` names them as it names instruments."""
    meters: Mapping[str, Meter] = {}
    """The uncertainty of the voltmeters that read analogue outputs."""
    budget: OwnLines = ()
    """The laboratory's own lines: written out, or the name of a table beside the bench file."""
    typed_room: TypedRoom = "every-point"
    """When the operator is asked for those of the room's conditions that no wire gives."""

    @property
    def balances(self) -> dict[str, Balance]:
        """The standards that are balances, and the piston gauges."""
        standards = {name: s for name, s in self.standards.items() if isinstance(s, Balance)}
        return {**standards, **self.piston_gauges}

    @property
    def residual_gauges(self) -> set[str]:
        """The instruments on the reference sides of standards and piston gauges."""
        owners = (*self.standards.values(), *self.piston_gauges.values())
        return {name for owner in owners for name in owner.named_instruments(RESIDUAL).values()}

    def heated_head(self, instrument: str, form: Form = "vessel") -> HeatedHead | None:
        """None where there is no thermal transpiration: unheated, or at the room's pressure."""
        gauge, constants = self.instruments[instrument], GASES[self.gas].transpiration
        if gauge.head_temperature is None or constants is None or self.mode != "absolute":
            return None
        return HeatedHead(constants, gauge.head_temperature, gauge.bore, form)

    def meter_of(self, instrument: str) -> str | None:
        return next((n for n, each in self.meters.items() if instrument in each.instruments), None)

    def thermometer_groups(self) -> list[tuple[str, ...]]:
        """Those on the vessel, and those on the fill side."""
        return [self.roles.get(role, ()) for role in ("thermometer", "fill_thermometer")]

    def thermometers_with(self, name: str) -> tuple[str, ...]:
        """All that share a vessel with this one, itself included."""
        return next((names for names in self.thermometer_groups() if name in names), (name,))

    def role(self, role: str) -> str | None:
        """The one name that has this role, if any has."""
        return next(iter(self.roles.get(role, ())), None)
