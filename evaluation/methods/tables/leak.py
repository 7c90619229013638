"""The log of a leak test: a row for each reading of the sealed line."""

from dataclasses import replace

from evaluation.methods.tables.columns import STANDARD, THERMOMETER, Columns, Layout
from evaluation.methods.tables.settings import Settings
from evaluation.setup.readings import ReadingSet, Sample
from evaluation.standards.setup import Setup

BAROMETER = "the barometer"


def sealed_log(columns: Columns) -> tuple[Setup, list[ReadingSet]]:
    """Rows with one nominal pressure are one test. Without that column, all rows are."""
    table, settings = columns.table, columns.settings
    times = table.filled("time", table.optional_numbers("time", "time"))
    read: dict[str, list[float]] = {STANDARD: columns.references}
    roles = {}
    if table.has("temperature"):
        roles["thermometer"] = THERMOMETER
        read[THERMOMETER] = columns.measured("temperature", "temperature")
    if settings.mode == "gauge" and table.has("air_pressure"):
        roles["room_pressure"] = BAROMETER
        read[BAROMETER] = columns.measured("air_pressure", "pressure")
    nominals = columns.nominals if table.has("nominal") else columns.references[:1] * len(table)
    sets: list[ReadingSet] = []
    for row, (time, nominal) in enumerate(zip(times, nominals, strict=True)):
        goes_on = bool(row) and nominal == nominals[row - 1]
        if goes_on and time <= times[row - 1]:
            remedy = "Sort the rows by time, and give another test another nominal pressure"
            raise table.error(row, "time", "this is no later than the row before", remedy)
        samples = {name: (Sample(row + 1, time, values[row]),) for name, values in read.items()}
        point = columns.point(row, {}, nominal=nominal)
        sets.append(replace(point, step=sets[-1].step if goes_on else row + 1, samples=samples))
    instruments = {settings.name: {"instability": settings.instability}}
    reference = {STANDARD: {"resolution": settings.resolution}}
    return columns.setup([settings.name], {**instruments, **reference}, roles), sets


SEALED_LOG = Layout(sealed_log, Settings, ("time",), "temperature air_pressure")
