"""A reference gauge, whose certificate is read between its rows and never beyond them."""

import math
from bisect import bisect_left
from collections.abc import Iterator, Mapping, Sequence
from os import PathLike
from pathlib import Path
from statistics import median
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import Field, ValidationInfo, field_validator, model_validator

from evaluation.base.errors import InputError
from evaluation.base.files import beside
from evaluation.base.findings import Finding, FindingKind
from evaluation.base.schema import FOLDER
from evaluation.base.units import format_pressure
from evaluation.physics import Number
from evaluation.setup.apparatus import Apparatus
from evaluation.setup.assembly import Labels, PressureGauge, Rows
from evaluation.setup.declared import PressureSpread
from evaluation.setup.readings import ReadingSet
from evaluation.setup.tables import CertificateSource, Correction, from_file
from evaluation.standards.certified import Certified, Shift
from evaluation.standards.scene import Scene
from evaluation.standards.snapshot import Unusable
from evaluation.standards.standard import DRIFT_PER_YEAR, Standard, need_calibration_day
from evaluation.uncertainty.inputs import calibrated, rectangular

OFFSET_TWICE = FindingKind(
    "reference-offset",
    "{gauge} read {zero:pressure 3} at zero, which is subtracted. "
    "The certificate of {standard} has no row at zero, so it is taken as of zeroed readings. "
    "If it holds that offset too, add the row.",
)

OUTSIDE = FindingKind(
    "outside-certificate",
    "{gauge} read outside the certificate of {standard}, which covers {lowest:pressure} to "
    "{highest:pressure} and is not extrapolated",
)


def read_corrections(
    path: str | PathLike[str], columns: Mapping[str, str] | None = None, sheet: str | None = None
) -> tuple[Correction, ...]:
    """Columns ``reading``, ``U`` with its k, and ``correction``, ``error`` or ``reference``.

    A file that ends in ``.xml`` is a Digital Calibration Certificate.
    """
    if Path(path).suffix.lower() == ".xml":
        from evaluation.dcc.reading import read_dcc_corrections

        if sheet:
            raise InputError("is a DCC, which has no sheets", file=path, remedy="Leave sheet out")
        return read_dcc_corrections(Path(path), columns or {})
    from evaluation.setup.correction_tables import read_table_corrections

    return read_table_corrections(Path(path), columns, sheet)


