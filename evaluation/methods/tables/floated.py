"""The table of a piston gauge: a row for each time that it floated."""

from typing import Literal

from pydantic import Field

from evaluation.base.schema import (
    Acceleration,
    Density,
    Fraction,
    PerKelvin,
    Pressure,
    SurfaceTension,
    Temperature,
    TemperatureDifference,
)
from evaluation.methods.tables.columns import THERMOMETER, Columns, Layout, reading_set
from evaluation.methods.tables.settings import Settings
from evaluation.physics.piston import CONVENTIONAL_DENSITY
from evaluation.setup.readings import Load, ReadingSet
from evaluation.setup.tables import uncertainties_beside
from evaluation.standards.setup import Setup

INDICATOR, RESIDUAL = "the zero indicator", "the residual gauge"
ROOM_COLUMNS = {
    "room_temperature": ("the room's thermometer", "temperature"),
    "room_pressure": ("the barometer", "pressure"),
    "room_humidity": ("the hygrometer", "humidity"),
}


class PistonSettings(Settings):
    rounded = False
    absolute = ("u_residual",)
    of_the_room = ("room_pressure",)

    gravity: Acceleration = Field(gt=0)
    """The local gravity."""
    u_gravity: Acceleration = Field(0.0, ge=0)
    """Its standard uncertainty."""
    expansion: PerKelvin = Field(description="α of the piston plus α of the cylinder")
    u_expansion: PerKelvin = Field(0.0, ge=0)
    """The standard uncertainty of that sum."""
    masses: Literal["true", "conventional"] = "true"
    """Whether the masses are true or conventional ones."""
    temperature: Temperature | None = Field(None, gt=0, description="Where no column has it")
    """The temperature of the piston-cylinder, where no column has it."""
    u_temperature: TemperatureDifference = Field(0.0, ge=0)
    """Its standard uncertainty."""
    density: Density | None = Field(None, gt=0, description="Where no column has it")
    """The load's mean density, where no column has it."""
    u_density: Density = Field(0.0, ge=0)
    """Its standard uncertainty."""
    room_temperature: Temperature | None = Field(None, gt=0)
    """The room's temperature, where no column has it."""
    room_pressure: Pressure | None = Field(None, gt=0)
    """The room's pressure, where no column has it."""
    room_humidity: Fraction | None = Field(None, ge=0, le=1)
    """The room's humidity, where no column has it."""
    u_residual: Pressure = Field(0.0, ge=0)
    """The standard uncertainty of the pressure under the bell jar."""
    surface_tension: SurfaceTension = Field(0.0, ge=0, description="Of the oil, if there is any")
    """The surface tension of the oil, if there is any."""


def floated_loads(columns: Columns) -> tuple[Setup, list[ReadingSet]]:
    """The whole load is one mass."""
    table, settings, name = columns.table, columns.settings, columns.settings.name
    assert isinstance(settings, PistonSettings)
    loads = _loads(columns, settings)
    columns.limit(loads, "loads")
    weights = {load: f"{n}" for n, load in enumerate(dict.fromkeys(loads), 1)}
    read = {THERMOMETER: columns.measured("temperature", "temperature")}
    roles = {"thermometer": THERMOMETER}
    if settings.mode == "gauge":
        for role, (instrument, dimension) in ROOM_COLUMNS.items():
            roles[role], read[instrument] = instrument, columns.measured(role, dimension)
    else:
        roles["residual"], read[RESIDUAL] = (
            RESIDUAL,
            columns.all_pressures("residual", mode="absolute"),
        )
    if table.has("indicator"):
        roles["zero_indicator"] = INDICATOR
        read[INDICATOR] = columns.all_pressures("indicator", mode="differential")
    zeros = columns.pressures("zero", "indicator", "differential")
    speeds = table.optional_numbers("speed", "frequency")
    rotations, sets = table.optional_texts("rotation"), []
    for row, load in enumerate(loads):
        if (zero := zeros[row]) is not None:
            sets.append(reading_set(row, "bypass", {INDICATOR: zero}, later=-0.5))
        readings = {instrument: values[row] for instrument, values in read.items()}
        labels = {"rotation": sense.casefold()} if (sense := rotations[row]) else {}
        labels |= {"speed": f"{speeds[row]!r} Hz"} if speeds[row] is not None else {}
        on_piston = {name: Load("piston", (weights[load],))}
        sets.append(columns.point(row, readings, loads=on_piston, labels=labels))

    pressure, (mass, _, _) = max(zip(columns.references, loads, strict=True))
    if pressure <= 0:
        raise table.error(None, "reference", "no pressure is above zero", "Correct the column")
    piston = {
        "name": "piston",
        "area": {"value": mass * settings.gravity / pressure, "u": 0.0},
        "expansion": {"value": settings.expansion, "u": settings.u_expansion},
    }
    balance = {
        "pistons": [piston],
        "weights": [
            {"name": n, "mass": m, "u_mass": u, "density": rho, "u_density": settings.u_density}
            for (m, u, rho), n in weights.items()
        ],
        "masses": settings.masses,
        "correlated": True,
        "instability": settings.instability,
        "thermometer": THERMOMETER,
        "residual_gauge": RESIDUAL if RESIDUAL in read else None,
    }
    instruments = {
        THERMOMETER: {"u_temperature": settings.u_temperature},
        INDICATOR: {"resolution": settings.resolution},
        RESIDUAL: {"u_pressure": settings.u_residual},
    }
    # The reference is stated at the piston's level, so there is no head and any density will do.
    oil = {"name": "oil", "density": {"value": 900.0, "u": 0.0}}
    oil["surface_tension"] = {"value": settings.surface_tension, "u": 0.0}
    setup = columns.setup(
        [name],
        instruments,
        roles,
        gravity={"value": settings.gravity, "u": settings.u_gravity},
        liquid=oil if settings.surface_tension else None,
        piston_gauges={name: balance},
    )
    return setup, sets


def _loads(columns: Columns, settings: PistonSettings) -> list[tuple[float, float, float]]:
    """Each row's mass, its standard uncertainty and its density."""
    table = columns.table
    masses = columns.measured("mass", "mass")
    us = uncertainties_beside(table, "mass", masses)
    in_vacuum = settings.mode == "absolute" and settings.masses == "true"
    densities = (
        [CONVENTIONAL_DENSITY] * len(table) if in_vacuum else columns.measured("density", "density")
    )
    return list(zip(masses, us, densities, strict=True))


FLOATED = Layout(
    floated_loads,
    PistonSettings,
    ("nominal", "mass", "u_mass"),
    "density temperature room_temperature room_pressure room_humidity residual indicator zero "
    "rotation speed",
)
