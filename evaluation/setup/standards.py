"""The standards that a bench can have, as its file declares them."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, ValidationInfo, field_validator, model_validator

from evaluation.base.errors import InputError
from evaluation.base.files import beside
from evaluation.base.schema import (
    FOLDER,
    Conductance,
    Density,
    Fraction,
    Height,
    Length,
    PerPressure,
    Pressure,
    Schema,
    Volume,
)
from evaluation.setup.balance import Balance
from evaluation.setup.declared import BELOW_ONE, POSITIVE, SHARE, Declared, PressureSpread
from evaluation.setup.table_source import CertificateSource
from evaluation.setup.tables import Correction, from_file, read_corrections
from evaluation.setup.traceability import Traceability


class Traceable(Traceability):
    """What a certificate says about any standard, and the pressures for which it is used."""

    up_to: Pressure | None = None
    """A point goes to the first of the bench's standards that reaches it."""

    @model_validator(mode="after")
    def _dated(self) -> Self:
        if getattr(self, "drift_per_year", None) and self.calibrated is None:
            raise InputError(
                "drift_per_year needs the day of the last calibration",
                remedy="Add it, such as calibrated = 2025-03-14",
            )
        return self


class ReferenceGauge(Traceable, CertificateSource):
    """Its error is one draw for the whole table: the rows are taken as fully correlated."""

    kind: Literal["reference-gauge"]
    instrument: str
    corrections: Annotated[tuple[Correction, ...], from_file(read_corrections)] = Field(
        min_length=2
    )
    """Written out, or the name of a table or a DCC beside the bench file. Never extrapolated."""
    includes_transpiration: bool = False
    """The corrections give the vessel's pressure, and not that in the heated head."""
    drift: PressureSpread = PressureSpread()
    """Half-width of its drift since calibration."""
    drift_per_year: PressureSpread | None = None
    """Added to ``drift`` for each year since ``calibrated``. ``barobench history`` gives it."""

    @model_validator(mode="before")
    @classmethod
    def _from_dcc(cls, table: Any, info: ValidationInfo) -> Any:
        name = table.get("corrections") if isinstance(table, dict) else None
        if not (isinstance(name, str) and name.lower().endswith(".xml")) or "\0" in name:
            return table
        from evaluation.dcc.reading import with_traceability

        return with_traceability(beside((info.context or {}).get(FOLDER), name), table)

    @field_validator("corrections")
    @classmethod
    def _rising(cls, rows: tuple[Correction, ...]) -> tuple[Correction, ...]:
        if len({row.reading for row in rows}) < len(rows):
            raise InputError("a reading stands twice", remedy="Keep one row for each reading")
        return tuple(sorted(rows, key=lambda row: row.reading))


class PressureBalance(Traceable, Balance):
    kind: Literal["pressure-balance"]
    drift: Fraction = Field(0.0, ge=0)
    """Half-width of its areas' drift since calibration."""
    drift_per_year: Fraction | None = Field(None, ge=0)
    """Added to ``drift`` for each year since ``calibrated``. ``barobench history`` gives it."""


class Stage(Schema):
    ratio: Annotated[Declared[Fraction, Fraction], SHARE]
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
    fill_zero: bool | None = None
    """Each zero empties the fill side too, so what the fill gauge reads then is its zero."""
    stages: tuple[Stage, ...] = Field(min_length=1)
    """A point uses as few of the last stages as keep the fill pressure inside its certificate."""
    start_volume: Annotated[Declared[Volume, Volume], POSITIVE] | None = None
    """Of the last stage; needed with ``added_volume``."""
    added_volume: Declared[Volume, Volume] | None = None
    """Of the gauges attached to the vessel."""
    rise: Declared[Pressure, Pressure] | None = None
    """From outgassing, between closing the pump valve and reading."""

    @model_validator(mode="after")
    def _both_volumes(self) -> Self:
        if self.added_volume and not self.start_volume:
            raise InputError("added_volume needs start_volume", remedy="Add start_volume")
        return self


class OrificeFlow(Traceable):
    kind: Literal["orifice-flow"]
    fill: str
    """The standard, a reference gauge, that reads the flowmeter's pressure."""
    fill_thermometer: str
    fill_zero: bool | None = None
    """Each zero empties the flowmeter too, so what its gauge reads then is its zero."""
    inlet: str
    """The valve that lets the flow into the chamber."""
    meter_conductance: Annotated[Declared[Conductance, Conductance], POSITIVE]
    share: Annotated[Declared[Fraction, Fraction], POSITIVE] | None = None
    """Of the flow that enters this chamber; all of it unless stated."""
    radius: Annotated[Declared[Length, Length], POSITIVE]
    geometry_factor: Annotated[Declared[Fraction, Fraction], POSITIVE]
    rarefaction: float = Field(0.0, ge=0)
    """The apparatus's constant a in 1 + a·2r/l."""
    backstreaming: Annotated[Declared[Fraction, Fraction], BELOW_ONE] | None = None
    """The pressure below the orifice over the chamber's."""


class LiquidColumn(Traceable):
    kind: Literal["liquid-column"]
    instrument: str
    """It reads the difference of the two levels."""
    thermometer: str
    density: Annotated[Declared[Density, Density], POSITIVE]
    """At 20 °C."""
    expansion: Annotated[float, Field(ge=0)] = 0.0
    """The liquid's cubic expansion, per kelvin."""
    compressibility: PerPressure | None = Field(None, ge=0, le=1e-8)
    """Unless stated, mercury has its own and any other liquid has none."""
    height: Height = 0.0
    """Of the lower liquid surface, when both are level."""
    surface_fall: Fraction | None = Field(None, ge=0, le=1)
    """The share of the length by which that surface falls: a half in an even U-tube."""
    residual_gauge: str | None = None
    add_vapour: bool = False
    """The residual gauge does not see mercury's vapour, as behind a cold trap."""

    @property
    def is_mercury(self) -> bool:
        """No other liquid comes near its density."""
        return 13_400 < self.density.value < 13_700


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
