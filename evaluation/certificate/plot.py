"""The certificate's plot: the stated results with their U, between the tolerance limits."""

import io
import threading
from collections.abc import Callable, Sequence
from typing import Any

from evaluation.certificate.language import side_by_side
from evaluation.certificate.notation import Notation, joined
from evaluation.certificate.stated import StatedResult
from evaluation.results.rows import titled

# Marker and fill tell the series apart on a black-and-white copy too.
_SERIES = {None: ("o", "-", ""), "up": ("^", "-", "rising"), "down": ("v", "--", "falling")}
_INK, _FOUND, _LIMIT = "#1f4e79", "#8a5a00", "#a02020"
_DRAWING = threading.Lock()
"""matplotlib is not safe across threads, and the window may preview while it saves."""


def plot_svg(
    stages: Sequence[str],
    results: Sequence[StatedResult],
    notation: Notation,
    speakers: Sequence[Callable[[str], str]] = (str,),
) -> bytes:
    from matplotlib.figure import Figure

    def say(text: str) -> str:
        # matplotlib would read what stands between dollar signs as a formula.
        return side_by_side(each(text) for each in speakers).replace("$", r"\$")

    figure = Figure(figsize=(7.0, 2.2), layout="constrained")
    axes, last = figure.add_subplot(), results[-1]
    for stage, result in zip(stages, results, strict=True):
        _series(axes, stage, result, say)
    quantity = last.record.quantity
    if quantity.ideal is not None:
        _limits(axes, last, quantity.ideal * last.factor, say("tolerance"))
    nominals = [float(each.nominal) for result in results for each in result.points]
    if 0 < 100 * min(nominals) <= max(nominals):
        axes.set_xscale("log")
    axes.set_xlabel(titled(say("Pressure"), last.pressure_unit), size=8)
    axes.set_ylabel(titled(say(quantity.title), last.unit), size=8)
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_formatter(lambda x, _: notation.plain(round(x, 14), 10))
    axes.tick_params(labelsize=7.5)
    axes.grid(alpha=0.3, linewidth=0.5)
    if len(axes.get_legend_handles_labels()[0]) > 1:
        figure.legend(
            loc="outside upper right",
            ncols=5 if len(speakers) == 1 else 3,
            fontsize=7.5,
            frameon=False,
            borderpad=0,
        )
    drawn = io.BytesIO()
    with _DRAWING:
        figure.savefig(drawn, format="svg", transparent=True, metadata={"Date": None})
    return drawn.getvalue()


def _series(axes: Any, stage: str, result: StatedResult, say: Callable[[str], str]) -> None:
    found = stage == "as found"
    for direction, (marker, line, word) in _SERIES.items():
        if points := [each for each in result.points if each.point.direction == direction]:
            axes.errorbar(
                [float(each.nominal) for each in points],
                [float(each.value) for each in points],
                [float(each.U) for each in points],
                label=say(joined(stage, word) or "result with U"),
                color=_FOUND if found else _INK,
                marker=marker,
                markersize=4,
                markerfacecolor="white" if found else _INK,
                linestyle=line,
                linewidth=0.7,
                capsize=2,
            )


def _limits(axes: Any, result: StatedResult, ideal: float, name: str) -> None:
    judged = [(float(each.nominal), each.decision) for each in result.points if each.decision]
    limits = sorted((x, decision.tolerance_limit * result.factor) for x, decision in judged)
    # Limits far outside the results would flatten them, so they are cut off or left out.
    reach = 6 * max(abs(edge - ideal) for edge in axes.get_ylim())
    if not any(limit < reach for _, limit in limits):
        return
    for sign, label in zip(judged[0][1].sides[::-1], (name, None), strict=False):
        edge = [ideal + sign * limit for _, limit in limits]
        axes.plot(
            [x for x, _ in limits],
            edge,
            ":" if len(edge) > 1 else "_",
            color=_LIMIT,
            linewidth=1.1,
            label=label,
        )
    bottom, top = axes.get_ylim()
    axes.set_ylim(max(bottom, ideal - reach), min(top, ideal + reach))
