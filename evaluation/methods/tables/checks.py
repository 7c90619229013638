"""An intermediate check's table: a row for each reading of the standard and the check gauge."""

from evaluation.methods.tables.columns import STANDARD, Columns, Layout
from evaluation.methods.tables.settings import GaugeSettings
from evaluation.setup.readings import ReadingSet
from evaluation.standards.setup import Setup

STATED_U = "U of the check gauge"
"""Among a set's readings: that of its certificate at this pressure, at k = 2."""
_OWN = "the check gauge"


def check_rows(columns: Columns) -> tuple[Setup, list[ReadingSet]]:
    table, name = columns.table, columns.settings.name
    readings, Us = columns.all_pressures("reading"), columns.all_pressures("U_check", "reading")
    columns.doubt_readings("reading", readings)
    corrections, sets = columns.pressures("correction", "reading"), []
    heading = table.heading("U_check")
    k = heading.k or (1.0 if heading.standard else 2.0)
    for row, (reading, correction, U) in enumerate(zip(readings, corrections, Us, strict=True)):
        if U <= 0:
            raise table.error(row, "U_check", "this is not above zero", "Give its certificate's U")
        sets.append(columns.point(row, {name: reading + (correction or 0.0), STATED_U: 2 * U / k}))
    standards = {
        STANDARD: {"kind": "typed", "instrument": STANDARD},
        _OWN: {"kind": "typed", "instrument": name},
    }
    return columns.setup([name], {name: columns.gauge()}, {}, standards=standards), sets


CHECKS = Layout(check_rows, GaugeSettings, ("reading", "U_check"), "correction")
