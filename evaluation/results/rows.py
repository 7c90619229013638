"""An evaluation as rows of text for people. U has two digits, and its value ends where it does."""

from collections.abc import Sequence

from evaluation.base.units import convert_from_si
from evaluation.results.model import GaugeResult, Parameter

Rows = tuple[list[str], list[list[str]]]

_DETAILS = (
    *("repeatability", "reproducibility", "hysteresis", "zero_deviation", "error_span"),
    *("uncorrected", "limit"),
    "fit_residual",
)
_SHOWN = {"m²": ("mm²", 1e6), "1/Pa": ("1/MPa", 1e6), "1": ("", 1.0)}
OUTPUTS = {"A": ("mA", 1e3), "V": ("V", 1.0), "V/V": ("mV/V", 1e3)}


def pressure_unit(gauges: Sequence[GaugeResult]) -> str:
    """Their own, if they share one. Else the multiple of the pascal that suits the least point."""
    if len(own := {gauge.own_unit for gauge in gauges}) == 1 and (unit := own.pop()):
        return unit
    least = min((abs(p.nominal) for g in gauges for p in g.points if p.nominal), default=0.0)
    return "MPa" if least >= 1e6 else "kPa" if least >= 1e3 else "Pa"


def shown_unit(si_unit: str, pressure: str) -> tuple[str, float]:
    """The unit in which results are shown, and the factor from SI to it."""
    if si_unit == "Pa":
        return pressure, convert_from_si(1.0, pressure, "pressure")
    if output := OUTPUTS.get(si_unit.removesuffix("/Pa")):
        unit, factor = output
        if si_unit in OUTPUTS:
            return output
        over = f"({unit})/{pressure}" if "/" in unit else f"{unit}/{pressure}"
        return over, factor / convert_from_si(1.0, pressure, "pressure")
    return _SHOWN.get(si_unit, (si_unit, 1.0))


def titled(name: str, unit: str) -> str:
    return f"{name} ({unit})" if unit else name


def result_rows(gauge: GaugeResult, unit: str | None = None) -> Rows:
    """One row for each point. ``unit`` is that of pressures; columns with nothing in them go."""
    pressure, per_pascal = shown_unit("Pa", unit or pressure_unit([gauge]))
    shown, factor = shown_unit(gauge.unit, pressure)
    points = gauge.points

    def column(values: Sequence[float | None]) -> list[str]:
        pairs = zip(values, points, strict=True)
        return ["" if x is None else to_match(x * factor, p.U * factor) for x, p in pairs]

    columns: dict[str, list[str]] = {
        titled("Nominal", pressure): [f"{p.nominal * per_pascal:.8g}" for p in points],
        "Direction": [p.direction or "" for p in points],
        titled(gauge.quantity.capitalize(), shown): column([p.value for p in points]),
        titled("U", shown): column([p.U for p in points]),
        "k": [f"{p.k:.2f}" for p in points],
    }
    columns["En"] = [f"{p.details['En']:+z.2f}" if "En" in p.details else "" for p in points]
    for name in _DETAILS:
        title = titled(name.replace("_", " ").capitalize(), shown)
        columns[title] = column([p.details.get(name) for p in points])
    columns[titled("Least U to state", shown)] = column([p.details.get("U_floor") for p in points])
    drawn = [p.monte_carlo for p in points]
    columns[titled("Monte Carlo low", shown)] = column([d.low if d else None for d in drawn])
    columns[titled("Monte Carlo high", shown)] = column([d.high if d else None for d in drawn])
    columns["Agrees"] = ["" if d is None else "yes" if d.agrees else "no" for d in drawn]
    columns[titled("Simulated truth", shown)] = column([p.truth for p in points])
    columns["Flags"] = [" ".join(p.flags) for p in points]
    kept = {title: cells for title, cells in columns.items() if any(cells)}
    return list(kept), [list(row) for row in zip(*kept.values(), strict=True)]


def further_rows(gauge: GaugeResult, unit: str | None = None) -> dict[str, Rows]:
    """A method's further results at each point, such as a transmission coefficient, by title."""
    pressure, per_pascal = shown_unit("Pa", unit or pressure_unit([gauge]))
    tables = {}
    for title, figures in (gauge.workings.tables if gauge.workings else {}).items():
        columns = {
            titled("Nominal", pressure): [f"{p.nominal * per_pascal:.8g}" for p in gauge.points]
        }
        for each in figures:
            shown, factor = shown_unit(each.unit, pressure)
            columns[titled(f"{each.symbol}: {each.name}", shown)] = [
                "" if x is None else to_match(x * factor, (U or 0.0) * factor)
                for x, U in zip(each.values, each.within, strict=True)
            ]
        tables[title] = list(columns), [list(row) for row in zip(*columns.values(), strict=True)]
        constants = gauge.workings.constants if gauge.workings else ()
        if own := [each for each in constants if each.group == title]:
            tables[f"{title}: constants"] = (
                ["Symbol", "Value", "Unit"],
                [
                    [each.symbol, f"{(each.values[0] or 0.0) * factor:.10g}", shown]
                    for each in own
                    for shown, factor in [shown_unit(each.unit, pressure)]
                ],
            )
    return tables


def parameter_rows(gauge: GaugeResult, unit: str | None = None) -> Rows:
    """The results for the gauge as a whole, such as a fitted A0."""
    rows, pressure = [], unit or pressure_unit([gauge])
    for each in gauge.parameters:
        small = each.unit == "Pa" and abs(each.value) < 1e3  # an offset, and no load's pressure
        shown, factor = shown_unit(each.unit, "Pa" if small else pressure)
        U = each.U * factor
        rows.append([each.name, to_match(each.value * factor, U), to_match(U, U), shown])
    headings = ["Parameter", "Value", "U", "Unit"]
    if any(each.correlations for each in gauge.parameters):
        headings.append("Correlation")
        rows = [[*row, correlations(p)] for row, p in zip(rows, gauge.parameters, strict=True)]
    return headings, rows


def correlations(parameter: Parameter) -> str:
    return ", ".join(f"{r:z.3f} with {name}" for name, r in parameter.correlations.items())


def to_match(value: float, U: float) -> str:
    """To the second digit of U."""
    if not U:
        return f"{value:.8g}"
    decimals = 1 - int(f"{U:.1e}".partition("e")[2])
    return f"{round(value, decimals):z.{max(decimals, 0)}f}"
