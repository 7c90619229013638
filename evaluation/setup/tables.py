"""A weight set or a certificate's corrections, kept in a table beside the bench file."""

from collections.abc import Callable
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pydantic import BeforeValidator, Field, ValidationInfo

from evaluation.errors import InputError
from evaluation.files import beside
from evaluation.schema import FOLDER, Density, Mass, Pressure, Table

if TYPE_CHECKING:
    from evaluation.tables import Table as Sheet

_NAME = ("name", "weight")
_SUMS = (
    "total",
    "totals",
    "grand total",
    "total mass",
    "sum",
    "summe",
    "gesamt",
    "totale",
    "итого",
)
_READING = ("reading", "indication")
_REFERENCE = ("reference", "pressure")
_ERROR = ("error", "deviation")
_UNCERTAINTY = ("U", "uncertainty", "expanded uncertainty")


class Weight(Table):
    name: str
    mass: Mass = Field(gt=0)
    u_mass: Mass = Field(ge=0)
    density: Density = Field(gt=0)
    u_density: Density = Field(0.0, ge=0)


class Correction(Table):
    """One row of a certificate: pressure = reading + correction."""

    reading: Pressure
    correction: Pressure
    U: Pressure = Field(ge=0)
    k: float = Field(2.0, gt=0)


def read_weights(path: str | PathLike[str]) -> tuple[Weight, ...]:
    """Columns ``name``, ``mass``, ``u_mass``, ``density`` and perhaps ``u_density``, with units."""
    from evaluation.tables import read_table

    table = read_table(path, [_NAME, "mass", "u_mass", "density"])
    names, masses = table.texts(_NAME), table.numbers("mass", "mass")
    densities = table.numbers("density", "density")
    u_masses = standard_uncertainties(table, "u_mass", "mass", table.unit("mass"))
    u_densities = [0.0] * len(table)
    if table.has("u_density"):
        u_densities = standard_uncertainties(table, "u_density", "density", table.unit("density"))
    weights: dict[str, Weight] = {}
    for row, (name, mass, density) in enumerate(zip(names, masses, densities, strict=True)):
        if name in weights:
            raise table.error(row, _NAME, f"there are two weights {name!r}", "Rename one")
        if name.casefold().rstrip(":") in _SUMS:
            raise table.error(row, _NAME, f"{name!r} is a sum, not a weight", "Remove the row")
        if mass <= 0 or density <= 0:
            column = "mass" if mass <= 0 else "density"
            raise table.error(row, column, f"a {column} must be positive", "Correct it")
        weights[name] = Weight(
            name=name, mass=mass, u_mass=u_masses[row], density=density, u_density=u_densities[row]
        )
    return tuple(weights.values())


def read_corrections(path: str | PathLike[str]) -> tuple[Correction, ...]:
    """Columns ``reading``, ``U`` with its k, and ``correction``, ``error`` or ``reference``.

    A file that ends in ``.xml`` is a Digital Calibration Certificate.
    """
    if Path(path).suffix.lower() == ".xml":
        from evaluation.certificate.dcc_reading import read_dcc_corrections

        return read_dcc_corrections(Path(path))
    from evaluation.tables import read_table

    table = read_table(path, [_READING, _UNCERTAINTY])
    readings, unit = table.numbers(_READING, "pressure"), table.unit(_READING)
    if table.has("correction"):
        corrections = table.numbers("correction", "pressure", unit)
    elif table.has(_ERROR):
        corrections = [-error for error in table.numbers(_ERROR, "pressure", unit)]
    elif table.has(_REFERENCE):
        references = table.numbers(_REFERENCE, "pressure", unit)
        corrections = [p - reading for p, reading in zip(references, readings, strict=True)]
    else:
        remedy = "Add a column 'correction', 'error' or 'reference'"
        raise table.error(None, None, "the corrections are missing", remedy)
    us = standard_uncertainties(table, _UNCERTAINTY, "pressure", unit)
    rows: dict[float, Correction] = {}
    for row, (reading, correction, u) in enumerate(zip(readings, corrections, us, strict=True)):
        if reading in rows:
            remedy = "Keep one row for it, with the mean of rising and falling pressure"
            raise table.error(row, _READING, "this reading stands twice", remedy)
        rows[reading] = Correction(reading=reading, correction=correction, U=2 * u)
    if len(rows) < 2:
        raise table.error(None, None, "a certificate needs two rows or more", "Add its other rows")
    return tuple(rows[reading] for reading in sorted(rows))


def from_file(read: Callable[[Path], tuple[Table, ...]]) -> BeforeValidator:
    """Lets a list of rows be given as the name of a file."""

    def rows(value: Any, info: ValidationInfo) -> Any:
        if not isinstance(value, str):
            return value
        if not value.strip() or "\0" in value:
            raise InputError("this is no file's name", remedy='Write it like "table.csv"')
        return read(beside((info.context or {}).get(FOLDER), value))

    return BeforeValidator(rows)


def standard_uncertainties(
    table: "Sheet", name: str | tuple[str, ...], dimension: str, unit: str | None
) -> list[float]:
    """Where the heading names no unit, it is that of the values."""
    heading = table.heading(name)
    if heading.name.startswith("U_") and heading.k is None and not table.has("k"):
        raise table.error(
            None,
            name,
            f"{heading.text!r} is ambiguous: it may be a standard or an expanded uncertainty",
            "Write a small u for a standard one, or add (k=2)",
        )
    found = table.uncertainties(name, dimension, unit)
    if None in found:
        raise table.error(found.index(None), name, "the uncertainty is missing", "Fill it in")
    return [u or 0.0 for u in found]
