"""A history as JSON, as rows of text, as a line for a bench file, and as a plot."""

from collections.abc import Sequence
from datetime import datetime
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

from evaluation.base.errors import InputError
from evaluation.base.letters import make_legible
from evaluation.base.outputs import output
from evaluation.certificate.notation import joined
from evaluation.certificate.rounding import exact, round_uncertainty, to_match
from evaluation.history.control_output import (
    IN_CONTROL,
    LIMITS,
    ChartCurve,
    chart_cells,
    chart_curve,
    chart_json,
    draw_chart,
)
from evaluation.history.drift import History, Track
from evaluation.results.plot import FORMATS
from evaluation.results.rows import Rows, pressure_unit, shown_unit, titled

MOST_CURVES = 6
MOST_PANELS = 20
MOST_CHARTS = 4


class Curve(NamedTuple):
    """In the units that are shown."""

    name: str
    times: list[datetime]
    pressures: list[float]
    values: list[float]
    U: list[float]


def to_json(history: History) -> dict[str, Any]:
    drift = history.drift_per_year
    return {
        "serial": history.serial,
        "name": history.latest.result.name,
        "quantity": history.quantity,
        "unit": history.latest.result.unit,
        "simulated": history.simulated,
        "runs": [
            {"file": r.source, "ended": r.ended.isoformat(), "fingerprint": r.fingerprint}
            for r in history.records
        ],
        "points": [
            {
                "nominal": track.nominal,
                "direction": track.direction,
                "values": [point.value if point else None for point in track.points],
                "U": [point.U if point else None for point in track.points],
                "rate": track.rate,
                "U_rate": track.U_rate,
                "largest_rate": track.largest_rate,
            }
            for track in history.tracks
        ],
        "drift_per_year": drift.model_dump() if drift else None,
        "charts": [chart_json(each) for each in history.controls],
        "findings": [each.as_data() for each in history.findings],
    }


def title(history: History) -> str:
    latest = history.latest
    what = latest.item.description or latest.item.model or latest.result.name
    what += f" against {latest.standards[0]}" if history.controls and latest.standards else ""
    about = joined(what, f"{latest.mode} pressure", latest.medium, "simulated" * history.simulated)
    return f"{history.serial}: {about}"


def units(history: History, unit: str | None = None) -> tuple[str, float, str, float]:
    """The pressure's unit and the result's, each with the factor from SI."""
    results = [record.result for record in history.records]
    pressure, per_pascal = shown_unit("Pa", unit or pressure_unit(results))
    return pressure, per_pascal, *shown_unit(results[-1].unit, pressure)


def rows(history: History, unit: str | None = None) -> Rows:
    """One row for each point, and one column for each calibration."""
    pressure, per_pascal, shown, factor = units(history, unit)

    def pair(value: float | None, U: float | None) -> str:
        if value is None or U is None:
            return ""
        rounded = round_uncertainty(U * factor)
        return f"{to_match(value * factor, rounded):f} ± {rounded:f}"

    def largest(track: Track) -> str:
        rate = track.largest_rate
        return "" if rate is None else f"{round_uncertainty(rate * factor, up=True):f}"

    rates = ("Drift per year", "Largest per year") if history.drift_per_year else ()
    days = (record.day.isoformat() for record in history.records)
    headings = [titled("Nominal", pressure), *(titled(name, shown) for name in (*rates, *days))]
    charts = [chart_cells(each, factor) for each in history.controls]
    if charts:
        headings[1:1] = ["Latest En", "Its signals", *(titled(name, shown) for name in LIMITS)]
    return headings, [
        [
            joined(f"{exact(track.nominal * per_pascal, 8):f}", track.direction or "", by=" "),
            *((pair(track.rate, track.U_rate), largest(track)) if rates else ()),
            *(charts[n] if charts else ()),
            *(pair(point.value, point.U) if point else "" for point in track.points),
        ]
        for n, track in enumerate(history.tracks)
    ]


def bench_line(history: History) -> str:
    """What the gauge's table under ``[standards]`` takes. Empty while no drift is known."""
    drift = history.drift_per_year
    if drift is None:
        return ""
    factor, sign = (1e2, "%") if drift.relative >= 1e-3 else (1e6, "ppm")
    relative = f'"{drift.relative * factor:g} {sign}"'
    if history.latest.quantity.drifts_as_a_whole:
        return f"drift_per_year = {relative}"
    return f'drift_per_year = {{ absolute = "{drift.absolute:g} Pa", relative = {relative} }}'


def advice(history: History) -> str:
    if history.findings:
        return " ".join(map(str, history.findings))
    if history.controls:
        return IN_CONTROL
    return "Where this gauge is a standard, add this line to its table in the bench file:"


