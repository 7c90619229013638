"""A certificate's corrections from a table, whichever of its usual columns it prints."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from evaluation.base.collection import collection_paused
from evaluation.base.findings import FindingKind
from evaluation.base.units import dimension_of, format_pressure
from evaluation.setup.directions import one_row_a_point
from evaluation.setup.tables import Correction, standard_uncertainties
from evaluation.tables import Table, read_table
from evaluation.tables.columns import Name

READING = ("reading", "indication", "indicated", "indicated pressure")
REFERENCE = ("reference", "reference pressure", "pressure")
CORRECTION = "correction"
ERROR = ("error", "deviation", "error of indication")
NOMINAL = ("nominal", "nominal pressure")
UNCERTAINTY = ("U", "uncertainty", "expanded uncertainty")

JOINED = FindingKind(
    "rows-joined", "rows of one point are joined, as if they were rising and falling"
)
SHARE_OF = FindingKind(
    "share-not-of-full-scale", "it is taken as a share of the {whole}, and not of full scale"
)
DISAGREES = FindingKind("columns-disagree", "this is used, but does not agree with {other}")
LARGE = FindingKind("large-correction", "this is over a quarter of the range: check its unit")


@collection_paused()
def read_table_corrections(
    path: Path, columns: Mapping[str, str] | None, sheet: str | None
) -> tuple[Correction, ...]:
    uncertain: dict[Name, str] = dict.fromkeys((CORRECTION, ERROR, REFERENCE), "U")
    required = [(*READING, *REFERENCE[:2]), UNCERTAINTY]
    table = read_table(path, required, sheet=sheet, columns=columns, uncertain=uncertain, way="up")
    base = READING if table.has(READING) else REFERENCE
    rows, directions = _rows(table, base), table.directions()
    nominals = table.numbers(NOMINAL, "pressure", table.unit(base)) if table.has(NOMINAL) else []
    if {"up", "down"} <= {heading.direction for heading in table.headings}:
        table.way = "down"  # the two ways stand side by side, so that each row is one point
        nominals = [*map(float, range(len(rows)))] * 2
        return _points(table, one_row_a_point(rows + _rows(table, base), nominals))
    points = one_row_a_point(rows, nominals, directions)
    if len(points) < len(rows) and not any(directions):
        if len(points) < 2 and len({row.reading for row in rows}) < len(rows):
            remedy = "Keep one row for it, or add a column 'direction'"
            raise table.error(1, base, "this reading stands twice", remedy)
        table.warn(None, None, JOINED())
    return _points(table, points)


def _rows(table: Table, base: Name) -> list[Correction]:
    given = [name for name in (CORRECTION, ERROR, REFERENCE) if table.has(name) and name != base]
    if not given:
        remedy = "Add a column 'correction', 'error' or 'reference'"
        raise table.error(None, None, "the corrections are missing", remedy)
    _take_mode(table)
    pressures = table.numbers(base, "pressure")
    found = {name: _corrections(table, name, base, pressures) for name in given}
    corrections = found[given[0]]
    readings = [p - c * (base != READING) for p, c in zip(pressures, corrections, strict=True)]
    partner = given[0] if _is_in_pressure(table, given[0]) else base
    unit = table.unit_beside(UNCERTAINTY, partner, "pressure")
    if partner != given[0] and table.units(given[0]) and not table.units(UNCERTAINTY):
        problem = "its unit is ambiguous: the corrections are shares, and the readings pressures"
        raise table.error(None, UNCERTAINTY, problem, "Name it in the heading")
    us = standard_uncertainties(table, UNCERTAINTY, "pressure", unit, readings)
    for name in given[1:]:
        _hold_together(table, (given[0], name, base), corrections, found[name], us)
    _doubt_sizes(table, given[0], readings, corrections, us)
    return [
        Correction(reading=reading, correction=correction, U=2 * u)
        for reading, correction, u in zip(readings, corrections, us, strict=True)
    ]


def _is_in_pressure(table: Table, name: Name) -> bool:
    return any(dimension_of(unit) == "pressure" for unit in table.units(name, "pressure"))


def _take_mode(table: Table) -> None:
    modes = sorted(table.modes(READING) | table.modes(REFERENCE) | table.modes(NOMINAL))
    if modes:
        name: Name
        for name in (READING, REFERENCE, NOMINAL):
            table.require_mode(name, modes[0])
        for name in (CORRECTION, ERROR):
            table.require_mode(name, modes[0], "differential")
        table.mode = modes[0]


def _corrections(table: Table, name: Name, base: Name, pressures: Sequence[float]) -> list[float]:
    """A relative correction is a share of the reading, and a relative error one of the pressure."""
    unit = table.unit_beside(name, base, "pressure")
    if name == REFERENCE:
        references = table.numbers(name, "pressure", unit)
        return [p - reading for p, reading in zip(references, pressures, strict=True)]
    dimensions = set(map(dimension_of, table.units(name, "pressure")))
    if dimensions != {"fraction"} and (dimensions or not table.heading(name).relative):
        values = table.numbers(name, "pressure", unit, of=pressures)
        return values if name == CORRECTION else [-value for value in values]
    shares = table.numbers(name, "fraction")
    if min(shares) <= -1:
        raise table.error(shares.index(min(shares)), name, "this is below −100 %", "Correct it")
    whole = "reading" if name == CORRECTION else "reference pressure"
    if " " not in (table.heading(name).unit or ""):
        table.warn(None, name, SHARE_OF(whole=whole))
    sign, of_base = (1, base == READING) if name == CORRECTION else (-1, base == REFERENCE)
    return [
        sign * p * (share if of_base else share / (1 + share))
        for p, share in zip(pressures, shares, strict=True)
    ]


def _hold_together(
    table: Table,
    names: tuple[Name, Name, Name],
    taken: Sequence[float],
    other: Sequence[float],
    us: Sequence[float],
) -> None:
    """Two columns that give the correction must give the same, as far as their digits go."""
    pressures = table.numbers(names[2], "pressure")
    steps = {name: _steps(table, name, pressures) for name in names}
    if REFERENCE in names:  # beside 35.012, a plain 35 is exact rather than rounded
        finer = [10 * min(pair) for pair in zip(steps[REFERENCE], steps[names[2]], strict=True)]
        for name in (REFERENCE, names[2]):
            steps[name] = [min(pair) for pair in zip(steps[name], finer, strict=True)]
    else:
        del steps[names[2]]
    rounding = [sum(row) / 2 for row in zip(*steps.values(), strict=True)]
    texts = [repr(table.heading(name).text) for name in names]
    for row, (a, b) in enumerate(zip(taken, other, strict=True)):
        beyond = abs(a - b) - rounding[row] - 1e-12 * abs(pressures[row])
        # A column that is only headed "pressure" may hold the nominal values.
        if beyond > 2 * us[row] and table.heading(names[1]).name.casefold() != "pressure":
            problem = (
                f"the columns contradict each other: {texts[0]} gives a correction of "
                f"{format_pressure(a)}, and {texts[1]} one of {format_pressure(b)}"
            )
            remedy = "A correction is the reference less the reading. Check its sign and unit"
            raise table.error(row, names[0], problem, remedy)
        if beyond > 0:
            table.warn(row, names[0], DISAGREES(other=texts[1]))


def _steps(table: Table, name: Name, pressures: Sequence[float]) -> list[float]:
    steps = [step or 0.0 for step in table.last_digits(name, of=pressures)]
    # A workbook keeps no trailing zeros, so its finest cell speaks for the column.
    return [min(steps)] * len(steps) if table.layout.grid.sheet else steps


def _doubt_sizes(
    table: Table,
    name: Name,
    readings: Sequence[float],
    corrections: Sequence[float],
    us: Sequence[float],
) -> None:
    highest = max(map(abs, readings))
    for column, sizes in ((name, corrections), (UNCERTAINTY, us)):
        for row, size in enumerate(sizes):
            if abs(size) > highest / 4:
                table.warn(row, column, LARGE())


def _points(table: Table, points: Sequence[Correction]) -> tuple[Correction, ...]:
    if len(points) < 2:
        raise table.error(None, None, "a certificate needs two rows or more", "Add its other rows")
    return tuple(points)
