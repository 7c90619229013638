"""A pressure switch's table: a row for each ramp, with the standard's reading at the change."""

from typing import Annotated

from pydantic import Field

from evaluation.base.schema import Duration, Measured
from evaluation.methods.tables.columns import STANDARD, Columns, Layout
from evaluation.methods.tables.settings import Settings
from evaluation.setup.readings import ReadingSet, Sample
from evaluation.standards.setup import Setup

RATE, POLL = "rate", "poll"
"""The extras of a contact's sample."""


class SwitchSettings(Settings):
    rate: Annotated[float, Measured("pressure rate")] | None = Field(
        None, gt=0, description="Of the ramps, where no column has it"
    )
    """The rate of the ramps, where no column has it."""
    poll: Duration = Field(0.0, ge=0, description="Between two looks at the contact")
    """The time between two looks at the contact."""


def ramps(columns: Columns) -> tuple[Setup, list[ReadingSet]]:
    table, settings, gauges = columns.table, columns.settings, columns.gauges()
    assert isinstance(settings, SwitchSettings)
    table.require("nominal")
    rates, sets = _rates(columns, settings.rate), []
    for row, direction in enumerate(table.directions()):
        if direction is None:
            raise table.error(row, "direction", "the ramp has no direction", "Write up or down")
        extra = {RATE: abs(rates[row]) * (1 if direction == "up" else -1), POLL: settings.poll}
        contact = Sample(row + 1, row, 1.0, extra)
        sets.append(columns.point(row, {gauges[row]: contact}, direction=direction))
    switches = {name: {"instability": settings.instability} for name in gauges}
    reference = {STANDARD: {"resolution": settings.resolution}}
    return columns.setup(list(switches), {**switches, **reference}, {}), sets


def _rates(columns: Columns, stated: float | None) -> list[float]:
    table = columns.table
    if table.has(RATE) == (stated is not None):
        remedy = "Give either the column rate, or --set rate=..."
        raise table.error(None, None, "the rate of the ramps is not clear", remedy)
    if stated is not None:
        return [stated] * len(table)
    return table.filled(RATE, table.optional_numbers(RATE, "pressure rate"))


RAMPS = Layout(ramps, SwitchSettings, ("nominal", "direction"), f"{RATE} gauge")