def over_time(history: History, unit: str | None = None) -> list[Curve]:
    """A few of the points, spread over the range, each through the years."""
    pressure, per_pascal, _, factor = units(history, unit)
    most = max(sum(map(bool, track.points)) for track in history.tracks)
    tracks = [t for t in history.tracks if sum(map(bool, t.points)) >= min(most, 2)]
    tracks = [track for track in tracks if track.direction != "down"] or tracks
    last = len(tracks) - 1
    curves = []
    for n in sorted({round(step * last / (MOST_CURVES - 1)) for step in range(MOST_CURVES)}):
        found = [(r, p) for r, p in zip(history.records, tracks[n].points, strict=True) if p]
        curves.append(
            Curve(
                f"{tracks[n].nominal * per_pascal:.6g} {pressure}",
                [record.ended for record, _ in found],
                [point.nominal * per_pascal for _, point in found],
                [point.value * factor for _, point in found],
                [point.U * factor for _, point in found],
            )
        )
    return curves


def control_charts(history: History, unit: str | None = None) -> list[ChartCurve]:
    """One for each row, where the history is of intermediate checks."""
    pressure, per_pascal, _, factor = units(history, unit)
    return [
        chart_curve(each, f"{each.nominal * per_pascal:.8g} {pressure}", factor)
        for each in history.controls
    ]


def over_pressure(history: History, unit: str | None = None) -> list[Curve]:
    """The latest calibrations, each over the range."""
    _, per_pascal, _, factor = units(history, unit)
    return [
        Curve(
            record.day.isoformat(),
            [record.ended] * len(points := record.result.points),
            [point.nominal * per_pascal for point in points],
            [point.value * factor for point in points],
            [point.U * factor for point in points],
        )
        for record in history.records[-MOST_CURVES:]
    ]


def spans_decades(history: History) -> bool:
    nominals = [track.nominal for track in history.tracks]
    return 0 < 100 * min(nominals) <= max(nominals)


def write_plot(
    histories: Sequence[History], path: str | PathLike[str], unit: str | None = None
) -> None:
    """For each gauge, its results against time and against pressure: PNG, SVG or PDF."""
    from matplotlib.figure import Figure

    ending = Path(path).suffix.lower().lstrip(".")
    if ending not in FORMATS:
        raise InputError("is no picture's name", file=path, remedy="Use .png, .svg or .pdf")
    if not 0 < len(histories) <= MOST_PANELS:
        raise InputError(
            f"a plot holds 1 to {MOST_PANELS} gauges, and there are {len(histories)}",
            file=path,
            remedy="Choose one with --serial",
        )
    figure = Figure(figsize=(11, 3.8 * len(histories)), layout="constrained")
    for history, panel in zip(
        histories, figure.subfigures(len(histories), squeeze=False).flat, strict=True
    ):
        (_charts if history.controls else _panel)(panel, history, unit)
        panel.suptitle(title(history), parse_math=False)
        if history.simulated:
            mark: dict[str, Any] = {"size": 54, "alpha": 0.12, "weight": "bold"}
            panel.text(0.5, 0.5, "SIMULATED", ha="center", va="center", **mark)
    make_legible(figure)
    with output(Path(path)) as draft:
        figure.savefig(draft, format=ending, dpi=130)


def _panel(panel: Any, history: History, unit: str | None) -> None:
    pressure, _, shown, _ = units(history, unit)
    by_time, by_pressure = panel.subplots(1, 2, sharey=True)
    for axes, curves in (
        (by_time, over_time(history, unit)),
        (by_pressure, over_pressure(history, unit)),
    ):
        for curve, marker in zip(curves, "os^vDP", strict=False):
            x = curve.times if axes is by_time else curve.pressures
            style = {"marker": marker, "markersize": 4, "linewidth": 1, "capsize": 2}
            axes.errorbar(x, curve.values, curve.U, label=curve.name, **style)
        axes.legend(fontsize=8, loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
        axes.ticklabel_format(axis="y", useOffset=False)
        axes.grid(alpha=0.3)
    by_time.tick_params(axis="x", labelrotation=30)
    by_time.set_ylabel(titled(history.latest.quantity.title, shown))
    by_pressure.set_xlabel(titled("Pressure", pressure))
    if spans_decades(history):
        by_pressure.set_xscale("log")


def _charts(panel: Any, history: History, unit: str | None) -> None:
    """Of more than fit, those with signals come first."""
    curves = control_charts(history, unit)
    kept = sorted(curves, key=lambda curve: bool(curve.signals))[-MOST_CHARTS:]
    all_axes = panel.subplots(1, len(kept), squeeze=False)[0]
    for axes, curve in zip(all_axes, filter(kept.__contains__, curves), strict=False):
        draw_chart(axes, curve)
    all_axes[0].set_ylabel(titled(history.latest.quantity.title, units(history, unit)[2]))