class ReferenceGauge(Standard, CertificateSource):
    """Its error is one draw for the whole table: the rows are taken as fully correlated."""

    kind: Literal["reference-gauge"]
    instrument: PressureGauge
    """The instrument that reads it."""
    corrections: Annotated[tuple[Correction, ...], from_file(read_corrections)] = Field(
        min_length=2
    )
    """The rows of its certificate: written out, or the name of a table or a DCC beside the bench
    file. They are never extrapolated."""
    includes_transpiration: bool = False
    """The corrections give the pressure in the vessel, and not that in a heated head."""
    drift: PressureSpread = PressureSpread()
    """The half-width of its drift since its calibration."""
    drift_per_year: PressureSpread | None = None
    """What is added to that half-width for each year since ``calibrated``."""

    title = "Reference gauge"
    boundless = False
    takes_zero = True
    labels: ClassVar[Labels] = {
        "calibrated_in": (
            "Calibrated in mode",
            "A digital certificate, or a unit like psia, fills this in.",
        ),
        "includes_transpiration": (
            "Includes transpiration",
            "Tick it if the corrections already give the vessel's pressure.",
        ),
        "drift.absolute": ("Drift, fixed part", "Half-width of its drift since calibration."),
        "drift.relative": ("Drift, share of the reading", "Such as 0.05 %."),
        "drift_per_year.absolute": ("Drift per year, fixed part", DRIFT_PER_YEAR[1]),
        "drift_per_year.relative": ("Drift per year, share",),
        "corrections.U": ("Expanded uncertainty U",),
    }
    rows: ClassVar[Mapping[str, Rows]] = {
        "corrections": Rows(
            "Corrections",
            "From its certificate: pressure = reading + correction. Type each with its unit. "
            "No point may lie outside the table.",
            "row",
            first=({}, {}),
            read=read_corrections,
            from_dcc=True,
        )
    }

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

    @model_validator(mode="after")
    def _dated(self) -> Self:
        need_calibration_day(self, self.drift_per_year)
        return self

    def pressure(self, scene: Scene, name: str) -> tuple[Number, float]:
        instrument, certificate = self.instrument, f"certificate of {name}"
        level = scene.setup.instruments[instrument].height
        if scene.snapshot.nominal == 0 and not scene.snapshot.base_is_read:
            u = self.correction_at(0.0)[1] if self.covers(0.0) else 0.0
            return scene.inputs(calibrated(certificate, 0.0, u, "Pa", name)), level
        shown, zero = scene.reading(instrument), scene.snapshot.zeros.get(instrument)
        reading = shown - scene.zero_value(instrument)
        if not (self.covers(reading) or (self.reaches_zero() and self.covers(shown))):
            low, high = self.corrections[0].reading, self.corrections[-1].reading
            raise Unusable(OUTSIDE(gauge=instrument, standard=name, lowest=low, highest=high))
        correction, u = self.corrected(shown, zero.value if zero else None)
        inside = (
            scene.indication(instrument)
            + scene.inputs(calibrated(certificate, correction, u, "Pa", name))
            + scene.inputs(rectangular(f"drift of {name}", self.drift.at(reading), "Pa"))
        )
        return scene.in_vessel(instrument, inside) if reading > 0 else inside, level

    def slope(self, scene: Scene, name: str, reading: float) -> Number:
        """Pascals for each that it reads, between the rows round a reading.

        Nothing says how its error runs there, so the slope is as doubtful as the reading.
        """
        step = 1e-6 * abs(reading) or 1.0
        (below, _), (above, u) = (self.correction_at(reading + x) for x in (-step, step))
        doubt = math.hypot(u, self.drift.at(reading) / math.sqrt(3)) / (abs(reading) or 1.0)
        slope = 1 + (above - below) / (2 * step)
        return scene.inputs(calibrated(f"slope of {name}", slope, doubt, "1", name))

    def aged(self, years: float) -> Self:
        if not (rate := self.drift_per_year):
            return self
        drift = PressureSpread(
            absolute=self.drift.absolute + years * rate.absolute,
            relative=self.drift.relative + years * rate.relative,
        )
        return self.model_copy(update={"drift": drift})

    def certified(self, like: Self | None = None) -> Mapping[str, Certified]:
        readings = (row.reading for row in (like or self).corrections)
        return {
            repr(p): Certified(*self.correction_at(p), self.drift.at(p))
            for p in readings
            if self.covers(p)
        }

    def with_certified(self, figures: Mapping[str, Certified]) -> Self:
        rows = (
            row.model_copy(update={"correction": new.value, "U": new.u * row.k})
            if (new := figures.get(repr(row.reading)))
            else row
            for row in self.corrections
        )
        return self.model_copy(update={"corrections": tuple(rows)})

    def shifted(self, shifts: Sequence[Shift]) -> Self:
        from numpy import interp

        pressures, by, widening = zip(*shifts, strict=True)
        figures = {}
        for row in self.corrections:
            shift, wider = (
                interp(row.reading + row.correction, pressures, y) for y in (by, widening)
            )
            figures[repr(row.reading)] = Certified(
                row.correction + float(shift), float(wider) * row.U / row.k
            )
        return self.with_certified(figures)

    def cautions(
        self, setup: Apparatus, name: str, scenes: Sequence[Scene], sets: Sequence[ReadingSet]
    ) -> Iterator[Finding]:
        """A first row that undoes the zero may hold the offset that the zero has removed."""
        zeros = [s.zero_value(self.instrument) for s in scenes if s.snapshot.nominal]
        first = min(self.corrections, key=lambda row: abs(row.reading))
        if not zeros or self.reaches_zero() or abs(zero := median(zeros)) <= first.U:
            return
        if abs(first.correction) > first.U and abs(zero + first.correction) < abs(zero) / 2:
            yield OFFSET_TWICE(gauge=self.instrument, zero=zero, standard=name)

    def check_transpiration(self, setup: Apparatus, name: str) -> None:
        instrument = self.instrument
        known = instrument in setup.instruments
        if self.includes_transpiration and known and setup.heated_head(instrument):
            raise InputError(
                f"the certificate of {name} includes thermal transpiration, which the "
                f"head_temperature of {instrument} would correct a second time",
                place=f"instruments.{instrument}.head_temperature",
                remedy="Leave head_temperature out, or use a certificate with it taken out",
            )

    def check_mode(self, setup: Apparatus, name: str) -> None:
        """A calibration in one mode says nothing about the gauge's zero in another."""
        gauge = setup.instruments.get(self.instrument)
        mode = (gauge.mode if gauge else None) or setup.mode
        if self.calibrated_in not in (None, mode):
            raise InputError(
                f"its certificate is for {self.calibrated_in} pressure, but it measures "
                f"{mode} pressure here",
                place=f"standards.{name}.corrections",
                remedy=f"Use a certificate in {mode} mode, or correct the bench's mode",
            )

    def check_reach(self, setup: Apparatus, name: str, nominal: float) -> None:
        super().check_reach(setup, name, nominal)
        if nominal and not self.covers(nominal):
            raise InputError(f"its certificate covers {self.range}")

    def vessel_pressure(
        self, setup: Apparatus, less_zero: float, temperature: float | None, zero: float | None
    ) -> float:
        lowest = 0.0 if self.reaches_zero() else self.corrections[0].reading
        # Below its table the correction fades out, or base pressure would never seem reached.
        fade = max(0.0, less_zero / lowest) if lowest > 0 and less_zero < lowest else 1.0
        inside = less_zero + fade * self.corrected(less_zero + (zero or 0.0), zero)[0]
        return super().vessel_pressure(setup, inside, temperature, zero)

    def shifts(self, scene: Scene, pressure: float) -> Iterator[tuple[str, float]]:
        if self.instrument in scene.snapshot.zeros:
            reading, zero = scene.reading(self.instrument), scene.zero_value(self.instrument)
            moved = self.corrected(reading, zero)[0] - self.correction_at(reading - zero)[0]
            cause = "the offset of the reference, which was removed twice"
            yield cause, moved / ((reading - zero) or 1.0)

    # Its table.

    @property
    def range(self) -> str:
        first, last = self.corrections[0], self.corrections[-1]
        return f"{format_pressure(first.reading)} to {format_pressure(last.reading)}"

    def covers(self, reading: float) -> bool:
        """A reading within an end row's own U cannot be told from that row, and counts as it."""
        first, last = self.corrections[0], self.corrections[-1]
        return first.reading - first.U <= reading <= last.reading + last.U

    def reaches_zero(self) -> bool:
        """Whether it says what the gauge reads at no pressure. If not, it is of zeroed readings."""
        first, last = self.corrections[0], self.corrections[-1]
        lowest, highest = first.reading + first.correction, last.reading + last.correction
        return self.covers(0.0) or lowest - first.U <= 0 <= highest + last.U

    def corrected(self, reading: float, zero: float | None) -> tuple[float, float]:
        """What to add to ``reading − zero``, and its standard uncertainty.

        The zero is a reading too, and has its own correction: else an offset would go twice.
        """
        if zero is None or not self.reaches_zero():
            return self.correction_at(reading - (zero or 0.0))
        correction, u = self.correction_at(reading)
        return correction - self.correction_at(zero)[0], u

    def correction_at(self, reading: float) -> tuple[float, float]:
        """The correction and its standard uncertainty, linear between rows, held at the ends."""
        rows = self.corrections
        n = bisect_left(rows, reading, 1, len(rows) - 1, key=lambda row: row.reading)
        low, high = rows[n - 1], rows[n]
        share = min(1.0, max(0.0, (reading - low.reading) / (high.reading - low.reading)))
        return (
            low.correction + share * (high.correction - low.correction),
            (1 - share) * low.U / low.k + share * high.U / high.k,
        )
