"""The table of an expansion ratio: a row for each pressure that was built up in the vessel."""

from collections.abc import Sequence
from typing import Any, Literal

from pydantic import Field

from evaluation.base.errors import InputError
from evaluation.base.schema import Pressure, TemperatureDifference
from evaluation.methods.tables.columns import STANDARD, THERMOMETER, Columns, Layout, reading_set
from evaluation.methods.tables.settings import Settings
from evaluation.setup.apparatus import GasName
from evaluation.setup.readings import ReadingSet
from evaluation.standards.expansion_stage import MOST_EXPANSIONS
from evaluation.standards.setup import Setup

_FILL, _FILL_THERMOMETER, _VESSEL = "the fill gauge", "the fill's thermometer", "the vessel gauge"
MOST_FILLS = 20_000


class ExpansionSettings(Settings):
    either_mode = rounded = False

    name: str = Field("stage", min_length=1, description="Of the stage")
    """The name of the stage."""
    mode: Literal["absolute"] = "absolute"
    """The pressures of an expansion are absolute."""
    gas: GasName = "N2"
    """The gas."""
    u_temperature: TemperatureDifference = Field(0.0, ge=0, description="Of each thermometer")
    """The standard uncertainty of each thermometer."""
    rise: Pressure = Field(0.0, ge=0, description="By outgassing, until the reading")
    """The rise of pressure by outgassing, until the reading."""
    u_rise: Pressure = Field(0.0, ge=0)
    """Its standard uncertainty."""


def expansions_in_rows(columns: Columns) -> tuple[Setup, list[ReadingSet]]:
    """``reference`` is the vessel's pressure, and ``fill`` the mean of the row's fills."""
    table, settings, name = columns.table, columns.settings, columns.settings.name
    assert isinstance(settings, ExpansionSettings)
    if settings.bench:
        raise InputError("this table holds its standard", place="bench", remedy="Leave it out")
    fills = columns.all_pressures("fill")
    unit = table.unit_beside("U_fill", "fill", "pressure") or columns.unit
    found = table.uncertainties("U_fill", "pressure", unit, settings.k or 2.0, fills, True)
    counts = table.numbers("expansions") if table.has("expansions") else [1.0] * len(table)
    vessel, filled = (
        columns.measured(c, "temperature") for c in ("temperature", "fill_temperature")
    )
    start = []
    if table.has("start_temperature"):
        start = columns.measured("start_temperature", "temperature")
    sets: list[ReadingSet] = []
    for row, (fill, count, after) in enumerate(zip(fills, counts, columns.references, strict=True)):
        if count % 1 or not 1 <= count <= min(MOST_EXPANSIONS, MOST_FILLS - len(sets)):
            limits = f"from 1 to {MOST_EXPANSIONS}, and {MOST_FILLS} in all"
            raise table.error(row, "expansions", f"this is no whole number {limits}", "Correct it")
        if not 0 < after < fill:
            problem = "the vessel's pressure must lie between zero and the fill pressure"
            raise table.error(row, "fill", problem, "Check both, and their units")
        read = {_FILL: fill, _FILL_THERMOMETER: filled[row]}
        sets += [reading_set(row, "fill", read, later=-0.5)] * int(count)
        read = {name: after, THERMOMETER: vessel[row]}
        read |= {_FILL_THERMOMETER: start[row]} if start else {}
        sets.append(reading_set(row, "point", read, nominal=columns.nominals[row]))
    stage = {
        "kind": "expansion-stage",
        "fill": _FILL,
        "fill_thermometer": _FILL_THERMOMETER,
        "vessel": _VESSEL,
        "ratio": {"value": 0.5, "u": 0.0},
        "rise": {"value": settings.rise, "u": settings.u_rise},
        "inlet": "",
        "valve": "",
    }
    standards = {
        STANDARD: stage,
        _FILL: _stated(_FILL, fills, [2 * u for u in table.filled("U_fill", found)]),
        _VESSEL: _stated(name, columns.references, columns.expanded),
    }
    probe = {"u_temperature": settings.u_temperature}
    instruments = {name: columns.gauge(), _FILL: {}, THERMOMETER: probe, _FILL_THERMOMETER: probe}
    roles = {"thermometer": THERMOMETER}
    return columns.setup([name], instruments, roles, gas=settings.gas, standards=standards), sets


def _stated(instrument: str, pressures: Sequence[float], Us: Sequence[float]) -> dict[str, Any]:
    """A gauge whose certificate is the table's own pressures, which need no correction."""
    rows = dict(sorted(zip(pressures, Us, strict=True)))
    rows[2 * max(rows)] = rows[max(rows)]
    corrections = [{"reading": p, "correction": 0.0, "U": U} for p, U in rows.items()]
    return {"kind": "reference-gauge", "instrument": instrument, "corrections": corrections}


EXPANSIONS = Layout(
    expansions_in_rows,
    ExpansionSettings,
    ("fill", "U_fill", "temperature", "fill_temperature"),
    "expansions start_temperature",
)
