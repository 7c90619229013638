"""Results against pressure, with U as error bars."""

from collections.abc import Sequence
from os import PathLike
from typing import Any

from evaluation.base.arguments import as_kind, as_path
from evaluation.base.errors import InputError
from evaluation.base.letters import make_legible
from evaluation.base.outputs import output
from evaluation.results.model import Evaluation, GaugeResult
from evaluation.results.rows import pressure_unit, shown_unit, titled

FORMATS = ("png", "svg", "pdf")
_MARKERS = {None: "o", "up": "^", "down": "v"}


def write_plot(evaluation: Evaluation, path: str | PathLike[str]) -> None:
    """One panel for each quantity, as PNG, SVG or PDF by the file's ending.

    >>> evaluation.write_plot(result, "results.svg")
    >>> Path("results.svg").is_file()
    True
    """
    from matplotlib.figure import Figure

    as_kind(evaluation, Evaluation, "evaluation")
    path = as_path(path, "path")
    ending = path.suffix.lower().lstrip(".")
    if ending not in FORMATS:
        raise InputError(
            "a plot cannot be written with this ending", file=path, remedy="Use .png, .svg or .pdf"
        )
    quantities = list(dict.fromkeys(gauge.quantity for gauge in evaluation.gauges))
    panels = max(len(quantities), 1)
    figure = Figure(figsize=(8, 1 + 3.6 * panels), layout="constrained")
    for n, quantity in enumerate(quantities, 1):
        gauges = [gauge for gauge in evaluation.gauges if gauge.quantity == quantity]
        _panel(figure.add_subplot(panels, 1, n), gauges)
    marks = [mark for mark in ("simulated", "partial") if getattr(evaluation, mark)]
    what = "results with expanded uncertainty U" if quantities else "no results"
    figure.suptitle(f"{evaluation.method}: {what}" + (f" ({', '.join(marks)})" if marks else ""))
    if evaluation.simulated:
        style: dict[str, Any] = {"size": 54, "alpha": 0.12, "rotation": 20, "weight": "bold"}
        figure.text(0.5, 0.5, "SIMULATED", ha="center", va="center", **style)
    make_legible(figure)
    with output(path) as draft:
        figure.savefig(draft, format=ending, dpi=150)


def _panel(axes: Any, gauges: Sequence[GaugeResult]) -> None:
    pressure, per_pascal = shown_unit("Pa", pressure_unit(gauges))
    unit, factor = shown_unit(gauges[0].unit, pressure)
    handles, labels = [], []
    for n, gauge in enumerate(gauges):
        for direction, marker in _MARKERS.items():
            if points := [p for p in gauge.points if p.direction == direction]:
                bars = axes.errorbar(
                    [p.nominal * per_pascal for p in points],
                    [p.value * factor for p in points],
                    [p.U * factor for p in points],
                    color=f"C{n % 10}",
                    marker=marker,
                    markersize=5,
                    linestyle="--" if direction == "down" else "-",
                    linewidth=1,
                    capsize=3,
                )
                handles.append(bars)
                labels.append(f"{gauge.name}, {direction}" if direction else gauge.name)
    nominals = [p.nominal for gauge in gauges for p in gauge.points]
    if nominals and 0 < 100 * min(nominals) <= max(nominals):
        axes.set_xscale("log")
    axes.set_xlabel(titled("Pressure", pressure))
    axes.set_ylabel(titled(gauges[0].quantity.capitalize(), unit))
    axes.ticklabel_format(axis="y", useOffset=False)
    axes.grid(alpha=0.3)
    for text in axes.legend(handles, labels).get_texts():
        text.set_parse_math(False)  # a gauge's name may hold dollar signs
