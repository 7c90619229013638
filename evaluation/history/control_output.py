"""A control chart as JSON, as cells of a table, and as a plot."""

from datetime import datetime
from typing import Any, NamedTuple

from evaluation.certificate.rounding import round_uncertainty, to_match
from evaluation.history.control import Control

IN_CONTROL = "The latest check agrees within U, and shows no signal on its control charts."
LIMITS = ("Centre", "Lower limit", "Upper limit")


class ChartCurve(NamedTuple):
    """In the unit that is shown."""

    name: str
    times: list[datetime]
    values: list[float]
    lines: tuple[float, ...]
    """The centre and the two limits, once there are any."""
    signals: list[int]


def chart_json(control: Control) -> dict[str, Any]:
    chart = control.chart
    lower, upper = chart.limits if chart else (None, None)
    signals = chart.signals if chart else ()
    return {
        "nominal": control.nominal,
        "files": [each.record.source for each in control.checks],
        "values": [each.point.value for each in control.checks],
        "En": [each.point.details.get("En") for each in control.checks],
        "centre": chart.centre if chart else None,
        "lower": lower,
        "upper": upper,
        "provisional": chart.provisional if chart else None,
        "signals": [{"index": each.at, "rule": each.rule} for each in signals],
    }


def chart_cells(control: Control, factor: float) -> list[str]:
    """The latest En and its signals, and then those of ``LIMITS``."""
    En, chart = f"{control.checks[-1].point.details.get('En', 0.0):+z.2f}", control.chart
    if chart is None:
        return [En, "", *[""] * len(LIMITS)]
    digits = round_uncertainty(3 * chart.sigma * factor)
    lines = (f"{to_match(line * factor, digits):f}" for line in (chart.centre, *chart.limits))
    signals = (each.rule for each in chart.signals if each.at == len(chart.values) - 1)
    return [En, ", ".join(signals) or "none", *lines]


def chart_curve(control: Control, name: str, factor: float) -> ChartCurve:
    chart = control.chart
    return ChartCurve(
        name,
        [each.record.ended for each in control.checks],
        [each.point.value * factor for each in control.checks],
        tuple(line * factor for line in (chart.centre, *chart.limits)) if chart else (),
        sorted({each.at for each in chart.signals}) if chart else [],
    )


def draw_chart(axes: Any, curve: ChartCurve) -> None:
    axes.plot(curve.times, curve.values, marker="o", markersize=4, linewidth=1)
    for line, style in zip(curve.lines, ("-", "--", "--"), strict=False):
        axes.axhline(line, color="grey", linestyle=style, linewidth=1)
    marked = [curve.times[n] for n in curve.signals], [curve.values[n] for n in curve.signals]
    axes.scatter(*marked, s=110, facecolors="none", edgecolors="C3", linewidths=1.5)
    axes.set_title(curve.name, fontsize=10)
    axes.tick_params(axis="x", labelrotation=30, labelsize=8)
    axes.ticklabel_format(axis="y", useOffset=False)
