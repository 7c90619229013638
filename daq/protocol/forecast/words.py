"""A forecast for people: a table for each gauge, and what follows from it in sentences."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence

from daq.protocol.forecast.verdicts import Forecast, ForeseenGauge, ForeseenPoint
from evaluation.base.findings import Finding, FindingKind
from evaluation.base.units import format_pressure
from evaluation.results.model import Point
from evaluation.results.rows import Rows, shown_unit, titled, to_match

VERDICTS = {None: "", "fit": "will do", "coarse": "bench is coarse", "unfit": "will not do"}

SPAN = FindingKind("foreseen-U", "{gauge}: U is foreseen as {span}, mostly from {largest}.")
LEAST_SPAN = FindingKind(
    "foreseen-least-U", "{gauge}: U will be at least {span}, mostly from {largest}."
)
UNFIT = FindingKind(
    "points-unfit",
    "U will not do for {gauge} at {points:list}: it leaves no room within the tolerance. "
    "It is limited by {by:list}.",
)
COARSE = FindingKind(
    "points-coarse",
    "The tolerance of {gauge} is less than three times the bench's own U at {points:list}. "
    "That is limited by {by:list}.",
)
FIT = FindingKind("points-fit", "The tolerance of {gauge} is at least {ratio:.1f} times U.")
ABOVE = FindingKind(
    "points-above-capability",
    "{gauge} will not reach the laboratory's capability at {points:list}. "
    "U is limited by {by:list}.",
)
RAISED = FindingKind(
    "points-raised", "The certificate of {gauge} will state a larger U at {points:list}: {by:list}."
)
OUTSIDE = FindingKind(
    "points-outside-scope", "The laboratory's capability does not cover {gauge} at {points:list}."
)
NOT_KNOWN = FindingKind(
    "scatter-not-known",
    "No repeatability, hysteresis or drift is stated for {gauges:list}, so none is assumed. "
    "State what is known under expected, in the bench or in the job.",
)


def amount(gauge: ForeseenGauge, size: float, digits: int = 2) -> str:
    """In the unit in which the gauge's results are shown."""
    unit, factor = gauge.quantity.printed_unit(gauge.pressure_unit)
    return f"{float(f'{size * factor:.{digits}g}'):.15g} {unit}".strip()


def _number(size: float, digits: int) -> str:
    """In a column, an uncertainty keeps its second digit even if that is a nought."""
    rounded = float(f"{size:.{digits}g}")
    if digits == 2 and 1e-6 <= rounded < 1e9:
        return to_match(rounded, rounded)
    return f"{rounded:.15g}"


def forecast_rows(gauge: ForeseenGauge) -> Rows:
    """One row for each point. Columns with nothing in them go."""
    pressure, per_pascal = shown_unit("Pa", gauge.pressure_unit)
    (unit, factor), points = gauge.quantity.printed_unit(pressure), gauge.points

    def column(sizes: Iterable[float | None], digits: int = 2) -> list[str]:
        return ["" if size is None else _number(size * factor, digits) for size in sizes]

    columns: dict[str, list[str]] = {
        titled("Nominal", pressure): [f"{p.point.nominal * per_pascal:.8g}" for p in points],
        "Direction": [p.point.direction or "" for p in points],
        titled("U" if gauge.is_known else "U, at least", unit): column(p.point.U for p in points),
        "Largest line": [p.largest for p in points],
        "Its share (%)": [_share(p.point, 0) for p in points],
        titled("Capability", unit): [
            "none" if p.outside_scope else column([p.capability])[0] for p in points
        ],
        titled("U to state", unit): column(p.stated.U if _is_raised(p) else None for p in points),
        titled("Tolerance", unit): column((p.tolerance for p in points), 3),
        "Verdict": [VERDICTS[p.verdict] for p in points],
    }
    kept = {title: cells for title, cells in columns.items() if any(cells)}
    return list(kept), [list(row) for row in zip(*kept.values(), strict=True)]


def line_rows(gauge: ForeseenGauge, each: ForeseenPoint) -> Rows:
    """The lines of a point's budget that count, the largest first."""
    point, (unit, factor) = each.point, gauge.quantity.printed_unit(gauge.pressure_unit)
    at = f"{format_pressure(point.nominal, unit=gauge.pressure_unit)} {point.direction or ''}"
    return [f"Budget at {at}".strip(), titled("u", unit), "Share (%)"], [
        [line.name, _number(line.contribution * factor, 2), _share(point, n)]
        for n, line in enumerate(point.budget)
        if line.contribution > 0.01 * point.u
    ]


def _share(point: Point, line: int) -> str:
    """Per cent of the variance."""
    return f"{100 * (point.budget[line].contribution / point.u) ** 2:.0f}" if point.u else ""


def _is_raised(each: ForeseenPoint) -> bool:
    return each.stated.U > each.point.U


def conclusions(gauge: ForeseenGauge) -> Iterator[Finding]:
    """How large U will be, which points will not do, and what limits them."""
    points, name = gauge.points, gauge.name
    least, most = (amount(gauge, end(p.point.U for p in points)) for end in (min, max))
    span = least if least == most else f"{least.split()[0]} to {most}"
    if largest := _commonest(p.largest for p in points):
        yield (SPAN if gauge.is_known else LEAST_SPAN)(gauge=name, span=span, largest=largest[0])
    cases: Sequence[tuple[FindingKind, list[ForeseenPoint], Callable[[ForeseenPoint], object]]] = (
        (UNFIT, [p for p in points if p.verdict == "unfit"], lambda p: p.stated.by),
        (COARSE, [p for p in points if p.verdict == "coarse"], lambda p: p.of_bench.by),
        (OUTSIDE, [p for p in points if p.outside_scope], lambda p: ""),
        (ABOVE, [p for p in points if (p.capability or 2 * p.point.U) < p.point.U], _largest),
        (RAISED, [p for p in points if _is_raised(p)], lambda p: p.stated.by),
    )
    for kind, chosen, blamed in cases:
        if chosen:
            by = _commonest(str(blamed(each)) for each in chosen)
            yield kind(gauge=name, points=where(gauge, chosen), by=by)
    ratios = [p.tolerance / p.stated.U for p in points if p.tolerance and p.stated.U]
    if ratios and {p.verdict for p in points} <= {"fit", None}:
        yield FIT(gauge=name, ratio=int(10 * min(ratios)) / 10)


def _largest(each: ForeseenPoint) -> str:
    return each.largest


def _commonest(names: Iterable[str]) -> list[str]:
    return [name for name, _ in Counter(filter(None, names)).most_common()]


def where(gauge: ForeseenGauge, chosen: Sequence[ForeseenPoint]) -> list[str]:
    if len(chosen) == len(gauge.points) > 1:
        return ["every point"]
    nominals = sorted({each.point.nominal for each in chosen})
    return [format_pressure(nominal, unit=gauge.pressure_unit) for nominal in nominals]


def assumptions(forecast: Forecast) -> list[Finding]:
    """What the forecast had to do without."""
    unknown = [gauge.name for gauge in forecast.gauges if not gauge.is_known]
    return [*([NOT_KNOWN(gauges=unknown)] if unknown else []), *forecast.findings]
