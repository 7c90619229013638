"""A weight set or a certificate's corrections, kept in a table beside the bench file."""

from collections.abc import Callable, Mapping, Sequence
from os import PathLike
from typing import TYPE_CHECKING, Any, Self

from pydantic import (
    BeforeValidator,
    Field,
    ValidationInfo,
    model_validator,
)
from pydantic.functional_validators import ModelWrapValidatorHandler

from evaluation.base.errors import InputError
from evaluation.base.files import beside
from evaluation.base.pressure_units import Mode
from evaluation.base.schema import FOLDER, TYPED, Density, Mass, Pressure, Schema, SignedPressure
from evaluation.base.typed_units import assumptions_in
from evaluation.setup.assembly import Assembly

if TYPE_CHECKING:
    from evaluation.tables import Table

_NAME = ("name", "weight")


class Weight(Schema):
    name: str
    """What the prompts call this weight."""
    mass: Mass = Field(gt=0)
    """Its mass."""
    u_mass: Mass = Field(ge=0)
    """The standard uncertainty of its mass."""
    density: Density = Field(gt=0)
    """Its density."""
    u_density: Density = Field(0.0, ge=0)
    """The standard uncertainty of its density."""


class Correction(Schema):
    """One row of a certificate: pressure = reading + correction."""

    reading: SignedPressure
    """What the gauge showed."""
    correction: SignedPressure
    """What is added to that reading to give the pressure."""
    U: Pressure = Field(ge=0)
    """The expanded uncertainty of the correction."""
    k: float = Field(2.0, gt=0)
    """The coverage factor of ``U``."""


def read_weights(
    path: str | PathLike[str], columns: Mapping[str, str] | None = None, sheet: str | None = None
) -> tuple[Weight, ...]:
    """Columns ``name``, ``mass``, ``u_mass``, ``density`` and perhaps ``u_density``, with units."""
    from evaluation.tables import read_table
    from evaluation.tables.plausible import possible_numbers

    table = read_table(
        path,
        [_NAME, "mass", "u_mass", "density"],
        sheet=sheet,
        columns=columns,
        uncertain={"mass": "u_mass", "density": "u_density"},
    )
    names = table.texts(_NAME)
    masses, densities = (possible_numbers(table, name, name) for name in ("mass", "density"))
    u_masses = uncertainties_beside(table, "mass", masses)
    u_densities = [0.0] * len(table)
    if table.has("u_density"):
        u_densities = uncertainties_beside(table, "density", densities)
    weights: dict[str, Weight] = {}
    for row, (name, mass, density) in enumerate(zip(names, masses, densities, strict=True)):
        if name in weights:
            raise table.error(row, _NAME, f"there are two weights {name!r}", "Rename one")
        weights[name] = Weight(
            name=name, mass=mass, u_mass=u_masses[row], density=density, u_density=u_densities[row]
        )
    return tuple(weights.values())


class TableSource(Assembly):
    """One that names a table: how that is to be read, and what the reader said of it."""

    sheet: str | None = None
    """The sheet of the workbook that it names, where several would fit."""
    columns: Mapping[str, str] = Field(default_factory=dict)
    """What the table's headings mean, such as ``{"Anzeige" = "reading (bar)"}``."""
    table_notes: tuple[str, ...] = ()
    """The reader's warnings. A run keeps them, as it keeps the rows."""

    @model_validator(mode="wrap")
    @classmethod
    def _with_notes(
        cls, data: Any, handler: ModelWrapValidatorHandler[Self], info: ValidationInfo
    ) -> Self:
        typed = bool(info.context and info.context.get(TYPED))
        named = isinstance(data, Mapping) and any(
            isinstance(data.get(key), str) for key, rows in cls.rows.items() if rows.read
        )
        if not (named or typed):
            return handler(data)
        notes, modes = [str(each) for each in assumptions_in(data)], []
        if named:
            from evaluation.tables.account import tables_read

            with tables_read() as sources:
                model = handler(data)
            for account in (source.account() for source in sources):
                notes += account.warnings
                modes += [account.mode] if account.mode else []
        else:
            model = handler(data)
            if model.sheet or model.columns:
                notes.append("The keys sheet and columns have no effect: no table is named.")
        found: dict[str, Any] = {}
        if modes and isinstance(model, CertificateSource):
            found["calibrated_in"] = model.calibrated_in or modes[0]
            if found["calibrated_in"] != modes[0]:
                notes.append(
                    f"Its certificate is for {modes[0]} pressure, but calibrated_in says "
                    f"{model.calibrated_in}."
                )
        found["table_notes"] = tuple(dict.fromkeys((*model.table_notes, *notes)))
        return model.model_copy(update={k: v for k, v in found.items() if v})


class CertificateSource(TableSource):
    calibrated_in: Mode | None = None
    """The mode of pressure for which its corrections hold. A DCC, or a unit like psia, tells."""


def from_file(read: Callable[..., tuple[Schema, ...]]) -> BeforeValidator:
    """Lets a list of rows be given as the name of a file, read as a ``TableSource`` says."""

    def rows(value: Any, info: ValidationInfo) -> Any:
        if not isinstance(value, str):
            return value
        if not value.strip() or "\0" in value:
            raise InputError("this is no file's name", remedy='Write it like "table.csv"')
        how = {key: given for key in ("columns", "sheet") if (given := (info.data or {}).get(key))}
        return read(beside((info.context or {}).get(FOLDER), value), **how)

    return BeforeValidator(rows)


def uncertainties_beside(table: "Table", name: str, values: Sequence[float]) -> list[float]:
    """``u_mass`` for ``mass``, whose name is its dimension too."""
    unit = table.unit_beside(f"u_{name}", name, name)
    us = standard_uncertainties(table, f"u_{name}", name, unit, values)
    for row, (u, value) in enumerate(zip(us, values, strict=True)):
        if u >= value:
            raise table.error(row, f"u_{name}", f"it is as large as the {name}", "Check its unit")
    return us


def standard_uncertainties(
    table: "Table",
    name: str | tuple[str, ...],
    dimension: str,
    unit: str | None,
    values: Sequence[float],
) -> list[float]:
    """Where the heading names no unit, it is that of the values."""
    from evaluation.tables.table import COVERAGE

    heading = table.heading(name)
    if heading.name.startswith("U_") and heading.k is None and not table.has(COVERAGE):
        raise table.error(
            None,
            name,
            f"{heading.text!r} is ambiguous: it may be a standard or an expanded uncertainty",
            "Write a small u for a standard one, or add (k=2)",
        )
    found = table.uncertainties(name, dimension, unit, of=values)
    if None in found:
        raise table.error(found.index(None), name, "the uncertainty is missing", "Fill it in")
    return [u or 0.0 for u in found]
