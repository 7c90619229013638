"""The table of two balances: a row for each load that was added to a null."""

from typing import Annotated, Literal

from pydantic import Field

from evaluation.base.errors import InputError
from evaluation.base.schema import (
    SIGNED,
    Acceleration,
    Area,
    Density,
    Fraction,
    PerKelvin,
    PerPressure,
    Pressure,
    Temperature,
    TemperatureDifference,
)
from evaluation.methods.tables.columns import STANDARD, Columns, Layout, reading_set
from evaluation.methods.tables.floated import INDICATOR, RESIDUAL, ROOM_COLUMNS
from evaluation.methods.tables.settings import GaugeSettings
from evaluation.physics.piston import CONVENTIONAL_DENSITY
from evaluation.setup.readings import Load, ReadingSet
from evaluation.setup.tables import standard_uncertainties
from evaluation.standards.setup import Setup

_SIDES = ("high", "low")
_LINE = "line"


class PairSettings(GaugeSettings):
    of_the_room = ("room_pressure", "line_pressure")

    line_pressure: Pressure = Field(gt=0)
    """The pressure at which both balances float."""
    gravity: Acceleration = Field(gt=0)
    """The local gravity."""
    u_gravity: Acceleration = Field(0.0, ge=0)
    """Its standard uncertainty."""
    area: Area = Field(gt=0, description="Of the balance that takes the added masses")
    """The effective area of the balance that takes the added masses."""
    u_area: Fraction = Field(ge=0, description="Relative")
    """Its relative standard uncertainty."""
    distortion: Annotated[PerPressure, SIGNED] = 0.0
    """The distortion coefficient λ of that area."""
    expansion: PerKelvin = Field(description="α of the piston plus α of the cylinder")
    masses: Literal["true", "conventional"] = "true"
    """Whether the masses are true or conventional ones."""
    density: Density = Field(CONVENTIONAL_DENSITY, gt=500, description="Of the added masses")
    """The density of the added masses."""
    u_temperature: TemperatureDifference = Field(0.0, ge=0)
    """The standard uncertainty of the pistons' thermometers."""
    u_temperature_change: TemperatureDifference = Field(0.0, ge=0, le=5)
    """The standard uncertainty of a piston's warming since the null."""
    u_null: Pressure = Field(0.0, ge=0)
    """The standard uncertainty of the null."""
    room_temperature: Temperature | None = Field(None, gt=0)
    """The room's temperature, where no column has it."""
    room_pressure: Pressure | None = Field(None, gt=0)
    """The room's pressure, where no column has it."""
    room_humidity: Fraction | None = Field(None, ge=0, le=1)
    """The room's humidity, where no column has it."""


def added_masses(columns: Columns) -> tuple[Setup, list[ReadingSet]]:
    """The two pistons are taken as alike. A negative mass was added on the low side."""
    table, settings, gauges = columns.table, columns.settings, columns.gauges()
    assert isinstance(settings, PairSettings)
    if settings.bench:
        raise InputError("this table holds its standard", place="bench", remedy="Leave it out")
    masses = table.numbers("mass", "mass")
    us = standard_uncertainties(table, "u_mass", "mass", table.unit("mass", "mass"), masses)
    columns.limit(zip(masses, us, strict=True), "loads")
    added = {load: f"{n}" for n, load in enumerate(dict.fromkeys(zip(masses, us, strict=True)), 1)}
    for row, (mass, nominal) in enumerate(zip(masses, columns.nominals, strict=True)):
        if not (nominal and 0.5 < mass * settings.gravity / settings.area / nominal < 2):
            problem = "this mass does not make about the row's nominal pressure"
            raise table.error(row, "mass", problem, "Check its unit, its sign and the area")
    readings = columns.all_pressures("reading", mode="differential")
    columns.doubt_readings("reading", readings)
    zeros = columns.pressures("zero", "reading", "differential")
    left = columns.pressures("indicator", mode="differential")
    warm = {
        (side, when): columns.measured(f"{side}_{when}", "temperature")
        for side in _SIDES
        for when in ("at_null", "temperature")
    }
    roles, room = {"zero_indicator": INDICATOR}, {RESIDUAL: [0.0] * len(table)}
    for role, (instrument, dimension) in ROOM_COLUMNS.items() if settings.mode == "gauge" else ():
        roles[role], room[instrument] = instrument, columns.measured(role, dimension)

    sets = []
    for row, (name, mass) in enumerate(zip(gauges, masses, strict=True)):
        around = {instrument: values[row] for instrument, values in room.items()}
        null, point = (
            {**around, **{_thermometer(side): warm[side, when][row] for side in _SIDES}}
            for when in ("at_null", "temperature")
        )
        base = {_balance(side): Load("piston", (_LINE,)) for side in _SIDES}
        loaded = {_balance(_SIDES[mass < 0]): Load("piston", (_LINE, added[mass, us[row]]))}
        if (zero := zeros[row]) is not None:
            sets.append(reading_set(row, "bypass", {name: zero}, later=-0.6))
        null[INDICATOR] = left[row] or 0.0
        sets.append(reading_set(row, "null", null, later=-0.3, loads=base))
        point[name], nominal = readings[row], columns.nominals[row]
        sets.append(reading_set(row, "point", point, nominal=nominal, loads=base | loaded))

    reach = {"full_scale": settings.full_scale or max(map(abs, columns.nominals))}
    instruments = {name: {**columns.gauge(), "mode": "differential", **reach} for name in gauges}
    names = list(instruments)
    instruments |= {_thermometer(s): {"u_temperature": settings.u_temperature} for s in _SIDES}
    setup = columns.setup(
        names,
        {**instruments, RESIDUAL: {}, INDICATOR: reach},
        roles | {"bypass": "the bypass"},
        gravity={"value": settings.gravity, "u": settings.u_gravity},
        standards=_standards(settings, added),
    )
    return setup, sets


def _balance(side: str) -> str:
    return f"the {side} side"


def _thermometer(side: str) -> str:
    return f"the {side} side's thermometer"


def _standards(settings: PairSettings, added: dict[tuple[float, float], str]) -> dict[str, object]:
    line = settings.line_pressure * settings.area / settings.gravity
    piston = {
        "name": "piston",
        "area": {"value": settings.area, "u": settings.area * settings.u_area},
        "distortion": {"value": settings.distortion, "u": 0.0},
        "expansion": {"value": settings.expansion, "u": 0.0},
    }
    balance = {
        "kind": "pressure-balance",
        "pistons": [piston],
        "weights": [
            {"name": name, "mass": abs(mass), "u_mass": u, "density": settings.density}
            for (mass, u), name in {(line, 0.0): _LINE, **added}.items()
        ],
        "masses": settings.masses,
        "trim": 1e-6,
        "residual_gauge": RESIDUAL,
    }
    pair = settings.model_dump(include={"line_pressure", "u_null", "u_temperature_change"})
    return {
        STANDARD: {"kind": "two-balances", **pair, **{side: _balance(side) for side in _SIDES}},
        **{_balance(side): {**balance, "thermometer": _thermometer(side)} for side in _SIDES},
    }


PAIRED = Layout(
    added_masses,
    PairSettings,
    (
        *("mass", "u_mass", "reading"),
        *("high_at_null", "high_temperature", "low_at_null", "low_temperature"),
    ),
    "zero indicator gauge room_temperature room_pressure room_humidity",
    states_reference=False,
)
