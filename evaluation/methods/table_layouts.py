"""Each method's table, as the bench and the sets of readings that a run would have given."""

from collections.abc import Callable
from typing import Any

from evaluation.base.direction import Direction
from evaluation.methods.srg_ion import DECELERATION, SPEED
from evaluation.methods.table_columns import Columns, reading_set
from evaluation.methods.table_settings import PistonSettings, RotorSettings, VacuumSettings
from evaluation.physics.piston import CONVENTIONAL_DENSITY
from evaluation.setup.bench import Setup
from evaluation.setup.gauge import Gauge
from evaluation.setup.observations import Load, ReadingSet, Sample
from evaluation.setup.tables import uncertainties_beside
from evaluation.tables.columns import DIRECTION

Layout = Callable[[Columns], tuple[Setup, list[ReadingSet]]]

THERMOMETER, INDICATOR, RESIDUAL = "the thermometer", "the zero indicator", "the residual gauge"
_ROOM = {
    "room_temperature": ("the room's thermometer", "temperature"),
    "room_pressure": ("the barometer", "pressure"),
    "room_humidity": ("the hygrometer", "humidity"),
}


def series_side_by_side(columns: Columns) -> tuple[Setup, list[ReadingSet]]:
    """DKD-R 6-1: a row for each pressure, and the series M1 to M6 as columns."""
    table, name, sets = columns.table, columns.settings.name, []
    first_rows: dict[float, int] = {}
    for row, nominal in enumerate(columns.nominals):
        if first_rows.setdefault(nominal, row) != row:
            remedy = "Give each pressure one row, with its series side by side"
            raise table.error(row, "reference", "this pressure stands twice", remedy)
    if table.has("M7"):
        raise table.error(None, "M7", "there are at most six series", "Remove this column")
    measured = [any(x is not None for x in columns.pressures(f"M{n}", "M1")) for n in range(1, 7)]
    last = max((n for n in range(6) if measured[n]), default=0)
    for n in range(last + 1):
        if not measured[n]:
            remedy = "Number the series from M1 on, with none left out"
            raise table.error(None, None, f"the series M{n + 1} has no readings", remedy)
        direction = "down" if n % 2 else "up"
        column = f"M{n + 1}"
        if table.heading(column).direction not in (None, direction):
            remedy = "Number rising series M1, M3 and M5, and falling ones M2, M4 and M6"
            raise table.error(None, column, f"{column} is taken as the way {direction}", remedy)
        readings = columns.all_pressures(column, "M1")
        columns.doubt_readings(column, readings)
        for row, reading in enumerate(readings):
            keys = {"direction": direction, "labels": {"series": n + 1}}
            sets.append(columns.point(row, {name: reading}, **keys))
    return columns.setup([name], {name: _gauge(columns)}, {}), sets


def series_in_rows(columns: Columns) -> tuple[Setup, list[ReadingSet]]:
    """A row for each reading, with its cycle; or else in the order in which they were taken."""
    table, gauges = columns.table, columns.gauges()
    table.texts(DIRECTION)  # every row needs one
    readings = columns.all_pressures("reading")
    columns.doubt_readings("reading", readings)
    cycles = table.texts("cycle") if table.has("cycle") else [""] * len(table)
    turns: dict[str, tuple[int, Direction | None, float]] = {}
    order = {cycle: n for n, cycle in enumerate(dict.fromkeys(cycles))}
    sets = []
    for row, (name, direction) in enumerate(zip(gauges, table.directions(), strict=True)):
        nominal = columns.nominals[row]
        series, before, last = turns.get(name, (1, direction, nominal))
        begins_again = nominal < last if direction == "up" else nominal > last
        series += direction != before or begins_again
        turns[name] = series, direction, nominal
        if cycles[row]:
            series = 2 * order[cycles[row]] + (1 if direction == "up" else 2)
        keys = {"direction": direction, "labels": {"series": series}}
        sets.append(columns.point(row, {name: readings[row]}, **keys))
    sets.sort(key=lambda each: each.labels["series"])
    instruments = dict.fromkeys(gauges, _gauge(columns))
    return columns.setup(list(instruments), instruments, {}), sets


