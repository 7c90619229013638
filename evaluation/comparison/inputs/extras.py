"""The tables beside the results: checks of the transfer standard, and the link."""

from functools import partial
from pathlib import Path

from evaluation.comparison.inputs import columns
from evaluation.comparison.inputs.components import WHOLE, column_name, read_column
from evaluation.comparison.inputs.model import Linking, Result, Roll, Rounded, name_key
from evaluation.comparison.inputs.settings import Component, Link, Transfer
from evaluation.tables import Table, read_table


def read_checks(
    transfer: Transfer, folder: Path, dimension: str | None, unit: str
) -> tuple[Result, ...]:
    if transfer.file is None:
        return ()
    given = transfer.instability == "given"
    component = Component(
        column=transfer.column or "u",
        unit=transfer.unit,
        kind="relative" if transfer.relative else None,
    )
    name = column_name(component) if given else transfer.column or columns.VALUE
    table = read_table(folder / transfer.file, [name], columns=transfer.columns)
    points = columns.points(table, pressures=True)
    gauges = [gauge or "" for gauge in table.optional_texts(columns.GAUGE)]
    dates = table.optional_dates(columns.DATE)
    cycles = [
        cycle or (date.date().isoformat() if date else "")
        for cycle, date in zip(table.optional_texts(columns.CYCLE), dates, strict=True)
    ]
    table.refuse_duplicates(zip(map(name_key, gauges), cycles, points, strict=True), name)
    column = read_column(table, component, dimension, unit) if given else None
    cells = column.cells if column else columns.rounded(table, name, dimension, transfer.unit)
    table.overrule(name, "`unit`", transfer.unit)
    weights = None
    if transfer.drift_fit == "weighted" and not given:
        weights = read_column(
            table,
            WHOLE.model_copy(update={"correlated_across": ()}),
            dimension,
            table.unit(name) or transfer.unit or unit,
        )
    checks = []
    for n, cell in enumerate(cells):
        if cell is None:
            table.leave_out(n, "it has no value")
        else:
            part = column.part(cell, points[n]) if column else None
            value, parts = (Rounded(0.0), (part,)) if part else (cell, ())
            if weights:
                if not (
                    (u := weights.cells[n]) and u.value and (own := weights.part(u, points[n]))
                ):
                    raise weights.blame(n)("a weighted fit needs each check's u", "Fill it in")
                parts = (own,)
            blame = partial(table.error, n, name)
            checks.append(
                Result("", gauges[n], cycles[n], points[n], dates[n], value, parts, blame)
            )
    return tuple(checks)


def read_linking(
    link: Link, folder: Path, roll: Roll, dimension: str | None
) -> tuple[Linking, ...]:
    table = read_table(
        folder / link.file,
        [columns.LAB, link.d, link.U],
        columns=link.columns,
        uncertain={link.d: link.U},
    )
    labs, points = columns.labs(table, roll), columns.points(table, pressures=True)
    table.refuse_duplicates(zip(labs, points, strict=True), columns.LAB)
    relative = table.dimension(link.d) == "fraction" and dimension != "fraction"
    dimension = "fraction" if relative else dimension
    other = _differences(table, link.d, link.U, link.k, dimension)
    table.overrule(link.U, "`k`", k=link.k if "k" in link.model_fields_set else None)
    own: list[tuple[Rounded, Rounded] | None] = [None] * len(table)
    if link.own_d and link.own_U:
        table.require(link.own_d, link.own_U)
        own = _differences(table, link.own_d, link.own_U, link.k, dimension)
    for n, (point, there) in enumerate(zip(points, other, strict=True)):
        if not link.holds(point.nominal):
            table.leave_out(n, "outside the link's range", warn=False)
        elif there is None:
            table.leave_out(n, "it has no value")
    return tuple(
        Linking(lab, point, *there, here[0] if here else None, here[1] if here else None, relative)
        for lab, point, there, here in zip(labs, points, other, own, strict=True)
        if there and link.holds(point.nominal)
    )


def _differences(
    table: Table, d: str, expanded: str, k: float, dimension: str | None
) -> list[tuple[Rounded, Rounded] | None]:
    """d, and U for k = 2."""
    differences = columns.rounded(table, d, dimension or "fraction")
    unit = table.unit_beside(expanded, d, dimension)
    standard = table.uncertainties(expanded, dimension or "fraction", unit, k=k)
    doubled = columns.with_steps(table, expanded, [u and 2 * u for u in standard], None)
    for row, (difference, u) in enumerate(zip(differences, doubled, strict=True)):
        if difference and not (u and u.value):
            raise table.error(row, expanded, "U is missing or not positive", "Fill it in")
    # The digits of a zero such as 0.0E+00 say nothing; those of its U do.
    return [
        (a if a.value else Rounded(0.0, min(a.step, b.step)), b) if a and b else None
        for a, b in zip(differences, doubled, strict=True)
    ]
