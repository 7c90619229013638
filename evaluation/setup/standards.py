"""The standards that a bench can have, as its file declares them."""

from datetime import date
from typing import Annotated, Literal

from pydantic import Field

from evaluation.schema import (
    Conductance,
    Density,
    Fraction,
    Length,
    Pressure,
    Table,
    Volume,
)
from evaluation.setup.balance import Balance
from evaluation.setup.declared import Declared, PressureSpread


class Traceable(Table):
    """What a certificate says about any standard, and the pressures for which it is used."""

    description: str = ""
    serial: str = ""
    certificate: str = ""
    calibrated_by: str = ""
    calibrated: date | None = None
    due: date | None = None
    up_to: Pressure | None = None
    """A point goes to the first of the bench's standards that reaches it."""


class Correction(Table):
    """One row of a certificate: pressure = reading + correction."""

    reading: Pressure
    correction: Pressure
    U: Pressure = Field(ge=0)
    k: float = Field(2.0, gt=0)


class ReferenceGauge(Traceable):
    """Its error is one draw for the whole table: the rows are taken as fully correlated."""

    kind: Literal["reference-gauge"]
    instrument: str
    corrections: tuple[Correction, ...] = Field(min_length=2)
    """Written out, or the name of a table or a DCC beside the bench file. Never extrapolated."""
    drift: PressureSpread = PressureSpread()
    """Half-width of its drift since calibration."""


class PressureBalance(Traceable, Balance):
    kind: Literal["pressure-balance"]


class Stage(Table):
    ratio: Declared[Fraction, Fraction]
    """Start volume over start volume plus all that it expands into."""
    inlet: str
    """The valve through which the start volume is filled."""
    valve: str
    """The valve from the start volume to the vessel."""


class StaticExpansion(Traceable):
    """One stage, or several in series. The last one's vessel holds the gauges."""

    kind: Literal["static-expansion"]
    fill: str
    """The standard, a reference gauge, that reads the fill pressure."""
    fill_thermometer: str
    stages: tuple[Stage, ...] = Field(min_length=1)
    """A point uses as few of the last stages as keep the fill pressure inside its certificate."""
    start_volume: Declared[Volume, Volume] | None = None
    """Of the last stage; needed with ``added_volume``."""
    added_volume: Declared[Volume, Volume] | None = None
    """Of the gauges attached to the vessel."""
    rise: Declared[Pressure, Pressure] | None = None
    """From outgassing, between closing the pump valve and reading."""


class OrificeFlow(Traceable):
    kind: Literal["orifice-flow"]
    fill: str
    """The standard, a reference gauge, that reads the flowmeter's pressure."""
    fill_thermometer: str
    inlet: str
    """The valve that lets the flow into the chamber."""
    meter_conductance: Declared[Conductance, Conductance]
    share: Declared[Fraction, Fraction] | None = None
    """Of the flow that enters this chamber; all of it unless stated."""
    radius: Declared[Length, Length]
    geometry_factor: Declared[Fraction, Fraction]
    rarefaction: float = 0.0
    """The apparatus's constant a in 1 + a·2r/l."""
    backstreaming: Declared[Fraction, Fraction] | None = None
    """The pressure below the orifice over the chamber's."""


class LiquidColumn(Traceable):
    kind: Literal["liquid-column"]
    instrument: str
    """It reads the difference of the two levels."""
    thermometer: str
    density: Declared[Density, Density]
    """At 20 °C."""
    expansion: Annotated[float, Field(ge=0)] = 0.0
    """The liquid's cubic expansion, per kelvin."""
    height: Length = 0.0
    """Of the lower liquid surface."""
    residual_gauge: str | None = None


class TypedValue(Traceable):
    """A standard that states its own pressure: a diving bell, an FPG8601, a PG7000."""

    kind: Literal["typed"]
    instrument: str
    U: PressureSpread | None = None
    """Unless stated here, the operator types it at each point."""
    k: float = Field(2.0, gt=0)


Standard = Annotated[
    ReferenceGauge | PressureBalance | StaticExpansion | OrificeFlow | LiquidColumn | TypedValue,
    Field(discriminator="kind"),
]
