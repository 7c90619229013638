"""A point's uncertainty budget as rows of text: in SI, or in the units of its gauge's table."""

from collections.abc import Iterable

from evaluation.results.model import BudgetLine, Point
from evaluation.results.rows import Rows, shown_unit

MOST_DECIMALS = 9
"""Beyond these a power of ten is easier to read."""
NOTICEABLE = 0.01
"""The share of the combined u from which a line's own u keeps two digits."""


def budget_rows(point: Point, result_unit: str = "", pressure: str | None = None) -> Rows:
    """One row for each input, and then the combined u, k and U.

    In SI, unless a unit of ``pressure`` is given, with the SI unit of the result. Then all
    pressures have the same decimals, and so have all contributions.
    """
    headings = ["Input", "Value", "Unit", "u", "Distribution", "Sensitivity", "Contribution", "dof"]
    if pressure is None:
        rows = [_in_si(line) for line in point.budget]
        u, U = f"{point.u:.3g}", f"{point.U:.3g}"
    else:
        factor = shown_unit(result_unit, pressure)[1]
        decimals = _decimals([point.u * factor], 3)
        rows = list(_in_units(point, pressure, factor, decimals))
        u, U = _fixed(point.u * factor, decimals), _fixed(point.U * factor, decimals)
    totals = (
        ("Combined u", u, _dof(point.dof)),
        ("Coverage factor k", f"{point.k:.2f}", ""),
        ("Expanded U", U, ""),
    )
    return headings, rows + [[name, *[""] * 5, number, dof] for name, number, dof in totals]


def _in_si(line: BudgetLine) -> list[str]:
    return [
        *(line.name, f"{line.value:.9g}", line.unit, f"{line.u:.3g}", line.distribution),
        *(f"{line.sensitivity:.4g}", f"{line.contribution:.3g}", _dof(line.dof)),
    ]


def _in_units(point: Point, pressure: str, factor: float, decimals: int) -> Iterable[list[str]]:
    per_pascal = shown_unit("Pa", pressure)[1]
    pressures = [line for line in point.budget if line.unit == "Pa"]
    weighty = [line for line in pressures if line.contribution >= NOTICEABLE * point.u]
    weighty = weighty or sorted(pressures, key=lambda line: line.contribution)[-1:]
    of_pressures = _decimals((line.u * per_pascal for line in weighty), 2)
    for line in point.budget:
        if line.unit == "Pa":
            unit, scale = pressure, per_pascal
            value, u = (_fixed(each * scale, of_pressures) for each in (line.value, line.u))
        else:
            unit, scale = line.unit, 1.0
            value, u = _digits(line.value, 9), _digits(line.u, 3)
        yield [
            *(line.name, value, unit, u, line.distribution),
            _digits(line.sensitivity * factor / scale, 4),
            *(_fixed(line.contribution * factor, decimals), _dof(line.dof)),
        ]


def _decimals(numbers: Iterable[float], digits: int) -> int:
    """So many that the least of them keeps its ``digits``."""
    least = min((abs(each) for each in numbers if each), default=1.0)
    return max(digits - 1 - int(f"{least:.{digits - 1}e}".partition("e")[2]), 0)


def _fixed(number: float, decimals: int) -> str:
    if decimals <= MOST_DECIMALS:
        return f"{number:z.{decimals}f}"
    return f"{round(number, decimals):z.9g}"


def _digits(number: float, digits: int) -> str:
    """Without a power of ten, where that is no longer than a column."""
    decimals = _decimals([number], digits)
    plain = f"{float(f'{number:.{digits}g}'):z.{decimals}f}"
    plain = plain.rstrip("0").rstrip(".") if decimals else plain
    return plain if len(plain.lstrip("-")) <= MOST_DECIMALS + 2 else f"{number:.{digits}g}"


def _dof(dof: float | None) -> str:
    return "∞" if dof is None else f"{dof:.3g}" if dof < 999 else f"{dof:.0f}"