def vacuum_rows(columns: Columns) -> tuple[Setup, list[ReadingSet]]:
    """A row for each set. A zero stands in its row, or in a row of its own at nominal 0."""
    table, settings, gauges = columns.table, columns.settings, columns.gauges()
    assert isinstance(settings, VacuumSettings)
    gauge, rotors = _gauge(columns), isinstance(settings, RotorSettings)
    temperatures = []
    if rotors or gauge.get("head_temperature"):
        temperatures = columns.measured("temperature", "temperature")
    shown, zeros = (
        _samples(columns, "reading", DECELERATION),
        _samples(columns, "zero", "residual_drag"),
    )
    runs, directions, sets = table.optional_texts("run"), table.directions(), []
    instruments: dict[str, dict[str, Any]] = {}
    for row, (name, sample, zero) in enumerate(zip(gauges, shown, zeros, strict=True)):
        if sample is None:
            column = "reading" if table.has("reading") or not rotors else DECELERATION
            table.require(column)
            raise table.error(row, column, "the value is missing", "Fill it in, or remove the row")
        if not sample.extra:
            instruments.setdefault(name, {k: v for k, v in gauge.items() if "rotor" not in k})
        elif gauge.get("rotor_diameter") and gauge.get("rotor_density"):
            instruments[name] = gauge
        else:
            remedy = "Add --set rotor_diameter=... and --set rotor_density=..."
            raise table.error(row, DECELERATION, "the rotor is not described", remedy)
        labels = {"run": run} if (run := runs[row]) else {}
        if zero:
            sets.append(reading_set(row, "zero", {name: zero}, later=-0.5, labels=labels))
        vessel = {THERMOMETER: temperatures[row]} if temperatures else {}
        keys = {"direction": directions[row], "labels": labels}
        sets.append(columns.point(row, {name: sample, **vessel}, **keys))
    names, roles = list(instruments), {"thermometer": THERMOMETER} if temperatures else {}
    instruments.setdefault(THERMOMETER, {"u_temperature": settings.u_temperature})
    return columns.setup(names, instruments, roles, gas=settings.gas), sets


def floated_loads(columns: Columns) -> tuple[Setup, list[ReadingSet]]:
    """A row for each time that the piston floated, with the whole load as one mass."""
    table, settings, name = columns.table, columns.settings, columns.settings.name
    assert isinstance(settings, PistonSettings)
    loads = _loads(columns, settings)
    columns.limit(loads, "loads")
    weights = {load: f"{n}" for n, load in enumerate(dict.fromkeys(loads), 1)}
    read = {THERMOMETER: columns.measured("temperature", "temperature")}
    roles = {"thermometer": THERMOMETER}
    if settings.mode == "gauge":
        for role, (instrument, dimension) in _ROOM.items():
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
    rotations, sets = table.optional_texts("rotation"), []
    for row, load in enumerate(loads):
        if (zero := zeros[row]) is not None:
            sets.append(reading_set(row, "bypass", {INDICATOR: zero}, later=-0.5))
        readings = {instrument: values[row] for instrument, values in read.items()}
        labels = {"rotation": sense.casefold()} if (sense := rotations[row]) else {}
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


def _gauge(columns: Columns) -> dict[str, Any]:
    """The settings that describe the gauge under test."""
    keys = set(Gauge.model_fields) - {"u_temperature", "mode"}
    return {**columns.settings.model_dump(include=keys), "display_unit": columns.unit}


def _samples(columns: Columns, pressure: str, deceleration: str) -> list[Sample | None]:
    """A rotor's sample is its deceleration; any other gauge's is its pressure."""
    table, samples = columns.table, []
    rates: list[float | None] = [None] * len(table)
    speeds = rates
    if isinstance(columns.settings, RotorSettings):
        rates = table.optional_numbers(deceleration, "rate", "/s")
        if deceleration == DECELERATION:
            speeds = table.optional_numbers(SPEED, "frequency", "Hz")
    values = columns.pressures(pressure, "reading" if pressure == "zero" else None)
    if pressure == "reading":
        columns.doubt_readings(pressure, values)
    for row, (value, rate, speed) in enumerate(zip(values, rates, speeds, strict=True)):
        extra = {} if rate is None else {DECELERATION: rate, **({SPEED: speed} if speed else {})}
        samples.append(
            Sample(row + 1, row, value or 0.0, extra) if extra or value is not None else None
        )
    return samples
